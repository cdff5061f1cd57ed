"""A user's function as the tree holds it."""

import io
import os
import secrets
import sys
import traceback
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from fractions import Fraction
from functools import cached_property, lru_cache, partial
from typing import Any, NamedTuple

from gmpy2 import mpq

from checker.language.errors import ClaimError, Location
from checker.language.exact import Rows
from checker.language.models import ANY, GOODS, Model
from checker.language.rows import mapped, numbers_of, weight_of, weighted
from checker.language.runs import Recorded, Run
from checker.language.terms import UndefinedError
from checker.programs import calling, packing
from checker.programs.arguments import Parameters
from checker.programs.bundles import BadResultError
from checker.programs.copying import Copier
from checker.programs.draws import Draws
from checker.programs.freezing import Frozen
from checker.programs.guarding import Guarded, with_its_way_noted
from checker.programs.lotteries import Result, over_all_draws, read_result
from checker.programs.standins import Field, fractions_of_stand_ins
from checker.programs.watching import Escape, Notice, Watch

_SAMPLES = 8  # calls on one table, if the function may vary
_GUARDED_SECONDS = 60
_MOST_REMEMBERED = 20_000
Tick = Callable[[], None]


class ProgramError(UndefinedError):
    """The function raised, did not finish, or returned something that is no allocation or lottery."""


class _Copies(NamedTuple):
    plain: Any  # it gives every result on a table
    noting: Any  # the same, but for noting the way that it takes
    guarded: Guarded  # it shows that a way uses only what is known
    has_reordered_a_set: bool


