"""One random table, and what each mechanism makes of it. Its numbers depend on the seed and its place alone."""

import numpy as np

from checker.tables.experiment.offline import egalitarian_bracket
from checker.tables.experiment.setup import MECHANISMS, Instance, Setup
from checker.tables.experiment.simulating import Simulator


def run_instance(setup: Setup, items: int, number: int) -> Instance:
    def stream(purpose: int) -> np.random.Generator:
        return np.random.default_rng([abs(setup.seed), setup.seed < 0, setup.agents, items, number, purpose])

    utilities = stream(0).integers(0, items + 1, (setup.agents, items))
    lotteries = {
        name: Simulator(utilities, name).lottery(setup.samples, stream(1 + k), setup.shuffle)
        for k, name in enumerate(MECHANISMS)
    }
    seen = max(lottery.best_egalitarian for lottery in lotteries.values())
    low, high = egalitarian_bracket(utilities)
    to_the_keenest = (utilities * (np.arange(setup.agents)[:, None] == utilities.argmax(0))).sum(1)
    yardsticks = {
        "utilitarian": int(utilities.max(0).sum()),
        "found": max(low, seen),
        "ceiling": high,
        "seen": seen,
        "of_utilitarian": int(to_the_keenest.min()),
        "proportional": float(utilities.sum(1).min() / setup.agents),
        "online_mean": max(lottery.means["utilitarian"] for lottery in lotteries.values()) / setup.agents,
    }
    exact = {name: lottery.is_exact for name, lottery in lotteries.items()}
    return Instance(items, {name: lottery.means for name, lottery in lotteries.items()}, exact, yardsticks)
