"""Slips with payments, lotteries and rules get a remedy that fits."""

import re

import pytest

from checker import ClaimError, always, envy_free, exists, forall, leximin, lotteries, verify


def drawn(condition):
    return lambda p: exists(lotteries(p.allocations), condition)


@pytest.mark.parametrize(
    ("statement", "remedy"),
    [
        (lambda p: exists(p.payments, lambda pay: pay(0) <= 1), "square brackets"),
        (drawn(envy_free), "got a lottery; use forall(lottery.outcomes"),
        (drawn(lambda lottery: lottery.value(0) > 0), "lottery.expected(lambda a: a.value(i))"),
        (drawn(lambda lottery: forall(lottery, envy_free)), "write lottery.outcomes"),
        (lambda p: forall(leximin, envy_free), "write mechanism.outcomes(p)"),
        (lambda p: forall(p.agents, lambda i: [1, 2][i] > 0), "pick("),
    ],
)
def test_the_message_has_the_remedy(statement, remedy):
    with pytest.raises(ClaimError, match=re.escape(remedy)):
        verify(always(agents=2, items=2, name="slip")(statement))
