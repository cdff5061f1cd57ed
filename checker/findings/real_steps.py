"""Real unknowns in an explanation: the sum of inequalities that rules all values out."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from checker.findings.members import shown, unknown
from checker.findings.steps import Step
from checker.kernel.reals import LinearQuestion
from checker.kernel.simplex import Inequality, Refutation
from checker.language import printing
from checker.language.printing import Math, Names
from checker.language.tree import ALLOCATION, NUMBER, UNKNOWNS, Node

_MOST_LISTED = 9


def refutation_steps(question: LinearQuestion, names: Names, known: set[Node]) -> Iterator[Step]:
    """`known` are the variables that the steps around these have given values."""
    if not question.refutations:
        yield Step(0, ("its conditions fail whatever the numbers are",))
    for number, refutation in enumerate(question.refutations, 1):
        opening = f"in case {number} of {question.systems_refuted:,}, " if question.systems_refuted > 1 else ""
        yield Step(0, (opening + "it would take these, each with its multiplier:",), is_heading=True)
        yield from _inequalities(question, refutation, names, known)
        yield from _sum(question, refutation, names)


def _makes_a_case(question: LinearQuestion, row: Inequality) -> bool:
    """Such as that one agent's utility is the least, which the statement does not spell out."""
    return row.origin is None and row.coefficients != question.unit


def _in_numbers(question: LinearQuestion, row: Inequality, names: Names) -> list[str | Math]:
    name, sort = printing.formula(question.variable, names), question.variable.sort
    terms = [(c, unknown(name, sort, key)) for c, key in zip(row.coefficients, question.points.keys, strict=False)]

    def side(sign: int) -> Math:
        parts = [
            x if sign * c == 1 else printing.join(" ", r"\,", [_factor(sign * c), x]) for c, x in terms if sign * c > 0
        ]
        if (constant := sign * row.coefficients[-1]) > 0:
            parts.append(shown(constant, NUMBER))
        return printing.join(" + ", " + ", parts or [printing.number(Fraction(0))])

    return [side(1), " ", printing.sign(">" if row.strict else ">="), " ", side(-1)]


def _factor(number: Any) -> Math:
    plain = shown(number, NUMBER)
    return printing.fill("({0})", "({0})", [plain]) if " " in plain.text else plain


def _inequalities(question: LinearQuestion, refutation: Refutation, names: Names, known: set[Node]) -> Iterator[Step]:
    has_cases = any(_makes_a_case(question, row) for _, row in refutation.parts)
    in_numbers = question.variable.sort == UNKNOWNS or (has_cases and not question.points.are_lotteries)
    for multiplier, inequality in refutation.parts:
        if in_numbers and _makes_a_case(question, inequality):
            numbers = _in_numbers(question, inequality, names)
            yield Step(1, (shown(multiplier, NUMBER), " × (", *numbers, "), which makes this case"))
        elif inequality.origin:
            node, scope, relation = inequality.origin
            inner, given = names, list[str | Math]()
            for variable in [each for each in node.free if each in scope and each not in known]:
                inner = printing.naming(inner, variable)
                given += [", ", printing.formula(variable, inner), " = ", shown(scope[variable], variable.sort)]
            left, right = (printing.formula(side, inner) for side in node.args)
            comparison = left, " ", printing.sign(relation), " ", right
            if in_numbers:
                numbers = _in_numbers(question, inequality, names)
                yield Step(1, (shown(multiplier, NUMBER), " × (", *numbers, "), from ", *comparison, *given))
            else:
                yield Step(1, (shown(multiplier, NUMBER), " × (", *comparison, ")", *given))


def _sum(question: LinearQuestion, refutation: Refutation, names: Names) -> Iterator[Step]:
    if question.points.are_lotteries and any(_makes_a_case(question, row) for _, row in refutation.parts):
        yield Step(1, ("and the comparisons that make this case; their weighted sum cannot hold",))
        return
    stated = refutation._replace(
        parts=tuple((k, row) for k, row in refutation.parts if row.origin or _makes_a_case(question, row))
    )
    if not stated.parts:
        yield Step(1, ("no allocation is left for it to give",))
        return
    needed = "above 0" if any(inequality.strict for _, inequality in stated.parts) else "at least 0"
    opening = f"so the weighted sum of larger minus smaller sides would be {needed}, but it is "
    pairs = zip(stated.coefficients, question.points.keys, strict=False)
    terms = [pair for k, pair in enumerate(pairs) if k not in stated.absent]
    if not question.points.are_lotteries:
        name, sort = printing.formula(question.variable, names), question.variable.sort
        rest = [x for c, key in terms if c != 0 for x in (" - ", _factor(-c), " ", unknown(name, sort, key))]
        yield Step(1, (opening, shown(stated.coefficients[-1], NUMBER), *rest))
    elif len(terms) > _MOST_LISTED:
        most = shown(max(c for c, _ in terms), NUMBER)
        yield Step(1, (opening + "at most ", most, f" on each of the {len(terms):,} allocations that it may give"))
    else:
        yield Step(1, (opening + "an average of these, on the allocations that it may give:",), is_heading=True)
        yield from (Step(2, (shown(c, NUMBER), " on ", shown(key, ALLOCATION))) for c, key in terms)
