"""Finding the calls of `sorted` whose result is only ever read at one end, as in `sorted(left, key=value)[0]`.

Whatever is not plainly of that form is left alone, and then the whole order counts.
"""

import dis
from types import CodeType

_STARTS_AN_ARGUMENT = ("LOAD_FAST", "LOAD_GLOBAL", "LOAD_DEREF", "LOAD_CONST", "LOAD_CLOSURE", "BUILD_LIST")
_LOADS_ONE_LOCAL = ("LOAD_FAST", "LOAD_FAST_CHECK", "LOAD_FAST_BORROW")


def ends_read(code: CodeType) -> dict[int, int]:
    """By the offset at which `sorted` is loaded: 0 or -1."""
    steps = [step for step in dis.get_instructions(code) if step.opcode != dis.EXTENDED_ARG]
    found = {}
    for k, step in enumerate(steps):
        is_called = step.opname == "LOAD_GLOBAL" and step.argval == "sorted" and (step.arg or 0) & 1
        if is_called and (after := _after_the_call(steps, k + 1)) and (end := _end(steps, after)) is not None:
            found[step.offset] = end
    return found


def _after_the_call(steps: list[dis.Instruction], start: int) -> int | None:
    """None unless straight code puts arguments above the function on the stack, and then calls it."""
    if not steps[start].opname.startswith(_STARTS_AN_ARGUMENT):
        return None
    depth = 0
    for k, step in enumerate(steps[start:], start):
        if step.opcode in dis.hasjrel or step.opname == "SWAP":
            break
        depth += dis.stack_effect(step.opcode, step.arg)
        if depth < 1 and step.opname != "PRECALL":
            return k + 1 if depth == -1 and step.opname in ("CALL", "CALL_KW") else None
    return None


def _end(steps: list[dis.Instruction], k: int) -> int | None:
    """The value on the stack is read there at once, or put in a local variable that is read nowhere else."""
    if steps[k].opname != "STORE_FAST":
        return _subscript(steps, k)
    ends = {
        _subscript(steps, place + 1) if step.opname in _LOADS_ONE_LOCAL else None
        for place, step in enumerate(steps)
        if "FAST" in step.opname and step.opname != "STORE_FAST"
        if steps[k].argval in (step.argval if isinstance(step.argval, tuple) else (step.argval,))
    }
    return ends.pop() if len(ends) == 1 else None


def _subscript(steps: list[dis.Instruction], k: int) -> int | None:
    index = steps[k].argval
    if steps[k].opname not in ("LOAD_CONST", "LOAD_SMALL_INT") or type(index) is not int or index not in (0, -1):
        return None
    reads = steps[k + 1]
    return index if reads.opname == "BINARY_SUBSCR" or (reads.opname, reads.argrepr) == ("BINARY_OP", "[]") else None
