"""The facts of a refutation as rules that a step can apply: from this premise, that conclusion."""

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from checker.arguments.judge import Judge, is_granted
from checker.engines.any_size.logic import Name
from checker.engines.any_size.proofs import Refutation
from checker.engines.any_size.reasons import Fact, Reason
from checker.engines.any_size.sums import Sums
from checker.engines.formulas.formulas import TRUE, Formula

_MOST_SET_APART = 3


class Rule(NamedTuple):
    fact: Fact
    premise: Formula
    conclusion: Formula
    name: Name | None = None  # that it introduces
    set_apart: tuple[Name, ...] = ()  # from the sum that it is about

    @property
    def formula(self) -> Formula:
        return self.fact.formula


def introduction(f: Sums, name: Name) -> Rule:
    assert name.choice is not None
    variable, premise, body, reason = name.choice
    meets = f.instance(body, {variable: name})
    return Rule(Fact(f.either(-premise, meets), reason, (name,)), premise, meets, name)


def rules_of(refutation: Refutation, judge: Judge) -> list[Rule]:
    f = refutation.f
    rules = [_rule(f, fact) for fact in refutation.facts if not is_granted(f, fact)]
    for rule in [rule for rule in rules if rule.fact.reason in (Reason.SUMMED, Reason.REST)]:
        others = [other for other in rules if other is not rule]
        for plainer in _with_fewer_names(refutation, rule):
            if judge.contradict(each.fact.formula for each in [*others, *plainer]):
                rules = [*others, *plainer]
                break
    return rules


def _rule(f: Sums, fact: Fact) -> Rule:
    if fact.reason in (Reason.INSTANCE, Reason.COMPLETE):
        flag, member = fact.about
        left_over = [f.leaves_over(member)] if fact.reason is Reason.COMPLETE else []
        return Rule(fact, -flag, f.any([*left_over, -f.body_at(flag, member)]))
    if len(fact.about) == 1 and isinstance(fact.about[0], Name):
        return introduction(f, fact.about[0])
    return Rule(fact, TRUE, fact.formula)


def _with_fewer_names(refutation: Refutation, rule: Rule) -> Iterator[list[Rule]]:
    """The engine sets the terms of all named members apart from a sum. The law holds for any of them, or none."""
    f, fact = refutation.f, rule.fact
    if fact.reason is Reason.SUMMED:
        premise, variable, guard, summand = fact.about[0]
    else:
        premise, (variable, guard, measure) = TRUE, f.parts(fact.about[0])
        summand = f.scale(f.product(measure), -1)

    # No sort is empty, so if each member has a negative term, the sum is negative.
    is_strict = guard == TRUE and premise == -f.some(variable, -f.is_negative(summand))

    def apart(names: tuple[Name, ...]) -> Rule:
        rest = f.rest(variable, guard, summand, names)
        conclusion = f.is_negative(rest) if is_strict and not names else -f.is_positive(rest)
        return Rule(fact._replace(formula=f.either(-premise, conclusion)), premise, conclusion, set_apart=names)

    named = refutation.frame.named[variable.sort]
    for most in range(min(_MOST_SET_APART, len(named)) + 1):
        yield [apart(names) for size in range(most, -1, -1) for names in combinations(named, size)]
    yield [apart(tuple(named))]
