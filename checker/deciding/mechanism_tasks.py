"""The work on claims about every mechanism that runs in a worker process."""

from collections.abc import Sequence
from dataclasses import replace
from typing import cast

from checker.engines.budget import Budget, GaveUpError
from checker.engines.outcomes import Impossible
from checker.findings.families import FamilyFinding
from checker.findings.steps import Explanation
from checker.language.demands import Demand
from checker.language.exact import Rows
from checker.language.families import Entries


def accept(demand: Demand, tables: Sequence[Entries], budget: Budget) -> Impossible | None:
    from checker.engines.mechanisms.solving import accepted

    return accepted(demand, tables, budget)


def present(demand: Demand, tables: Sequence[Entries], budget: Budget) -> FamilyFinding:
    from checker.findings.mechanisms.shrinking import shrink

    completed = tuple(tuple(map(demand.model.completed, rows)) for rows in tables)
    return FamilyFinding(*shrink(demand, cast(tuple[Rows, ...], completed), budget))


def explained(demand: Demand, finding: FamilyFinding, budget: Budget) -> FamilyFinding:
    """For a family in ε, the demand is the number that its formula bounds."""
    from checker.engines.mechanisms.families import Family
    from checker.engines.mechanisms.limits import NearZero
    from checker.findings.mechanisms.proofs import with_proof

    try:
        if finding.formula is not None:
            return with_proof(finding, NearZero(demand, finding.tables, finding.formula, budget))
        return with_proof(finding, Family(demand, finding.tables, budget))
    except GaveUpError as error:
        return replace(finding, explanation=Explanation().cut_short(str(error)))
