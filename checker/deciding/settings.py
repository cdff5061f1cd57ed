"""How to decide."""

from collections.abc import Callable
from dataclasses import dataclass

from checker.workers.crew import Crew


@dataclass(frozen=True)
class Settings:
    """With which workers, which engines, and how many seconds for each claim."""

    crew: Crew
    engine: str = "auto"
    timeout: float = 60
    progress: Callable[[str], None] = lambda activity: None
    seed: int = 0
    without: frozenset[str] = frozenset()  # shortcuts that are switched off
