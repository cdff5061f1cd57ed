"""An atlas as text and as a diagram."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from textwrap import wrap
from typing import Any

from checker.deciding.atlas import Atlas
from checker.deciding.results import Result
from checker.language.claims import Claim
from checker.language.rows import bundles_of, weight_of
from checker.language.scope import Span
from checker.reporting import wording

_ANY_AGENTS = "*"
_KEY = f"{_ANY_AGENTS} marks what is also proved for any number of agents"
_KEY_TO_THE_DIAGRAM = (
    f"Solid arrows and {_ANY_AGENTS} are also proved for any number of agents; dashed ones only for these"
)
_SEARCHED = "proved only at the searched sizes"
_WORDS = {"proved": "implies", "unknown": "open"}


def scope(agents: Sequence[int], assumed: Sequence[str]) -> str:
    return ", ".join([wording.sizes([Span(n, None) for n in agents]), *assumed])


def _any_claim(atlas: Atlas) -> Claim:
    return next(iter(atlas.results.values())).claim


def _utilities(atlas: Atlas) -> str:
    return wording.utilities(_any_claim(atlas).model)


def _key_to_the_tables(atlas: Atlas) -> str:
    if _any_claim(atlas).model.additive:
        return "[ ] marks the owner"
    return "columns are bundles of the items a, b, …; [ ] marks her own"


def _mark(atlas: Atlas, firsts: Sequence[str], seconds: Sequence[str]) -> str:
    return f" {_ANY_AGENTS}" * all(atlas.for_any_agents(x, y) for x in firsts for y in seconds)


def _equal(atlas: Atlas, names: Sequence[str]) -> str:
    return " = ".join(names) + _mark(atlas, names, names) * (len(names) > 1)


def counterexample(result: Result) -> list[str]:
    """Its rows, with [ ] around what each agent holds. Values by bundle come under a row of the bundles' names."""
    if result.witness is None:
        return [_WORDS.get(result.verdict, result.verdict)]
    owners, table = result.witness.explanation.owners, result.witness.utilities
    items = range(len(table[0]))
    held = [sum(1 << o for o in items if owners and owners[o] == i) for i in range(len(table))]
    if all(bundles := [bundles_of(row) or () for row in table]):
        masks = sorted(range(1, 1 << len(items)), key=int.bit_count)
        cells = [[_cell("".join(chr(ord("a") + o) for o in items if mask >> o & 1), False) for mask in masks]]
        cells += [[_cell(row[mask], mask == own) for mask in masks] for row, own in zip(bundles, held, strict=True)]
    else:
        cells = [[_cell(row[o], bool(own >> o & 1)) for o in items] for row, own in zip(table, held, strict=True)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    weights = [""] * (len(cells) - len(table)) + [f" w={w}" if (w := weight_of(row)) else "" for row in table]
    rows = ["".join(map(str.rjust, row, widths)) + weight for row, weight in zip(cells, weights, strict=True)]
    return [row.ljust(max(map(len, rows))) for row in rows]


def _cell(value: object, is_owned: bool) -> str:
    return f"[{value}]" if is_owned else f" {value} "


def lines(atlas: Atlas, scope: str) -> Iterator[str]:
    return map(wording.printable, _lines(atlas, scope))


def _lines(atlas: Atlas, scope: str) -> Iterator[str]:
    yield f"For all {_utilities(atlas)} at {scope}:"
    proved = [_equal(atlas, names) for names in atlas.classes if len(names) > 1]
    proved += [f"{x[0]} implies {y[0]}{_mark(atlas, x[:1], y[:1])}" for x, y in atlas.arrows]
    yield from (f"  {line}" for line in proved or ["no implication is proved"])
    yield from [f"{_KEY}. What follows by transitivity is left out."] * bool(proved)
    for verdict, heading in (
        ("unknown", "Open: no counterexample was found, and no proof for any number of items."),
        ("vacuous", "No problem meets the assumption:"),
        ("refuted", f"Not implied. Rows are agents, and {_key_to_the_tables(atlas)}:"),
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
    title = [*wrap(f"Implications for all {_utilities(atlas)} at {scope}", max(80, 13 * count)), _KEY_TO_THE_DIAGRAM]
    searched = f"Dotted orange arrows are {_SEARCHED}: {wording.sizes(_any_claim(atlas).sizes)}"
    above.set_title("\n".join(title + [searched] * bool(atlas.leads)))
    _diagram(above, atlas)
    below.set_title(f"The smallest counterexample found to “row implies column”;\n{_key_to_the_tables(atlas)}", pad=28)
    _matrix(below, atlas)
    save(figure, path)


def _diagram(axes: Any, atlas: Atlas) -> None:
    leads, level = atlas.leads, dict.fromkeys(atlas.classes, 0)
    arrows = atlas.arrows + [(x, y) for x, y in leads if not atlas.holds_where_searched(y[0], x[0])]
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
    for x, y in atlas.arrows + leads:
        others = [inches[names] for names in place if names not in (x, y)]
        bend = f"arc3,rad={_bend(inches[x], inches[y], others)}"
        style = {
            "arrowstyle": "->",
            "linestyle": "dotted" if (x, y) in leads else "solid" if _mark(atlas, x, y) else "dashed",
            "color": "#c60" if (x, y) in leads else "black",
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
        if result.verdict == "unknown" and atlas.holds_where_searched(first, second):
            rows += wrap(_SEARCHED, 18)
        axes.text(
            x,
            y,
            ("\n".join(rows) + _mark(atlas, [first], [second])).replace(" ", "\u00a0"),
            ha="center",
            va="center",
            family="monospace",
            size=min(7, 112 / max(map(len, rows)), 22 / len(rows)),
        )
    axes.set_xticks(range(len(names)), names, size=8)
    axes.set_yticks(range(len(names)), names, size=8)
    axes.set(xlim=(-0.5, len(names) - 0.5), ylim=(len(names) - 0.5, -0.5))
    axes.xaxis.tick_top()
