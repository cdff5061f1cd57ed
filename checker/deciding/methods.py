"""The methods of the portfolio that prove, and may find a witness on the way."""

import time
from collections.abc import Sequence
from dataclasses import replace

from checker.deciding import lemmas, tasks
from checker.deciding.runner import Method
from checker.deciding.settings import Allowance
from checker.deciding.survey import Effort, Goal, Survey
from checker.engines.outcomes import Answers, Outcome, Part, Proved
from checker.language.scope import Size, Span
from checker.language.terms import truth_node
from checker.workers.failures import TooLargeError

EVERYTHING = Span(None, None)
_MOST_SIZES_AT_ONCE = 50
_WITHIN_REACH = 2  # work for each second. An estimate from the first few cubes is rough
_BEFORE_A_FIRST_CUBE = 10.0  # work, after which splitting alone is no sign of progress
_FEW_AGENTS = (1, 2, 3)


def small_first(sizes: Sequence[Size], focus: float) -> list[tuple[Size, float]]:
    """A size weighs more the more open sizes lie within it, as it is hardly ever easier than they are."""
    sizes = sizes[:_MOST_SIZES_AT_ONCE]
    return [(size, sum(other.within(size) for other in sizes) ** focus) for size in sizes]


def to_search(survey: Survey) -> list[Size]:
    return [size for size in survey.open if not (survey.is_proved(size) or size in survey.abandoned)]


def within_reach(survey: Survey) -> list[Size]:
    return [size for size in to_search(survey) if not survey.is_beyond(size)]


class OneSize(Method):
    """The solvers, for all real values at one size. It plans a proof, and then takes one cube at a time."""

    name, answers = "prove", Answers.BOTH

    def scopes(self, survey: Survey) -> Sequence[tuple[Size, float]]:
        sizes = within_reach(survey) if survey.question.use_z3 else []
        if survey.spans:  # a long thin table is often easy, and may be the only kind that is a witness
            sizes.sort(key=lambda size: size.agents * size.items)
        return small_first(sizes, focus=2)

    def goals(self, survey: Survey, scope: Size | Span, effort: Effort) -> list[Goal]:
        """The branches take turns, so that a hard one does not hide a witness in an easy one."""
        if (pending := survey.proofs[Goal(scope).size].pending) is None:
            return [Goal(scope)]
        return [Goal(scope, part) for part in sorted(pending, key=lambda part: effort.spent_on[part.branch or "/"])]

    def account(self, goal: Goal) -> str:
        return goal.piece.branch or "/" if isinstance(goal.piece, Part) else ""

    def attempt(self, survey: Survey, goal: Goal, allowance: Allowance) -> Outcome:
        size, part, proof = goal.size, goal.piece, survey.proofs[goal.size]
        if not isinstance(part, Part) or proof.pending is None:
            return allowance.run(f"proving {size}", tasks.plan, survey.question, survey.name, size)
        done, every = len(proof.finished), len(proof.finished) + len(proof.pending)
        activity = f"proving {size}, {done} of {every} cases done" if every > 1 else f"proving {size}"
        activity += f", {proof.outlook} to go" if proof.outlook else ""
        task, started = tasks.split if str(part) in proof.divided else tasks.prove, time.monotonic()
        try:
            return allowance.run(activity, task, survey.question, survey.name, size, part)
        except TooLargeError:
            if not (part.rankings and min(map(len, part.rankings)) < size.items - 1):
                raise
            return allowance.run(activity, tasks.split, survey.question, survey.name, size, part)
        finally:
            proof.seconds += time.monotonic() - started

    def is_getting_there(self, survey: Survey, goal: Goal) -> bool:
        """Unless the proof, at its pace so far, would take far longer than the workers have."""
        proof, settings, spent = survey.proofs[goal.size], survey.settings, survey.efforts[self.name, goal.size].spent
        if not proof.gained:
            return spent < _BEFORE_A_FIRST_CUBE
        return spent * proof.times_to_go <= _WITHIN_REACH * settings.timeout * len(settings.crew.workers)


class AnySize(Method):
    """The general engine. A proof of a wider span serves too, and is often the quicker one."""

    name, answers = "general", Answers.BOTH

    def scopes(self, survey: Survey) -> Sequence[tuple[Span, float]]:
        # For ANY it is the only way, and so no shortcut that could be switched off.
        if survey.is_answered or not (survey.question.use_z3 and (survey.spans or survey.question.uses("general"))):
            return []
        needed = [span for span in survey.spans if not survey.covers(span)] if survey.spans else _covering(survey)
        weights, has_resisted = dict.fromkeys(needed, 1.0), survey.efforts[self.name, EVERYTHING].spent > 0
        for span in needed:
            if span.agents and span.items:
                weights |= {span: 2, Span(span.agents, None): 1}
        if needed and not survey.question.model.listed_weights:  # which fix the number of agents
            # With few agents it is quicker to write them out.
            weights[EVERYTHING] = {1: 30, 2: 30, 3: 2}.get(needed[0].agents or 0, 1.5 if has_resisted else 0.9)
        if EVERYTHING in needed and has_resisted:  # at least say how far it holds
            weights |= {Span(n, None): 2 for n in _FEW_AGENTS}
        return [
            (span, weight)
            for span, weight in weights.items()
            if not (survey.covers(span) or any(map(span.covers, survey.witnessed)))
        ]

    def attempt(self, survey: Survey, goal: Goal, allowance: Allowance) -> Outcome:
        assert isinstance(span := goal.scope, Span)
        facts = list(map(lemmas.fact, survey.lemmas_for(span)))
        return allowance.run("proving in general", tasks.prove_in_general, survey.question, span, facts)


def _covering(survey: Survey) -> list[Span]:
    """What to prove in general, as a shortcut to listed sizes."""
    sizes = [size for size in survey.open if not survey.is_proved(size)]
    special = list(filter(survey.is_beyond, sizes)) or [size for size in sizes if survey.lemmas_for(Span(*size))]
    if special or not sizes:
        return [Span(*size) for size in special[:_MOST_SIZES_AT_ONCE]]
    return [Span(min(size.agents for size in sizes), None)]  # more agents are hardly ever easier


class Vetting(Method):
    """What a proof leaves open at a size: whether some problem meets the assumption, and what it presumed."""

    name, answers = "vet", Answers.PROVES

    def scopes(self, survey: Survey) -> Sequence[tuple[Size, float]]:
        return [(size, 1) for size in survey.open if survey.is_proved(size)][:_MOST_SIZES_AT_ONCE]

    def attempt(self, survey: Survey, goal: Goal, allowance: Allowance) -> Outcome:
        size, question = goal.size, survey.question
        if survey.presumed:
            return allowance.run(f"checking {size}", tasks.vet, survey.presumed, size)
        if question.assumption is None:
            return Proved()
        anything = replace(question, wanted=truth_node(True))
        return Proved(is_empty=not allowance.run("checking the assumption", tasks.admits, anything, size))
