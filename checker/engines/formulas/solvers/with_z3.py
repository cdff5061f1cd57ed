"""Z3 as a solver. Only `unsat` proves anything."""

import gc
import math
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from fractions import Fraction
from typing import Any

import z3

from checker.engines.budget import OUT_OF_TIME, Budget, GaveUpError, spend

NAME, HAS_DIFFERENCE_LOGIC = "Z3", True
PACE = 1
# No one procedure wins on nonlinear formulas, so several take turns.
METHODS = {"QF_LRA": ["smt"], "QF_NRA": ["smt", "qfnra-nlsat"], "LRA": ["qsat", "smt"], "NRA": ["nlqsat", "smt"]}
_RUNNING: dict[str, dict[str, float]] = {  # solvers that take more formulas later, with the options that measured best
    "incremental": {"arith.solver": 2, "arith.propagate_eqs": False, "restart_strategy": 0, "restart_factor": 1.5},
    "branching": {"arith.solver": 2, "relevancy": 2, "phase_selection": 0},  # for many if-then-else terms
    # Bound propagation would use lemmas that it never reports.
    "listening": {"arith.propagate_eqs": False, "arith.propagation_mode": 0},
    "cores": {"arith.solver": 2},
    "difference": {"arith.solver": 1},
}
# How much Z3's own count of its work rises in one unit of ours.
_RATES = {"QF_IDL": 6e6, "QF_LRA": 3e6, "QF_NRA": 6e5, "LRA": 2e6, "NRA": 1e6, "choosing": 8e6, "incremental": 9e6}
_WORK_TO_START, _WORK_TO_ASK, _WORK_FOR_A_CHARACTER = 0.002, 0.0003, 1e-7
_STOPPED = "timeout", "cancel", "resource", "interrupt"
_STALLED = 4  # seconds of processor time for a unit of work
_BYTES_BETWEEN_COLLECTIONS = 400 << 20
z3.set_param("memory_max_size", 4096)
_held = 0  # the least that Z3 has held since the last collection


def _free_old_contexts() -> None:
    """Python sees a context as a small object, so those in garbage could fill Z3's memory before it collects them."""
    global _held
    if (now := z3.Z3_get_estimated_alloc_size()) > _held + _BYTES_BETWEEN_COLLECTIONS:
        gc.collect()
        _held = z3.Z3_get_estimated_alloc_size()
    _held = min(_held, now)


def _limit(amount: float) -> int:
    """As Z3 takes it, to which 0 is no limit."""
    return int(amount) + 1 if amount < 2**32 - 2 else 0


