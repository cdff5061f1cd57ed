"""Why no mechanism exists on a family: a chain, an adversary's tree or a weighted sum."""

from collections.abc import Iterable
from dataclasses import replace

from checker.engines.budget import GaveUpError
from checker.engines.mechanisms.families import Family
from checker.engines.mechanisms.lotteries import weighted_sum
from checker.findings.families import FamilyFinding, Move
from checker.findings.mechanisms.adversaries import adversary
from checker.findings.mechanisms.chains import chain
from checker.findings.mechanisms.rosters import Roster
from checker.findings.mechanisms.sums import weighted_steps
from checker.findings.steps import Explanation, Step


def with_proof(finding: FamilyFinding, family: Family) -> FamilyFinding:
    """With as many steps as the budget allows, and its tables in the order in which these name them."""
    roster, steps = Roster(family), [Step(0, ("Let ε be close to 0.",))] * bool(finding.eps)
    try:
        tree, coming = _begun(roster)
        steps.extend(coming)
        explanation = Explanation(tuple(steps))
    except GaveUpError as error:
        tree, explanation = None, Explanation(tuple(steps)).cut_short(str(error))
    return replace(finding, tables=tuple(family.entries[k] for k in roster.order), explanation=explanation, tree=tree)


def _begun(roster: Roster) -> tuple[Move | None, Iterable[Step]]:
    family = roster.family
    if not family.demand.randomized:
        return (family.demand.online and adversary(roster)) or (None, chain(roster))
    if (found := weighted_sum(family)) is None:
        raise GaveUpError("no weighted sum shows it")
    return None, weighted_steps(roster, found)
