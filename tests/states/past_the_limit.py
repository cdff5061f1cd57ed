from checker import always, ef1, exists


@always(agents=2, items=25)
def ef1_exists(p):
    return exists(p.allocations, ef1)
