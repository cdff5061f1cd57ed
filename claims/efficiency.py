"""The remarks on Pareto efficiency before Theorem 2."""

from checker import always, argmin, dominates, envy, envy_free, exists, forall, gini, pareto_efficient, sometimes

SMALL = {"agents": [2, 3], "items": range(1, 4), "source": "Section 7"}


def dominated_only_by_envious(p):
    fair = p.allocations.where(envy_free)
    return forall(fair, lambda a: ~exists(fair, lambda b: dominates(b, a)))


@sometimes(**SMALL, witness=[[1, 2], [3, 1]])
def least_gini_excludes_efficiency(p):
    """On some problems no allocation of least Gini index is Pareto efficient."""
    return ~exists(argmin(p.allocations, gini), pareto_efficient)


@sometimes(**SMALL)
def least_envy_excludes_efficiency(p):
    """On some problems no allocation of least envy index is Pareto efficient. The paper gives no witness."""
    return ~exists(argmin(p.allocations, envy), pareto_efficient)


@sometimes(**SMALL)
def envy_free_need_not_be_efficient(p):
    """An envy-free allocation need not be Pareto efficient."""
    return exists(p.allocations, lambda a: envy_free(a) & ~pareto_efficient(a))


@always(**SMALL, expect="refuted")
def envy_free_is_dominated_only_by_envious(p):
    """An envy-free allocation is Pareto dominated only by allocations with envy."""
    return dominated_only_by_envious(p)


@sometimes(agents=[2, 3], items=range(1, 5), source="Section 7, corrected")
def envy_free_can_be_dominated_only_by_envious(p):
    """On some problems envy-free allocations exist and each is Pareto dominated, but only by allocations with envy."""
    fair = p.allocations.where(envy_free)
    return exists(fair) & ~exists(fair, pareto_efficient) & dominated_only_by_envious(p)
