"""The adversary's tree: the item that she shows, each answer to it, and how every play ends in failure."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from checker.engines.mechanisms.families import Decision, Requirement
from checker.findings import members
from checker.findings.families import Answer, Move
from checker.findings.mechanisms.breaches import Reader
from checker.findings.mechanisms.rosters import Roster, agent, listed
from checker.findings.steps import Parts, Step
from checker.language import printing
from checker.language.runs import Owners
from checker.language.tree import Node

Shown = tuple[Decision, ...]  # one for each item so far


class _Mirror(NamedTuple):
    """She goes on as after this other answer, with the two agents exchanged."""

    owner: int


class _Plan(NamedTuple):
    """The next item, and for each answer how she goes on. None is a failure there and then."""

    shown: Shown
    after: dict[int | None, "_Plan | _Mirror | None"]

    @property
    def size(self) -> int:
        return sum(1 + (plan.size if isinstance(plan, _Plan) else 0) for plan in self.after.values())


def adversary(roster: Roster) -> tuple[Move, list[Step]] | None:
    """None if the mechanism only fails by what it does on several tables together."""
    game = _Game(roster)
    return (plan := game.plan((), ())) and (game.move(plan, ()), list(game.steps(plan, (), 0)))


class _Game:
    def __init__(self, roster: Roster) -> None:
        family = roster.family
        self.roster, self.family, self.fails = roster, family, cache(self._fails)
        self.ends = {tuple(family.decisions(table)): place for place, table in enumerate(family.tables)}
        self.spelled: set[Node] = set()
        self.following: dict[Shown, dict[Shown, None]] = {}
        self.places: dict[Shown, int] = {}  # of a table that begins so
        for shown, place in self.ends.items():
            for k in range(len(shown)):
                self.following.setdefault(shown[:k], {})[shown[: k + 1]] = None
                self.places.setdefault(shown[: k + 1], place)

    def _fails(self, shown: Shown, owners: Owners) -> bool:
        self.family.budget.tick()
        if shown not in self.ends:
            return False
        return self._reader(shown, owners).is_broken()

    def _reader(self, shown: Shown, owners: Owners) -> Reader:
        """Nothing is known of what the mechanism does on any other table."""
        whole = Requirement(self.ends[shown], self.family.demand.statement, {}, True)
        return Reader(self.roster, whole, lambda table: owners if table is self.family.tables[whole.table] else None)

    def plan(self, shown: Shown, owners: Owners) -> _Plan | None:
        plans = (self._showing(more, owners) for more in self.following.get(shown, ()))
        return min(filter(None, plans), key=lambda plan: plan.size, default=None)

    def _showing(self, shown: Shown, owners: Owners) -> _Plan | None:
        plan = _Plan(shown, {})
        for owner in self.family.options[shown[-1]]:
            mirrors = (
                _Mirror(other)
                for other, known in plan.after.items()
                if isinstance(known, _Plan) and other is not None and owner is not None
                if self._wins(known, {owner: other, other: owner}, shown, (*owners, owner))
            )
            if self.fails(shown, (*owners, owner)):
                plan.after[owner] = None
            elif found := next(mirrors, None) or self.plan(shown, (*owners, owner)):
                plan.after[owner] = found
            else:
                return None
        return plan

    def _column(self, shown: Shown) -> list[object]:
        return [row[len(shown) - 1] for row in self.family.tables[self.places[shown]].rows]

    def _wins(self, plan: _Plan, renamed: dict[int, int], shown: Shown, owners: Owners) -> bool:
        """Whether the plan, with its agents renamed, wins from here too. Every play of it is tried."""
        wanted = {renamed.get(i, i): x for i, x in enumerate(self._column(plan.shown))}
        more = next((x for x in self.following.get(shown, ()) if dict(enumerate(self._column(x))) == wanted), None)
        if more is None or not self.family.demand.model.additive:
            return False
        for owner, after in plan.after.items():
            names, played = renamed, (*owners, owner if owner is None else renamed.get(owner, owner))
            if isinstance(after, _Mirror) and owner is not None:
                first, second = (renamed.get(i, i) for i in (owner, after.owner))
                names, after = renamed | {after.owner: first, owner: second}, plan.after[after.owner]
            if not (self._wins(after, names, more, played) if isinstance(after, _Plan) else self.fails(more, played)):
                return False
        return True

    def _failure(self, shown: Shown, owners: Owners, spelled: set[Node]) -> Parts:
        reader = self._reader(shown, owners)
        reader.spelled = spelled
        return reader.breach().words

    def _answers(self, plan: _Plan, owners: Owners) -> Iterator[tuple[list[int | None], _Plan | _Mirror | None]]:
        """Those that fail with the same numbers are taken together."""
        failures: dict[Parts, list[int | None]] = {}
        for owner in (owner for owner, after in plan.after.items() if after is None):
            failures.setdefault(self._failure(plan.shown, (*owners, owner), set()), []).append(owner)
        yield from ((some, None) for some in failures.values())
        yield from (([owner], after) for owner, after in plan.after.items() if after is not None)

    def move(self, plan: _Plan, owners: Owners) -> Move:
        answers = []
        for some, after in self._answers(plan, owners):
            then: Move | Parts
            if isinstance(after, _Plan):
                then = self.move(after, (*owners, *some))
            elif isinstance(after, _Mirror):
                then = "as for ", agent(after.owner)
            else:
                then = "fails on ", self.roster.at(self.ends[plan.shown])
            answers.append(Answer(tuple(map(agent, some)), then))
        return Move(tuple(map(members.number, self._column(plan.shown))), tuple(answers))

    def _arrival(self, plan: _Plan) -> Parts:
        model, column = (
            self.family.demand.model,
            printing.sequence(map(members.number, self._column(plan.shown)), "(", ")"),
        )
        has_more = not model.additive or (model.weights and not model.listed_weights and len(plan.shown) == 1)
        as_in = (", as in ", self.roster.at(self.places[plan.shown])) if has_more else ()
        return printing.numbered("o", len(plan.shown) - 1), ", worth ", column, *as_in, "."

    def steps(self, plan: _Plan, owners: Owners, depth: int, lead: Parts = ("The adversary shows ",)) -> Iterator[Step]:
        yield Step(depth, (*lead, *self._arrival(plan)), is_heading=True)
        for some, after in self._answers(plan, owners):
            given = "If ", *listed(map(agent, some)), " gets ", printing.numbered("o", len(owners)), ", "
            if isinstance(after, _Plan):
                yield from self.steps(after, (*owners, *some), depth + 1, (*given, "next comes "))
            elif isinstance(after, _Mirror):
                yield Step(
                    depth + 1, (*given, "go on as for ", agent(after.owner), ", with the two exchanged from here on.")
                )
            else:
                why = self._failure(plan.shown, (*owners, some[0]), self.spelled)
                yield Step(depth + 1, (*given, "it fails on ", self.roster.at(self.ends[plan.shown]), ": ", *why, "."))
