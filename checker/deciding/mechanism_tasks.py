"""The work on claims about every mechanism that runs in a worker process."""

from collections.abc import Sequence

from checker.engines.budget import Budget
from checker.engines.outcomes import Impossible
from checker.findings.families import FamilyFinding
from checker.language.demands import Demand
from checker.language.families import Entries


def accept(demand: Demand, tables: Sequence[Entries], budget: Budget) -> Impossible | None:
    from checker.engines.mechanisms.solving import accepted

    return accepted(demand, tables, budget)


def present(demand: Demand, tables: Sequence[Entries], budget: Budget) -> FamilyFinding:
    from checker.engines.mechanisms.solving import irreducible

    return FamilyFinding(irreducible(demand, tables, budget).tables, is_irreducible=True)
