"""The motivating example. Alice, Bob and Carol (a1 to a3) share a Renault, a Skoda and a Toyota (o1 to o3)."""

from fractions import Fraction

from checker import (
    argmin,
    count,
    egalitarian,
    envy,
    envy_free,
    example,
    exists,
    forall,
    gini,
    iff,
    largest,
    maximum,
    pareto_efficient,
    smallest,
    subjective_gini,
    utilitarian,
)

CARS = [[1, 8, 3], [8, 7, 1], [18, 1, 8]]
EIGHTS, ONES, LEAST_ENVY = [[1], [0], [2]], [[0], [2], [1]], [[2], [1], [0]]
BOB, CAROL = 1, 2


def one_car_each(p):
    return p.allocations.where(lambda a: forall(p.agents, lambda i: count(a.bundle(i)) == 1))


def for_each_pair(p, condition):
    return forall(p.agents, lambda i: forall(p.agents, lambda j: condition(i, j)))


@example(CARS, source="Section 3")
def no_envy_free_allocation(p):
    """No allocation of the cars is envy-free."""
    return ~exists(p.allocations, envy_free)


@example(CARS, source="Sections 3 and 4")
def eights_are_equal_and_efficient(p):
    """Giving everyone 8 is Pareto efficient, with Gini index 0 and subjective Gini index 37/110."""
    a = p.allocate(EIGHTS)
    return pareto_efficient(a) & (gini(a) == 0) & (subjective_gini(a) == Fraction(37, 110))


@example(CARS, source="Section 3")
def only_carol_envies_at_eights(p):
    """When everyone gets 8, the only envy is Carol's of Bob."""
    a = p.allocate(EIGHTS)
    return for_each_pair(p, lambda i, j: iff(a.value(i, j) > a.value(i), (i == CAROL) & (j == BOB)))


@example(CARS, source="Sections 3 and 4")
def ones_are_equal_but_inefficient(p):
    """Giving everyone 1 has Gini index 0 and subjective Gini index 23/55, and is not Pareto efficient."""
    a = p.allocate(ONES)
    return (gini(a) == 0) & (subjective_gini(a) == Fraction(23, 55)) & ~pareto_efficient(a)


@example(CARS, source="Section 3")
def everyone_envies_at_ones(p):
    """When everyone gets 1, everyone envies everyone else."""
    a = p.allocate(ONES)
    return for_each_pair(p, lambda i, j: (i == j) | (a.value(i, j) > a.value(i)))


@example(CARS, source="Section 5")
def least_envy_is_unique(p):
    """Only the Toyota for Alice, the Skoda for Bob and the Renault for Carol has the least envy index."""
    return forall(argmin(p.allocations, envy), lambda a: a == p.allocate(LEAST_ENVY))


@example(CARS, source="Section 3")
def least_envy_is_least_for_any_pair(p):
    """That allocation also has the least envy of one person for another."""

    def worst_envy(a):
        return largest(p.agents, lambda i: largest(p.agents, lambda j: maximum(0, a.value(i, j) - a.value(i))))

    return worst_envy(p.allocate(LEAST_ENVY)) == smallest(p.allocations, worst_envy)


@example(CARS, expect="refuted", source="Section 5")
def least_envy_is_6_in_110(p):
    """The least envy index is 6/110."""
    return smallest(p.allocations, envy) == Fraction(6, 110)


@example(CARS, source="Section 5, corrected")
def least_envy_is_6_in_55(p):
    """The least envy index is 6/55."""
    return smallest(p.allocations, envy) == Fraction(6, 55)


@example(CARS, expect="refuted", source="Sections 3 and 5")
def least_envy_has_best_utilitarian_welfare(p):
    """The allocation of least envy has the best utilitarian welfare."""
    return utilitarian(p.allocate(LEAST_ENVY)) == largest(p.allocations, utilitarian)


@example(CARS, expect="refuted", source="Sections 3 and 5")
def least_envy_has_best_egalitarian_welfare(p):
    """The allocation of least envy has the best egalitarian welfare."""
    return egalitarian(p.allocate(LEAST_ENVY)) == largest(p.allocations, egalitarian)


@example(CARS, source="Sections 3 and 5, corrected")
def least_envy_has_best_utilitarian_welfare_with_one_car_each(p):
    """Among the allocations with one car each, that of least envy has the best utilitarian welfare."""
    return utilitarian(p.allocate(LEAST_ENVY)) == largest(one_car_each(p), utilitarian)


@example(CARS, expect="refuted", source="Sections 3 and 5")
def least_envy_has_best_egalitarian_welfare_with_one_car_each(p):
    """Among the allocations with one car each, that of least envy has the best egalitarian welfare."""
    return egalitarian(p.allocate(LEAST_ENVY)) == largest(one_car_each(p), egalitarian)


@example(CARS, source="Section 3")
def ones_have_least_utilitarian_welfare(p):
    """Giving everyone 1 has the least utilitarian welfare."""
    return utilitarian(p.allocate(ONES)) == smallest(p.allocations, utilitarian)


@example(CARS, expect="refuted", source="Section 3")
def ones_have_least_egalitarian_welfare(p):
    """Giving everyone 1 has the least egalitarian welfare."""
    return egalitarian(p.allocate(ONES)) == smallest(p.allocations, egalitarian)


@example(CARS, source="Section 3, corrected")
def ones_have_least_egalitarian_welfare_with_one_car_each(p):
    """Among the allocations with one car each, giving everyone 1 has the least egalitarian welfare."""
    return egalitarian(p.allocate(ONES)) == smallest(one_car_each(p), egalitarian)
