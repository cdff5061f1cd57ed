"""A derivation without the lines and the cases that its contradictions do not need."""

from collections.abc import Iterator

from checker.arguments.derivation import Derivation, Line
from checker.arguments.simplifying import chosen_names
from checker.engines.any_size.logic import Name
from checker.engines.any_size.sums import Sums


def trimmed(f: Sums, derivation: Derivation) -> Derivation:
    return _trimmed(f, derivation)[0]


def _trimmed(f: Sums, derivation: Derivation) -> tuple[Derivation, set[Line | Name]]:
    """And all that it uses."""
    lines, contradiction, _, alternatives = derivation
    needed = set[Line | Name](contradiction.lines if contradiction else ())
    cases = [_trimmed(f, case) for case in derivation.cases]
    for whole, (case, used) in zip(derivation.cases, cases, strict=True):
        if whole.lines[0] not in used:  # it does without its own hypothesis, so it serves for all
            return _trimmed(f, case._replace(lines=lines + case.lines))
    needed.update(*(used for _, used in cases), [alternatives] if alternatives else [])
    kept: list[Line] = []
    for line in reversed(lines):
        if line in needed or not needed.isdisjoint(line.names):
            kept.insert(0, line)
            needed.update([line], cited_by(line), names_in(f, line))
    return Derivation(kept, contradiction, tuple(case for case, _ in cases), alternatives), needed


def cited_by(line: Line) -> list[Line]:
    return [line.source, *line.support.lines] if line.source else line.support.lines


def names_in(f: Sums, line: Line) -> list[Name]:
    """Those that must have been introduced. What is given is said in the claim's terms, which need none."""
    members = [x for x in (line.rule.fact.about[1:] if line.rule else ()) if isinstance(x, Name)]
    spoken_of = [line.shown(f), line.since, *(f.same(x, f.bound(x.sort)) for x in members)]
    return [] if line.kind == "given" else chosen_names(f, spoken_of)


def all_lines(derivation: Derivation) -> Iterator[Line]:
    yield from derivation.lines
    for case in derivation.cases:
        yield from all_lines(case)


def citations(derivation: Derivation) -> Iterator[Line]:
    """Each line, as often as something refers to it."""
    for line in derivation.lines:
        yield from cited_by(line)
    yield from derivation.contradiction.lines if derivation.contradiction else ()
    yield from [derivation.alternatives] if derivation.alternatives else ()
    for case in derivation.cases:
        yield from citations(case)