class Solver:
    def __init__(self, logic: str, method: str, seed: int) -> None:
        self._rate, self._count, self._may_stall = _RATES.get(method) or _RATES[logic], 0, logic.endswith("NRA")
        spend(_WORK_TO_START)
        _free_old_contexts()
        context = z3.Context()  # a fresh one, so that an answer does not depend on earlier questions
        if method == "choosing":  # it takes more formulas later too, and measured best where flags choose the terms
            self._solver = z3.Solver(ctx=context)
            self._solver.set(random_seed=seed)
            return
        if method in _RUNNING:
            self._solver = z3.SimpleSolver(context)
            for option, value in {
                "auto_config": False,
                "relevancy": 0,
                "random_seed": seed,
                **_RUNNING[method],
            }.items():
                self._solver.set(option, value)
            return
        seeded = {"smt": {"random_seed": seed}, "qfnra-nlsat": {"seed": seed, "shuffle_vars": seed > 0}}.get(method, {})
        last = z3.With(z3.Tactic(method, context), **seeded)
        self._solver = z3.Then("simplify", "propagate-values", "solve-eqs", last, ctx=context).solver()

    def listen(self, hear: Callable[[Any, Any, Any], None]) -> object:
        """It is called with each clause that Z3 learns, for as long as the result is kept."""
        return z3.OnClause(self._solver, hear)

    @contextmanager
    def trying(self, lasting: str) -> Iterator[None]:
        """Add this text for good, and forget whatever is added inside."""
        self._solver.from_string(lasting)
        self._solver.push()
        try:
            yield
        finally:
            self._solver.pop()

    @contextmanager
    def _watched(self, work: float) -> Iterator[None]:
        """With algebraic numbers Z3 can all but stop counting. A limit on processor time ends that."""
        limit, done = time.process_time() + _STALLED * (work + 0.1), threading.Event()

        def watch() -> None:
            while not done.wait(0.05):
                if time.process_time() > limit:
                    self._solver.ctx.interrupt()

        (watcher := threading.Thread(target=watch, daemon=True)).start()
        try:
            yield
        finally:
            done.set()
            watcher.join()

    def core(self, text: str, flags: list[str], budget: Budget) -> list[str] | None:
        """Those of the flags that cannot all be true, once the text is added. None if they can."""
        if self.check(text, budget, [z3.Bool(flag, self._solver.ctx) for flag in flags]):
            return None
        needed = {flag.decl().name() for flag in self._solver.unsat_core()}
        return [flag for flag in flags if flag in needed]

    def check(self, text: str, budget: Budget, assumptions: Sequence[Any] = ()) -> bool:
        """Whether there is a model, once the text is added."""
        spend(_WORK_TO_ASK + _WORK_FOR_A_CHARACTER * len(text))
        steps, milliseconds = budget.left * self._rate, 1000 * budget.deadline.left
        try:
            self._solver.set(rlimit=_limit(steps), timeout=_limit(milliseconds))
            self._solver.from_string(text)
            with self._watched(budget.left) if self._may_stall else nullcontext():
                answer = self._solver.check(*assumptions)
            before, self._count = self._count, self._solver.statistics().get_key_value("rlimit count")
        except z3.Z3Exception as error:
            raise GaveUpError(f"Z3 stopped: {error}") from None
        spent = (self._count - before) % 2**32 / self._rate
        if answer == z3.unknown:
            reason = self._solver.reason_unknown()
            was_stopped = spent >= budget.left or any(word in reason for word in _STOPPED)
            # A stall counts in full, so that what follows does not depend on just when it was ended.
            spend(budget.left if was_stopped and budget.left < math.inf else spent)
            raise GaveUpError(OUT_OF_TIME if was_stopped else f"Z3 gave up: {reason}")
        spend(spent)
        return bool(answer == z3.sat)

    def values(self, names: list[str]) -> list[tuple[Fraction, bool]]:
        """Each value, and whether it had to be rounded."""
        model, found = self._solver.model(), []
        for name in names:
            value = self._value(model, name, z3.Z3_mk_real_sort)
            if z3.Z3_is_numeral_ast(model.ctx.ref(), value.ast):
                found.append((Fraction(z3.Z3_get_numeral_string(model.ctx.ref(), value.ast)), False))
            elif z3.Z3_is_algebraic_number(model.ctx.ref(), value.ast):
                found.append((Fraction(z3.AlgebraicNumRef(value.ast, model.ctx).approx(30).as_string()), True))
            else:
                raise GaveUpError("Z3 returned a value that is not a number")
        return found

    def truths(self, names: list[str]) -> list[bool]:
        model = self._solver.model()
        values = (self._value(model, name, z3.Z3_mk_bool_sort) for name in names)
        return [z3.Z3_get_bool_value(model.ctx.ref(), value.ast) == z3.Z3_L_TRUE for value in values]

    @staticmethod
    def _value(model: Any, name: str, sort: Any) -> Any:
        """By the C interface, which is several times as quick as `model.eval`."""
        context, result = model.ctx.ref(), (z3.Ast * 1)()
        constant = z3.AstRef(z3.Z3_mk_const(context, z3.Z3_mk_string_symbol(context, name), sort(context)), model.ctx)
        if not z3.Z3_model_eval(context, model.model, constant.ast, True, result):
            raise GaveUpError("Z3 returned no value for an unknown")
        return z3.AstRef(result[0], model.ctx)
