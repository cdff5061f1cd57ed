"""What a hunt has finished, kept in a file so that a later hunt goes on from there."""

import copy
import hashlib
import json
import math
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from fractions import Fraction
from pathlib import Path
from typing import Any, cast

from checker.deciding import tasks
from checker.deciding.searches import Shapes, SmallTables
from checker.deciding.settings import Allowance
from checker.deciding.survey import Survey
from checker.deciding.worst_cases import WorstCase
from checker.engines.budget import Deadline, GaveUpError
from checker.engines.one_size import shortcuts
from checker.engines.optimising.bounds import Bound
from checker.engines.question import Question
from checker.engines.search.shapes.catalogue import shapes_at
from checker.kernel.witness import Witness
from checker.language.errors import ClaimError, Location
from checker.language.exact import Rows, exact
from checker.language.families import Entries
from checker.language.files import locked, read_at_most, write_atomically
from checker.language.models import Model
from checker.language.rows import weight_of, weighted
from checker.language.scope import Size, smallest_first
from checker.language.storing import store
from checker.language.valuations import read_table
from checker.records.tables import as_text, by_bundle, extras, read_stored

# The names of cases are part of the format: a release that changes what one means must raise it.
FORMAT = 1
_KIND = "checker hunt state"
# Switching off a later shortcut must not file a result elsewhere than `--without all` once did.
_SHORTCUTS_OF_FORMAT_1 = frozenset(shortcuts.NAMES[: shortcuts.NAMES.index("extremes") + 1])
_SHAPE_METHODS = Shapes.name, SmallTables.name
_MOST_BYTES = 100_000_000
_SECONDS_TO_CONFIRM = 60
Record = dict[str, Any]
_NOTHING: Record = {"sizes": {}, "witness": None}
_UNMEASURED: Record = {}  # stands for the better witness while the value of one is not known


