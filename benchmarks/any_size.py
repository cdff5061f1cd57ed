"""General proofs against proofs of one size. Usage: python benchmarks/any_size.py [general|shortcut]..."""

from statistics import median

from measuring import always, main, verify

EACH = "forall(p.allocations, lambda a: {})"
# The statement, its agents in general, and the one size that it is compared with.
PROVABLE = {
    "the envy index is at most 1": (EACH.format("envy(a) <= 1"), "ANY", (3, 4)),
    "envy is at most twice subjective Gini": (EACH.format("envy(a) <= 2 * subjective_gini(a)"), "ANY", (3, 4)),
    "envy-free implies proportional": (EACH.format("implies(envy_free(a), proportional(a))"), "ANY", (4, 6)),
    "EFX implies EF1": (EACH.format("implies(efx(a), ef1(a))"), 3, (3, 7)),
    "proportional implies maximin shares": (EACH.format("implies(proportional(a), mms(a))"), 3, (3, 5)),
    "an EF1 allocation exists": ("exists(p.allocations, ef1)", 2, (2, 8)),
}
# True at this size, but false or out of reach for any number of items.
UNPROVABLE = {
    "an EFX0 allocation exists": ("exists(p.allocations, efx0)", 3, 5),
    "a maximin-share allocation exists": ("exists(p.allocations, mms)", 3, 4),
    "EF1 with Pareto efficiency": ("exists(p.allocations, lambda a: ef1(a) & pareto_efficient(a))", 3, 3),
    "the greedy Envy index is at most 1": ("forall(greedy(envy).outcomes(p), lambda a: envy(a) <= 1)", 2, 3),
}


def timed(source, *flags, repeats=1):
    runs = [verify(source, *flags) for _ in range(repeats)]
    verdicts = "/".join(sorted({claim["verdict"] for _, claim in runs}))
    return f"{verdicts} in {median(measured.seconds for measured, _ in runs):.2f} s"


def general():
    """Any number of items, beside one size without the general engine. One worker, whole process, 60 s at most."""
    for name, (statement, agents, (n, m)) in PROVABLE.items():
        ours, baseline = timed(always(statement, agents, "ANY")), timed(always(statement, n, m), "--without=general")
        print(f"{name}: {agents} x ANY {ours}; {n}x{m} {baseline}", flush=True)


def shortcut():
    """What the general attempt costs where it fails. One worker, whole process, median of 3."""
    for name, (statement, n, m) in UNPROVABLE.items():
        ours, baseline = (timed(always(statement, n, m), *flags, repeats=3) for flags in ([], ["--without=general"]))
        print(f"{name}, {n}x{m}: {ours}; without the attempt {baseline}", flush=True)


if __name__ == "__main__":
    main(general, shortcut)
