"""A short argument that no choices avoid every nogood: propagation, and a supposition only where that stops."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from checker.engines.budget import Budget, GaveUpError

Choice = tuple[int, int]  # a decision and one of its options, by number
Left = list[frozenset[int]]  # the options of each decision that are not ruled out


class Cut(NamedTuple):
    """A choice that is ruled out: by these nogoods, whatever some other decision is, or else by supposing it."""

    choice: Choice
    needs: frozenset[Choice]  # those that must have been ruled out before
    nogoods: tuple[int, ...] = ()
    supposing: "Refutation | None" = None


class Refutation(NamedTuple):
    """Cuts, after which some decision has no option left."""

    cuts: tuple[Cut, ...]
    end: int  # that decision
    needs: frozenset[Choice]

    @property
    def length(self) -> int:
        return sum(len(cut.nogoods) + (cut.supposing.length + 3 if cut.supposing else 1) for cut in self.cuts)


class Refuter:
    """It takes for granted that a choice which is a nogood by itself is ruled out."""

    def __init__(self, options: Sequence[int], nogoods: Sequence[Sequence[Choice]], budget: Budget) -> None:
        self.options, self.budget = options, budget
        barred = {nogood[0] for nogood in nogoods if len(nogood) == 1}
        self.allowed = [frozenset(x for x in range(count) if (d, x) not in barred) for d, count in enumerate(options)]
        self.against: dict[Choice, list[tuple[int, list[Choice]]]] = defaultdict(list)
        self.neighbours: dict[int, dict[int, None]] = defaultdict(dict)
        for number, nogood in enumerate(nogoods):
            for choice in nogood if barred.isdisjoint(nogood) else ():
                self.against[choice].append((number, others := [other for other in nogood if other != choice]))
                self.neighbours[choice[0]].update(dict.fromkeys(d for d, _ in others))

    def shortest(self, tries: int = 12) -> Refutation:
        """Of those that propagation finds from a few starts."""
        decisions = sorted(range(len(self.options)), key=lambda d: len(self.allowed[d]))
        if not self.allowed[decisions[0]]:
            return Refutation((), decisions[0], frozenset())
        found = [self._propagated(list(self.allowed), [], decisions[k:] + decisions[:k]) for k in range(tries)]
        return min(filter(None, found), key=lambda each: each.length, default=None) or self._refuted(
            list(self.allowed), decisions
        )

    def _refuted(self, left: Left, changed: list[int]) -> Refutation:
        cuts: list[Cut] = []
        while not (found := self._propagated(left, cuts, changed)):
            (decision, option), inner = self._supposition(left)
            if not any((decision, x) in inner.needs for x in left[decision]):  # it was not needed
                return self._trimmed([*cuts, *inner.cuts], inner.end)
            needs = frozenset(choice for choice in inner.needs if choice[0] != decision)
            cuts.append(Cut((decision, option), needs, supposing=inner))
            left[decision], changed = left[decision] - {option}, [decision]
        return found

    def _supposition(self, left: Left) -> tuple[Choice, Refutation]:
        """The one that propagation refutes soonest, or else the one that leaves the least."""
        ranked: list[tuple[tuple[int, ...], Choice, Refutation | None]] = []
        for decision, options in enumerate(left):
            for option in sorted(options) if len(options) > 1 else ():
                after = _supposed(left, decision, option)
                found = self._propagated(after, [], [decision])
                rank = (0, len(options), found.length) if found else (1, sum(map(len, after)))
                ranked.append((rank, (decision, option), found))
        if not ranked:
            raise GaveUpError("the tables alone do not rule out a mechanism")
        _, choice, found = min(ranked, key=lambda each: each[0])
        return choice, found or self._refuted(_supposed(left, *choice), [choice[0]])

    def _propagated(self, left: Left, cuts: list[Cut], changed: list[int]) -> Refutation | None:
        """Adds to the cuts, and takes from what is left."""
        waiting = dict.fromkeys(changed)
        while waiting:
            del waiting[source := next(iter(waiting))]
            for decision in self.neighbours[source]:
                for option in sorted(left[decision]):
                    if cut := min(self._cuts((decision, option), left), key=_weight, default=None):
                        cuts.append(cut)
                        left[decision] -= {option}
                        waiting[decision] = None
                if not left[decision]:
                    return self._trimmed(cuts, decision)
        return None

    def _cuts(self, choice: Choice, left: Left) -> Iterator[Cut]:
        """One for each decision that has no option left which goes with this choice."""
        clashes: dict[int, dict[int, tuple[int, list[Choice]]]] = defaultdict(dict)
        self.budget.tick()
        for number, others in self.against[choice]:
            unsettled = [(d, x) for d, x in others if left[d] != {x}]
            if len(unsettled) <= 1:
                decision, option = (unsettled or others)[0]
                clashes[decision].setdefault(option, (number, others))
        for decision, by_option in clashes.items():
            if left[decision] <= by_option.keys():
                needs = {(decision, x) for x in self.allowed[decision] - by_option.keys()}
                settled = (other for _, others in by_option.values() for other in others if other[0] != decision)
                needs.update((d, x) for d, chosen in settled for x in self.allowed[d] - {chosen})
                yield Cut(choice, frozenset(needs), tuple(number for number, _ in by_option.values()))

    def _trimmed(self, cuts: list[Cut], end: int) -> Refutation:
        needs, kept = {(end, x) for x in self.allowed[end]}, []
        for cut in reversed(cuts):
            if cut.choice in needs:
                needs = needs - {cut.choice} | cut.needs
                kept.append(cut)
        return Refutation(tuple(reversed(kept)), end, frozenset(needs))


def _supposed(left: Left, decision: int, option: int) -> Left:
    return [*left[:decision], frozenset({option}), *left[decision + 1 :]]


def _weight(cut: Cut) -> int:
    return len(cut.needs) + len(cut.nogoods)
