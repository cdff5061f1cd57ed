"""The weighted sum that no lotteries can meet, in words."""

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import product
from typing import Any

from checker.engines.mechanisms.weighted_sums import Chance, Constraint, WeightedSum
from checker.findings.mechanisms.breaches import Breach, Reader
from checker.findings.mechanisms.chains import each_other, one_of
from checker.findings.mechanisms.rosters import Roster, allocation, listed
from checker.findings.members import number
from checker.findings.steps import Parts, Step
from checker.language import printing
from checker.language.printing import Math
from checker.language.tree import TRUTH, Node


def weighted_steps(roster: Roster, found: WeightedSum) -> Iterator[Step]:
    family, teller = roster.family, _Teller(roster, found)
    for place in range(len(found.tables)):
        yield from teller.support(place)
    if found.most is None:
        yield (
            Step(0, ("No online mechanism keeps to these.",))
            if family.demand.online
            else Step(0, ("So it has no lottery.",))
        )
        return
    chance = Math("P(T, A)", "P(T, A)")
    yield Step(0, ("Let ", chance, " be its chance of A on T."), is_detail=True)
    yield Step(0, ("It would take these, each with its multiplier:",), is_heading=True)
    total, constant = Counter[Chance](), 0
    for multiplier, constraint in found.parts:
        constant += multiplier * constraint.constant
        total.update({chance: multiplier * x for chance, x in constraint.coefficients.items()})
        yield Step(1, (number(multiplier), " × (", *teller.origin(constraint), ")"))
        yield Step(
            2, teller.inequality(constraint.coefficients, constraint.constant, constraint.strict), is_detail=True
        )
    above = "above " if any(constraint.strict for _, constraint in found.parts) else "at least "
    yield Step(0, (f"Written in the chances and added up, they say that a sum is {above}", number(-constant), "."))
    for place, name in enumerate(teller.names):
        if terms := teller.terms({chance: x for chance, x in total.items() if chance.table == place}):
            yield Step(1, ("from ", name, " it has ", *terms), is_detail=True)
    why = "But the chances on each table add up to 1, so that sum is at most "
    if family.demand.online:
        why = "But the mechanism is a mixture of deterministic online ones, and for each that sum is at most "
    yield Step(0, (why, number(found.most - constant), "."))


class _Teller:
    def __init__(self, roster: Roster, found: WeightedSum) -> None:
        self.roster, self.family, self.found = roster, roster.family, found
        self.names = [roster.name(table) for table in found.tables]

    def _allocation(self, chance: Chance) -> Math:
        return allocation(self.found.tables[chance.table], chance.owners)

    def support(self, place: int) -> Iterator[Step]:
        """Which allocations may have a chance there."""
        table = self.found.tables[place]
        owners = [*range(table.n), *[None] * self.family.demand.partial]
        chances = [Chance(place, each) for each in product(owners, repeat=table.m)]
        if barred := [chance for chance in chances if chance in self.found.barred]:
            breaches = list(map(self._breach, barred))
            allowed = [self._allocation(chance) for chance in chances if chance not in self.found.barred]
            draws = (" it can draw only ", *one_of(allowed), ", as all else") if allowed else (" each allocation",)
            notions = listed(dict.fromkeys(breach.notion for breach in breaches))
            yield Step(0, ("On ", self.names[place], *draws, " breaks ", *notions, "."))
            yield from each_other(list(zip(map(self._allocation, barred), breaches, strict=True)), not allowed)

    def _breach(self, chance: Chance) -> Breach:
        """With the numbers of the mechanism that always draws it, if no other table matters."""
        profile = self.family.profile(self.found.tables[chance.table])
        return Reader(
            self.roster,
            self.found.barred[chance],
            lambda table: chance.owners if self.family.profile(table) == profile else None,
        ).breach()

    def origin(self, constraint: Constraint) -> Parts:
        _, node, scope, wanted = requirement = constraint.requirement
        shown, opening = node if wanted else Node("not", TRUTH, (node,)), ("it follows from ",)
        if constraint.comparison:
            node, scope, relation = constraint.comparison
            shown, opening = Node("compare", TRUTH, node.args, relation), ("",)
        reader = Reader(self.roster, requirement, lambda _: None)
        lie = reader.lies(scope)[1] or ("on ", self.names[requirement.table], ", ")
        return *lie, *opening, reader.formula(shown, scope), *reader.where([(shown, scope)])

    def inequality(self, coefficients: Mapping[Chance, Any], constant: Any, is_strict: bool) -> Parts:
        relation = printing.sign(">" if is_strict else ">=")
        return *(self.terms(coefficients) or ["0"]), " ", relation, " ", number(-constant)

    def terms(self, coefficients: Mapping[Chance, Any]) -> Parts:
        """Without the chances that must be 0."""
        parts: list[str | Math] = []
        for chance in sorted(coefficients, key=str):
            if (x := coefficients[chance]) != 0 and chance not in self.found.barred:
                term = printing.fill("P({0}, {1})", "P({0}, {1})", [self.names[chance.table], self._allocation(chance)])
                term = term if abs(x) == 1 else printing.join(" ", r"\,", [number(abs(x)), term])
                parts += [" " * bool(parts), Math("-", "-") if x < 0 else "+" * bool(parts), " " * bool(parts), term]
        return tuple(parts)