def _digest(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


class State:
    """Records go by the whole statement with its assumption, so a changed one starts afresh. None is ever dropped."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._records = self._read()
        self._worth: dict[tuple[str, str], Bound | None] = {}  # of stored witnesses, by their record and digest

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

    def resume(self, work: Survey) -> Callable[[], None]:
        """Give the work what is recorded of it. The function that comes back records how far it has got."""
        key = _key(work.question, "worst case" if isinstance(work, WorstCase) else "survey")
        self._records |= self._read()
        record = copy.deepcopy(self._records.get(key, _NOTHING))
        with self._understood():
            _restore_worst_case(work, record) if isinstance(work, WorstCase) else _restore_survey(work, record)
        written = ""

        def save() -> None:
            nonlocal written
            _record_worst_case(work, record) if isinstance(work, WorstCase) else _record_survey(work, record)
            if written != (digest := _digest(record)):
                self._merge(key, record, work)
                written = digest

        return save

    def _merge(self, key: str, ours: Record, work: Survey) -> None:
        """Add our record to what the file holds now, since other hunts may share it."""
        while True:
            with locked(self.path), self._understood():
                records = self._records | self._read()
                theirs = records.get(key, _NOTHING)
                if (witness := self._better(key, ours["witness"], theirs["witness"], work)) is not _UNMEASURED:
                    sizes = theirs["sizes"] | {
                        name: _joined(known, theirs["sizes"].get(name)) for name, known in ours["sizes"].items()
                    }
                    self._records = records = records | {key: {"sizes": sizes, "witness": witness}}
                    document = {"format": FORMAT, "kind": _KIND, "checksum": _digest(records), "claims": records}
                    write_atomically(self.path, json.dumps(document, indent=1) + "\n")
                    return
            assert isinstance(work, WorstCase)
            with self._understood():  # outside the lock, as it may be slow
                self._worth[key, _digest(theirs["witness"])] = _measured(work, theirs["witness"])

    def _better(self, key: str, ours: Record | None, theirs: Record | None, work: Survey) -> Record | None:
        """A record has room for one witness: the smaller, or for a worst case the one of greater value."""
        if not (ours and theirs) or ours == theirs:
            return ours or theirs
        if not isinstance(work, WorstCase):
            sizes = [Size(len(each["utilities"]), len(each["utilities"][0])) for each in (ours, theirs)]
            return ours if smallest_first(sizes)[0] == sizes[0] else theirs
        if (key, _digest(theirs)) not in self._worth:
            return _UNMEASURED
        bound = self._worth[key, _digest(theirs)]
        return theirs if bound and bound.beats(work.best) else ours

    @contextmanager
    def _understood(self) -> Iterator[None]:
        try:
            yield
        except (LookupError, TypeError, ValueError, AttributeError) as error:
            if isinstance(error, ClaimError) and error.where == Location(str(self.path)):
                raise
            raise ClaimError(f"not a valid state file ({error}); name another", Location(str(self.path))) from None


def _joined(ours: Record, theirs: Record | None) -> Record:
    """What two hunts know of one size. A case's name means the same in both, so their proofs add up."""
    if not theirs or "outcome" in ours:
        return ours
    if "outcome" in theirs:
        return theirs
    if "ceiling" in ours:
        return min(ours, theirs, key=_ceiling)
    cases = {key: sorted({*ours[key], *theirs[key]}) for key in ("cases_proved", "cases_split")}
    joined: Record = cases | {key: max(ours[key], theirs[key]) for key in ("tables_tested", "grid")}
    if tried := [each["shapes"] for each in (ours, theirs) if "shapes" in each]:
        seconds = {key: max(x["seconds"].get(key, 0) for x in tried) for each in tried for key in each["seconds"]}
        joined["shapes"] = {"ruled_out": sorted({key for x in tried for key in x["ruled_out"]}), "seconds": seconds}
        longest_last = sorted(
            (x for each in tried for x in each.get("tables", {}).items()), key=lambda x: x[1]["seconds"]
        )
        joined["shapes"]["tables"] = dict(longest_last)
    return joined


def _ceiling(known: Record) -> Fraction | float:
    return -math.inf if known["ceiling"] is None else Fraction(known["ceiling"])


def _allowance(survey: Survey) -> Allowance:
    return Allowance(survey.settings, Deadline(_SECONDS_TO_CONFIRM))


def _measured(worst: WorstCase, stored: Record) -> Bound | None:
    case = read_stored(stored, worst.question.model)
    with suppress(GaveUpError):
        return _allowance(worst).run("measuring", tasks.measure, worst.objective, case)
    return None


def _key(question: Question, kind: str) -> str:
    return _digest(
        [kind, store(question.wanted, question.assumption), sorted(question.without & _SHORTCUTS_OF_FORMAT_1)]
    )


def _name(size: Size) -> str:
    return f"{size.agents}x{size.items}"


def _written(rows: Entries, model: Model) -> Record:
    return {"utilities": as_text(rows), **extras(rows, model)}


def _recorded_shapes(survey: Survey, size: Size) -> Record:
    """The format calls work "seconds"."""
    search, solved, scanned = survey.searches[size], *(survey.efforts[name, size] for name in _SHAPE_METHODS)
    return {
        "ruled_out": sorted(search.ruled_out),
        "seconds": {key: round(spent, 1) for key, spent in solved.spent_on.items()},
        "tables": {
            key: {"seconds": round(scanned.spent_on[key], 1), "next": list(place or ())}
            for key, place in search.places.items()
        },
    }


def _restore_shapes(survey: Survey, size: Size, tried: Record) -> None:
    search, solved, scanned = survey.searches[size], *(survey.efforts[name, size] for name in _SHAPE_METHODS)
    search.ruled_out = set(map(str, tried["ruled_out"]))
    search.shapes = shapes_at(survey.question.goal, size)
    solved.spent_on.update((key, float(spent)) for key, spent in tried["seconds"].items())
    for key, known in tried.get("tables", {}).items():
        scanned.spent_on[key] = float(known["seconds"])
        search.places[key] = (int(known["next"][0]), int(known["next"][1])) if known["next"] else None


def _record_survey(survey: Survey, record: Record) -> None:
    for size in survey.sizes:
        proof, search, shapes = survey.proofs[size], survey.searches[size], _recorded_shapes(survey, size)
        if size in survey.absent:
            record["sizes"][_name(size)] = {"outcome": survey.absent[size]}
        elif proof.finished or proof.divided or search.tested or any(shapes.values()):
            record["sizes"][_name(size)] = {
                "cases_proved": sorted(proof.finished),
                "cases_split": sorted(proof.divided),
                "tables_tested": search.tested,
                "grid": list(search.cursor),
            }
            if any(shapes.values()):
                record["sizes"][_name(size)]["shapes"] = shapes
    if witness := survey.witness:
        model = survey.question.model
        lies = map(as_text if model.additive else by_bundle, witness.lies)
        record["witness"] = _written(witness.utilities, model) | {"lies": list(lies)}


def _restore_survey(survey: Survey, record: Record) -> None:
    for size in survey.sizes:
        if "outcome" in (known := record["sizes"].get(_name(size), {})):
            survey.absent[size] = {"proved": "proved", "empty": "empty"}[known["outcome"]]
        elif known:
            survey.proofs[size].finished, survey.proofs[size].divided = map(
                set, (known["cases_proved"], known["cases_split"])
            )
            survey.searches[size].tested = int(known["tables_tested"])
            survey.searches[size].cursor = int(known["grid"][0]), int(known["grid"][1])
            if tried := known.get("shapes"):
                _restore_shapes(survey, size, tried)
    if stored := record["witness"]:
        model = survey.question.model
        utilities = read_stored(stored, model).utilities
        weights = list(map(weight_of, utilities))
        lies = (tuple(map(weighted, read_table(lie, exact, model), weights)) for lie in stored["lies"])
        witness = Witness(cast(Rows, utilities), tuple(lies), False)
        question = survey.question.assisted_at(witness.size, 10**6)
        with suppress(GaveUpError):  # it counts only if the kernel accepts it again
            if accepted := _allowance(survey).run("confirming", tasks.confirm, question, [witness]):
                survey.offer(accepted)


def _record_worst_case(worst: WorstCase, record: Record) -> None:
    for size, ceiling in worst.ceilings.items():
        if ceiling < math.inf:
            record["sizes"][_name(size)] = {"ceiling": None if ceiling == -math.inf else str(ceiling)}
    if worst.best:
        case, model = worst.best.case, worst.question.model
        record["witness"] = _written(case.utilities, model) | {"eps": case.eps and list(map(str, case.eps))}


def _restore_worst_case(worst: WorstCase, record: Record) -> None:
    for size in worst.ceilings:
        if known := record["sizes"].get(_name(size)):
            worst.ceilings[size] = _ceiling(known)
    if (stored := record["witness"]) and read_stored(stored, worst.question.model).size in worst.ceilings:
        worst.offer_bound(_measured(worst, stored))
