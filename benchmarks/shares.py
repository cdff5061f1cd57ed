"""Shares and efficiency beside hand-written Z3. Usage: python benchmarks/shares.py [proof|refutation|efficiency]..."""

from measuring import HERE, always, main, run, verify

BASELINE = HERE / "shares_baseline.py"


def compare(baseline, statement, items, limit):
    theirs = run(BASELINE, baseline, items, limit=limit)
    ours, claim = verify(always(statement, 3, items), "--engine=z3", "--workers=1", f"--timeout={limit}")
    print(f"baseline: {theirs.output.strip() or 'unknown'}, {theirs.seconds:.1f} s")
    print(f"checker: {claim['verdict']}, {ours.seconds:.1f} s, {ours.megabytes} MB", flush=True)


def proof():
    """Maximin shares at 3x8, one worker, whole process. Target: proved in 15 s."""
    compare("mms", "exists(p.allocations, mms)", 8, 60)


def refutation():
    """Maximin shares at 3x9. Target: refuted within a few minutes."""
    compare("mms", "exists(p.allocations, mms)", 9, 600)


def efficiency():
    """EF1 with Pareto efficiency at 3x5. Target: proved in 60 s."""
    compare("ef1po", "exists(p.allocations, lambda a: ef1(a) & pareto_efficient(a))", 5, 60)


if __name__ == "__main__":
    main(proof, refutation, efficiency)
