"""What an allocation is worth to its owners. It serves the guidance alone."""

from checker.engines.any_size.logic import Member
from checker.engines.any_size.sums import Sums
from checker.engines.formulas.formulas import TRUE, Polynomial
from checker.language.tree import AGENT, ITEM


def own_value(f: Sums, allocation: Member, agent: Member) -> Polynomial:
    own = f.owns(allocation, item := f.bound(ITEM), agent)
    amount = f.total(item, own, f.utility(agent, item)) if f.model.additive else f.worth(item, own, agent)
    return f.scale(amount, f.model.sign or 1)


def welfare(f: Sums, allocation: Member) -> Polynomial:
    if f.agents:
        return f.sum(own_value(f, allocation, agent) for agent in range(f.agents))
    return f.total(agent := f.fresh(AGENT), TRUE, own_value(f, allocation, agent))
