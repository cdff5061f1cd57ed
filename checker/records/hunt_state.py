"""What a hunt has finished, kept in a file so that a later hunt goes on from there."""

import hashlib
import json
import math
import os
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from pathlib import Path
from typing import Any

from checker.deciding import tasks
from checker.deciding.size_survey import Survey
from checker.deciding.worst_cases import WorstCase
from checker.engines.budget import GaveUpError
from checker.engines.question import Question
from checker.kernel.witness import Witness
from checker.language.cases import read_case
from checker.language.errors import ClaimError, Location
from checker.language.exact import read_rows, utility
from checker.language.files import read_at_most, write_atomically
from checker.language.scope import Size
from checker.language.storing import store

# The names of cases are part of the format: a release that changes what one means must raise it.
FORMAT = 1
_KIND = "checker hunt state"
_MOST_BYTES = 100_000_000
_SECONDS_TO_CONFIRM = 60
Record = dict[str, Any]


def _digest(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


class State:
    """Records go by the whole statement with its assumption, so a changed one starts afresh. None is ever dropped."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._records = self._read()

    def _read(self) -> dict[str, Record]:
        if not os.path.exists(self.path) or not (raw := read_at_most(self.path, _MOST_BYTES)):
            return {}
        document, where = None, Location(str(self.path))
        with suppress(ValueError, RecursionError):
            document = json.loads(raw)
        if not isinstance(document, dict) or document.get("kind") != _KIND:
            raise ClaimError("not a whole state file of checker hunt, so it is left as it is; name another", where)
        if document.get("format") != FORMAT:
            raise ClaimError(
                f"state format {str(document.get('format'))[:20]} is not known here; upgrade checker", where
            )
        if not isinstance(records := document.get("claims"), dict) or document.get("checksum") != _digest(records):
            raise ClaimError("this state file has been damaged or edited; name another to start afresh", where)
        return records

    def resume(self, work: Survey | WorstCase) -> Callable[[], None]:
        """Give the work what is recorded of it. The function that comes back records how far it has got."""
        question = work.question if isinstance(work, Survey) else work.objective.anything
        key = _key(question, "survey" if isinstance(work, Survey) else "worst case")
        record = self._records.setdefault(key, {"sizes": {}, "witness": None})
        try:
            _restore_survey(work, record) if isinstance(work, Survey) else _restore_worst_case(work, record)
        except (KeyError, TypeError, ValueError, AttributeError) as error:
            raise ClaimError(f"not a valid state file ({error}); name another", Location(str(self.path))) from None
        written = ""

        def save() -> None:
            nonlocal written
            _record_survey(work, record) if isinstance(work, Survey) else _record_worst_case(work, record)
            if written != (written := _digest(record)):
                records = self._records | self._read() | {key: record}  # another hunt may share the file
                document = {"format": FORMAT, "kind": _KIND, "checksum": _digest(records), "claims": records}
                write_atomically(self.path, json.dumps(document, indent=1) + "\n")

        return save


def _key(question: Question, kind: str) -> str:
    return _digest([kind, store(question.wanted, question.assumption), sorted(question.without)])


def _name(size: Size) -> str:
    return f"{size.agents}x{size.items}"


def _written(rows: Any) -> list[list[str]]:
    return [[str(entry) for entry in row] for row in rows]


def _record_survey(survey: Survey, record: Record) -> None:
    for size in survey.sizes:
        proof = survey.proofs[size]
        if size in survey.absent:
            record["sizes"][_name(size)] = {"outcome": survey.absent[size]}
        elif proof.finished or proof.divided or survey.tested[size]:
            record["sizes"][_name(size)] = {
                "cases_proved": sorted(proof.finished),
                "cases_split": sorted(proof.divided),
                "tables_tested": survey.tested[size],
                "grid": list(survey.cursors.get(size, (1, 0))),
            }
    if witness := survey.witness:
        record["witness"] = {"utilities": _written(witness.utilities), "lies": list(map(_written, witness.lies))}


def _restore_survey(survey: Survey, record: Record) -> None:
    for size in survey.sizes:
        if "outcome" in (known := record["sizes"].get(_name(size), {})):
            survey.absent[size] = {"proved": "proved", "empty": "empty"}[known["outcome"]]
        elif known:
            survey.proofs[size].finished, survey.proofs[size].divided = map(
                set, (known["cases_proved"], known["cases_split"])
            )
            survey.tested[size] = int(known["tables_tested"])
            survey.cursors[size] = int(known["grid"][0]), int(known["grid"][1])
    if stored := record["witness"]:
        witness = Witness(
            read_rows(stored["utilities"], utility), tuple(read_rows(lie, utility) for lie in stored["lies"]), False
        )
        question = survey.question.assisted_at(witness.size, 10**6)
        with suppress(GaveUpError):  # it counts only if the kernel accepts it again
            survey.offer(survey.settings.crew.run(tasks.confirm, question, witness, seconds=_SECONDS_TO_CONFIRM))


def _record_worst_case(worst: WorstCase, record: Record) -> None:
    for size, ceiling in worst.ceilings.items():
        if ceiling < math.inf:
            record["sizes"][_name(size)] = {"ceiling": None if ceiling == -math.inf else str(ceiling)}
    if worst.best:
        case = worst.best.case
        record["witness"] = {"utilities": _written(case.utilities), "eps": case.eps and list(map(str, case.eps))}


def _restore_worst_case(worst: WorstCase, record: Record) -> None:
    for size in worst.ceilings:
        if known := record["sizes"].get(_name(size)):
            worst.ceilings[size] = -math.inf if known["ceiling"] is None else Fraction(known["ceiling"])
    if (stored := record["witness"]) and (
        case := read_case(stored["utilities"], None, stored["eps"])
    ).size in worst.ceilings:
        with suppress(GaveUpError):
            worst.offer(worst.settings.crew.run(tasks.measure, worst.objective, case, seconds=_SECONDS_TO_CONFIRM))
