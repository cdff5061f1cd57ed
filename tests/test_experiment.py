import csv
from itertools import permutations
from random import Random

import naive
import numpy as np
import pytest

from checker.tables.experiment.offline import egalitarian_bracket
from checker.tables.experiment.setup import MECHANISMS
from checker.tables.experiment.simulating import Simulator
from checker.tables.experiment.summary import half_width

MEASURES = [*MECHANISMS, "utilitarian", "egalitarian"]
SMALL = ["--agents", 3, "--items", "2,6", "--instances", 4, "--samples", 5, "--seed", 7]


def exact_means(mechanism, rows):
    u = naive.table(rows)
    lottery = naive.greedy(getattr(naive, mechanism), u)
    return {
        x: float(sum(chance * getattr(naive, x)(u, owners) for owners, chance in lottery.items())) for x in MEASURES
    }


@pytest.mark.parametrize("mechanism", MECHANISMS)
def test_the_simulator_has_the_exact_lottery(mechanism):
    for seed in range(40):
        random = Random(seed)
        scale = random.choice([1, 1, 9000])  # past 16 bits
        rows = [[scale * random.choice([0, 1, 1, 2, 3]) for _ in range(5)] for _ in range(random.randint(1, 4))]
        lottery = Simulator(np.array(rows), mechanism).lottery(10**4, np.random.default_rng(0))
        assert lottery.is_exact and lottery.means == pytest.approx(exact_means(mechanism, rows), rel=1e-9), rows


@pytest.mark.parametrize("mechanism", MECHANISMS)
def test_samples_tend_to_the_exact_means(mechanism):
    rows = [[1, 1, 0, 2], [1, 1, 0, 1], [1, 3, 0, 1]]
    simulator, random = Simulator(np.array(rows), mechanism), np.random.default_rng(0)
    sampled = [simulator.lottery(2, random) for _ in range(1500)]
    assert not sampled[0].is_exact
    means = {x: np.mean([each.means[x] for each in sampled]) for x in MEASURES}
    assert means == pytest.approx(exact_means(mechanism, rows), abs=0.03)
    orders = [exact_means(mechanism, [[row[o] for o in order] for row in rows]) for order in permutations(range(4))]
    shuffled = {x: np.mean([each[x] for each in orders]) for x in MEASURES}
    assert simulator.lottery(40_000, random, shuffle=True).means == pytest.approx(shuffled, abs=0.015)


def test_the_bracket_holds_the_optimum():
    for seed in range(25):
        rows = np.random.default_rng(seed).integers(0, 8, (3, 2 + seed % 5))
        u, (low, high) = naive.table(rows.tolist()), egalitarian_bracket(rows)
        assert low == max(naive.egalitarian(u, owners) for owners in naive.allocations(u)) <= high


def test_an_interval_uses_students_t():
    assert half_width([1, 2, 3]) == pytest.approx(4.303 / 3**0.5, rel=1e-3)  # from a table, for 2 degrees of freedom


def test_a_seed_gives_the_same_numbers_anywhere(shell, cluster):
    first = shell.json("experiment", "--out", "one", *SMALL, "--workers", 1)
    assert first == shell.json("experiment", "--out", "two", *SMALL, "--workers", 3)
    assert first == shell.json("experiment", "--out", "far", *SMALL, "--cluster", cluster[0])
    assert first["rows"] != shell.json("experiment", "--out", "other", *SMALL, "--seed", 8)["rows"]
    with (shell.folder / "one" / "results.csv").open() as stream:
        assert [float(row["envy"]) for row in csv.DictReader(stream)] == [row["envy"] for row in first["rows"]]
    assert len(list((shell.folder / "one").glob("*.png"))) == 5
