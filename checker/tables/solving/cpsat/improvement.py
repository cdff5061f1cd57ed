"""Asking CP-SAT for a better allocation until it proves that there is none."""

from contextlib import suppress
from fractions import Fraction

from checker.engines.budget import GaveUpError
from checker.tables.solving.cpsat.linear_forms import ONE, Form, UnsupportedError, added
from checker.tables.solving.cpsat.model import Model
from checker.tables.solving.interruption import Interrupted
from checker.tables.solving.judge import THE_ALLOCATION
from checker.tables.solving.stage import Stage

_FIRST_TURN = 2.0
_CHECKED = 4  # of the allocations that one run finds


def constrained(stage: Stage) -> Model:
    model = Model(stage.judge, stage.tried, stage.leaves_items)
    for condition in stage.conditions:
        try:
            model.require(condition, {THE_ALLOCATION: model})
        except UnsupportedError:  # the kernel still checks it, and what fails is not proposed again
            model.is_exact = False
            for owners in stage.tried:
                model.model.add_bool_or(model.differences_from(owners))
    return model


def improve(stage: Stage) -> None:
    """Raises UnsupportedError if the goal has no model."""
    goal, judge, seconds = stage.goal, stage.judge, _FIRST_TURN
    while not stage.is_settled:
        model, before = constrained(stage), stage.value
        scope = {THE_ALLOCATION: model}
        if before is not None:
            model.require(goal.as_good_as(before, strictly=True), scope)
        least, is_the_goal = _objective(stage, model)
        last = is_the_goal and model.is_exact  # then one run settles it
        try:
            outcome = model.solve(least, judge.deadline.left if last else min(seconds, judge.deadline.left), stage.best)
        except Interrupted as interruption:
            if interruption.bound is not None:
                stage.tighten(_bound(stage, model, interruption.bound, before, is_the_goal))
            raise
        if outcome.is_complete and not outcome.found:
            return stage.settle()
        known = len(stage.tried)
        with judge.overtime():
            stage.offer_all(outcome.found[: -_CHECKED - 1 : -1])
            stage.offer_all(list(judge.rivals)[-_CHECKED:])
        if outcome.bound is not None:
            stage.tighten(_bound(stage, model, outcome.bound, before, is_the_goal))
        if outcome.is_complete and len(stage.tried) == known and not stage.is_settled:
            raise GaveUpError("the kernel could not confirm the allocation that CP-SAT found")
        seconds *= 1 if outcome.is_complete else 1.5 if outcome.found else 4
    return None


def _objective(stage: Stage, model: Model) -> tuple[Form, bool]:
    """What to minimize, and whether that is the goal itself, times its sign."""
    goal, scope = stage.goal, {THE_ALLOCATION: model}
    if goal.truth:
        return Form(), False
    if (product := goal.number.bare).op == "product" and goal.sign < 0:
        factors = model.factors(product, scope)
        at = model.factors_at(product, scope, stage.best) if stage.best and stage.value else None
        return model.tangent(factors, at or [model.span(x)[1] or Fraction(1) for x in factors]).times(-1), False
    *others, case = model.encode(goal.number, scope, 0)
    if not others and case.bottom == ONE:
        return case.top.times(goal.sign), True
    # Dinkelbach's step: a quotient is below the best value just where this is negative.
    return case.top.minus(case.bottom.times(stage.value or 0)).times(goal.sign), False


def _bound(stage: Stage, model: Model, least: Fraction, before: Fraction | None, is_the_goal: bool) -> Fraction | None:
    """The model has only the allocations that beat `before`, so the optimum is that or within this bound."""
    goal = stage.goal
    if is_the_goal:
        return goal.sign * least
    if goal.number.bare.op == "product" and before:
        n = len(model.factors(goal.number.bare, {THE_ALLOCATION: model}))
        return max(before, before * (-least / n) ** n)
    return None


def propose_starts(stage: Stage) -> None:
    """For a goal without a model: allocations that meet the conditions, and are even, or good for all."""
    for evenness in (True, False):
        brief = stage.judge.deadline.sooner(stage.judge.deadline.left / 2)
        with suppress(UnsupportedError):
            while brief.left and not stage.is_settled:
                model, known = constrained(stage), len(stage.tried)
                own = [model.worth(i, i) for i in range(model.table.n)]
                least = model.greatest([x.times(-1) for x in own])
                outcome = model.solve(added([least, *[model.greatest(own)] * evenness]), brief.left)
                if outcome.is_complete and not outcome.found:
                    return stage.settle()
                with stage.judge.overtime():
                    stage.offer_all(outcome.found[::-1])
                    stage.offer_all(list(stage.judge.rivals))
                if model.is_exact or len(stage.tried) == known:
                    break
    return None
