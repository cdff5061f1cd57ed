"""Tables tested in a second of processor time at hard sizes, beside plain numpy over every allocation.

`python benchmarks/testing.py [SECONDS]` gives each row that much processor time, for checker and for the baseline.
"""

import sys
import time
from itertools import permutations

import numpy as np

import checker as c
from checker.engines.budget import Budget
from checker.engines.question import Question
from checker.engines.search import grids
from checker.language.scope import Size


def positive(p):
    return c.forall(p.agents, lambda i: c.forall(p.items, lambda o: p.utility(i, o) > 0))


def plain_efx(table, members, masks):
    sums, least = table @ members.T, np.where(members, table[:, None], 10**6).min(axis=2)
    pairs = permutations(range(len(table)), 2)
    return np.all([sums[i][masks[i]] >= (sums[i] - least[i])[masks[j]] for i, j in pairs], axis=0)


def plain_efficient_efx(table, members, masks):
    own = np.take_along_axis(table @ members.T, masks, axis=1)
    welfare, fair = own.sum(axis=0), np.flatnonzero(plain_efx(table, members, masks))
    return any(not ((own >= own[:, [a]]).all(axis=0) & (welfare > welfare[a])).any() for a in fair)


def plain_mms(table, members, masks):
    return np.all([row[masks[i]] >= row[masks].min(axis=0).max() for i, row in enumerate(table @ members.T)], axis=0)


def plain_pmms(table, members, masks):
    sums, inside = table @ members.T, members @ (1 - members.T) == 0
    shares = [np.where(inside, np.minimum(row[:, None], row - row[:, None]), 0).max(axis=0) for row in sums]
    pairs = permutations(range(len(table)), 2)
    return np.all([sums[i][masks[i]] >= shares[i][masks[i] | masks[j]] for i, j in pairs], axis=0)


CASES = {
    "EFX and efficient": (Size(4, 8), lambda a: c.efx(a) & c.pareto_efficient(a), positive, plain_efficient_efx),
    "MMS": (Size(3, 9), c.mms, None, plain_mms),
    "PMMS": (Size(3, 9), c.pmms, None, plain_pmms),
    "EFX0": (Size(4, 9), c.efx0, None, plain_efx),
}


def by_baseline(size, meets, seconds):
    (n, m), random, end = size, np.random.default_rng(0), time.process_time() + seconds
    owners = np.indices([n] * m).reshape(m, -1).T
    masks = np.array([(owners == i) @ (1 << np.arange(m)) for i in range(n)])
    members = np.arange(1 << m)[:, None] >> np.arange(m) & 1
    tables = 0
    while time.process_time() < end:
        assert np.any(meets(random.integers(1, 100, size), members, masks))
        tables += 1
    return tables


def by_checker(size, condition, assume, seconds):
    """Past the grids of tiny numbers, whose tables are the easiest to dismiss."""
    claim = c.sometimes(agents=size.agents, items=size.items, assume=assume)(
        lambda p: ~c.exists(p.allocations, condition)
    )
    return grids.scan(Question(claim.statement, claim.assumption), size, (50, 0), 0, Budget(seconds)).tables


def pace(function, *arguments):
    started = time.process_time()
    return function(*arguments) / (time.process_time() - started)


if __name__ == "__main__":
    seconds = float(sys.argv[1]) if sys.argv[1:] else 5
    for name, (size, condition, assume, meets) in CASES.items():
        own, plain = pace(by_checker, size, condition, assume, seconds), pace(by_baseline, size, meets, seconds)
        print(f"{name}, {size}: checker {own:.0f} tables a second, plain numpy {plain:.0f}", flush=True)
