"""What an expert writes by hand for a SAT solver: EFX0 exists, over Booleans "agent i ranks bundle A above B".

The first agent's items are sorted, and one CaDiCaL goes through the other agents' top items.
Usage: python baseline_sat.py goods|chores|monotone AGENTS ITEMS
"""

import sys
from itertools import combinations, combinations_with_replacement, permutations, product

from pysat.formula import IDPool
from pysat.solvers import Cadical195

model, n, m = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
items, bundles, pool = [1 << o for o in range(m)], range(1 << m), IDPool()
YES = pool.id("true")


def above(i, a, b):
    if a & b in (a, b):
        return YES if a & b != a else -YES
    return pool.id((i, a, b)) if a > b else -pool.id((i, b, a))


def laws(i):
    if model == "monotone":
        for a, b, c in combinations(bundles, 3):
            yield [above(i, a, b), above(i, b, c), above(i, c, a)]
            yield [above(i, b, a), above(i, c, b), above(i, a, c)]
        return
    apart = {a: [b for b in bundles[1:] if not a & b] for a in bundles}
    for a in bundles[1:]:
        for b in apart[a]:
            unless, others = above(i, b, a), [x for x in items if not x & a]
            yield from ([unless, above(i, a | x, b)] for x in others if not x & b)
            for x, y in product(others, (y for y in items if y & a)):
                yield [unless, above(i, y, x), above(i, a ^ x ^ y, b ^ x ^ y if x & b else b)]
            yield from ([unless, above(i, c, b), above(i, a, c)] for c in apart[a | b] if a < min(b, c))


def unfair(held):
    for i, j in permutations(range(n), 2):
        if model == "chores":
            yield from (above(i, held[i] ^ x, held[j]) for x in items if x & held[i])
        else:
            yield from (above(i, held[j] ^ x, held[i]) for x in items if x & held[j])


solver = Cadical195(bootstrap_with=[[YES], *([above(0, x, y)] for x, y in combinations(items, 2))])
for agent in range(n):
    solver.append_formula(laws(agent))
for owners in product(range(n), repeat=m):
    solver.add_clause(list(unfair([sum(x for x, j in zip(items, owners, strict=True) if j == i) for i in range(n)])))
cases = combinations_with_replacement(items, n - 1)
found = any(
    solver.solve([above(i, top, x) for i, top in enumerate(tops, 1) for x in items if x != top]) for tops in cases
)
print("not proved" if found else "proved")
