"""Checking a finished derivation. Each line must follow from just the lines and the laws that it cites."""

from collections.abc import Iterator
from typing import NamedTuple

from checker.arguments.derivation import Derivation, Line
from checker.arguments.judge import Judge
from checker.arguments.trimming import all_lines, cited_by, names_in
from checker.engines.any_size.reasons import Reason
from checker.engines.budget import GaveUpError
from checker.engines.formulas.formulas import FALSE, Formula


class _Inference(NamedTuple):
    line: Line | None  # None at the end of a case, and for the split into cases
    cited: list[Line]
    laws: list[Reason]
    granted: list[Formula]  # the premises under which the names so far were chosen
    conclusion: Formula


def check(judge: Judge, derivation: Derivation) -> None:
    """Raises GaveUpError. On the way, each line loses the conjuncts that nothing uses."""
    inferences = list(_inferences(judge, derivation, [], []))
    if not all(_follows(judge, each) for each in inferences):
        raise GaveUpError("the solver did not confirm one of its steps")
    for line in reversed([x for x in all_lines(derivation) if x.kind in ("rule", "consequence")]):
        uses = [each for each in inferences if line in each.cited]
        for part in sorted(judge.f.asserted(line.says)) if uses else ():
            whole, others = line.says, judge.f.asserted(line.says) - {part}
            if others and judge.f.kind(part) not in ("owns", "is_owned", "contains"):
                line.says = judge.f.all(others)
                if not all(_follows(judge, each) for each in uses):
                    line.says = whole


def _inferences(
    judge: Judge, derivation: Derivation, before: list[Line], granted: list[Formula]
) -> Iterator[_Inference]:
    f, before = judge.f, list(before)

    def earlier(lines: list[Line]) -> list[Line]:
        if not all(line in before for line in lines):
            raise GaveUpError("a step cites a line that is not before it")
        return lines

    for line in derivation.lines:
        cited, inherited = earlier(cited_by(line)), line.source.settled if line.source else {}
        needs = [truth * x for x, truth in line.settled.items() if inherited.get(x) != truth]
        if line.kind in ("rule", "consequence"):
            needs += [line.rule.premise] if line.kind == "rule" and line.rule else []
            yield _Inference(line, cited, line.support.laws, granted, line.says)
        yield _Inference(None, cited, line.support.laws, granted, f.all(needs))
        before.append(line)
        if not {name for x in before for name in x.names}.issuperset(names_in(f, line)):
            raise GaveUpError("a step speaks of a member before it is named")
        granted = [*granted, *(name.counts for name in line.names if line.kind == "rule")]
    if end := derivation.contradiction:
        yield _Inference(None, earlier(end.lines), end.laws, granted, FALSE)
    else:
        cited = earlier([derivation.alternatives] if derivation.alternatives else [])
        yield _Inference(None, cited, [], granted, f.any(case.lines[0].says for case in derivation.cases))
    for case in derivation.cases:
        yield from _inferences(judge, case, before, granted)


def _follows(judge: Judge, inference: _Inference) -> bool:
    line, cited, laws, granted, conclusion = inference
    applied = [line.rule.fact.formula] if line and line.kind == "rule" and line.rule else []
    return judge.contradict([*(x.says for x in cited), *applied, *granted, -(line.says if line else conclusion)], laws)
