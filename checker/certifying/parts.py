"""Listing a certificate's obligations, and finding or checking the part that meets one. These run in a worker."""

import gzip
import io
import json
import os
import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from checker.certifying.check import (
    OF_REALS,
    Certificate,
    Formulas,
    Gap,
    Meaning,
    Model,
    Obligation,
    Report,
    Unreadable,
    Wrong,
    meet,
    walk,
)
from checker.engines.budget import Budget, GaveUpError
from checker.language.runs import Recorded
from checker.language.scope import Size

_MOST_BYTES_INLINE = 20_000


class Task(NamedTuple):
    """An obligation, without its statement."""

    name: str
    size: Size
    table: Any
    may_choose: str
    is_needed: bool

    @property
    def what(self) -> str:
        """Its name without the size."""
        return self.name.removesuffix(f" at {self.size.agents}x{self.size.items}")


class Outline(NamedTuple):
    tasks: list[Task]
    report: Report  # of all that is no obligation

    def gaps(self, failed: Mapping[str, str]) -> list[str]:
        """What the verdict rests on and is not checked, given why each task that failed did so."""
        places: dict[tuple[str, str], list[str]] = {}
        for task in self.tasks:
            if task.is_needed and task.name in failed:
                places.setdefault((task.what, failed[task.name]), []).append(task.name.removeprefix(task.what))
        joined = {
            key: ",".join([first, *(x.removeprefix(" at") for x in rest)]) for key, (first, *rest) in places.items()
        }
        return self.report.gaps + [f"that {what}{where} ({why})" for (what, why), where in joined.items()]


class Hints(NamedTuple):
    chosen: dict[str, Any] | None  # the table or the eps, where an obligation leaves one to choose
    programs: Mapping[str, Recorded]


class Stored(NamedTuple):
    part: dict[str, Any]
    packed: bytes = b""  # the file that the part names


class Refusal(NamedTuple):
    """check.py would exit with 1 or 2."""

    is_wrong: bool
    reason: str


class _Listed(Certificate):
    """Its obligations are set aside, so `checked` does only the rest."""

    def obligations(self) -> Iterator[Obligation]:
        self.listed = {each.name: each for each in super().obligations()}
        return iter(())


@lru_cache(maxsize=1)
def _read(text: str) -> _Listed:
    certificate = _Listed(json.loads(text))
    certificate.checked(Path())
    return certificate


def refusing(task: Callable[..., Any], arguments: tuple[Any, ...], budget: Budget) -> Any:
    """What the task returns, or else check.py's refusal. Raises GaveUpError for a gap."""
    try:
        return task(*arguments, budget)
    except Gap as gap:
        raise GaveUpError(str(gap)) from None
    except (Wrong, Unreadable) as error:
        return Refusal(isinstance(error, Wrong), str(error))


@contextmanager
def _reading() -> Iterator[None]:
    try:
        yield
    except (Wrong, Unreadable, Gap, MemoryError):
        raise
    except Exception as error:
        raise Unreadable(f"a field is missing or malformed ({error!a:.200})") from None


@contextmanager
def _counted(budget: Budget) -> Iterator[None]:
    """check.py counts no work, so its two busiest methods are made to, for a while."""

    def ticking(method: Callable[..., Any]) -> Callable[..., Any]:
        def counted(*arguments: Any) -> Any:
            budget.tick()
            return method(*arguments)

        return counted

    busiest: dict[type, Callable[..., Any]] = {Meaning: Meaning.binding, Formulas: Formulas.polynomial}
    try:
        for owner, method in busiest.items():
            setattr(owner, method.__name__, ticking(method))
        yield
    finally:
        for owner, method in busiest.items():
            setattr(owner, method.__name__, method)


def outline(text: str, budget: Budget) -> Outline:
    with _reading():
        certificate = _read(text)
    listed = certificate.listed.values()
    return Outline(
        [Task(x.name, Size(*x.size), x.table, x.may_choose, x.is_needed) for x in listed], certificate.report
    )


def check_part(text: str, name: str, folder: Path, budget: Budget) -> None:
    with _reading():
        certificate = _read(text)
        meet(certificate.listed[name], certificate.model, certificate.proof["parts"].get(name, {}), folder)


def find_part(text: str, name: str, hints: Hints, file: str, work: float, budget: Budget) -> Stored:
    """It has passed check.py's check, in the very form in which it is stored. `work` is for the search alone."""
    obligation, model = _read(text).listed[name], _read(text).model
    if obligation.table is not None and not any(node.op in OF_REALS for node in walk(obligation.bad, {})):
        with _counted(budget), suppress(Gap):
            meet(obligation, model, {}, Path())
            return Stored({})
    with _counted(search := budget.part(work)):
        stored = _proved(obligation, model, hints, file, search)
    with tempfile.TemporaryDirectory(dir=os.environ.get("CHECKER_SCRATCH")) as folder:
        Path(folder, file).write_bytes(stored.packed)
        meet(obligation, model, json.loads(json.dumps(stored.part)), Path(folder))
    return stored


def _proved(obligation: Obligation, model: Model, hints: Hints, file: str, budget: Budget) -> Stored:
    from checker.certifying.proving import NotSoError, prove  # replay does without Z3

    try:
        rules, steps = prove(obligation, model, budget, hints.chosen, hints.programs)
    except NotSoError:
        raise Wrong("it is not so") from None
    with gzip.GzipFile(fileobj=(packed := io.BytesIO()), mode="wb", compresslevel=4, mtime=0) as stream:
        for step in steps:
            budget.tick()
            stream.write(json.dumps(step, separators=(",", ":")).encode() + b"\n")
        length = stream.tell()
    if length > _MOST_BYTES_INLINE:
        return Stored(rules | {"file": file}, packed.getvalue())
    return Stored(rules | {"steps": list(map(json.loads, gzip.decompress(packed.getvalue()).splitlines()))})
