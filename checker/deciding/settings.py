"""How to decide."""

from collections.abc import Callable
from dataclasses import dataclass

from checker.deciding.worker import Worker


@dataclass(frozen=True)
class Settings:
    """With which worker, which engines, and how many seconds for each claim."""

    worker: Worker
    engine: str = "auto"
    timeout: float = 60
    progress: Callable[[str], None] = lambda activity: None
    seed: int = 0
