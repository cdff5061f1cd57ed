"""An experiment's results against the paper's text, and as files."""

import csv
import io
import json
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from checker.language.errors import ClaimError, Location
from checker.language.files import read_at_most, write_atomically
from checker.reporting import markdown
from checker.reporting.allocations import aligned
from checker.reporting.blocks import Block, Grid, Heading, Paragraph, Row
from checker.reporting.terminal import wrapped
from checker.tables.experiment.setup import MECHANISMS
from checker.tables.experiment.summary import FORMAT, MEASURES, READINGS

Document = dict[str, Any]
Look = Callable[[str, str], float]  # a measure under a mechanism
NAMES = {"gini": "Gini", "subjective_gini": "Subjective Gini", "envy": "Envy"}
_PAPERS_AGENTS, _PAPERS_ITEMS = 5, 100
_NEAR = 0.15  # "nearly" is taken as within this part of the paper's figure
_EGALITARIAN, _OVER_GINI = 0.95, 0.82


class Figure(NamedTuple):
    words: str
    stated: float
    ours: Callable[[Look], float]
    style: str = "{:.0%}"


def _above(measure: str, first: str, second: str) -> Callable[[Look], float]:
    return lambda at: at(measure, first) / at(measure, second) - 1


_FIGURES = [
    Figure("Gini index: Gini below Subjective Gini by", 0.5, lambda at: -_above("gini", "gini", "subjective_gini")(at)),
    Figure("Gini index: Gini below Envy by", 0.5, lambda at: -_above("gini", "gini", "envy")(at)),
    Figure("Envy index of Envy", 0, lambda at: at("envy", "envy"), "{:.2g}"),
    Figure("Utilitarian ratio of Envy", 0.7, lambda at: at("utilitarian_ratio", "envy"), "{:.2f}"),
    Figure(
        "Utilitarian ratio: Envy above Subjective Gini by", 0.16, _above("utilitarian_ratio", "envy", "subjective_gini")
    ),
    Figure("Utilitarian ratio: Envy above Gini by", 1, _above("utilitarian_ratio", "envy", "gini")),
    Figure("Egalitarian ratio of Envy", _EGALITARIAN, lambda at: at("egalitarian_ratio", "envy"), "{:.2f}"),
    Figure("Egalitarian ratio: Envy above Gini by", _OVER_GINI, _above("egalitarian_ratio", "envy", "gini")),
]
_LEADERS = [
    ("Gini has the least Gini index", "gini", "gini", min),
    ("Envy has the least envy index", "envy", "envy", min),
    ("Envy has the best utilitarian ratio", "utilitarian_ratio", "envy", max),
    ("Envy has the best egalitarian ratio", "egalitarian_ratio", "envy", max),
]


def _at(document: Document, items: int) -> Look:
    rows = {row["mechanism"]: row for row in document["rows"] if row["items"] == items}
    return lambda measure, mechanism: rows[mechanism][measure]


def blocks(document: Document, level: int = 2) -> Iterator[Block]:
    sizes, at = document["items"], _at(document, document["items"][-1])
    yield Heading(level, "The experiment")
    yield Paragraph(
        f"The three greedy mechanisms with {document['agents']} agents, on {document['instances']:,} random tables for "
        f"each number of items, with seed {document['seed']}. "
        + (
            f"Each mean is over {document['samples']:,} runs with the items in random order. "
            if document["shuffle"]
            else f"A lottery of up to {document['samples']:,} outcomes is exact; a larger one has so many samples. "
        )
        + f"These are the means at {sizes[-1]} items, with 95% confidence intervals over the tables."
    )
    rows = [
        Row((measure.replace("_", " ").replace("gini", "Gini"), *(_mean(at, measure, name) for name in MECHANISMS)))
        for measure in MEASURES
    ]
    brackets = (f"{at('egalitarian_ratio_low', x):.4f} to {at('egalitarian_ratio_high', x):.4f}" for x in MECHANISMS)
    yield Grid(("Measure", *NAMES.values()), (0.27, 0.2, 0.2, 0.2), [*rows, Row(("its bracket", *brackets))])
    yield Paragraph(
        "The egalitarian ratio is to the best offline allocation found. The bracket's other end is to a proved ceiling."
    )
    if (document["agents"], _PAPERS_ITEMS in sizes) == (_PAPERS_AGENTS, True):
        yield from _against_the_paper(document)
    else:
        yield Paragraph(
            f"The paper's figures are for {_PAPERS_AGENTS} agents and {_PAPERS_ITEMS} items, which this run lacks."
        )


def _mean(at: Look, measure: str, mechanism: str) -> str:
    spread = at(f"{measure}_ci", mechanism)
    return f"{at(measure, mechanism):.4f}" + ("" if spread is None else f" ± {spread:.4f}")


