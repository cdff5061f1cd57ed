"""Round robin's EF1, beside Z3 and CrossHair. `side_by_side` needs `pip install crosshair-tool`."""

import tempfile
from itertools import count
from pathlib import Path

from measuring import always, main, run, verify

FUNCTION = """
def round_robin(u):
    left, bundles = list(range(len(u[0]))), [[] for _ in u]
    for turn in range(len(left)):
        i = turn % len(u)
        best = max(left, key=lambda o: u[i][o])
        left.remove(best)
        bundles[i].append(best)
    return bundles
"""
PICKS = {
    "max": "best = max(left, key=lambda o: u[i][o])",
    "min of pairs": "_, best = min((-u[i][o], o) for o in left)",
    "first of sorted": "best = sorted(left, key=lambda o: u[i][o], reverse=True)[0]",
    "list.sort": "left.sort(key=lambda o: (-u[i][o], o)); best = left[0]",
    "a loop of comparisons": "best = left[0]\n        for o in left: best = o if u[i][o] > u[i][best] else best",
}
BY_HAND = """
import sys
from z3 import And, Bool, If, Implies, Not, Or, PbEq, Real, Solver, Sum, unsat

n, m = map(int, sys.argv[1:])
u = [[Real(f"u{i}_{o}") for o in range(m)] for i in range(n)]
taken = [[Bool(f"turn{t}_{o}") for o in range(m)] for t in range(m)]
solver = Solver()
solver.add([x >= 0 for row in u for x in row])
solver.add([PbEq([(x, 1) for x in line], 1) for line in [*taken, *zip(*taken)]])
for t in range(m):
    row = u[t % n]
    for o in range(m):
        for other in set(range(m)) - {o}:
            later = Or([turn[other] for turn in taken[t + 1 :]])
            solver.add(Implies(And(taken[t][o], later), row[o] > row[other] if other < o else row[o] >= row[other]))
has = [[Or([turn[o] for turn in taken[i::n]]) for o in range(m)] for i in range(n)]
value = lambda i, j: Sum([If(has[j][o], u[i][o], 0) for o in range(m)])
ef1 = lambda i, j: Or([And(has[j][o], value(i, i) >= value(i, j) - u[i][o]) for o in range(m)])
solver.add(Not(And([ef1(i, j) for i in range(n) for j in range(n) if i != j])))
print("proved" if solver.check() == unsat else "not proved")
"""
CONTRACT = '''
def is_ef1({parameters}) -> bool:
    """
    pre: {signs}
    post: _
    """
    u = {table}
    bundles = round_robin(u)
    return all(
        any(sum(row[o] for o in own) >= sum(row[o] for o in other if o != gone) for gone in other)
        for row, own in zip(u, bundles) for other in bundles if other and other is not own
    )
'''


def by_crosshair(agents, items):
    names = [[f"u{i}_{o}" for o in range(items)] for i in range(agents)]
    cells = sum(names, [])
    source = FUNCTION + CONTRACT.format(
        parameters=", ".join(f"{cell}: int" for cell in cells),
        signs=" and ".join(f"{cell} >= 0" for cell in cells),
        table=str(names).replace("'", ""),
    )
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "contract.py")).write_text(source)
        measured = run("-m", "crosshair", "check", path, "--report_all", "--per_condition_timeout=60", limit=90)
    return f"{'confirmed' if 'Confirmed' in measured.output else 'not confirmed'} in {measured.seconds:.1f} s"


def by_checker(agents, items, pick=PICKS["max"]):
    source = "@algorithm" + FUNCTION.replace(PICKS["max"], pick)
    measured, claim = verify(source + always("forall(round_robin.outcomes(p), ef1)", agents, items), "--workers", 1)
    return f"{claim['verdict']} in {measured.seconds:.1f} s"


def by_z3(agents, items):
    measured = run("-c", BY_HAND, agents, items, limit=60)
    return f"{measured.output.strip() or 'unknown'} in {measured.seconds:.1f} s"


def side_by_side():
    """Whole process. CrossHair covers integers, and checker reals."""
    for size in [(2, 4), (3, 5)]:
        print(f"{size[0]}x{size[1]}: CrossHair {by_crosshair(*size)}, checker {by_checker(*size)}", flush=True)


def wordings():
    """Ways to write one pick, at 3x7. Whole process, one worker. Target: 1.5 times Z3's time."""
    print(f"Z3, on a formula written by hand: {by_z3(3, 7)}", flush=True)
    for name, pick in PICKS.items():
        print(f"{name}: {by_checker(3, 7, pick)}", flush=True)


def reach():
    """Larger sizes, with 60 s each."""
    for agents in (2, 3):
        for items in count(6):
            print(f"{agents}x{items}: {(outcome := by_checker(agents, items))}", flush=True)
            if not outcome.startswith("proved"):
                break


if __name__ == "__main__":
    main(side_by_side, wordings, reach)
