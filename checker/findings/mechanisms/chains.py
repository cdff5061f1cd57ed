"""The chain, in words: on this table it must do one of these, then on that one this, and here nothing is left."""

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import groupby

from checker.findings.mechanisms.breaches import Breach, Reader
from checker.findings.mechanisms.refutations import Choice, Cut, Refutation, Refuter
from checker.findings.mechanisms.rosters import Roster, agent, allocation, listed
from checker.findings.steps import Parts, Step
from checker.language import printing
from checker.language.printing import Math

_MOST_LISTED, _MOST_BARRED, _FEW_BARRED = 8, 16, 3


def chain(roster: Roster) -> Iterator[Step]:
    family = roster.family
    if broken := next((nogood.broken for nogood in family.nogoods if not nogood.choices), None):
        yield Step(0, ("Whatever it does, ", *Reader(roster, broken, lambda _: ()).breach().words))
    else:
        teller = _Teller(roster)
        if family.demand.online:
            yield Step(0, ("Tables that begin with the same items get the same owners for those.",))
        yield from teller.steps(teller.refuter.shortest(), {}, 0)


def one_of(options: list[Math]) -> Parts:
    return listed(options) if len(options) <= _MOST_LISTED else (f"one of {len(options):,} allocations",)


def each_other(barred: list[tuple[Math, Breach]], is_all: bool, depth: int = 1) -> Iterator[Step]:
    """Why these options are barred: with the numbers if they are few or if that ends the proof, and else by notion."""
    if len(barred) <= (_MOST_BARRED if is_all else _FEW_BARRED):
        yield from (Step(depth, ("not ", option, ": ", *breach.words), is_detail=True) for option, breach in barred)
        return
    for notion in dict.fromkeys(breach.notion for _, breach in barred):
        (first, example), *others = (each for each in barred if each[1].notion == notion)
        yield Step(depth, ("not ", first, ": ", *example.words), is_detail=True)
        if others:
            shown = listed((x for x, _ in others), "and") if len(others) <= _MOST_LISTED else (f"{len(others):,} more",)
            yield Step(depth, (*notion, " also rules out ", *shown), is_detail=True)


