"""False claims that a slip in one step of the general prover would prove."""

import pytest
from attempts import NO_PROOF
from test_general import attempt, p, proved, without_witnesses  # noqa: F401

import checker as c

pytestmark = pytest.mark.usefixtures("without_witnesses")


def two_items_stay_together(p):
    """False just when there is one item. The first conjunct is always true, and offers the prover a best item."""

    def joins_two(a):
        return c.exists(p.items, lambda o: c.exists(p.items, lambda q: (o != q) & (a.owner(o) == a.owner(q))))

    return c.exists(p.allocations, lambda a: (c.largest(p.items, lambda o: 1) >= 0) & joins_two(a))


@pytest.mark.parametrize("agents", [2, None])
def test_the_base_of_an_induction_has_no_smaller_problem(agents):
    assert attempt(two_items_stay_together(p), agents) in NO_PROOF


def test_the_same_claim_is_proved_from_two_items():
    assert proved(two_items_stay_together(p), 2, lambda p: p.m >= 2)
