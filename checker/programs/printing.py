"""Whether the code at a frame only prints. A utility that becomes text there cannot steer the function."""

import dis
import logging
import pprint
import sys
from functools import cache
from types import CodeType, FrameType
from typing import NamedTuple

from checker.programs.calling import Nowhere

_HARMLESS = frozenset({"str", "repr", "format", "float", "round", "len", "sum", "min", "max", "sorted", "list", "map"})
_LEVELS = frozenset({"debug", "info", "warning", "error"})
_COMPREHENSIONS = ("<genexpr>", "<listcomp>", "<dictcomp>")


class _Call(NamedTuple):
    start: int
    end: int  # the offset of the next instruction
    callee: dis.Instruction
    attribute: object
    is_discarded: bool


def only_prints(frame: FrameType) -> bool:
    """A value can only pass outward, so every call around this place must be harmless, and the last one print."""
    around = [call for call in _calls(frame.f_code) if call.start <= frame.f_lasti < call.end]
    if not isinstance(sys.stdout, Nowhere):
        return False
    if frame.f_code.co_name in _COMPREHENSIONS:
        harmless = all(_is_harmless(call, frame) for call in around) and _has_no_effect(frame.f_code, 0, sys.maxsize)
        return harmless and frame.f_back is not None and only_prints(frame.f_back)
    if not around or not all(_is_harmless(call, frame) for call in around[:-1]):
        return False
    start, end, callee, attribute, is_discarded = around[-1]
    target = frame.f_globals.get(callee.argval, print if callee.argval == "print" else None)
    logs = (target is logging or isinstance(target, logging.Logger)) and attribute in _LEVELS
    prints = target is print or target is pprint.pprint or (target is pprint and attribute == "pprint")
    return (
        is_discarded
        and callee.opname == "LOAD_GLOBAL"
        and (prints or logs)
        and _has_no_effect(frame.f_code, start, end)
    )


def _is_harmless(call: _Call, frame: FrameType) -> bool:
    """A built-in, a method of a string, or a comprehension."""
    if call.callee.opname == "LOAD_GLOBAL":
        return call.callee.argval in _HARMLESS and call.callee.argval not in frame.f_globals
    return call.callee.opname in ("LOAD_CONST", "LOAD_CLOSURE")


@cache
def _calls(code: CodeType) -> list[_Call]:
    """The inner ones first."""
    steps = [step for step in dis.get_instructions(code) if step.opname not in ("PUSH_NULL", "EXTENDED_ARG", "NOP")]
    starts = [step.positions and (step.positions.lineno, step.positions.col_offset) for step in steps]
    found = []
    for k, step in enumerate(steps):
        if step.opname in ("CALL", "CALL_KW", "CALL_FUNCTION_EX"):
            first, after = starts.index(starts[k]), steps[k + 1]  # a call's position starts where its callee's does
            found.append(
                _Call(
                    steps[first].offset, after.offset, steps[first], steps[first + 1].argval, after.opname == "POP_TOP"
                )
            )
    return found


@cache
def _has_no_effect(code: CodeType, start: int, end: int) -> bool:
    """It assigns nothing, names no file of its own, and could not divide by a rounded value."""
    steps = [step for step in dis.get_instructions(code) if start <= step.offset < end]
    keywords = (code.co_consts[step.arg or 0] for step in steps if step.opname in ("KW_NAMES", "LOAD_CONST"))
    words = {step.argval for step in steps if isinstance(step.argval, str)}
    words |= {word for each in keywords if isinstance(each, tuple) for word in each if isinstance(word, str)}
    assigns = any(x.opname == "COPY" and y.opname.startswith("STORE_") for x, y in zip(steps, steps[1:], strict=False))
    divides = any(step.opname == "BINARY_OP" and step.argrepr in ("/", "//", "%", "**") for step in steps)
    elsewhere = words & {"file", "stream"} and not words & {"stderr", "stdout"}
    return not (assigns or elsewhere or (divides and words & {"float", "round"}))
