"""What a hunt has finished, kept in a file so that a later hunt goes on from there."""

import copy
import hashlib
import json
import math
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from fractions import Fraction
from pathlib import Path
from typing import Any, cast

from checker.deciding import mechanism_tasks, tasks
from checker.deciding.best_possible import BestPossible
from checker.deciding.impossibilities import Impossibility
from checker.deciding.searches import Shapes, SmallTables
from checker.deciding.settings import Allowance
from checker.deciding.survey import Survey
from checker.deciding.worst_cases import WorstCase
from checker.engines.budget import Deadline, GaveUpError
from checker.engines.one_size import shortcuts
from checker.engines.optimising.bounds import Bound
from checker.engines.outcomes import Impossible, Possible
from checker.engines.question import Question
from checker.engines.search.shapes.catalogue import shapes_at
from checker.kernel.witness import Witness
from checker.language.claims import read_supremum
from checker.language.demands import Demand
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
_OF_MECHANISMS = "families", "demands"  # further keys of a record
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
        key, restore, write = _filing(work)
        self._records |= self._read()
        record = copy.deepcopy(self._records.get(key, _NOTHING))
        with self._understood():
            restore(work, record)
        written = ""

        def save() -> None:
            nonlocal written
            write(work, record)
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
                    more = _united(*({k: x[k] for k in _OF_MECHANISMS if k in x} for x in (ours, theirs)))
                    self._records = records = records | {key: more | {"sizes": sizes, "witness": witness}}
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


def _united(ours: Any, theirs: Any) -> Any:
    """Key by key. Where they differ, ours counts."""
    if isinstance(ours, dict) and isinstance(theirs, dict):
        return theirs | {key: _united(value, theirs.get(key)) for key, value in ours.items()}
    return theirs if ours is None else ours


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
        scans = [x for each in tried for x in each.get("tables", {}).items()]
        furthest_last = sorted(scans, key=lambda x: (not x[1]["next"], x[1]["next"], x[1]["seconds"]))
        joined["shapes"]["tables"] = dict(furthest_last)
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


def _filing(work: Survey) -> tuple[str, Callable[[Any, Record], None], Callable[[Any, Record], None]]:
    """The key of its record, how to restore it from that, and how to record it."""
    if isinstance(work, Impossibility):
        return _key_of_a_demand(work.demand, work.question), _restore_impossibility, _record_impossibility
    if isinstance(work, BestPossible):
        return _key_of_a_demand(work.demand, work.question), _restore_best_possible, _record_best_possible
    if isinstance(work, WorstCase):
        return _key(work.question, "worst case"), _restore_worst_case, _record_worst_case
    return _key(work.question, "survey"), _restore_survey, _record_survey


def _key_of_a_demand(demand: Demand, question: Question) -> str:
    powers = demand.randomized, demand.online, demand.partial
    return _digest([_key(question, "mechanisms"), store(demand.statement), powers])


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


def _scope_of(work: Impossibility | BestPossible) -> str:
    """Where one mechanism ties sizes together, what is known of a size holds only among the same others."""
    is_linked = work.demand.online or any(problem.views for problem in work.demand.asked_of)
    return " ".join(sorted(f"{n or 'any'}x{m or 'any'}" for n, m in work.demand.scope)) if is_linked else "any scope"


def _progress(work: Impossibility) -> Record:
    """A position is kept as text, so that two are never mixed."""
    known: Record = {
        "positions": {name: json.dumps(position) for name, position in work.positions.items()},
        "possible": {" ".join(map(_name, each.sizes)): each.how for each in work.possible},
    }
    if work.one_table:
        _record_survey(work.one_table, known.setdefault("one_table", copy.deepcopy(_NOTHING)))
    return known


def _restore_progress(work: Impossibility, known: Record) -> None:
    work.positions |= {name: json.loads(text) for name, text in known["positions"].items()}
    for names, how in known["possible"].items():
        if sizes := tuple(size for size in work.sizes if _name(size) in names.split()):
            work.possible.append(Possible(sizes=sizes, how=str(how)))
    if work.one_table:
        _restore_survey(work.one_table, known["one_table"])
        if witness := work.one_table.witness:
            work.family = Impossible((witness.utilities,))


def _record_family(record: Record, tables: Sequence[Entries], model: Model, **more: Any) -> None:
    family = {"tables": [_written(rows, model) for rows in tables], **more}
    record.setdefault("families", {})[_digest(family)[:16]] = family


def _tables_in_scope(family: Record, demand: Demand) -> list[Entries]:
    """None at all if one is of another size."""
    cases = [read_stored(stored | {"eps": family.get("eps")}, demand.model) for stored in family["tables"]]
    return [case.utilities for case in cases] if all(demand.covers(case.size) for case in cases) else []


def _record_impossibility(work: Impossibility, record: Record) -> None:
    record.setdefault("demands", {}).setdefault(_scope_of(work), {})["statement"] = _progress(work)
    if work.family and not work.one_table:
        _record_family(record, work.family.tables, work.demand.model)


def _restore_impossibility(work: Impossibility, record: Record) -> None:
    if known := record.get("demands", {}).get(_scope_of(work)):
        _restore_progress(work, known["statement"])
    families = (_tables_in_scope(family, work.demand) for family in record.get("families", {}).values())
    for tables in sorted(filter(None, families), key=lambda tables: max(len(x) ** len(x[0]) for x in tables)):
        with suppress(GaveUpError):  # it counts only if the kernel accepts it again
            if family := _allowance(work).run("confirming", mechanism_tasks.accept, work.demand, tables):
                used = [Size(len(rows), len(rows[0])) for rows in tables]
                holding = (size for size in work.sizes if all(each.within(size) for each in used))
                work.family, work.family_size = family, next(holding, work.sizes[-1])
                return


def _record_best_possible(work: BestPossible, record: Record) -> None:
    """A limit that a family rules out is of no more use, as the best family does so too."""
    asked = record.setdefault("demands", {}).setdefault(_scope_of(work), {})
    asked |= {f"{relation} {bound}": _progress(x) for (relation, bound), x in work.asked.items() if not x.family}
    if best := work.best:
        eps = best.eps and list(map(str, best.eps))
        _record_family(record, best.tables, work.demand.model, value=str(best.value), eps=eps)


def _restore_best_possible(work: BestPossible, record: Record) -> None:
    families = [(_bound(x["value"]), _tables_in_scope(x, work.demand)) for x in record.get("families", {}).values()]
    for value, tables in sorted(families, key=lambda family: family[0], reverse=True):
        if tables and value > work.floor:
            work.measure(tables, value)  # which has the kernel accept it again
    for limit, known in record.get("demands", {}).get(_scope_of(work), {}).items():
        relation, bound = limit.split(" ", 1)
        if _bound(bound) >= work.floor:
            _restore_progress(work.ask("<" if relation == "<" else "<=", _bound(bound)), known)


def _bound(text: str) -> Fraction | float:
    if (bound := read_supremum(text)) is None:
        raise ValueError("a bound is missing")
    return bound
