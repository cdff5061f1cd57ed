"""Large input takes memory in step with its size, and input past a stated limit is refused."""

import tracemalloc
from fractions import Fraction

import pytest

from checker import ClaimError, Problem, always, ef1, example, exists, forall, fpo, lotteries, total, utilitarian
from checker.records.certificates import read_certificate
from checker.reporting.certificates import CertificateFolder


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


def squared(x, times):
    for _ in range(times):
        x = x**2
    return x


@pytest.mark.parametrize("tower", [lambda p: ((2**p.n) ** p.n) ** p.n, lambda p: squared(p.utility(0, 0), 27)])
def test_a_tower_of_powers_is_refused_when_it_is_declared(tower):
    with pytest.raises(ClaimError, match="multiply to more than the limit of 100,000,000"):
        always(agents=2, items=2)(lambda p: tower(p) > 0)


@pytest.mark.parametrize(
    "tower",
    [
        lambda p: p.n ** (10**12),
        lambda p: total(p.agents, lambda i: squared(p.utility(i, 1), 23)),
        lambda p: total(p.agents, lambda i: (3 ** (2000 * p.utility(i, 1))) ** (2000 * p.utility(i, 1))),
    ],
)
def test_a_number_past_a_million_digits_is_refused(tower):
    with pytest.raises(ClaimError, match="limit of 1,000,000 digits"):
        tower(opposed(2))


def test_a_long_power_within_the_limit_is_exact():
    p = opposed(2)
    assert total(p.agents, lambda i: 2 ** (1000 * p.utility(i, 0))) == 2**1000 + 2**2000


@pytest.mark.parametrize(
    ("power", "cause"),
    [
        (lambda p, i: p.utility(i, 0) ** Fraction(1, 2), "whole number, but is 1/2"),
        (lambda p, i: p.utility(i, 0) ** p.weight(i), r"whole number, but is 1/2.*p\.entitlement"),
        (lambda p, i: p.utility(i, 0) ** 33, "33 is beyond the limit, which is 32, or 4,096 if it is a term"),
        (lambda p, i: 2 ** (5000 * p.utility(i, 0)), "5000 is beyond the limit"),
        (lambda p, i: 0 ** -p.utility(i, 0), "0 to the power -1 is a division by zero"),
    ],
)
def test_a_wrong_exponent_is_named_with_its_own_cause(power, cause):
    p = opposed(2)
    with pytest.raises(ClaimError, match=cause):
        bool(total(p.agents, lambda i: power(p, i)) > 0)


def test_a_certificate_that_replay_would_refuse_is_not_written(verdict, tmp_path, monkeypatch):
    result = verdict(example([[1, 2]], name="small")(lambda p: p.n > 0))
    folder = CertificateFolder(tmp_path, [result.claim])
    for limit in ("records.certificates.MAX_CERTIFICATE_BYTES", "language.storing.MAX_NODES"):
        with monkeypatch.context() as patch, pytest.raises(ClaimError, match="small is proved, but replay would"):
            patch.setattr(f"checker.{limit}", 2)
            folder.write(result)
    assert not list(tmp_path.iterdir())
    folder.write(result)
    with open(tmp_path / "small.json", "a") as file:
        file.write(" " * 6_000_000)  # as long as one with 8 agents and a value for each bundle of 16 items
    assert read_certificate(tmp_path / "small.json").verdict == "proved"