class _Teller:
    def __init__(self, roster: Roster) -> None:
        family = roster.family
        self.roster, self.family, self.decisions = roster, family, list(family.options)
        numbers = {(d, x): (k, j) for k, d in enumerate(self.decisions) for j, x in enumerate(family.options[d])}
        self.nogoods = [[numbers[choice] for choice in nogood.choices] for nogood in family.nogoods]
        self.barred = {each[0]: k for k, each in reversed(list(enumerate(self.nogoods))) if len(each) == 1}
        self.refuter = Refuter([len(family.options[d]) for d in self.decisions], self.nogoods, family.budget)
        self.breach = cache(self._breach)
        self.introduced: set[int] = set()

    def _breach(self, number: int) -> Breach:
        choices, broken = self.family.nogoods[number]
        return Reader(self.roster, broken, lambda table: self.family.owners(table, dict(choices))).breach()

    def _place(self, decision: int) -> Math:
        return self.roster.name(self.roster.first_seen(self.family.seen[self.decisions[decision]]))

    def _option(self, choice: Choice) -> Math:
        decision = self.decisions[choice[0]]
        option = self.family.options[decision][choice[1]]
        if decision.item is not None:
            return printing.fill(
                "({0} to {1})", r"({0} \to {1})", [printing.numbered("o", decision.item), agent(option)]
            )
        return allocation(self.roster.first_seen(self.family.seen[decision]), option)

    def _must(self, decision: int, left: Iterable[int]) -> Parts:
        options = [self._option((decision, x)) for x in sorted(left)]
        return self._place(decision), *((" it must choose ", *one_of(options)) if options else (" nothing is left",))

    def _introduction(self, decisions: Iterable[int], depth: int) -> Iterator[Step]:
        """What each decision allows by itself, if that has not been said."""
        for decision in decisions:
            barred = sorted(choice for choice in self.barred if choice[0] == decision)
            if barred and decision not in self.introduced:
                self.introduced.add(decision)
                allowed = self.refuter.allowed[decision]
                notions = dict.fromkeys(self.breach(self.barred[choice]).notion for choice in barred)
                why = f", as {'all else' if allowed else 'each choice'} breaks ", *listed(notions)
                yield Step(depth, ("On ", *self._must(decision, allowed), *why, "."))
                yield from each_other(
                    [(self._option(x), self.breach(self.barred[x])) for x in barred], not allowed, depth + 1
                )

    def _mentioned(self, cuts: Iterable[Cut]) -> Iterator[int]:
        for cut in cuts:
            yield from (d for number in cut.nogoods for d, _ in self.nogoods[number] if d != cut.choice[0])
            yield cut.choice[0]
            yield from self._mentioned(cut.supposing.cuts if cut.supposing else ())

    def steps(self, refutation: Refutation, left: dict[int, frozenset[int]], depth: int) -> Iterator[Step]:
        """`left` has the options of the decisions that the steps so far have narrowed."""
        for (decision, supposing), group in groupby(refutation.cuts, lambda cut: (cut.choice[0], cut.supposing)):
            cuts = list(group)
            yield from self._introduction(self._mentioned(cuts), depth)
            before = left.get(decision, self.refuter.allowed[decision])
            after = before - {cut.choice[1] for cut in cuts}
            if supposing:
                supposed = "Suppose that on ", self._place(decision), " it chooses ", self._option(cuts[0].choice), "."
                yield Step(depth, supposed, is_heading=True)
                yield from self.steps(supposing, left | {decision: before - after}, depth + 1)
                yield Step(depth, ("So on ", *self._must(decision, after), "."))
            else:
                cases = [(cut.choice, number) for cut in cuts for number in cut.nogoods if self._is_open(number, left)]
                yield Step(
                    depth,
                    (
                        "Then on " if left or self.introduced else "On ",
                        *self._must(decision, after),
                        *self._why(cases, bool(after)),
                        ".",
                    ),
                )
                yield from self._cases(cases, depth + 1)
            left = left | {decision: after}
        yield from self._introduction([refutation.end], depth)

    def _is_open(self, nogood: int, left: dict[int, frozenset[int]]) -> bool:
        return all(x in left.get(d, [x]) for d, x in self.nogoods[nogood])

    def _why(self, cases: list[tuple[Choice, int]], has_some_left: bool) -> Parts:
        breaches = [self.breach(number) for _, number in cases]
        others = {self._place(d): None for choice, k in cases for d, _ in self.nogoods[k] if d != choice[0]}
        opening = ", or else, given " if has_some_left else ": given ", *listed(others, "and"), ", "
        if all(len(breach.liars) == 1 for breach in breaches):
            return *opening, *listed(map(agent, sorted({breach.liars[0] for breach in breaches}))), " would lie"
        return *opening, *listed(dict.fromkeys(breach.notion for breach in breaches)), " would fail"

    def _cases(self, cases: list[tuple[Choice, int]], depth: int) -> Iterator[Step]:
        """A line for each choice and reason. What is chosen elsewhere is said only where the reason depends on it."""
        lines: dict[Choice, dict[Parts, list[Parts]]] = {}
        for choice, number in cases:
            others = [(self._option(x), " on ", self._place(x[0])) for x in self.nogoods[number] if x != choice]
            lines.setdefault(choice, {}).setdefault(self.breach(number).words, []).append(listed(others, "and"))
        for choice, reasons in lines.items():
            for words, elsewhere in reasons.items():
                beside = (" with ", *listed(elsewhere)) if len(reasons) > 1 else ()
                yield Step(depth, ("not ", self._option(choice), *beside, ": ", *words), is_detail=True)
