"""The least or greatest value of a term over real unknowns, as a number in the other unknowns.

"Some member has a value of at most t" has its quantifier removed. What is left joins lower bounds on t by "and" and
"or", and the least t that meets it is the same tree of maxima and minima.
"""

from functools import cache
from typing import Any, NamedTuple

from checker.engines.budget import Budget, GaveUpError
from checker.engines.formulas.arithmetic import Arithmetic, Ratio, Symbolic
from checker.engines.formulas.elimination import apart, dependence, eliminated
from checker.engines.formulas.formulas import FALSE, UNKNOWN_SIGN, Formula, Polynomial
from checker.engines.formulas.rewriting import Rewriting

_NOT_LINEAR = "`smallest` or `largest` ranges over real numbers in which its term is not linear, or over too many"


class Optimum(NamedTuple):
    """The value means nothing where the domain is empty, or the extreme is missed."""

    value: Symbolic
    empty: Formula
    missed: Formula  # it is unbounded, or not attained


class _Edge(NamedTuple):
    """Of the numbers t that meet a formula, which holds of every number above one that does."""

    always: Formula
    never: Formula
    infimum: Symbolic | None  # where it holds of some but not all


def optimum(
    numbers: Arithmetic, unknowns: tuple[int, ...], member: Formula, term: Symbolic, greatest: bool, budget: Budget
) -> Optimum:
    """The term must be finite. `member` says which values of the unknowns count."""
    f = numbers.formulas
    level = f.unknown(UNKNOWN_SIGN)
    t, on_level, on_unknowns = Ratio(f.variable(level)), dependence(f, [level]), dependence(f, unknowns)
    is_reached = -numbers.less(term, numbers.negate(t)) if greatest else -numbers.less(t, term)

    def line(atom: int) -> tuple[Polynomial, Polynomial]:
        """Its slope in t, and the rest."""
        kind, polynomial, *_ = f.nodes[atom]
        if kind == "positive":
            slope, rest = apart(f, polynomial, level)
            if not any(map(on_level, slope.variables + rest.variables)) and not any(map(on_unknowns, slope.variables)):
                return slope, rest
        raise GaveUpError(_NOT_LINEAR)

    def atoms(root: Formula) -> list[int]:
        return [x for x in f.reached([root]) if on_level(x) and f.nodes[x][0] not in ("and", "unknown")]

    # No slope is negative here. Bounds are added with factors that their guards make positive, which keeps that so.
    for atom in atoms(is_reached):
        line(atom)
    if (reached := eliminated(f, unknowns, f.both(member, is_reached), budget, by_cases=True)) is None:
        raise GaveUpError(_NOT_LINEAR)
    strict: list[Formula] = []

    @cache
    def edge(literal: Formula) -> _Edge:
        budget.tick()
        kind, content, *_ = f.nodes[abs(literal)]
        if not on_level(abs(literal)):
            return _Edge(literal, -literal, None)
        way = 1 if literal > 0 else -1
        if kind != "and":
            slope, rest = (f.scale(part, way) for part in line(abs(literal)))
            is_flat, holds = -f.is_positive(slope), f.is_positive(rest) if way > 0 else -f.is_negative(rest)
            strict.extend([literal] if way > 0 else [])
            root = numbers.divide(numbers.negate(Ratio(rest)), Ratio(slope))
            return _Edge(f.both(is_flat, holds), f.both(is_flat, -holds), root)
        parts = [edge(way * part) for part in sorted(content)]
        options = [(-(x.always if way > 0 else x.never), x.infimum) for x in parts if x.infimum is not None]
        every, some = (f.all, f.any) if way > 0 else (f.any, f.all)
        return _Edge(every(x.always for x in parts), some(x.never for x in parts), numbers.extreme(way > 0, options))

    unbounded, empty, infimum = edge(reached)
    least = numbers.zero if infimum is None else infimum

    def at_the_infimum(index: int) -> Any:
        if not on_level(index):
            return f.itself(index)
        if f.nodes[index][0] == "and":
            return None
        slope, rest = map(Ratio, line(index))
        return numbers.less(numbers.negate(rest), numbers.multiply(slope, least))

    unattained = f.both(-empty, -Rewriting(f, at_the_infimum).formula(reached)) if strict else FALSE
    return Optimum(numbers.negate(least) if greatest else least, empty, f.either(unbounded, unattained))
