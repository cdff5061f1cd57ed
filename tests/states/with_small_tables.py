from checker import always, efx, exists


@always(agents=3, items=5)
def efx_exists(p):
    return exists(p.allocations, efx)
