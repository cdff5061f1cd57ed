"""Why no mechanism exists on a family: a chain, an adversary's tree or a weighted sum."""

from collections.abc import Iterable

from checker.engines.budget import GaveUpError
from checker.engines.mechanisms.families import Family
from checker.engines.mechanisms.lotteries import weighted_sum
from checker.findings.families import Move
from checker.findings.mechanisms.adversaries import adversary
from checker.findings.mechanisms.chains import chain
from checker.findings.mechanisms.sums import weighted_steps
from checker.findings.steps import Explanation, Step


def proof(family: Family) -> tuple[Explanation, Move | None]:
    """As many steps as the budget allows. If some are missing, the last one says so."""
    steps: list[Step] = []
    try:
        tree, coming = _begun(family)
        steps.extend(coming)
    except GaveUpError as error:
        return Explanation(tuple(steps)).cut_short(str(error)), None
    return Explanation(tuple(steps)), tree


def _begun(family: Family) -> tuple[Move | None, Iterable[Step]]:
    if not family.demand.randomized:
        return (family.demand.online and adversary(family)) or (None, chain(family))
    if (found := weighted_sum(family)) is None:
        raise GaveUpError("no weighted sum shows it")
    return None, weighted_steps(family, found)
