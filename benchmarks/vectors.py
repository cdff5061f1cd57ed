"""The numpy interpreter against a plain loop over Fractions: the least Gini index of any allocation."""

import resource
import time
from fractions import Fraction
from itertools import product
from random import Random

from checker import Problem, gini, smallest
from checker.engines.vector.assisted import AssistedKernel
from checker.kernel.values import Table, plain
from checker.language.tree import PROBLEM, Node, repeated


def by_loop(rows):
    n, least = len(rows), 1
    for owners in product(range(n), repeat=len(rows[0])):
        worth = [Fraction(0)] * n
        for item, owner in enumerate(owners):
            worth[owner] += rows[owner][item]
        least = min(least, sum(abs(x - y) for x in worth for y in worth) / (2 * n * sum(worth)))
    return least


def by_numpy(rows):
    node = smallest(Problem.around(Node("problem", PROBLEM)).allocations, gini).node
    return plain(AssistedKernel(Table.of(rows), remember=repeated(node)).evaluate(node, {}))


def timed(function, rows):
    started = time.perf_counter()
    return function(rows), time.perf_counter() - started


def table(items):
    random = Random(0)
    return [[Fraction(random.randint(1, 1000)) for _ in range(items)] for _ in range(4)]


if __name__ == "__main__":
    (expected, slow), (found, quick) = timed(by_loop, table(9)), min(timed(by_numpy, table(9)) for _ in range(3))
    assert found == expected
    print(f"4x9: loop {slow:.1f} s, numpy {quick:.3f} s, {slow / quick:.0f}x (target 100x)")
    large = timed(by_numpy, table(12))[1]
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10
    print(f"4x12: numpy {large:.1f} s, {slow * 4**3 / large:.0f}x the loop's pace at 4x9, {peak} MB at the peak")
