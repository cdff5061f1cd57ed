"""Fairness both before and after the draw."""

from checker import always, ef1, exists, forall, fpo, lotteries, sometimes

SOURCE = "Freeman, Shah and Vaish (2020)"


def fair_lottery_over(allocations, p):
    """Some lottery over them leaves nobody envious in expectation."""

    def content(lottery, i, j):
        return lottery.expected(lambda a: a.value(i)) >= lottery.expected(lambda a: a.value(i, j))

    return exists(
        lotteries(allocations),
        lambda lottery: forall(p.agents, lambda i: forall(p.agents, lambda j: content(lottery, i, j))),
    )


@always(agents=2, items=4, source=SOURCE)
def two_agents_have_a_fair_lottery_over_ef1(p):
    """Some lottery over EF1 allocations has no expected envy."""
    return fair_lottery_over(p.allocations.where(ef1), p)


@always(agents=3, items=3, source=SOURCE)
def three_agents_have_a_fair_lottery_over_ef1(p):
    """Some lottery over EF1 allocations has no expected envy."""
    return fair_lottery_over(p.allocations.where(ef1), p)


@sometimes(agents=2, items=range(1, 4), source=SOURCE)
def fpo_can_exclude_a_fair_lottery(p):
    """On some problems, every lottery over allocations that are EF1 and fPO has expected envy."""
    return ~fair_lottery_over(p.allocations.where(ef1).where(fpo), p)
