"""Writing certificates: a claim's JSON result, with the statement and scope that `checker replay` needs."""

import json
import re
from collections.abc import Sequence
from pathlib import Path

from checker.deciding.results import Result
from checker.language.claims import Claim
from checker.language.exact import Rows
from checker.language.files import write_atomically
from checker.language.runs import Run
from checker.language.storing import store
from checker.records.certificates import FORMAT
from checker.reporting.documents import case_document, claim_document, extended

_INCIDENTAL = ("file", "line", "seconds", "expected", "remarks", "sizes_open", "sizes_tested")


def certificate(result: Result) -> str:
    claim = result.claim
    attained_by = result.supremum.attained_by if result.supremum else None
    runs: dict[str, dict[Rows, Run]] = {}
    for finding in filter(None, [result.witness, result.rejected]):
        for token, records in finding.runs.items():
            runs.setdefault(token, {}).update(records)
    document = {
        "format": FORMAT,
        **{key: value for key, value in claim_document(result).items() if key not in _INCIDENTAL},
        "words": claim.words,
        "sizes": sorted(claim.sizes),
        "cases": list(map(case_document, claim.cases)),
        "equals": extended(claim.equals),
        "attained_by": attained_by and case_document(attained_by.case),
        "statement": store(claim.statement, claim.assumption, runs=runs),
    }
    if claim.has_algorithm and result.witness and claim.kind != "worst_case":
        document |= {"sizes_proved": [], "sizes_empty": []}  # the verdict does not need them, and no replay could
    return "{\n" + ",\n".join(f" {json.dumps(key)}: {json.dumps(value)}" for key, value in document.items()) + "\n}\n"


class CertificateFolder:
    """One file for each claim, named after it. Claims of one name get their file's name too."""

    def __init__(self, folder: Path | None, claims: Sequence[Claim]) -> None:
        self.folder = folder
        self._names: dict[int, str] = {}
        taken: set[str] = set()
        for claim in claims:
            shared = sum(other.name == claim.name for other in claims) > 1
            stem = re.sub(r"[^\w-]", "_", f"{Path(claim.where.file).stem}-" * shared + claim.name)[:60]
            name = next(
                x for x in (stem, *(f"{stem}-{k}" for k in range(2, len(taken) + 3))) if x.casefold() not in taken
            )
            taken.add(name.casefold())
            self._names[id(claim)] = name

    def write(self, result: Result) -> None:
        if self.folder:
            write_atomically(self.folder / f"{self._names[id(result.claim)]}.json", certificate(result))
