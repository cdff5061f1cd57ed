"""Hand-written Z3 for three agents with goods. Usage: python shares_baseline.py mms|ef1po ITEMS [SEED]

For maximin shares it takes for granted that the rows are in one order and that each share is 1. For EF1 with Pareto
efficiency it has one clause for each allocation, with the items sorted for one agent.
"""

import sys
from itertools import combinations, permutations, product

import z3

AGENTS = range(3)


def allocations(items):
    for owners in product(AGENTS, repeat=items):
        yield tuple(tuple(o for o in range(items) if owners[o] == i) for i in AGENTS)


def value(agent, bundle):
    return f"(+ 0.0 0.0 {' '.join(f'u{agent}_{o}' for o in bundle)})"


def joined(connective, parts):
    return f"({connective} {'true' if connective == 'and' else 'false'} {' '.join(parts)})"


def descending(agent, items):
    return (f"(>= u{agent}_{o} u{agent}_{o + 1})" for o in range(items - 1))


def mms(items):
    def enough(agent, bundle):
        return f"(>= {value(agent, sorted(bundle))} 1.0)"

    cuts = sorted({tuple(sorted(a)) for a in allocations(items) if all(a)})
    for i in AGENTS:
        yield from descending(i, items)
        yield joined("or", (joined("and", (enough(i, part) for part in cut)) for cut in cuts))
        for bundle in (set(chosen) for size in range(items) for chosen in combinations(range(items), size)):
            for o in set(range(items)) - bundle:  # it joins, in the place of the next best item
                if o + 1 in bundle or o + 1 == items:
                    yield f"(=> {enough(i, bundle)} {enough(i, bundle - {o + 1} | {o})})"
    for a in filter(all, allocations(items)):
        yield f"(not {joined('and', (enough(i, a[i]) for i in AGENTS))})"


def ef1po(items):
    def envies(a, i, j):
        return joined("and", (f"(< (+ {value(i, a[i])} u{i}_{o}) {value(i, a[j])})" for o in a[j]))

    def dominates(b, a):
        weakly, strictly = ([f"({sign} {value(i, b[i])} {value(i, a[i])})" for i in AGENTS] for sign in (">=", ">"))
        return joined("and", [*weakly, joined("or", strictly)])

    yield from descending(0, items)
    for a in allocations(items):
        unfair = [envies(a, i, j) for i, j in permutations(AGENTS, 2) if a[j]]
        yield joined("or", unfair + [dominates(b, a) for b in allocations(items)])


if __name__ == "__main__":
    facts, items = {"mms": mms, "ef1po": ef1po}[sys.argv[1]], int(sys.argv[2])
    lines = [f"(declare-const u{i}_{o} Real) (assert (>= u{i}_{o} 0.0))" for i in AGENTS for o in range(items)]
    z3.set_param("smt.arith.solver", 2)
    z3.set_param("smt.random_seed", int(sys.argv[3]) if sys.argv[3:] else 0)
    solver = z3.SolverFor("QF_LRA")
    solver.from_string("\n".join(lines + [f"(assert {fact})" for fact in facts(items)]))
    print({"unsat": "proved", "sat": "refuted"}.get(str(solver.check()), "unknown"))
