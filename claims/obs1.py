"""Observation 1: with common utilities, envy-freeness and equality agree."""

from checker import ANY, always, envy_free, forall, gini, identical, iff, subjective_gini


@always(agents=ANY, items=ANY, assume=identical, source="Observation 1")
def envy_free_iff_gini_is_0(p):
    """With common utilities, an allocation is envy-free exactly when its Gini index is 0."""
    return forall(p.allocations, lambda a: iff(envy_free(a), gini(a) == 0))


@always(agents=ANY, items=ANY, assume=identical, source="Observation 1")
def envy_free_iff_subjective_gini_is_0(p):
    """With common utilities, an allocation is envy-free exactly when its subjective Gini index is 0."""
    return forall(p.allocations, lambda a: iff(envy_free(a), subjective_gini(a) == 0))
