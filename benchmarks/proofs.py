"""Proofs against hand-written ones.

Usage: python benchmarks/proofs.py [headline|wording|logic|conjunctions|large|reach]...
"""

from itertools import count
from statistics import geometric_mean, median

from measuring import HERE, always, main, run, verify

PAIRS = "lambda a: forall(p.agents, lambda i: forall(p.agents, lambda j: {}))"
WORDINGS = {
    "built in": "efx0",
    "least item": PAIRS.format(
        "a.value(i, j) - smallest(a.bundle(j), lambda o: p.utility(i, o), default=0) <= a.value(i)"
    ),
    "no envied rest": PAIRS.format(
        "~exists(a.bundle(j), lambda o: p.value(i, a.bundle(j).where(lambda x: x != o)) > a.value(i))"
    ),
    "by owner": PAIRS.format(
        "forall(p.items, lambda o: implies(a.owner(o) == j, a.value(i) + p.utility(i, o) >= a.value(i, j)))"
    ),
    "counted": PAIRS.format("count(a.bundle(j).where(lambda o: a.value(i, j) - a.value(i) > p.utility(i, o))) == 0"),
}
STATEMENTS = {
    "EF1 with Pareto efficiency": ("exists(p.allocations, lambda a: ef1(a) & pareto_efficient(a))", 3, None),
    "maximin shares": ("exists(p.allocations, mms)", 2, None),
    "least Gini is EQ1": ("forall(argmin(p.allocations, gini), eq1)", 3, "lambda p: identical(p) & positive(p)"),
    "most Nash welfare is EF1": ("forall(argmax(p.allocations, nash), ef1)", 3, "positive"),
    "no lie surely pays under least subjective Gini": (
        "forall(p.agents, lambda i: forall(p.misreports(i).where(positive), "
        "lambda lie: ~surely_gains(minimizing(subjective_gini), p, i, lie)))",
        2,
        "positive",
    ),
    "no lie pays with Groves payments": (
        "forall(p.agents, lambda i: forall(p.misreports(i), lambda lie: forall(argmax(lie.allocations, utilitarian), "
        "lambda a: exists(argmax(p.allocations, utilitarian), lambda b: p.value(i, a.bundle(i)) - lie.value(i, "
        "a.bundle(i)) + utilitarian(a) <= utilitarian(b)))))",
        2,
        None,
    ),
    "greedy Envy is EF1 on common utilities": ("forall(greedy(envy).outcomes(p), ef1)", 2, "identical"),
}


def seconds_to_prove(notion, agents, items):
    runs = [verify(always(f"exists(p.allocations, {notion})", agents, items)) for _ in range(5)]
    assert all(claim["verdict"] == "proved" for _, claim in runs)
    return median(measured.seconds for measured, _ in runs)


def headline():
    """One worker, whole process. Target: 5 times the baseline in the geometric mean."""
    ratios = []
    for notion, agents, items in [("efx0", 2, 8), ("efx0", 3, 6), ("eqx0", 2, 8)]:
        baseline, ours = run(HERE / "baseline.py", notion, agents, items), seconds_to_prove(notion, agents, items)
        assert baseline.output.strip() == "proved"
        ratios.append(baseline.seconds / ours)
        print(f"{notion} {agents}x{items}: baseline {baseline.seconds:.1f} s, checker {ours:.2f} s, {ratios[-1]:.1f}x")
    print(f"geometric mean {geometric_mean(ratios):.1f}x")


def wording():
    """EFX0 at 3x6 in other words. Target: as fast as the built-in one."""
    for name, notion in WORDINGS.items():
        print(f"{name}: {seconds_to_prove(notion, 3, 6):.2f} s")


def beside_sat(model, agents, items, workers=1, timeout=60):
    keywords = {"goods": "", "chores": "values='chores', ", "monotone": "additive=False, "}[model]
    source = always("exists(p.allocations, efx0)", agents, items).replace("assume=", keywords + "assume=")
    measured, claim = verify(source, f"--workers={workers}", f"--timeout={timeout}")
    ours = f"{claim['verdict']} in {measured.seconds:.1f} s and {measured.megabytes} MB"
    print(f"{model} {agents}x{items}: checker {ours}", end="", flush=True)
    baseline = run(HERE / "baseline_sat.py", model, agents, items, limit=900)
    print(f", baseline {baseline.output.strip() or 'unfinished'} in {baseline.seconds:.1f} s", flush=True)


def logic():
    """EFX0 beside hand-written SAT, one worker. Target: 4x7 within 1.5 times the baseline."""
    for case in [("goods", 3, 7), ("chores", 3, 7), ("goods", 4, 7), ("monotone", 3, 6)]:
        beside_sat(*case)


def conjunctions():
    """Two notions at once, one worker. Target: about as fast as EFX0 alone."""
    for condition, values, agents, items in [
        ("efx0(a)", "goods", 4, 7),
        ("ef1(a) & prop1(a)", "goods", 4, 7),
        ("efx0(a) & ef1(a)", "goods", 4, 7),
        ("efx0(a) & prop1(a)", "goods", 4, 7),
        ("ef1(a) & forall(p.agents, lambda i: count(a.bundle(i)) <= 2)", "goods", 4, 7),
        ("ef1(a) & propx(a)", "chores", 4, 7),
    ]:
        source = always(f"exists(p.allocations, lambda a: {condition})", agents, items)
        measured, claim = verify(source.replace("assume=", f"values='{values}', assume="), "--workers=1")
        print(f"{condition}, {values} {agents}x{items}: {claim['verdict']} in {measured.seconds:.1f} s", flush=True)


def large():
    """EFX0 at 4x8 with two workers, beside hand-written SAT on one. Target: 100 s and 2 GB."""
    beside_sat("goods", 4, 8, workers=2, timeout=900)


def reach():
    """The most items proved in 60 s by one worker, with the shortcuts and without."""
    for name, (statement, agents, assume) in STATEMENTS.items():
        for flags in ([], ["--without=all"]):
            reached = "none"
            for items in count(agents):
                measured, claim = verify(always(statement, agents, items, assume), "--engine=z3", *flags)
                if claim["verdict"] != "proved":
                    break
                reached = f"{agents}x{items} in {measured.seconds:.1f} s"
            print(f"{name}{', without' * len(flags)}: {reached}, then {claim['verdict']}", flush=True)


if __name__ == "__main__":
    main(headline, wording, logic, conjunctions, large, reach)
