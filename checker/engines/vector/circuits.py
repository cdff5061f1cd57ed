"""A circuit over the unknowns of a table, run on 64 tables at once. A truth is one word, with a bit for each table.

Numbers that need not be small and whole are floats, so a circuit only guides a search.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from checker.engines.budget import spend
from checker.engines.vector.fractions import UnsupportedError

LANES = 64
FALSE, TRUE = 0, 1
_ARITHMETIC = np.add, np.subtract, np.multiply, np.divide, np.minimum, np.maximum
_COMPARISONS = np.greater, np.greater_equal
_LOGIC = np.bitwise_and, np.bitwise_or, np.bitwise_xor
_OPERATIONS: tuple[Any, ...] = (*_ARITHMETIC, *_COMPARISONS, *_LOGIC)
_IDEMPOTENT = np.minimum, np.maximum, np.bitwise_and, np.bitwise_or
_MOST_GATES, _MOST_NUMBERS = 4_000_000, 1_500_000
_CHUNK = 1024  # rows of numbers that stay in the processor's cache
_WORK_TO_BUILD, _WORK_FOR_A_CALL = 6e-8, 8e-6
_WORK_FOR_A_BYTE, _WORK_FOR_A_WORD = 2.5e-10, 3e-9


class Gates:
    """A circuit in the making. A wire is a number, and equal gates get one wire."""

    def __init__(self, forms: Any) -> None:
        """The wires after FALSE and TRUE carry these linear forms of the unknowns."""
        self.forms, self.count = forms, 2 + len(forms)
        self.constants: dict[float, int] = {}
        self.made: list[tuple[Any, Any, Any, Any]] = []  # an operation, its wires, and their two inputs
        self._known = dict.fromkeys(_OPERATIONS, (np.array([2**62]), np.array([FALSE])))  # inputs in order, and wires

    def constant(self, value: float) -> int:
        if value not in self.constants:
            self.constants[value], self.count = self.count, self.count + 1
        return self.constants[value]

    def apply(self, operation: Any, left: Any, right: Any) -> Any:
        left, right = np.broadcast_arrays(left, right)
        spend(4 * _WORK_FOR_A_CALL + _WORK_TO_BUILD * len(left))
        keys, places = np.unique(left << 32 | right, return_inverse=True)
        known, wires = self._known[operation]
        at = np.searchsorted(known, keys)
        found, is_new = wires[at], known[at] != keys
        if len(new := keys[is_new]):
            found[is_new] = fresh = np.arange(self.count, self.count + len(new))
            self.count += len(new)
            if self.count > _MOST_GATES:
                raise UnsupportedError("its circuit is too large")
            self.made.append((operation, fresh, new >> 32, new & 2**32 - 1))
            self._known[operation] = np.insert(known, at[is_new], new), np.insert(wires, at[is_new], fresh)
        return found[places]

    def fold(self, operation: Any, rows: Any, wires: Any, result: Any) -> Any:
        """`result`, with the wires of each row combined in its place. The operation must not depend on their order."""
        spend(_WORK_TO_BUILD * len(rows))
        if operation in _LOGIC:
            needed = wires != (TRUE if operation is np.bitwise_and else FALSE)
            rows, wires = rows[needed], wires[needed]
        keys = np.sort(rows << 32 | wires)
        if operation in _IDEMPOTENT:
            keys = keys[np.diff(keys, prepend=-1) > 0]
        counts, wires = np.bincount(keys >> 32, minlength=len(result)), keys & 2**32 - 1
        while (counts > 1).any():
            ends = np.repeat(counts.cumsum(), counts)
            left = np.flatnonzero((ends - np.arange(len(wires))) & 1 == 0)
            wires[left] = self.apply(operation, wires[left], wires[left + 1])
            wires, counts = np.delete(wires, left + 1), (counts + 1) // 2
        result[counts > 0] = wires
        return result


class Circuit:
    """The gates that some wires need, in layers of one operation each."""

    def __init__(self, gates: Gates, outputs: Sequence[Any], largest: int | None) -> None:
        """With `largest`, every unknown will be whole and at most that in size."""
        needed, depth, codes = np.zeros(gates.count, bool), np.zeros(gates.count, int), np.full(gates.count, -1)
        inputs = np.zeros((2, gates.count), int)
        needed[np.concatenate(outputs)] = True
        for _, wires, left, right in reversed(gates.made):
            needed[left[needed[wires]]] = needed[right[needed[wires]]] = True
        for operation, wires, left, right in gates.made:
            depth[wires], codes[wires] = 1 + np.maximum(depth[left], depth[right]), _OPERATIONS.index(operation)
            inputs[:, wires] = left, right
        layer = depth * len(_OPERATIONS) + codes
        order = np.flatnonzero(needed | (depth == 0))
        order = order[np.argsort(layer[order], kind="stable")]
        is_truth = (codes[order] >= len(_ARITHMETIC)) | (order <= TRUE)
        if (numbers := np.count_nonzero(~is_truth)) > _MOST_NUMBERS:
            raise UnsupportedError("its circuit is too large")
        place = np.zeros(gates.count, int)  # among the numbers, or among the truths
        place[order] = np.where(is_truth, is_truth.cumsum(), (~is_truth).cumsum()) - 1
        self._layers: list[tuple[Any, slice, Any, Any]] = []
        for wires in np.split(order, np.flatnonzero(np.diff(layer[order])) + 1)[1:]:
            operation = _OPERATIONS[codes[wires[0]]]
            step = _CHUNK * (16 if operation in _LOGIC else 1)
            for part in np.split(wires, range(step, len(wires), step)):
                target = slice(place[part[0]], place[part[-1]] + 1)
                self._layers.append((operation, target, place[inputs[0, part]], place[inputs[1, part]]))
        self._forms, self._outputs = gates.forms.astype(np.float32), [place[wires] for wires in outputs]
        self._numbers = np.zeros((numbers, LANES), np.int16 if largest and _is_small(gates, largest) else np.float32)
        self._numbers[place[list(gates.constants.values())]] = np.array(list(gates.constants))[:, None]
        self._truths = np.zeros(len(order) - numbers, np.uint64)
        self._truths[TRUE] = 2**LANES - 1
        rows = sum(len(left) for operation, _, left, _ in self._layers if operation not in _LOGIC)
        self.bytes = self._numbers.nbytes + 3 * self._truths.nbytes + 16 * rows
        self.work = (
            _WORK_FOR_A_BYTE * rows * self._numbers[0].nbytes
            + _WORK_FOR_A_WORD * len(self._truths)
            + _WORK_FOR_A_CALL * len(self._layers)
        )

    def run(self, unknowns: Any) -> list[Any]:
        """From a row of unknowns for each lane, the words of each list of outputs."""
        spend(self.work)
        numbers, truths = self._numbers, self._truths
        numbers[: len(self._forms)] = self._forms @ unknowns.T.astype(np.float32)
        with np.errstate(all="ignore"):
            for operation, target, left, right in self._layers:
                source = truths if operation in _LOGIC else numbers
                operands = source.take(left, axis=0), source.take(right, axis=0)
                if operation in _COMPARISONS:
                    truths[target] = np.packbits(operation(*operands), bitorder="little").view(np.uint64)
                else:
                    operation(*operands, out=source[target])
        return [truths.take(wires) for wires in self._outputs]


def bits(words: Any) -> Any:
    """For each word and each lane, its truth."""
    return np.unpackbits(words.view(np.uint8), bitorder="little").view(bool).reshape(-1, LANES)


def _is_small(gates: Gates, largest: int) -> bool:
    """Whether every number is whole and fits 16 bits."""
    bounds = np.zeros(gates.count)
    bounds[2 : 2 + len(gates.forms)] = largest * gates.forms.sum(axis=1)
    bounds[list(gates.constants.values())] = np.abs(list(gates.constants))
    for operation, wires, left, right in gates.made:
        if operation is np.divide:
            return False
        if operation in _ARITHMETIC:
            bounding = {np.subtract: np.add, np.minimum: np.maximum}.get(operation, operation)
            bounds[wires] = np.minimum(bounding(bounds[left], bounds[right]), 2**15)
    return bool(bounds.max() < 2**15) and all(value.is_integer() for value in gates.constants)
