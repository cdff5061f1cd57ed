"""What an expert writes by hand: one clause for each allocation, the items sorted for one agent, as SMT-LIB text.

Usage: python baseline.py efx0|eqx0 AGENTS ITEMS
"""

import sys
from itertools import permutations, product

import z3


def script(notion, n, m):
    def value(agent, items):
        return f"(+ 0.0 0.0 {' '.join(f'u{agent}_{o}' for o in items)})"

    lines = [f"(declare-const u{i}_{o} Real) (assert (>= u{i}_{o} 0.0))" for i in range(n) for o in range(m)]
    lines += [f"(assert (>= u0_{o} u0_{o + 1}))" for o in range(m - 1)]
    for owners in product(range(n), repeat=m):
        bundles = [[o for o in range(m) if owners[o] == i] for i in range(n)]
        violations = [
            f"(< {value(i, bundles[i])} {value(i if notion == 'efx0' else j, [x for x in bundles[j] if x != o])})"
            for i, j in permutations(range(n), 2)
            for o in bundles[j]
        ]
        lines.append(f"(assert (or false {' '.join(violations)}))")
    return "\n".join(lines)


if __name__ == "__main__":
    solver = z3.Solver()
    solver.from_string(script(sys.argv[1], int(sys.argv[2]), int(sys.argv[3])))
    print("proved" if solver.check() == z3.unsat else "not proved")
