"""Results as JSON. The keys are public: add to them, and never rename one."""

import json
import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from checker.deciding.results import Result, Supremum
from checker.findings.finding import Finding
from checker.language.cases import Case
from checker.language.models import Model
from checker.records.tables import as_text, by_bundle, extras
from checker.reporting import mechanisms, scopes, wording

FORMAT = 1


def extended(number: Fraction | float | None) -> str | None:
    return None if number is None else "unbounded" if number == math.inf else str(number)


def case_document(case: Case, model: Model) -> dict[str, Any]:
    document = {"utilities": as_text(case.utilities), "bids": case.bids and as_text(case.bids)}
    document |= extras(case.utilities, model)
    if case.bids and not model.additive:
        document["bid_bundle_values"] = by_bundle(case.bids)
    return document | ({"eps": list(map(str, case.eps))} if case.eps else {})


def witness_document(finding: Finding | None, model: Model) -> dict[str, Any] | None:
    if finding is None:
        return None
    document = case_document(Case(finding.utilities, finding.lies[0] if finding.lies else None, finding.eps), model)
    if further := finding.lies[1:]:
        document["further_bids"] = list(map(as_text, further))
        if not model.additive:
            document["further_bid_bundle_values"] = list(map(by_bundle, further))
    if finding.failure:
        document |= {"at_eps": str(finding.failure.at), "fails_for": finding.failure.region}
    return document | ({"formula": str(finding.formula)} if finding.formula else {})


def _rejected(finding: Finding | None, model: Model) -> dict[str, Any] | None:
    if finding and finding.failure:
        return case_document(finding.failure.family, model) | {"fails_for": finding.failure.region}
    return witness_document(finding, model)


def _step_that_fails(result: Result) -> dict[str, Any] | None:
    if (step := result.step_that_fails) is None:
        return None
    table = {"utilities": as_text(step.finding.utilities), **extras(step.finding.utilities, result.claim.model)}
    return table | {"before": step.before, "after": step.after, "broken": step.broken, "reached": step.is_reached}


def _supremum(result: Result) -> dict[str, Any]:
    if not result.claim.is_a_number:
        return {}
    known = result.supremum or Supremum(None, math.inf)
    ends = {"lower": extended(known.lower), "upper": extended(known.upper)}
    return {"value": extended(known.value), "attained": known.attained, **ends}


def _mechanisms(result: Result) -> dict[str, Any]:
    if not result.claim.demand:
        return {}
    family, model = mechanisms.evidence(result).family, result.claim.model
    tables = family and [{"utilities": as_text(rows), **extras(rows, model)} for rows in family.tables]
    interval: dict[str, Any] = {"eps": list(map(str, family.eps))} if family and family.eps else {}
    interval |= {"formula": str(family.formula)} if family and family.formula is not None else {}
    return {"tables": tables, "irreducible": family and family.is_irreducible, **interval}


def _known_mechanisms(result: Result) -> dict[str, Any]:
    if not result.claim.demand:
        return {}
    known, model = mechanisms.evidence(result), result.claim.model
    found = [
        {
            "sizes": sorted(each.sizes),
            "how": each.how,
            "outcomes": [
                {"utilities": as_text(rows), **extras(rows, model), "owners": owners, "chance": str(chance)}
                for rows, run in each.shown
                for owners, chance in zip(run.outcomes, mechanisms.chances(run), strict=True)
            ],
        }
        for each in known.possible
        if each.sizes
    ]
    checks = [
        {
            "requirement": mechanisms.asked_of_the_witness(result, each),
            "verdict": each.verdict,
            "witness": witness_document(each.witness, model),
        }
        for each in known.witness
    ]
    return {"mechanisms": found, "witness_checks": checks}


def claim_document(result: Result) -> dict[str, Any]:
    claim = result.claim
    return {
        "name": claim.name,
        "file": claim.where.file,
        "line": claim.where.line,
        "kind": claim.kind,
        "model": claim.model.stored(),
        "source": claim.source,
        "verdict": result.verdict,
        "expected": claim.expect,
        "seconds": round(result.seconds, 3),
        "sizes_proved": sorted(result.coverage.proved),
        "proved_in_general": scopes.as_listed(scopes.endless(result.coverage)),
        "sizes_empty": sorted(result.coverage.empty),
        "sizes_open": sorted(size for size, _ in result.coverage.open),
        "sizes_tested": sorted(size for size, _ in result.coverage.tested),
        "shapes_ruled_out": [{"size": size, "shapes": names} for size, names in result.coverage.shapes_ruled_out],
        "found_in_shape": result.witness and result.witness.shape,
        "witness": witness_document(result.witness, claim.model),
        "rejected_witness": _rejected(result.rejected, claim.model),
        **_supremum(result),
        **_mechanisms(result),
        "remarks": list(wording.remarks(result)),
    }


def result_document(result: Result) -> dict[str, Any]:
    """With what no certificate needs: what induction tells the author, and how far the certificate is checked."""
    by_induction = {"invariants": wording.invariants(result), "step_that_fails": _step_that_fails(result)}
    trusted = result.still_trusted
    checked = {"checked_in_full": trusted == (), "still_trusted": None if trusted is None else list(trusted)}
    return claim_document(result) | by_induction | checked | _known_mechanisms(result)


def as_json(results: list[Result], more: Callable[[Result], dict[str, Any]] = lambda result: {}) -> str:
    return json.dumps({"format": FORMAT, "claims": [result_document(r) | more(r) for r in results]}, indent=2)
