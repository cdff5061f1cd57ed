"""Findings about related problems, prices, fractions and roots. The expected lines are worked out by hand."""

CLAIMS = """
from checker import *

@example([[3, 1], [1, 2], [1, 1]])
def view(p):
    smaller = p.without(agent=1).with_weight(0, times=2)
    return exists(smaller.allocations, lambda a: proportional(a) & (a.value(2) > 0))

@example([[1], [1]])
def no_equilibrium(p):
    return ~competitive_equilibrium(p.allocate([[0], []]))

@example([[2, 1, 1, 1], [1, 2, 1, 1]], weights=[2, 3])
def share(p):
    return anyprice_share(p, 0) > 1

@example([[3, 1], [1, 1]])
def fractions(p):
    return largest(p.fractional_allocations, egalitarian) > 1

@example([[3, 1, 1], [1, 1, 1]])
def rounding(p):
    return (ceil(p.m / p.n) > 1) & (p.utility(0, 1) < (sqrt(5) - 1) / 2 * p.utility(0, 0))
"""
LINES = [
    "a = (a1: o1, a2: none, a3: o2), worth 3, 0, 1, without a2, with the weights [2, 1, 1]",
    "1 × (1/2 >= prices[o1]), from",
    "1 × (prices[o1] > 1/2), from",
    "bundle = {o1}, gives 2, and qualifies:",
    "gives 1, the nearest of 4 that would do better, none of which qualifies:",
    "[[1/2, 0], [1/2, 1]], a row of shares for each agent, gives 3/2",
    "none does better:",
    "ceil(m / n) = 2",
    "m / n = 3/2",
    "(√5 - 1)/2 * p.utility(a1, o1) = (3√5 - 3)/2 (about 1.8541)",
]


def test_each_step_can_be_checked_by_hand(shell):
    done = shell.run("verify", shell.write(CLAIMS), "-v")
    assert done.returncode == 0
    assert [line for line in LINES if line not in " ".join(done.stdout.split())] == []


def test_measure_gives_shares_and_prices(shell):
    (shell.folder / "table.csv").write_text(",x,y\nAnn,2,1\nBob,1,2\n")
    fair, swapped = (shell.json("measure", "table.csv", "--owners", owners) for owners in ("Ann,Bob", "Bob,Ann"))
    assert fair["anyprice_shares"] == ["1", "1"] and fair["measures"]["competitive_equilibrium"]
    assert fair["equilibrium_prices"] and swapped["equilibrium_prices"] is None and swapped["measures"]["aps"]
    assert "not the better" in swapped["reasons"]["competitive_equilibrium"]


def test_measure_skips_prices_of_many_items(shell):
    (shell.folder / "table.csv").write_text("1," * 20 + "1\n" + "1," * 20 + "2\n")
    found = shell.json("measure", "table.csv", "--owners", "1,2," * 10 + "2")
    assert set(found["skipped"]) == {"aps", "competitive_equilibrium"}
    assert any("at most 20 items" in notice for notice in found["notices"])
