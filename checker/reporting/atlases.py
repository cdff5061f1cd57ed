"""An atlas as text and as a diagram."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from checker.deciding.atlas import Atlas
from checker.deciding.results import Result
from checker.language.scope import Span
from checker.reporting import wording

_ANY_AGENTS = "*"
_KEY = f"{_ANY_AGENTS} marks what is also proved for any number of agents"
_KEY_TO_THE_DIAGRAM = (
    f"Solid arrows and {_ANY_AGENTS} are also proved for any number of agents; dashed ones only for these"
)
_WORDS = {"proved": "implies", "unknown": "open"}


def scope(agents: Sequence[int], assumed: Sequence[str]) -> str:
    return ", ".join([wording.sizes([Span(n, None) for n in agents]), *assumed])


def _mark(atlas: Atlas, firsts: Sequence[str], seconds: Sequence[str]) -> str:
    return f" {_ANY_AGENTS}" * all(atlas.for_any_agents(x, y) for x in firsts for y in seconds)


def _equal(atlas: Atlas, names: Sequence[str]) -> str:
    return " = ".join(names) + _mark(atlas, names, names) * (len(names) > 1)


def counterexample(result: Result) -> list[str]:
    """Its rows, with [ ] around each item's utility to its owner."""
    if result.witness is None:
        return [_WORDS.get(result.verdict, result.verdict)]
    owners, table = result.witness.explanation.owners, result.witness.utilities
    widths = [max(len(str(x)) for x in column) + 2 for column in zip(*table, strict=True)]
    return [
        "".join((f"[{x}]" if owners and owners[o] == i else f" {x} ").rjust(widths[o]) for o, x in enumerate(row))
        for i, row in enumerate(table)
    ]


def lines(atlas: Atlas, scope: str) -> Iterator[str]:
    return map(wording.printable, _lines(atlas, scope))


def _lines(atlas: Atlas, scope: str) -> Iterator[str]:
    yield f"For all {wording.UTILITIES} at {scope}:"
    proved = [_equal(atlas, names) for names in atlas.classes if len(names) > 1]
    proved += [f"{x[0]} implies {y[0]}{_mark(atlas, x[:1], y[:1])}" for x, y in atlas.arrows]
    yield from (f"  {line}" for line in proved or ["no implication is proved"])
    yield from [f"{_KEY}. What follows by transitivity is left out."] * bool(proved)
    for verdict, heading in (
        ("unknown", "Open: no counterexample was found, and no proof for any number of items."),
        ("vacuous", "No problem meets the assumption:"),
        ("refuted", "Not implied. Rows are agents, and [ ] marks the owner:"),
    ):
        yield from [f"\n{heading}"] * bool(atlas.pairs(verdict))
        for first, second in atlas.pairs(verdict):
            result = atlas.results[first, second]
            if result.witness:
                rows = " / ".join(" ".join(row.replace("][", "] [").split()) for row in counterexample(result))
                yield f"  {first} without {second}:  {rows}"
            else:
                reached = wording.sizes([*result.coverage.in_general, *result.coverage.proved])
                yield f"  {first} to {second}" + f":  holds at {reached}" * (verdict == "unknown" and bool(reached))


def draw(atlas: Atlas, scope: str, path: Path) -> None:
    from matplotlib.figure import Figure

    from checker.reporting.plotting import save

    count = len(atlas.names)
    figure = Figure(figsize=(max(7, 1.25 * count + 1), 4.5 + 0.6 * count))
    above, below = figure.subplots(2, height_ratios=[4.5, 0.6 * count])
    above.set_title(f"Implications for all {wording.UTILITIES} at {scope}\n{_KEY_TO_THE_DIAGRAM}")
    _diagram(above, atlas)
    below.set_title("The smallest counterexample found to “row implies column”. [ ] marks the owner", pad=28)
    _matrix(below, atlas)
    save(figure, path)


def _diagram(axes: Any, atlas: Atlas) -> None:
    arrows, level = atlas.arrows, dict.fromkeys(atlas.classes, 0)
    for _ in level:
        level.update({y: level[x] + 1 for x, y in arrows if level[y] <= level[x]})
    place: dict[tuple[str, ...], tuple[float, float]] = {}
    for depth in sorted(set(level.values())):
        parents = {
            names: [place[x][0] for x, y in arrows if y == names and x in place]
            for names in level
            if level[names] == depth
        }
        row = sorted(parents, key=lambda names: sum(parents[names]) / max(1, len(parents[names])))
        place.update({names: ((k + 0.5) / len(row), -depth) for k, names in enumerate(row)})
    box = {"boxstyle": "round", "facecolor": "#e8f0fb", "edgecolor": "#456"}
    labels = {
        names: axes.text(*at, _equal(atlas, names), ha="center", va="center", bbox=box) for names, at in place.items()
    }
    width, height = axes.get_position().size * axes.figure.get_size_inches()
    inches = {names: complex(x * width, y * height / (max(level.values()) + 0.8)) for names, (x, y) in place.items()}
    for x, y in arrows:
        others = [inches[names] for names in place if names not in (x, y)]
        bend = f"arc3,rad={_bend(inches[x], inches[y], others)}"
        style = {
            "arrowstyle": "->",
            "linestyle": "solid" if _mark(atlas, x, y) else "dashed",
            "patchA": labels[x],
            "patchB": labels[y],
            "connectionstyle": bend,
            "shrinkA": 6,
            "shrinkB": 6,
        }
        axes.annotate("", place[y], place[x], arrowprops=style)
    axes.set(xlim=(0, 1), ylim=(-max(level.values()) - 0.4, 0.4))
    axes.axis("off")


def _bend(start: complex, end: complex, boxes: Sequence[complex]) -> float:
    """The least curvature at which an arrow passes the other boxes."""

    def hits(bend: float) -> int:
        control = (start + end) / 2 - 1j * bend * (end - start)
        curve = [(1 - t) ** 2 * start + 2 * t * (1 - t) * control + t**2 * end for t in (k / 60 for k in range(60))]
        return sum(any(abs((at - box).real) < 0.6 and abs((at - box).imag) < 0.2 for at in curve) for box in boxes)

    return min(sorted((k / 20 for k in range(-16, 17)), key=abs), key=hits)


def _matrix(axes: Any, atlas: Atlas) -> None:
    names = atlas.names
    for (first, second), result in atlas.results.items():
        x, y = names.index(second), names.index(first)
        colour = {"proved": "#dff0df", "refuted": "white"}.get(result.verdict, "#fff0c8")
        axes.fill_between([x - 0.5, x + 0.5], y - 0.5, y + 0.5, facecolor=colour, edgecolor="#ccc")
        rows = counterexample(result)
        axes.text(
            x,
            y,
            ("\n".join(rows) + _mark(atlas, [first], [second])).replace(" ", "\u00a0"),
            ha="center",
            va="center",
            family="monospace",
            size=min(7, 112 / len(rows[0]), 28 / len(rows)),
        )
    axes.set_xticks(range(len(names)), names, size=8)
    axes.set_yticks(range(len(names)), names, size=8)
    axes.set(xlim=(-0.5, len(names) - 0.5), ylim=(len(names) - 0.5, -0.5))
    axes.xaxis.tick_top()
