"""Shares and efficiency beside hand-written Z3.

Usage: python benchmarks/shares.py [proof|refutation|others|efficiency]...
"""

from measuring import HERE, always, main, run, verify

BASELINE = HERE / "shares_baseline.py"
MMS = "exists(p.allocations, mms)"
SHARES = """
from fractions import Fraction

def each_gets(p, share):
    return exists(p.allocations, lambda a: forall(p.agents, lambda i: a.value(i) >= share(p, i)))

def nine_tenths(p, i):
    return Fraction(9, 10) * maximin_share(p, i)

def one_of_one_more(p, i):
    def worst(cut):
        rest = p.value(i, p.items) - total(p.agents, lambda j: cut.value(i, j))
        return minimum(rest, smallest(p.agents, lambda j: cut.value(i, j)))

    return largest(p.partial_allocations, worst)
"""
OTHERS = {
    "2x10": always(MMS, 2, 10),
    "4x7": always(MMS, 4, 7),
    "chores, 3x8": always(MMS, 3, 8).replace("assume=None", "values='chores'"),
    "9/10 of the share, 3x8": always("each_gets(p, nine_tenths)", 3, 8),
    "1 out of 4, 3x7": always("each_gets(p, one_of_one_more)", 3, 7),
}


def measure(label, source, limit, *flags):
    ours, claim = verify(source, "--engine=z3", "--workers=1", f"--timeout={limit}", *flags)
    print(f"{label}: {claim['verdict']}, {ours.seconds:.1f} s, {ours.megabytes} MB", flush=True)


def compare(baseline, statement, items, limit, seeds=1):
    for seed in range(seeds):
        theirs = run(BASELINE, baseline, items, seed, limit=limit)
        print(f"baseline, seed {seed}: {theirs.output.strip() or 'unknown'}, {theirs.seconds:.1f} s", flush=True)
    measure("checker", always(statement, 3, items), limit)


def proof():
    """Maximin shares at 3x8, one worker, whole process. Target: at most 1.5 times the baseline."""
    compare("mms", MMS, 8, 60)


def refutation():
    """Maximin shares at 3x9, which is false. Target: at most 1.5 times the baseline. No seed reaches our solver."""
    compare("mms", MMS, 9, 300, seeds=3)


def others():
    """Other shares and sizes, with and without `trades`."""
    for label, source in OTHERS.items():
        measure(label, SHARES + source, 60)
        measure("  without", SHARES + source, 60, "--without=trades")


def efficiency():
    """EF1 with Pareto efficiency at 3x5. Target: proved in 60 s."""
    compare("ef1po", "exists(p.allocations, lambda a: ef1(a) & pareto_efficient(a))", 5, 60)


if __name__ == "__main__":
    main(proof, refutation, others, efficiency)
