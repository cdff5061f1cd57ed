from checker import always, efx0, envy_free, exists, largest, subjective_gini, worst_case


@always(agents=[2, 3], items=[1, 2])
def efx_exists(p):
    return exists(p.allocations, efx0)


@always(agents=[2, 3], items=[1, 2], expect="refuted")
def envy_free_exists(p):
    return exists(p.allocations, envy_free)


@worst_case(agents=[2, 3], items=[1, 2], equals=1)
def most_subjective_gini(p):
    return largest(p.allocations, subjective_gini)
