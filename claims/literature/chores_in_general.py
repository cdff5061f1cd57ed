"""Two ways to EF1 for any numbers of agents and chores: taking turns in a fixed order, and top-trading cycles."""

from checker import ANY, always, argmax, choose, count, ef1, exists, forall, implies, procedure, utilitarian

CHORES = {"agents": ANY, "items": ANY, "values": "chores"}
TURNS = {**CHORES, "source": "Aziz, Caragiannis, Igarashi and Walsh (2019)"}
TRADING = {**CHORES, "source": "Bhaskar, Sricharan and Vaish (2021)"}


def every_pair(a, condition):
    agents = a.problem.agents
    return forall(agents, lambda i: forall(agents, lambda j: condition(a, i, j)))


def envies(a, i, j):
    return a.value(i, j) > a.value(i)


def waits_for(a, i, j):
    """Whether j's next turn comes before i's."""
    hers, his = count(a.bundle(i)), count(a.bundle(j))
    return (hers > his) | ((hers == his) & (i > j))


@procedure
def round_robin(a):
    """The agents take turns, in the same order in every round, and each takes a lightest chore that is left."""
    p = a.problem
    first = p.agents.where(lambda i: ~exists(p.agents, lambda j: waits_for(a, i, j)))
    return choose(first, lambda i: choose(argmax(a.unallocated, lambda o: p.utility(i, o)), lambda o: a.give(o, i)))


@always(**TURNS)
def turns_go_in_order(p):
    """An earlier agent has as many chores as a later one, or one more."""

    def is_in_step(a, i, j):
        lead = count(a.bundle(i)) - count(a.bundle(j))
        return implies(i < j, (lead == 0) | (lead == 1))

    return forall(round_robin.states(p), lambda a: every_pair(a, is_in_step))


@always(**TURNS, using=turns_go_in_order)
def envy_lasts_until_the_next_turn(p):
    """If i envies j, then j picks before her, and she envies him by no more than a chore as light as any left."""

    def is_passing(a, i, j):
        def explains_it(o):
            is_light = forall(a.unallocated, lambda left: p.utility(i, o) >= p.utility(i, left))
            return is_light & (a.value(i) - p.utility(i, o) >= a.value(i, j))

        return implies(envies(a, i, j), waits_for(a, i, j) & exists(a.bundle(i), explains_it))

    return forall(round_robin.states(p), lambda a: every_pair(a, is_passing))


@always(**TURNS, using=envy_lasts_until_the_next_turn)
def round_robin_is_ef1_for_any_chores(p):
    """Round robin in a fixed order is EF1."""
    return forall(round_robin.outcomes(p), ef1)


def most_envied(a, i):
    return argmax(a.problem.agents, lambda j: a.value(i, j)).where(lambda j: envies(a, i, j))


@procedure(rises=lambda a: (-count(a.unallocated), utilitarian(a)))
def top_trading(a):
    """An agent who envies nobody gets a chore, or each agent on a cycle of envy takes a bundle that she likes best."""
    p = a.problem
    content = p.agents.where(lambda i: ~exists(p.agents, lambda j: envies(a, i, j)))
    gifts = choose(content, lambda i: choose(a.unallocated, lambda o: a.give(o, i)))
    return gifts | a.rotations(lambda i, j: most_envied(a, i).contains(j))


@always(**TRADING)
def top_trading_keeps_ef1(p):
    """Every state is EF1. With just any cycle of envy it would not be: chores.py has the counterexample."""
    return forall(top_trading.states(p), ef1)


@always(**TRADING)
def envy_has_a_top(p):
    """Whoever envies somebody envies somebody most. So if nobody is content, there is a cycle to trade on."""
    return forall(
        p.partial_allocations,
        lambda a: every_pair(a, lambda a, i, j: implies(envies(a, i, j), exists(most_envied(a, i)))),
    )


@always(**TRADING, using=envy_has_a_top)
def top_trading_ends(p):
    """It ends, and no chore is left."""
    return top_trading.ends(p) & forall(top_trading.outcomes(p), lambda a: ~exists(a.unallocated))


@always(**TRADING, using=[top_trading_keeps_ef1, top_trading_ends])
def ef1_exists_for_chores(p):
    """So an EF1 allocation of chores exists."""
    return exists(p.allocations, ef1)
