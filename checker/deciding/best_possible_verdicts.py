"""The verdict on the least supremum over all mechanisms."""

import math
from collections.abc import Sequence
from dataclasses import replace

from checker.deciding import schedules
from checker.deciding.best_possible import BestPossible
from checker.deciding.mechanism_verdicts import explained, presented, tried
from checker.deciding.results import Mechanisms, Result, Supremum
from checker.deciding.runner import run
from checker.deciding.settings import Settings
from checker.deciding.worst_case_verdicts import conclude_worst_case, decide_worst_case, rules_out
from checker.deciding.worst_cases import WorstCase
from checker.engines.budget import Deadline
from checker.engines.mechanisms.single_tables import best_answer
from checker.engines.optimising.bounds import Forced
from checker.engines.outcomes import Impossible, Possible
from checker.findings.families import FamilyFinding
from checker.language.claims import Claim
from checker.workers.failures import FaultError


def record_for(
    claim: Claim, settings: Settings, deadline: Deadline, given: Sequence[Result] = (), is_hunted: bool = False
) -> BestPossible | WorstCase:
    """Where nothing relates two tables, the best mechanism gives the best answer on each."""
    demand = claim.demand
    assert demand
    if demand.is_about_one_table and not (demand.online or demand.randomized or claim.of_the_witness):
        plain = replace(claim, kind="worst_case", statement=best_answer(demand), demand=None)
        return WorstCase(plain, settings, deadline, given, is_hunted)
    return BestPossible(claim, settings, deadline, is_hunted)


def decide_best_possible(
    claim: Claim, witness: Sequence[Result], given: Sequence[Result], settings: Settings, deadline: Deadline
) -> Result:
    record = record_for(claim, settings, deadline, given)
    if isinstance(record, WorstCase):
        return _table_by_table(claim, decide_worst_case(record), record)
    # The checks stop at the first that fails, so all the others hold if the last was reached.
    known = witness[-1].supremum if witness and len(witness) == len(claim.of_the_witness) else None
    if known and known.upper is not None:
        record.authors = "<" if known.attained is False else "<=", known.upper
    run(schedules.for_verify(claim), record, deadline)
    return conclude_best_possible(claim, record, witness)


def conclude_best_possible(claim: Claim, record: BestPossible | WorstCase, witness: Sequence[Result] = ()) -> Result:
    if isinstance(record, WorstCase):
        return _table_by_table(claim, conclude_worst_case(record), record)
    best, upper, coverage = record.best, record.upper, record.coverage()
    if record.is_vacuous:
        return Result(claim, "vacuous", coverage=coverage, supremum=Supremum(None, None), mechanisms=Mechanisms())
    if record.floor > upper:
        raise FaultError(f"a mechanism was found that keeps {upper}, but a family of tables forces {record.floor}")
    lower = best.value if best else None
    verdict = "proved" if lower == upper else "unknown"
    return Result(
        claim,
        "refuted" if best and rules_out(claim.equals, lower, upper) else verdict,
        coverage=coverage,
        supremum=Supremum(lower, upper, _attained(record) if lower == upper else None),
        mechanisms=Mechanisms(best and _shown(record, best), record.mechanisms, tuple(witness), tried(record)),
    )


def _attained(record: BestPossible) -> bool | None:
    """Whether one finite family forces the value."""
    best = record.best
    assert best
    return True if not best.eps else False if record.is_out_of_reach(best.value) else None


def _shown(record: BestPossible, best: Forced) -> FamilyFinding:
    if best.eps:
        family = FamilyFinding(best.tables, is_irreducible=True, eps=best.eps, formula=best.formula)
        return explained(record.demand, family, record.settings, record.deadline)
    return presented(record.demand.bounded("<", best.value), Impossible(best.tables), record.settings, record.deadline)


def _table_by_table(claim: Claim, result: Result, worst: WorstCase) -> Result:
    """The worst table is a family of one."""
    family, known, table = None, result.supremum, result.witness
    assert claim.demand
    if table and table.eps:
        family = FamilyFinding((table.utilities,), is_irreducible=True, eps=table.eps, formula=table.formula)
        if table.eps[0] == 0 and table.formula is not None:
            family = explained(claim.demand, family, worst.settings, worst.deadline)
    elif table and table.value is not None:
        below = claim.demand.bounded("<", table.value)
        family = presented(below, Impossible((table.utilities,)), worst.settings, worst.deadline)
    is_bounded = known and known.upper is not None and known.upper < math.inf
    possible = (Possible(sizes=claim.sizes, how="table by table"),) if is_bounded else ()
    return replace(result, claim=claim, witness=None, mechanisms=Mechanisms(family, possible))
