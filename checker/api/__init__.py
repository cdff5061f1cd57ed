"""Deciding claims from Python: in a script, the REPL or a notebook. The engines load on the first call."""

from __future__ import annotations

from typing import TYPE_CHECKING

from checker.api import arguments
from checker.language.claims import Claim, Counts
from checker.language.errors import ClaimError
from checker.language.scope import read_counts

if TYPE_CHECKING:
    from checker.api.decision import Decision


def verify(claim: Claim, *, timeout: float = 60, engine: str = "auto", workers: int | None = None) -> Decision:
    """Decide a claim at its own sizes, as `checker verify` does. Raises ClaimError on a mistake."""
    arguments.check_claim("verify", claim)
    seconds, count = arguments.seconds("timeout", timeout), arguments.workers(workers)
    arguments.check_engine(engine)

    from checker.api.running import run
    from checker.deciding.settings import Settings
    from checker.deciding.verdicts import decide

    return run(claim, count, lambda crew, progress: decide(claim, Settings(crew, engine, seconds, progress)), seconds)


def hunt(
    claim: Claim,
    *,
    agents: Counts | None = None,
    items: Counts | None = None,
    budget: float = 60,
    seed: int = 0,
    workers: int | None = None,
) -> Decision:
    """Look for a witness at these sizes, or past the claim's own, for `budget` seconds, as `checker hunt` does."""
    arguments.check_claim("hunt", claim)
    if claim.kind == "example":
        raise ClaimError("an @example is about its own table, so there is nothing to hunt; use verify", claim.where)
    seconds, count, seed = arguments.seconds("budget", budget), arguments.workers(workers), arguments.seed(seed)
    with arguments.without_a_line():
        rows = None if agents is None else read_counts("agents", agents)
        columns = None if items is None else read_counts("items", items)

    from checker.api.running import run
    from checker.deciding.hunting import Hunt, widened
    from checker.deciding.settings import Settings

    wide = widened(claim, rows, columns)
    own = wide.sizes if rows and columns else claim.sizes
    return run(
        claim,
        count,
        lambda crew, progress: Hunt(wide, own, Settings(crew, "auto", seconds, progress, seed)).run(),
        seconds,
        hunted=True,
    )
