"""Putting calls into compiled code, which needs no source. Nothing else here knows how bytecode is laid out."""

import dis
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import accumulate
from types import CodeType
from typing import Any, NamedTuple

IS_SUPPORTED = sys.implementation.name == "cpython" and sys.version_info < (3, 15)


class Hook(NamedTuple):
    """A call that takes so many values off the stack. Its result goes there, if it took any."""

    function: Callable[..., Any]
    operands: int = 0


class Added(NamedTuple):
    """An instruction that has no caches and does not jump."""

    name: str
    argument: int = 0


class Global(NamedTuple):
    """In place of an instruction that loads a global: one that loads this instead."""

    name: str


Part = Hook | Added | Global | dis.Instruction
Plan = Callable[[dis.Instruction], list[Part]]


class _Callee:
    """`operands @ callee` is a call that is spelled alike in every version of Python."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function

    def __rmatmul__(self, operands: tuple[Any, ...]) -> Any:
        return self.function(*operands)


_MARK = object()


@dataclass
class _Step:
    opcode: int
    argument: int
    caches: int
    line: int
    target: int | None = None  # of a jump, as an offset in the original

    def encoded(self) -> bytes:
        *high, low = self.argument.to_bytes(max(1, (self.argument.bit_length() + 7) // 8), "big")
        return bytes([*(x for byte in high for x in (dis.EXTENDED_ARG, byte)), self.opcode, low, *[0] * self.caches])


def _with_caches(code: CodeType) -> list[tuple[dis.Instruction, int]]:
    steps = list(dis.get_instructions(code))
    ends = [step.offset for step in steps[1:]] + [len(code.co_code)]
    return [(step, end - step.offset - 2) for step, end in zip(steps, ends, strict=True)]


_MATMUL, _MATMUL_CACHES = next(x for x in _with_caches(compile("a @ b", "", "eval")) if x[0].opname == "BINARY_OP")


def is_rewritten(code: CodeType) -> bool:
    return bool(code.co_consts) and code.co_consts[-1] is _MARK


def rewritten(code: CodeType, planner: Callable[[CodeType], Plan]) -> CodeType:
    """The plan gives what is to stand for each instruction: hooks, and the instruction itself if it stays."""
    constants = [rewritten(x, planner) if isinstance(x, CodeType) else x for x in code.co_consts]
    plan, steps, index = planner(code), list[_Step](), dict[int, int]()
    names = list(code.co_names)
    lines = [line for line, *_ in code.co_positions()]
    for old, caches in _with_caches(code):
        index[old.offset] = len(steps)
        line = next(filter(None, lines[old.offset // 2 :]), code.co_firstlineno)  # some have none of their own
        for part in plan(old) if old.opcode != dis.EXTENDED_ARG else []:
            if isinstance(part, Hook):
                steps.append(_Step(dis.opmap["BUILD_TUPLE"], part.operands, 0, line))
                steps.append(_Step(dis.opmap["LOAD_CONST"], len(constants), 0, line))
                steps.append(_Step(_MATMUL.opcode, _MATMUL.arg or 0, _MATMUL_CACHES, line))
                steps += [] if part.operands else [_Step(dis.opmap["POP_TOP"], 0, 0, line)]
                constants.append(_Callee(part.function))
            elif isinstance(part, Added):
                steps.append(_Step(dis.opmap[part.name], part.argument, 0, line))
            elif isinstance(part, Global):
                steps.append(_Step(old.opcode, len(names) << 1 | (old.arg or 0) & 1, caches, line))
                names.append(part.name)
            else:
                steps.append(
                    _Step(old.opcode, old.arg or 0, caches, line, old.argval if old.opcode in dis.hasjrel else None)
                )
    index[len(code.co_code)] = len(steps)
    starts = _aim_jumps(steps, index)
    return code.replace(
        co_code=b"".join(step.encoded() for step in steps),
        co_consts=(*constants, _MARK),
        co_names=tuple(names),
        co_stacksize=code.co_stacksize + 3,
        co_linetable=bytes(_lines(steps, code.co_firstlineno)),
        co_exceptiontable=bytes(_handlers(code, {offset: starts[k] for offset, k in index.items()})),
    )


def _aim_jumps(steps: list[_Step], index: dict[int, int]) -> list[int]:
    """Where each step starts, in words. A jump that grows moves the others, so this goes on until none does."""
    before = None
    while (starts := [0, *accumulate(len(step.encoded()) // 2 for step in steps)]) != before:
        before = starts
        for step, end in zip(steps, starts[1:], strict=True):
            if step.target is not None:
                step.argument = abs(starts[index[step.target]] - end)
    return starts


def _sextets(number: int) -> list[int]:
    return [number >> shift & 63 for shift in range(0, max(1, number.bit_length()), 6)]


def _continued(sextets: list[int]) -> list[int]:
    return [*(x | 64 for x in sextets[:-1]), sextets[-1]]


def _lines(steps: list[_Step], line: int) -> Iterator[int]:
    """One entry for each word: 0xE8 is a line without columns."""
    for step in steps:
        for _ in range(len(step.encoded()) // 2):
            change, line = step.line - line, step.line
            yield from (0xE8, *_continued(_sextets(2 * abs(change) + (change < 0))))


def _handlers(code: CodeType, moved: dict[int, int]) -> Iterator[int]:
    for start, end, target, depth, lasti in dis.Bytecode(code).exception_entries:  # type: ignore[attr-defined]
        fields = moved[start], moved[end] - moved[start], moved[target], 2 * depth + lasti
        first, *rest = (x for field in fields for x in _continued(_sextets(field)[::-1]))
        yield from (first | 128, *rest)
