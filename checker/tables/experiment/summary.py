"""Means over the tables, with their confidence intervals."""

import math
from collections.abc import Sequence
from functools import cache
from statistics import fmean, stdev
from typing import Any

import mpmath

from checker.tables.experiment.setup import MECHANISMS, Instance, Setup

FORMAT = 1
MEASURES = "gini", "subjective_gini", "envy", "utilitarian_ratio", "egalitarian_ratio"
# What else the paper's egalitarian ratio might have been divided by.
READINGS = {
    "found": "the offline optimum, as the paper says",
    "of_utilitarian": "the egalitarian welfare of the utilitarian optimum",
    "seen": "the best egalitarian welfare in any online outcome seen",
    "online_mean": "the mean utility under the best online mechanism",
    "proportional": "the least proportional share",
}


def _ratio(welfare: float, best: float) -> float:
    return welfare / best if best else 1.0


@cache
def _student(freedom: int) -> float:
    """The two-sided 95% point of Student's t."""
    low, high = 1.0, 13.0
    for _ in range(30):
        middle = (low + high) / 2
        tails = mpmath.betainc(
            min(freedom, 1000) / 2, 0.5, 0, 1 / (1 + middle**2 / min(freedom, 1000)), regularized=True
        )
        low, high = (middle, high) if tails > 0.05 else (low, middle)
    return high


def half_width(values: Sequence[float]) -> float | None:
    return _student(len(values) - 1) * stdev(values) / math.sqrt(len(values)) if len(values) > 1 else None


def _row(items: int, mechanism: str, instances: list[Instance]) -> dict[str, Any]:
    def against(welfare: str, yardstick: str) -> list[float]:
        return [_ratio(each.means[mechanism][welfare], each.yardsticks[yardstick]) for each in instances]

    columns = {index: [each.means[mechanism][index] for each in instances] for index in MEASURES[:3]}
    columns |= {
        "utilitarian_ratio": against("utilitarian", "utilitarian"),
        "egalitarian_ratio": against("egalitarian", "found"),
    }
    return {
        "items": items,
        "mechanism": mechanism,
        **{name: fmean(values) for name, values in columns.items()},
        **{f"{name}_ci": half_width(values) for name, values in columns.items()},
        "egalitarian_ratio_low": fmean(against("egalitarian", "ceiling")),
        "egalitarian_ratio_high": fmean(columns["egalitarian_ratio"]),
        "exact_lotteries": sum(each.exact[mechanism] for each in instances),
        "proved_optima": sum(each.yardsticks["found"] == each.yardsticks["ceiling"] for each in instances),
        **{f"egalitarian_over_{name}": fmean(against("egalitarian", name)) for name in list(READINGS)[1:]},
    }


def summarize(setup: Setup, instances: list[Instance]) -> dict[str, Any]:
    rows = [
        _row(items, mechanism, [each for each in instances if each.items == items])
        for items in setup.items
        for mechanism in MECHANISMS
    ]
    return {"format": FORMAT, **setup._asdict(), "rows": rows}