class Program(Recorded):
    """The guarded copy speaks for the function only where it takes the way of an unguarded one, to the same result."""

    patience = 1.0  # what part of the time limit a call gets

    def __init__(
        self, source: Frozen | bytes, name: str, where: Location, folder: str, token: str = "", unlike: str = ""
    ) -> None:
        super().__init__(name, {})
        self._unlike = unlike
        self._source, self.where, self.folder = source, where, folder
        self.is_in_worker, self.token = bool(token), token or secrets.token_hex()
        self._runs: dict[tuple[Model, Rows], Run] = {}
        self._kept_state: Notice | None = None
        self._edition = 0

    def __reduce__(self) -> tuple[Any, ...]:
        self._catch_up()
        return _unpacked, (self._packed, self.name, self.where, self.folder, self.token, self._unlike)

    def _catch_up(self) -> None:
        """A helper that was missing may have been defined by now."""
        if isinstance(self._source, Frozen):
            self._source.function()
            self._unlike = self._source.unlike
            if self._edition != self._source.edition:
                self._edition, self._runs, self._kept_state = self._source.edition, {}, None
                for name in ("_packed", "_copies", "_callable"):
                    vars(self).pop(name, None)

    def callable(self) -> Any:
        """A copy for the user to call, so that what her calls leave behind changes no claim."""
        self._catch_up()
        return self._callable

    def _copy(self) -> tuple[Any, packing.Unpacker]:
        if isinstance(self._source, bytes):
            return (loader := packing.Unpacker(io.BytesIO(self._source))).load(), loader
        return (copier := Copier()).copy(self._source.function(), self.name), copier.loader

    @cached_property
    def _callable(self) -> Any:
        return self._copy()[0]

    @cached_property
    def _packed(self) -> bytes:
        if isinstance(self._source, bytes):
            return self._source
        function = self._source.function()
        try:
            return packing.pack(function)
        except Exception as error:
            what = next(iter(self._source.failures), "something")
            message = f"{self.name} uses {what}, which cannot be sent to a worker ({error}); create it in the function"
            raise ClaimError(message, self.where) from None

    @cached_property
    def _copies(self) -> _Copies:
        plain, loader = self._copy()
        guarded = Guarded(plain, self.name, self.where)
        return _Copies(plain, with_its_way_noted(plain, self.name), guarded, loader.has_reordered_a_set)

    @cached_property
    def _parameters(self) -> Parameters:
        return Parameters(self._copies.plain)

    def call(
        self, rows: Sequence[Sequence[Any]], model: Model, tick: Tick, seconds: float = 0
    ) -> tuple[Result | None, int]:
        """Its result over all draws, and the way that it took. Any weights in the rows add up to 1.

        Raises ProgramError. The result is None if the draws are too many.
        """
        with Watch(self.where.file, is_guarded=False) as watch, suppress(Escape):
            return over_all_draws(partial(self._call, self._copies.noting, rows, model, tick, seconds)), watch.way
        return None, watch.way

    def _call(
        self,
        function: Any,
        rows: Sequence[Sequence[Any]],
        model: Model,
        tick: Tick,
        seconds: float,
        draws: Draws | None,
    ) -> Result:
        """Without `draws`, they are left to chance."""
        seconds = seconds or self.patience * max(1.0, (len(rows) * len(rows[0]) / 10) ** 2)
        contained: AbstractContextManager[None] = nullcontext()
        if self.is_in_worker:
            contained = calling.contained(self.where.file, seconds, tick)
        if draws and draws.were_made:
            tick()  # many short calls never meet the timer
        packing.clear_caches()
        call = partial(self._parameters.call, function, rows, model)
        try:
            with draws.dealt() if draws else nullcontext(), contained:
                return self._result(call, rows)
        except calling.OverrunError as overrun:
            message = f"{self.name} did not finish within the limit of {seconds:g} s; look for an endless loop"
            raise ProgramError(message, overrun.where or self.where) from None

    def _result(self, call: Callable[[], Any], rows: Sequence[Sequence[Any]]) -> Result:
        try:
            return read_result(call(), len(rows), len(rows[0]))
        except BadResultError as error:
            raise ProgramError(f"{self.name} {error}", self.where) from None
        except (Exception, SystemExit) as error:
            frames = traceback.walk_tb(error.__traceback__)
            lines = [line for frame, line in frames if frame.f_code.co_filename == self.where.file]
            cause = f"{type(error).__name__}: {str(error)[:200]}".removesuffix(": ")
            message = f"{self.name} raised {cause}; correct it, or exclude such tables with assume="
            raise ProgramError(message, self.where._replace(line=lines[-1]) if lines else self.where) from None

    def _call_guarded(
        self, rows: Sequence[Sequence[Any]], model: Model, watch: Watch, tick: Tick, seconds: float, draws: Draws
    ) -> Result | None:
        """None if the run escaped, or if any run has kept state. The watch then says how."""
        guarded, result = self._copies.guarded, None
        watch.notice = watch.notice or self._unfaithful() or guarded.refusal or self._kept_state
        if not watch.notice:
            try:
                with watch, suppress(Escape):
                    result = self._call(guarded.function, rows, model, tick, seconds, draws)
            finally:
                self._kept_state = guarded.change()
        watch.notice = watch.notice or self._kept_state
        return None if watch.notice else result

    def _unfaithful(self) -> Notice | None:
        return Notice(self.where, f"uses {self._unlike}, whose copy differs from it") if self._unlike else None

    def call_on_stand_ins(
        self, rows: Sequence[Sequence[Any]], model: Model, field: Field, tick: Tick, seconds: float
    ) -> Result | None:
        """None if the run escaped, which the field's watch then describes."""
        rows, field.watch.way = [mapped(row, field.stand_in) for row in rows], 0
        with fractions_of_stand_ins():
            return over_all_draws(partial(self._call_guarded, rows, model, field.watch, tick, seconds))

    def run(self, rows: Sequence[Sequence[Any]], tick: Tick, model: Model = GOODS) -> Run:
        self._catch_up()
        if model.weights is ANY:
            weights = [mpq(1) if weight is None else weight for weight in map(weight_of, rows)]
            whole = sum(weights[1:], weights[0])
            rows = [weighted(row, weight / whole) for row, weight in zip(rows, weights, strict=True)]
        if varying := [x for row in rows for x in numbers_of(row) if not hasattr(x, "denominator")]:
            return self._run_on_a_family(rows, model, varying[0], tick)
        table = tuple(mapped(row, lambda x: Fraction(int(x.numerator), int(x.denominator))) for row in rows)
        if (model, table) not in self._runs:
            if len(self._runs) > _MOST_REMEMBERED:
                self._runs.clear()
            self._runs[model, table] = self._run_exactly(table, model, tick)
        return self._runs[model, table]

    def _run_exactly(self, table: Rows, model: Model, tick: Tick) -> Run:
        if notice := self._unfaithful():
            return Run((), f"{notice}, so none of its outcomes is known")
        watch = Watch(self.where.file, on_symbols=False)
        seen: list[Result] = []
        if (result := over_all_draws(partial(self._confirmed, table, model, watch, tick, seen))) is not None:
            return _as_run(result, Fraction)
        notice = watch.notice or self._differs()
        if self._copies.has_reordered_a_set:
            return Run((), f"{notice}; one of its sets has no exact copy, so none of its outcomes is known")
        seen += [self._sample(table, model, tick, seed) for seed in range(len(seen), _SAMPLES)]
        outcomes = dict.fromkeys(owners for each in seen for owners in each.chances)
        return Run(tuple(outcomes), f"{notice}, so not all its outcomes are known")

    def _confirmed(
        self, table: Rows, model: Model, watch: Watch, tick: Tick, seen: list[Result], draws: Draws
    ) -> Result | None:
        """The result of these draws, if all copies agree on it. One that needs no draw is added to `seen` anyway."""
        guarded = partial(self._call_guarded, table, model, watch, tick, draws=draws)
        if self._copies.has_reordered_a_set:  # only a guarded run shows that order plays no part
            with suppress(ProgramError):
                guarded(0)
            if watch.notice:
                return None
        result = None
        try:
            with suppress(Escape):  # too many draws, which the guarded run will say
                result = self._sample(table, model, tick, 0, draws)
        except ProgramError:
            if not draws.were_made:
                raise
            with suppress(ProgramError):  # and only that shows that the draws can come out so: it may have set a seed
                guarded(0)
            if not watch.notice:
                raise
        if result and not draws.were_made:
            seen.append(result)
        watch.way = 0
        with suppress(ProgramError, Escape):
            if guarded(_GUARDED_SECONDS) == result and result:
                with Watch(self.where.file, is_guarded=False) as noting:
                    noted = self._call(self._copies.noting, table, model, tick, _GUARDED_SECONDS, draws)
                return result if (noted, noting.way) == (result, watch.way) else None
        return None

    def _sample(self, table: Rows, model: Model, tick: Tick, seed: int, draws: Draws | None = None) -> Result:
        if self.is_in_worker and not (draws and draws.were_made):
            calling.seed(seed)
        return self._call(self._copies.plain, table, model, tick, 0, draws)

    def _differs(self) -> Notice:
        return Notice(self.where, "does not act the same when it is watched")

    def _run_on_a_family(self, rows: Sequence[Sequence[Any]], model: Model, varying: Any, tick: Tick) -> Run:
        field = Field(lambda constant: varying * 0 + mpq(constant), Watch(self.where.file))
        rows, unguarded = [mapped(row, lambda x: varying * 0 + x) for row in rows], None
        try:
            result = self.call_on_stand_ins(rows, model, field, tick, _GUARDED_SECONDS)
        except ProgramError as error:
            return Run((), f"for some ε, {error}")
        if result is not None:
            with fractions_of_stand_ins(), suppress(ProgramError, Escape):
                unguarded = self.call([mapped(row, field.stand_in) for row in rows], model, tick, _GUARDED_SECONDS)
        if result is None or unguarded != (result, field.watch.way):
            return Run((), f"{field.watch.notice or self._differs()}, so it cannot be followed for every ε")
        return _as_run(result, field.number)


def _as_run(result: Result, number: Callable[[Fraction], Any]) -> Run:
    chances = tuple(map(number, result.chances.values())) if len(result.chances) > 1 else ()
    return Run(tuple(result.chances), chances=chances, payments=tuple(map(number, result.payments)))


@lru_cache(32)
def _unpacked(packed: bytes, name: str, where: Location, folder: str, token: str, unlike: str) -> Program:
    if os.path.isdir(folder) and folder not in sys.path:
        sys.path.append(folder)  # for an import inside the function
    program = Program(packed, name, where, folder, token, unlike)
    try:
        _ = program._copies
    except Exception as error:
        raise ClaimError(
            f"{name} cannot be loaded in a worker ({error}); install what it imports there", where
        ) from None
    return program
