"""Results as JSON. The keys are public: add to them, and never rename one."""

import json
from typing import Any

from checker.deciding.results import Finding, Result
from checker.language.exact import Rows
from checker.reporting import wording

FORMAT = 1


def _rows(rows: Rows) -> list[list[str]]:
    return [[str(entry) for entry in row] for row in rows]


def _witness(finding: Finding | None) -> dict[str, Any] | None:
    if finding is None:
        return None
    lies = list(map(_rows, finding.lies))
    document = {"utilities": _rows(finding.utilities), "bids": lies[0] if lies else None}
    return document | ({"further_bids": lies[1:]} if lies[1:] else {})


def claim_document(result: Result) -> dict[str, Any]:
    claim = result.claim
    return {
        "name": claim.name,
        "file": claim.where.file,
        "line": claim.where.line,
        "kind": claim.kind,
        "source": claim.source,
        "verdict": result.verdict,
        "expected": claim.expect,
        "seconds": round(result.seconds, 3),
        "sizes_proved": sorted(result.coverage.proved),
        "sizes_empty": sorted(result.coverage.empty),
        "sizes_open": sorted(size for size, _ in result.coverage.open),
        "witness": _witness(result.witness),
        "rejected_witness": _witness(result.rejected),
        "remarks": list(wording.remarks(result)),
    }


def as_json(results: list[Result]) -> str:
    return json.dumps({"format": FORMAT, "claims": [claim_document(result) for result in results]}, indent=2)
