"""Whether the code at a frame only prints. A utility that becomes text there cannot steer the function."""

import dis
import logging
from functools import cache
from types import CodeType, FrameType

_HARMLESS = frozenset({"str", "repr", "format", "float", "round", "len", "sum", "min", "max", "sorted", "list"})
_LEVELS = frozenset({"debug", "info", "warning", "error"})


def only_prints(frame: FrameType) -> bool:
    for start, end, callee, helpers in _discarded_calls(frame.f_code):
        if start <= frame.f_lasti < end and not helpers & frame.f_globals.keys():
            target = frame.f_globals.get(callee[0], print if callee[0] == "print" else None)
            logs = (target is logging or isinstance(target, logging.Logger)) and callee[1] in _LEVELS
            return target is print or logs
    return False


@cache
def _discarded_calls(code: CodeType) -> list[tuple[int, int, tuple[str, str], frozenset[str]]]:
    """Each statement that calls a global and has no other effect: its span, its first names, the built-ins in it."""
    steps = [step for step in dis.get_instructions(code) if step.opname not in ("PUSH_NULL", "EXTENDED_ARG", "NOP")]
    starts = [step.positions and (step.positions.lineno, step.positions.col_offset) for step in steps]
    # A call's position starts where that of its callee does.
    callees = {k: starts.index(starts[k]) for k, step in enumerate(steps) if _is_call(step)}
    found = []
    for last, first in callees.items():
        inner = [steps[callees[k]] for k in callees if first < k < last]
        helpers = frozenset(step.argval for step in inner if step.opname == "LOAD_GLOBAL")
        words = {x for step in steps[first:last] for x in (step.argval, *_keywords(code, step)) if isinstance(x, str)}
        if (
            (steps[first].opname, steps[last + 1].opname) == ("LOAD_GLOBAL", "POP_TOP")
            and all(step.opname in ("LOAD_GLOBAL", "LOAD_CONST") for step in inner)
            and helpers <= _HARMLESS
            and not any(step.opname.startswith(("STORE_", "YIELD", "MAKE_FUNCTION")) for step in steps[first:last])
            and ("file" not in words or words & {"stderr", "stdout"})
        ):
            found.append(
                (steps[first].offset, steps[last + 1].offset, (steps[first].argval, steps[first + 1].argval), helpers)
            )
    return found


def _is_call(step: dis.Instruction) -> bool:
    return step.opname in ("CALL", "CALL_KW", "CALL_FUNCTION_EX")


def _keywords(code: CodeType, step: dis.Instruction) -> tuple[object, ...]:
    constant = code.co_consts[step.arg or 0] if step.opname in ("KW_NAMES", "LOAD_CONST") else ()
    return constant if isinstance(constant, tuple) else ()
