"""Payments and lotteries in an explanation: the one that was found, or the sum of inequalities that rules all out."""

from collections.abc import Callable, Iterator
from typing import Any

from checker.findings.steps import Step
from checker.kernel.reals import LinearQuestion
from checker.kernel.simplex import Refutation
from checker.language import printing
from checker.language.printing import Math, Names
from checker.language.tree import AGENT, ALLOCATION, NUMBER, Node

_MOST_LISTED = 9
Show = Callable[[Any, str], Math]  # a value of a sort


def refutation_steps(question: LinearQuestion, names: Names, known: set[Node], show: Show) -> Iterator[Step]:
    """`known` are the variables that the steps around these have given values."""
    if not question.refutations:
        yield Step(0, ("its conditions fail whatever the numbers are",))
    for number, refutation in enumerate(question.refutations, 1):
        opening = f"in case {number} of {question.systems_refuted:,}, " if question.systems_refuted > 1 else ""
        yield Step(0, (opening + "it would take these, each with its multiplier:",), is_heading=True)
        yield from _inequalities(refutation, names, known, show)
        yield from _sum(question, refutation, names, show)


def _inequalities(refutation: Refutation, names: Names, known: set[Node], show: Show) -> Iterator[Step]:
    for multiplier, inequality in refutation.parts:
        if inequality.origin:
            node, scope, relation = inequality.origin
            inner, given = names, list[str | Math]()
            for variable in [each for each in node.free if each in scope and each not in known]:
                inner = printing.naming(inner, variable)
                given += [", ", printing.formula(variable, inner), " = ", show(scope[variable], variable.sort)]
            left, right = (printing.formula(side, inner) for side in node.args)
            comparison = left, " ", printing.sign(relation), " ", right
            yield Step(1, (show(multiplier, NUMBER), " × (", *comparison, ")", *given))


def _sum(question: LinearQuestion, refutation: Refutation, names: Names, show: Show) -> Iterator[Step]:
    if any(row.origin is None and row.coefficients != question.unit for _, row in refutation.parts):
        yield Step(1, ("and the comparisons that make this case; their weighted sum cannot hold",))
        return
    stated = refutation._replace(parts=tuple(part for part in refutation.parts if part[1].origin))
    if not stated.parts:
        yield Step(1, ("no allocation is left for it to give",))
        return
    needed = "above 0" if any(inequality.strict for _, inequality in stated.parts) else "at least 0"
    opening = f"so the weighted sum of larger minus smaller sides would be {needed}, but it is "
    pairs = zip(stated.coefficients, question.points.keys, strict=False)
    terms = [pair for k, pair in enumerate(pairs) if k not in stated.absent]
    if not question.points.are_lotteries:
        pay = printing.formula(question.variable, names)
        rest = [x for c, i in terms if c != 0 for x in (" - ", show(-c, NUMBER), " ", pay, "[", show(i, AGENT), "]")]
        yield Step(1, (opening, show(stated.coefficients[-1], NUMBER), *rest))
    elif len(terms) > _MOST_LISTED:
        most = show(max(c for c, _ in terms), NUMBER)
        yield Step(1, (opening + "at most ", most, f" on each of the {len(terms):,} allocations that it may give"))
    else:
        yield Step(1, (opening + "an average of these, on the allocations that it may give:",), is_heading=True)
        yield from (Step(2, (show(c, NUMBER), " on ", show(key, ALLOCATION))) for c, key in terms)
