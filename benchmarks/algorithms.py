"""Round robin's EF1, beside CrossHair. Needs `pip install crosshair-tool`."""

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


def by_checker(agents, items):
    measured, claim = verify("@algorithm" + FUNCTION + always("forall(round_robin.outcomes(p), ef1)", agents, items))
    return f"{claim['verdict']} in {measured.seconds:.1f} s"


def side_by_side():
    """Whole process. CrossHair covers integers, and checker reals. Target: 3x5 in about 10 s."""
    for size in [(2, 4), (3, 5)]:
        print(f"{size[0]}x{size[1]}: CrossHair {by_crosshair(*size)}, checker {by_checker(*size)}", flush=True)


def reach():
    """Larger sizes, with 60 s each."""
    for agents in (2, 3):
        for items in count(6):
            print(f"{agents}x{items}: {(outcome := by_checker(agents, items))}", flush=True)
            if not outcome.startswith("proved"):
                break


if __name__ == "__main__":
    main(side_by_side, reach)
