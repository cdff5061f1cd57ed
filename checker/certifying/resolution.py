"""CaDiCaL refutes clauses, and its log of hints is cut down to what the contradiction needs."""

import os
import tempfile
from collections.abc import Iterator, Sequence
from typing import IO, NamedTuple

import numpy as np
import pysolvers
from numpy.typing import NDArray
from pysat.solvers import Solver

from checker.certifying.clauses import Clause
from checker.engines.budget import Budget, GaveUpError, spend

_CONFLICTS_AT_ONCE = 5000
_WORK_FOR_A_CLAUSE, _WORK_FOR_A_PROPAGATION = 2e-6, 5e-7
_LONGEST_LOG = 400_000_000  # bytes
_BYTES_AT_ONCE = 1 << 22
_ADDED = ord("a")


class Refutation(NamedTuple):
    """A hint counts the clauses that are `used`, and then the earlier chains."""

    used: list[int]  # places among the clauses
    chains: Iterator[tuple[list[int], list[int]]]  # a clause and its hints


def refute(clauses: Sequence[Clause], budget: Budget) -> Refutation | set[int]:
    """Or else the true literals of a model. Raises GaveUpError."""
    with tempfile.TemporaryFile() as log, Solver(name="cadical195") as solver:
        solver.solver.prfile = log  # so that the solver lets go of it
        solver.configure({"lrat": 1})
        stream = pysolvers.cadical195_tracepr(solver.solver.cadical, log)  # `with_proof` would ignore that option
        solver.append_formula(clauses)
        spend(_WORK_FOR_A_CLAUSE * len(clauses))
        answer, propagations = None, 0
        while answer is None:  # CaDiCaL cannot be interrupted, so it gets a few conflicts at a time
            budget.tick()
            if os.fstat(log.fileno()).st_size > _LONGEST_LOG:
                raise GaveUpError("its proof is too long to store")
            solver.conf_budget(_CONFLICTS_AT_ONCE)
            answer = solver.solve_limited()
            before, propagations = propagations, solver.accum_stats()["propagations"]
            spend(_WORK_FOR_A_PROPAGATION * (propagations - before))
        if answer:
            return set(solver.get_model())
        pysolvers.flushpr(stream)
        numbers = _numbers(log)
    return _trimmed(numbers, len(clauses))


def _numbers(log: IO[bytes]) -> NDArray[np.int32]:
    """The log has seven bits of a number in each byte, and the eighth says that more follow."""
    log.seek(0)
    parts, left = [], b""
    while chunk := log.read(_BYTES_AT_ONCE):
        raw = np.frombuffer(left + chunk, np.uint8)
        ends = np.flatnonzero(raw < 128)
        starts, left = np.concatenate(([0], ends[:-1] + 1)), raw[ends[-1] + 1 :].tobytes()
        values = (raw[starts] & 127).astype(np.int32)
        for k in range(1, 5):
            longer = np.flatnonzero(ends - starts >= k)
            values[longer] |= (raw[starts[longer] + k] & 127).astype(np.int32) << 7 * k
        parts.append(values)
    return np.concatenate(parts)


def _trimmed(numbers: NDArray[np.int32], count: int) -> Refutation:
    """An added clause is "a", its number, its literals, 0, its hints, 0. A deletion is "d", some numbers, 0."""
    zeros, start = iter(np.flatnonzero(numbers == 0).tolist()), 0
    chains: list[tuple[int, int, int, int]] = []  # its number, and where its literals start, they end, its hints end
    for end in zeros:
        if numbers[start] == _ADDED:
            chains.append((int(numbers[start + 1]) >> 1, start + 2, end, end := next(zeros)))
            if chains[-1][1] == chains[-1][2]:
                break
        start = end + 1
    last = count + len(chains) + 1
    is_needed, is_derived = np.zeros(last, bool), np.zeros(last, bool)
    is_needed[chains[-1][0]] = True
    for number, _, middle, end in reversed(chains):
        is_derived[number] = True
        if is_needed[number]:
            is_needed[numbers[middle + 1 : end] >> 1] = True

    # It may derive clauses while it reads, so the given ones have whichever numbers are left.
    given = np.flatnonzero(~is_derived)[1:]
    used, kept = np.flatnonzero(is_needed[given]), [chain for chain in chains if is_needed[chain[0]]]
    place = np.zeros(last, np.int32)
    place[[*given[used], *(chain[0] for chain in kept)]] = np.arange(len(used) + len(kept))

    def written() -> Iterator[tuple[list[int], list[int]]]:
        for _, first, middle, end in kept:
            literals = [-(x >> 1) if x & 1 else x >> 1 for x in numbers[first:middle].tolist()]
            yield literals, place[numbers[middle + 1 : end] >> 1].tolist()

    return Refutation(used.tolist(), written())
