"""Large input takes memory in step with its size, and input past a stated limit is refused."""

import tracemalloc

import pytest

from checker import ClaimError, Problem, ef1, example, exists, forall, fpo, lotteries, utilitarian


def opposed(items):
    return Problem([range(1, items + 1), range(items, 0, -1)])


def peak_bytes(question, p):
    tracemalloc.start()
    try:
        assert question(p)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    "question",
    [
        lambda p: fpo(p.allocate([range(p.m // 2, p.m), range(p.m // 2)])),  # each item is with who likes it most
        lambda p: ~exists(lotteries(p.allocations), lambda x: x.expected(utilitarian) >= 10**6),
        lambda p: exists(lotteries(p.allocations), lambda x: forall(x.outcomes, ef1)),
    ],
)
def test_a_lottery_takes_memory_in_step_with_its_allocations(question):
    question(opposed(2))  # so that no import is counted
    assert peak_bytes(question, opposed(9)) < 2 * 4 * peak_bytes(question, opposed(7))


def test_a_lottery_over_too_many_allocations_is_refused_when_it_is_declared():
    with pytest.raises(ClaimError, match="1,000,000 in a lottery"):
        example(opposed(20))(lambda p: exists(lotteries(p.allocations)))
    example(opposed(20))(lambda p: exists(lotteries(p.allocations.where(ef1))))  # which may be few enough


def test_a_narrowed_lottery_is_refused_once_it_proves_too_large(monkeypatch):
    monkeypatch.setattr("checker.kernel.evaluation.MAX_OUTCOMES", 7)
    assert exists(lotteries(opposed(3).allocations.where(lambda a: a.value(0) > 0)))
    with pytest.raises(ClaimError, match="limit of 7 outcomes"):
        exists(lotteries(opposed(3).allocations.where(lambda a: a.value(0) >= 0)))


def test_a_condition_for_each_allocation_is_refused_past_the_limit(monkeypatch):
    def nothing_is_better(p):
        def is_best(x):
            return forall(p.allocations, lambda a: x.expected(utilitarian) >= utilitarian(a))

        return exists(lotteries(p.allocations), is_best)

    monkeypatch.setattr("checker.kernel.reals.MAX_COEFFICIENTS", 1000)
    assert nothing_is_better(opposed(4))
    with pytest.raises(ClaimError, match="limit of 1,000 coefficients"):
        nothing_is_better(opposed(5))
