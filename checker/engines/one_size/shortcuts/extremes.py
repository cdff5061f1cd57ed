"""An unknown for a much-used maximum or minimum, such as a maximin share, so that each use is one comparison.

Sound because the definition, which every query includes, gives the unknown exactly one value on each table. That takes
options that are always there, finite and not negative, and that depend on no quantified report.
"""

from collections import Counter

from checker.engines.formulas.arithmetic import Arithmetic, Extreme, Ratio, Symbolic
from checker.engines.formulas.formulas import FALSE, TRUE, Formula

_FEWEST_OPTIONS, _FEWEST_USES = 6, 3


class Extremes:
    fewest = _FEWEST_OPTIONS, _FEWEST_USES

    def __init__(self, numbers: Arithmetic, free: set[int] | None) -> None:
        """`free` are the unknowns that no quantifier binds, or None if there is no quantifier."""
        self.numbers, self.free = numbers, free
        self.definitions: dict[int, Formula] = {}
        self._uses: Counter[Extreme] = Counter()
        self._names: dict[Extreme, Symbolic] = {}

    def stand_in(self, extreme: Extreme) -> Symbolic:
        if len(extreme.options) < self.fewest[0]:
            return extreme
        self._uses[extreme] += 1
        if extreme not in self._names and self._uses[extreme] >= self.fewest[1]:
            self._names[extreme] = extreme  # as it stands, while it is being defined
            if self._can_be_named(extreme):
                f = self.numbers.formulas
                name = Ratio(f.variable(unknown := f.unknown()))
                self.definitions[unknown] = self.numbers.equal(name, extreme)
                self._names[extreme] = name
        return self._names.get(extreme, extreme)

    def _can_be_named(self, number: Symbolic) -> bool:
        if isinstance(number, Ratio):
            is_free = self.free is None or self.free.issuperset(number.top.variables)
            return is_free and number[1:] == ((), FALSE) and bool(self.numbers.formulas.sign(number.top))
        return all(guard == TRUE and self._can_be_named(option) for guard, option in number.options)
