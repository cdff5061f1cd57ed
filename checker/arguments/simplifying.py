"""Formulas with what is known put in. Each is equivalent to the original wherever that is true."""

from collections.abc import Callable, Collection, Iterable, Iterator
from typing import Any

from checker.engines.any_size.logic import CYCLE, Name
from checker.engines.any_size.reasons import Reason
from checker.engines.any_size.sums import Sums
from checker.engines.formulas.formulas import FALSE, NON_NEGATIVE, TRUE, Formula, Polynomial
from checker.engines.formulas.rewriting import Rewriting

MEMBERSHIPS = ("same", "owns", "is_owned", "contains")
Truths = Callable[[Formula], Formula | None]  # TRUE or FALSE for a condition that is known


def extreme_of(f: Sums, choice: int) -> str | None:
    """Either "max" or "min", if the choice is that of its two options."""
    _, condition, then, otherwise = f.nodes[choice]
    return {f.greater(then, otherwise): "max", f.greater(otherwise, then): "min"}.get(condition)


class PuttingIn(Rewriting):
    """It also reaches under quantifiers and sums."""

    def __init__(self, f: Sums, known: Truths) -> None:
        super().__init__(f)
        self.f, self.known = f, known

    def statement(self, formula: Formula) -> Formula:
        """Who has what stays where the formula itself says it."""
        f = self.f
        if f.kind(formula) == "and":
            return (
                f.all(map(self.statement, sorted(f.conjuncts(formula)))) if formula > 0 else -self.statement(-formula)
            )
        return formula if f.kind(formula) in MEMBERSHIPS else self.formula(formula)

    def rebuilt(self, index: int) -> Any:
        f, kind, parts = self.f, self.f.kind(index), self.f.parts(index)
        if kind == "choice" and not extreme_of(f, index) and (truth := self.known(f.nodes[index][1])):
            return self.polynomial(f.nodes[index][2 if truth == TRUE else 3])
        match kind:
            case "and":
                return _in_context(f, super().rebuilt(index))
            case "some":
                return f.some(parts[0], self.formula(parts[1]), f.sources.get(index))
            case "sum":
                return f.total(parts[0], self.formula(parts[1]), self.term(parts[2]))
            case "worth":
                return f.worth(parts[0], self.formula(parts[1]), parts[2])
            case "factors":
                return f.factors(parts[0], self.polynomial(parts[1]))
        return (kind in MEMBERSHIPS and self.known(index)) or super().rebuilt(index)


class Tidying(PuttingIn):
    """It also drops what a conjunction says twice, as "x is in A_i and is not o" does if o is unallocated."""

    def rebuilt(self, index: int) -> Any:
        f, image = self.f, super().rebuilt(index)
        if f.kind(index) != "and" or f.kind(image) != "and" or image <= TRUE:
            return image
        parts = f.asserted(image)
        for different in sorted(x for x in parts if x < 0 and f.kind(x) == "same"):
            others = f.all(x for x in parts if x != different and f.kind(x) in MEMBERSHIPS)
            one, two = f.parts(different)
            if any(self.formula(f.instance(others, {x: y})) == FALSE for x, y in ((one, two), (two, one))):
                parts.remove(different)
        return f.all(parts)


def truth_among(f: Sums, atom: Formula, places: Collection[Formula]) -> tuple[Formula, Formula] | None:
    """TRUE or FALSE, and the one of the places that shows it. An item has no more than one owner."""
    if atom in places or -atom in places:
        return (TRUE, atom) if atom in places else (FALSE, -atom)
    if atom > 0 and f.kind(atom) == "owns" and f.parts(atom)[0].sort != CYCLE:
        allocation, item, agent = f.parts(atom)
        for place in sorted(places):
            is_of_the_item = place > 0 and f.kind(place) == "owns" and f.parts(place)[:2] == (allocation, item)
            if place == -f.is_owned(allocation, item) or (is_of_the_item and f.same(agent, f.parts(place)[2]) == FALSE):
                return FALSE, place
    return None


def _in_context(f: Sums, formula: Formula) -> Formula:
    """What a conjunction says of who has what is put into its other parts, but not under their binders."""
    places = [x for x in f.conjuncts(formula) if f.kind(x) in MEMBERSHIPS]
    beside = Rewriting(f, lambda index: (found := truth_among(f, index, places)) and found[0])
    return f.all(x if x in places else beside.formula(x) for x in sorted(f.conjuncts(formula))) if places else formula


def with_members_left_out(f: Sums, number: Polynomial) -> Polynomial:
    """For reading: a sum less one member's term, if it has that term, is a sum without the member."""
    for monomial, coefficient in number.terms.items():
        for total, name in _sums_and_members(f, number, monomial):
            variable, guard, measure = f.parts(total)
            multiple = f.scale(f.product(x for x in monomial if x != total), coefficient)
            term = f.times(multiple, f.term(variable, guard, f.product(measure), name))
            is_a_case = any(f.kind(x) == "choice" and not extreme_of(f, x) for x in term.variables)
            if is_a_case and all(number.terms.get(key) == -c for key, c in term.terms.items()):
                fewer = f.real(
                    min(NON_NEGATIVE, f.signs[total]), "sum", variable, f.both(guard, -f.same(variable, name)), measure
                )
                change = f.times(multiple, f.sum([fewer], [f.variable(total)]))
                return with_members_left_out(f, f.sum([number, term, change]))
    return number


def _sums_and_members(f: Sums, number: Polynomial, monomial: tuple[int, ...]) -> Iterator[tuple[int, Name]]:
    names = dict.fromkeys(name for x in number.variables if f.kind(x) == "choice" for name in f.leaves(x))
    for total in [x for x in monomial if f.kind(x) == "sum" and monomial.count(x) == 1]:
        variable = f.parts(total)[0]
        yield from ((total, name) for name in names if name.sort == variable.sort and variable not in name.leaves)


def conditions_in(f: Sums, formula: Formula) -> list[Formula]:
    """Those on which its terms depend as they are printed, other than in a maximum or a minimum."""
    kind, found = f.kind(formula), list[Formula]()
    if kind == "some":
        found = conditions_in(f, f.parts(formula)[1])
    elif kind == "and":
        found = [x for part in sorted(f.conjuncts(abs(formula))) if part != TRUE for x in conditions_in(f, part)]
    elif kind in ("positive", "zero"):
        terms = f.reached(with_members_left_out(f, f.nodes[abs(formula)][1]).variables)
        found = [f.nodes[x][1] for x in terms if f.kind(x) == "choice" and not extreme_of(f, x)]
    return [x for x in dict.fromkeys(found) if not any(name.is_variable for name in f.leaves(x))]


def is_of_places(f: Sums, formula: Formula) -> bool:
    """Whether it only says who has what, and who is who."""
    return all(f.kind(x) in ("and", *MEMBERSHIPS) for x in f.reached([formula]))


def chosen_names(f: Sums, formulas: Iterable[Formula]) -> list[Name]:
    """Those that must be introduced before the formulas are stated. The next agent on a cycle need not be."""
    found: dict[Name, None] = {}
    for formula in formulas:
        for name in f.leaves(formula):
            if name.choice and name.choice.reason is Reason.NEXT_ON_CYCLE:
                found |= dict.fromkeys(chosen_names(f, [name.choice.body]))
            elif name.choice:
                found[name] = None
    return list(found)


def is_involved(f: Sums, formula: Formula) -> bool:
    """Whether it reads badly before some cases are taken, or some members named."""
    return bool(conditions_in(f, formula) or chosen_names(f, [formula]))
