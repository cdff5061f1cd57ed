"""Theorem 5: a mechanism that minimizes one of the three indices is not strategy-proof.

Such a mechanism may break ties in any way, so a lie counts only if the liar's worst minimizer after it beats her best
minimizer before it. With positive utilities and bids, it then pays whether or not the mechanism is responsive.
"""

from checker import (
    argmin,
    count,
    envy,
    example,
    exists,
    expected_utility,
    forall,
    gini,
    minimizing,
    notion,
    positive,
    sometimes,
    subjective_gini,
    surely_gains,
    total,
)

GINI_TABLE = [[1, 2], [3, 1]]
TABLE = [[1, "3/2", 1, "1/2"], ["3/2", 1, "1/2", 1]]
LIE = [[1, "3/2", 0, 0], ["3/2", 1, "1/2", 1]]


def someone_gains(index, p):
    def can_gain(i):
        return exists(p.misreports(i), lambda lie: surely_gains(minimizing(index), p, i, lie) & positive(lie))

    return exists(p.agents, can_gain)


@sometimes(agents=2, items=[1, 2], assume=positive, witness=GINI_TABLE, bids=[["1/2", 3], [3, 1]], source="Theorem 5")
def gini_manipulable(p):
    """An agent can gain by lying to a mechanism that minimizes the Gini index."""
    return someone_gains(gini, p)


@example(GINI_TABLE, bids=[[1, 2], [2, "1/2"]], source="Theorem 5, proof")
def second_agent_can_lie_too(p):
    """The proof's other lie against the Gini index pays as well, and leaves both agents better off."""
    mechanism = minimizing(gini)
    return exists(p.misreports(1), lambda lie: forall(p.agents, lambda i: surely_gains(mechanism, p, i, lie)))


@sometimes(
    agents=[2, 3], items=range(1, 5), assume=positive, witness=TABLE, bids=LIE, expect="repaired", source="Theorem 5"
)
def subjective_gini_manipulable(p):
    """An agent can gain by lying to a mechanism that minimizes the subjective Gini index."""
    return someone_gains(subjective_gini, p)


@sometimes(
    agents=[2, 3], items=range(1, 5), assume=positive, witness=TABLE, bids=LIE, expect="repaired", source="Theorem 5"
)
def envy_manipulable(p):
    """An agent can gain by lying to a mechanism that minimizes the envy index."""
    return someone_gains(envy, p)


@example(TABLE, source="Theorem 5, proof")
def sincere_bids_give_everyone_2(p):
    """On sincere bids, each allocation of least subjective Gini index gives both agents 2."""
    return forall(argmin(p.allocations, subjective_gini), lambda a: forall(p.agents, lambda i: a.value(i) == 2))


@notion
def mean_over_minimizers(index, p, bids):
    """What the first agent truly gets, on average over all allocations with the least index on the bids."""
    least = argmin(bids.allocations, index)
    return total(least, lambda a: p.value(0, a.bundle(0))) / count(least)


@example(TABLE, bids=LIE, expect="refuted", source="Theorem 5, proof")
def printed_lie_can_pay(p):
    """On average over the minimizers of subjective Gini or of envy, responsive or not, the proof's lie pays."""

    def pays(lie, index):
        responsive = expected_utility(minimizing(index), p, 0, lie) > expected_utility(minimizing(index), p, 0, p)
        return (mean_over_minimizers(index, p, lie) > mean_over_minimizers(index, p, p)) | responsive

    return exists(p.misreports(0), lambda lie: pays(lie, subjective_gini) | pays(lie, envy))