def _against_the_paper(document: Document) -> Iterator[Block]:
    at, sizes, rows = _at(document, _PAPERS_ITEMS), document["items"], []
    for words, stated, compute, style in _FIGURES:
        agrees = abs((ours := compute(at)) - stated) <= (_NEAR * stated or 0.01)
        rows.append(Row((words, style.format(stated), style.format(ours), "yes" if agrees else "no")))
    for words, measure, leader, best in _LEADERS:
        count = sum(best(MECHANISMS, key=lambda name: _at(document, m)(measure, name)) == leader for m in sizes)
        rows.append(
            Row((words, "at every size", f"at {count} of {len(sizes)}", "yes" if count == len(sizes) else "no"))
        )
    yield Paragraph(
        f"The paper's text gives rounded figures, at {_PAPERS_ITEMS} items. "
        f"Agreeing means within {_NEAR:.0%} of one, or below 0.01 for 0."
    )
    yield Grid(("Figure", "Paper", "Here", "Agrees"), (0.48, 0.15, 0.14, 0.1), rows)
    ratios = {
        words: [at("egalitarian_ratio" if name == "found" else f"egalitarian_over_{name}", x) for x in ("envy", "gini")]
        for name, words in READINGS.items()
    }
    near = [words for words, (envy, _) in ratios.items() if abs(envy - _EGALITARIAN) <= 0.02]
    yield Paragraph(
        f"The paper's egalitarian ratios are {_EGALITARIAN} for Envy and so {_EGALITARIAN / (1 + _OVER_GINI):.2f} "
        "for Gini. Another denominator could explain them. "
        + (
            f"Within 0.02 for Envy is: {'; '.join(near)}. "
            "That is a match of numbers, and no evidence of what the authors did."
            if near
            else "None of these comes within 0.02 for Envy, so the difference is not explained."
        )
    )
    yield Grid(
        ("Egalitarian welfare divided by", "Envy", "Gini"),
        (0.62, 0.14, 0.14),
        [Row((words, *(f"{x:.2f}" for x in pair))) for words, pair in ratios.items()],
    )


def lines(document: Document) -> Iterator[str]:
    for block in blocks(document):
        if isinstance(block, Paragraph):
            yield from [*wrapped(block.text, 0, 0), ""]
        elif isinstance(block, Grid):
            yield from [*aligned([block.header, *(row.cells for row in block.rows)]), ""]


def write(document: Document, folder: Path) -> None:
    writer = csv.DictWriter(table := io.StringIO(), list(document["rows"][0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows(document["rows"])
    write_atomically(folder / "results.csv", table.getvalue())
    write_atomically(folder / "results.json", json.dumps(document, indent=1) + "\n")
    write_atomically(folder / "comparison.md", markdown.render(list(blocks(document, 1))))
    for measure in MEASURES:
        _draw(document, measure, folder / f"{measure}.png")


def _draw(document: Document, measure: str, path: Path) -> None:
    from checker.reporting import plotting

    figure = plotting.Figure(figsize=(6.4, 4.2), layout="constrained")
    axes = figure.subplots()
    for (mechanism, name), marker in zip(NAMES.items(), "os^", strict=True):
        rows = [row for row in document["rows"] if row["mechanism"] == mechanism]
        items, means = [row["items"] for row in rows], [row[measure] for row in rows]
        bars = axes.errorbar(
            items, means, [row[f"{measure}_ci"] or 0 for row in rows], marker=marker, capsize=3, label=name
        )
        if measure == "egalitarian_ratio":
            axes.fill_between(
                items, [row[f"{measure}_low"] for row in rows], means, color=bars[0].get_color(), alpha=0.25
            )
    what = measure.replace("_", " ") if measure.endswith("ratio") else f"{NAMES[measure]} index"
    axes.set(xlabel="items", ylabel=what[0].upper() + what[1:], ylim=(0, 1 if measure.endswith("ratio") else None))
    axes.set_title(
        f"{document['agents']} agents, {document['instances']:,} tables a point, 95% confidence intervals", size=10
    )
    axes.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    axes.grid(alpha=0.3)
    axes.legend(title="greedy mechanism")
    plotting.save(figure, path)


def read(path: Path) -> list[Block]:
    """The section of a report, from the folder of an experiment or its results.json."""
    path = path / "results.json" if path.is_dir() else path
    raw = read_at_most(path, 10_000_000)
    try:
        if (document := json.loads(raw))["format"] == FORMAT:
            return list(blocks(document))
    except (ValueError, LookupError, TypeError, ArithmeticError, RecursionError):
        pass
    raise ClaimError("not the results of checker experiment; run it again with --out", Location(str(path)))
