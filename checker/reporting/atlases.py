"""An atlas as text and as a diagram."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from checker.deciding.atlas import Atlas
from checker.deciding.results import Result
from checker.reporting import wording


def counterexample(result: Result) -> list[str]:
    """Its rows, with [ ] around each item's utility to its owner."""
    if result.witness is None:
        return [{"proved": "implies"}.get(result.verdict, result.verdict)]
    owners = result.witness.explanation.owners
    rows = enumerate(result.witness.utilities)
    return ["".join(f"[{x}]" if owners and owners[o] == i else f" {x} " for o, x in enumerate(row)) for i, row in rows]


def lines(atlas: Atlas, scope: str) -> Iterator[str]:
    yield f"For all {wording.UTILITIES} at {scope}:"
    yield from (f"  {' = '.join(names)}" for names in atlas.classes if len(names) > 1)
    yield from (f"  {first[0]} implies {second[0]}" for first, second in atlas.arrows)
    yield "\nNot implied. Rows are agents, and [ ] marks the owner:"
    for (first, second), result in atlas.results.items():
        if result.verdict != "proved":
            rows = " / ".join(" ".join(row.replace("][", "] [").split()) for row in counterexample(result))
            yield wording.printable(f"  {first} without {second}:  {rows}")


def draw(atlas: Atlas, scope: str, path: Path) -> None:
    from matplotlib.figure import Figure

    from checker.reporting.plotting import save

    count = len(atlas.names)
    figure = Figure(figsize=(max(7, 1.25 * count + 1), 4.5 + 0.6 * count))
    above, below = figure.subplots(2, height_ratios=[4.5, 0.6 * count])
    above.set_title(f"Implications for all {wording.UTILITIES} at {scope}")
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
        names: axes.text(*at, " = ".join(names), ha="center", va="center", bbox=box) for names, at in place.items()
    }
    for x, y in arrows:
        bend = f"arc3,rad={0.15 * (level[y] - level[x] > 1)}"
        style = {
            "arrowstyle": "->",
            "patchA": labels[x],
            "patchB": labels[y],
            "connectionstyle": bend,
            "shrinkA": 6,
            "shrinkB": 6,
        }
        axes.annotate("", place[y], place[x], arrowprops=style)
    axes.set(xlim=(0, 1), ylim=(-max(level.values()) - 0.4, 0.4))
    axes.axis("off")


def _matrix(axes: Any, atlas: Atlas) -> None:
    names = atlas.names
    for (first, second), result in atlas.results.items():
        x, y = names.index(second), names.index(first)
        colour = {"proved": "#dff0df", "refuted": "white"}.get(result.verdict, "#fff0c8")
        axes.fill_between([x - 0.5, x + 0.5], y - 0.5, y + 0.5, facecolor=colour, edgecolor="#ccc")
        axes.text(
            x,
            y,
            "\n".join(counterexample(result)).replace(" ", "\u00a0"),
            ha="center",
            va="center",
            family="monospace",
            size=7,
        )
    axes.set_xticks(range(len(names)), names, size=8)
    axes.set_yticks(range(len(names)), names, size=8)
    axes.set(xlim=(-0.5, len(names) - 0.5), ylim=(len(names) - 0.5, -0.5))
    axes.xaxis.tick_top()
