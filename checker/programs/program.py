"""A user's function as the tree holds it."""

import os
import pickle
import secrets
import sys
import traceback
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Any

from gmpy2 import mpq

from checker.language.errors import ClaimError, Location
from checker.language.exact import Rows
from checker.language.runs import Owners, Recorded, Run
from checker.language.terms import UndefinedError
from checker.programs import calling, packing
from checker.programs.bundles import BadResultError, read_owners
from checker.programs.standins import Escape, Field, fractions_of_stand_ins
from checker.programs.watching import Notice, Watch

_SAMPLES, _REPEATS = 8, 3  # calls on one table, if it is known to vary and if it runs compiled code
_MOST_REMEMBERED = 20_000
Tick = Callable[[], None]


class ProgramError(UndefinedError):
    """The function raised, did not finish, or returned something that is no allocation."""


class Program(Recorded):
    """In a worker it is a copy, whose calls are contained. In the user's own process it is the function itself."""

    patience = 1.0  # what part of the time limit a call gets

    def __init__(self, function: Any, name: str, where: Location, folder: str, token: str = "") -> None:
        super().__init__(name, {})
        self.function, self.where, self.folder = function, where, folder
        self.is_copy, self.token = bool(token), token or secrets.token_hex()
        self._runs: dict[Rows, Run] = {}
        self._keeps_state = False

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpacked, (self._packed, self.name, self.where, self.folder, self.token)

    @cached_property
    def _packed(self) -> bytes:
        try:
            return packing.pack(self.function)
        except Exception as error:
            message = f"{self.name} uses something that cannot be sent to a worker ({error}); create it in the function"
            raise ClaimError(message, self.where) from None

    def state_notice(self) -> Notice | None:
        """Whether a call has changed what the function uses, so that the next one may differ."""
        if self.is_copy and not self._keeps_state:
            try:
                self._keeps_state = packing.pack(self.function) != self._packed
            except Exception:
                self._keeps_state = True
        return Notice(self.where, "keeps state from one call to the next", True) if self._keeps_state else None

    def call(self, rows: Sequence[Sequence[Any]], tick: Tick, watch: Watch | None, seconds: float = 0) -> Owners:
        """Raises ProgramError."""
        seconds = seconds or self.patience * max(1.0, (len(rows) * len(rows[0]) / 10) ** 2)
        contained: AbstractContextManager[None] = nullcontext()
        if self.is_copy:
            contained = calling.contained(self.where.file, seconds, tick)
            packing.clear_caches()
        try:
            with contained:
                return self._owners(rows, watch)
        except calling.OverrunError as overrun:
            message = f"{self.name} did not finish within the limit of {seconds:g} s; look for an endless loop"
            raise ProgramError(message, overrun.where or self.where) from None
        finally:
            self._keeps_state |= bool(watch and watch.library_changed)

    def _owners(self, rows: Sequence[Sequence[Any]], watch: Watch | None) -> Owners:
        try:
            with watch or nullcontext():
                return read_owners(self.function([list(row) for row in rows]), len(rows), len(rows[0]))
        except BadResultError as error:
            raise ProgramError(f"{self.name} {error}", self.where) from None
        except (Exception, SystemExit) as error:
            frames = traceback.walk_tb(error.__traceback__)
            lines = [line for frame, line in frames if frame.f_code.co_filename == self.where.file]
            cause = f"{type(error).__name__}: {str(error)[:200]}".removesuffix(": ")
            message = f"{self.name} raised {cause}; correct it, or exclude such tables with assume="
            raise ProgramError(message, self.where._replace(line=lines[-1]) if lines else self.where) from None

    def call_on_stand_ins(
        self, rows: Sequence[Sequence[Any]], field: Field, tick: Tick, seconds: float
    ) -> Owners | None:
        """None if the run escaped, which the field's watch then describes."""
        try:
            with fractions_of_stand_ins():
                owners = self.call([[field.stand_in(x) for x in row] for row in rows], tick, field.watch, seconds)
        except Escape:
            return None
        return None if field.watch.notice else owners

    def run(self, rows: Sequence[Sequence[Any]], tick: Tick) -> Run:
        if varying := [x for row in rows for x in row if not hasattr(x, "denominator")]:
            return self._run_on_a_family(rows, varying[0], tick)
        table = tuple(tuple(Fraction(int(x.numerator), int(x.denominator)) for x in row) for row in rows)
        if table not in self._runs:
            if len(self._runs) > _MOST_REMEMBERED or not self.is_copy:
                self._runs.clear()
            self._runs[table] = self._run_exactly(table, tick)
        return self._runs[table]

    def _run_exactly(self, table: Rows, tick: Tick) -> Run:
        watch, outcomes = Watch(self.where.file), list[Owners]()
        for turn in range(_SAMPLES):
            if self.is_copy:
                calling.seed(turn)
            outcomes.append(self.call(table, tick, None if turn else watch))
            notice = watch.notice if watch.notice and watch.notice.varies else self.state_notice()
            if len(set(outcomes)) > 1:
                notice = notice or Notice(self.where, "returned different allocations for one table", True)
            if not notice and turn + 1 >= (_REPEATS if watch.notice else 1):
                return Run((outcomes[0],))
        return Run(tuple(dict.fromkeys(outcomes)), f"{notice}, so not all its outcomes are known")

    def _run_on_a_family(self, rows: Sequence[Sequence[Any]], varying: Any, tick: Tick) -> Run:
        field = Field(lambda constant: varying * 0 + mpq(constant), Watch(self.where.file))
        try:
            owners = self.call_on_stand_ins([[varying * 0 + x for x in row] for row in rows], field, tick, 60)
        except ProgramError as error:
            return Run((), f"for some ε, {error}")
        if notice := field.watch.notice or self.state_notice():
            return Run((), f"{notice}, so it cannot be followed for every ε")
        assert owners is not None
        return Run((owners,))


@lru_cache(32)
def _unpacked(packed: bytes, name: str, where: Location, folder: str, token: str) -> Program:
    if os.path.isdir(folder) and folder not in sys.path:
        sys.path.append(folder)  # for an import inside the function
    try:
        program = Program(pickle.loads(packed), name, where, folder, token)
    except Exception as error:
        raise ClaimError(
            f"{name} cannot be loaded in a worker ({error}); install what it imports there", where
        ) from None
    _ = program._packed  # as it is before any call
    return program
