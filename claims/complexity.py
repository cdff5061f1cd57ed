"""Section 9: with n agents and n items, a matching is said to find a minimizer of each index.

A matching gives one item to each agent, but the indices are minimized over all allocations. For the Gini index the
paper keeps only the utilities equal to some value and looks for a matching among them, which gives everyone that value.
"""

from checker import (
    ANY,
    always,
    argmin,
    count,
    envy,
    envy_free,
    example,
    exists,
    forall,
    gini,
    identical,
    implies,
    not_checked,
    positive,
    smallest,
    subjective_gini,
)

not_checked("Minimizing each of the three indices is NP-hard. Hardness is out of reach.", source="Section 9")
not_checked("The matching procedures take O(n^2.5) time. Running times are out of reach.", source="Section 9")


def square(p):
    return (p.n == p.m) & positive(p)


SQUARE = {"agents": [2, 3], "items": [2, 3], "assume": square}


def one_each(a):
    return forall(a.problem.agents, lambda i: count(a.bundle(i)) == 1)


def equal_matchings(p):
    return p.allocations.where(one_each).where(lambda a: forall(p.agents, lambda i: a.value(i) == a.value(0)))


@example([[1, 1, 1], [8, 4, 4], [8, 4, 4]], expect="refuted", source="Section 9")
def a_matching_has_the_least_envy(p):
    """With n agents and n items, some allocation of least envy index gives one item each. Here: Theorem 4's table."""
    return exists(argmin(p.allocations, envy), one_each)


@always(**SQUARE, expect="refuted", source="Section 9")
def a_matching_has_the_least_subjective_gini(p):
    """With n agents and n items, some allocation of least subjective Gini index gives one item each."""
    return exists(argmin(p.allocations, subjective_gini), one_each)


@always(**SQUARE, expect="refuted", source="Section 9")
def the_gini_procedure_finds_a_minimizer(p):
    """With n agents and n items, some matching that gives everyone the same utility has the least Gini index."""
    return exists(equal_matchings(p), lambda a: gini(a) == smallest(p.allocations, gini))


@always(agents=ANY, items=ANY, assume=square, source="Section 9, corrected")
def the_gini_procedure_finds_only_index_0(p):
    """Whatever the Gini procedure finds has index 0, so it fails whenever the least index is above 0."""
    return forall(equal_matchings(p), lambda a: gini(a) == 0)


@always(agents=[2, 3], items=ANY, assume=identical, source="Section 9")
def envy_free_has_the_least_subjective_gini_on_common_utilities(p):
    """With common utilities, an envy-free allocation has the least subjective Gini index."""
    least = smallest(p.allocations, subjective_gini)
    return forall(p.allocations, lambda a: implies(envy_free(a), subjective_gini(a) == least))
