"""What an experiment is asked, and what it learns from one table."""

from typing import NamedTuple

MECHANISMS = "gini", "subjective_gini", "envy"


class Setup(NamedTuple):
    agents: int
    items: tuple[int, ...]
    instances: int
    samples: int
    seed: int
    shuffle: bool


class Instance(NamedTuple):
    items: int
    means: dict[str, dict[str, float]]  # by mechanism, then by index or welfare
    exact: dict[str, bool]  # whether a mechanism's means are over its whole lottery
    yardsticks: dict[str, float]  # what a welfare can be compared with
