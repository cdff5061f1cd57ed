"""A report as one HTML file, which loads nothing and runs no script."""

import html

from checker.findings.finding import Shown
from checker.findings.steps import Step, text_of
from checker.language.printing import Math
from checker.reporting import sheets, trees, wording
from checker.reporting.blocks import Argued, Block, Formula, Grid, Heading, Paragraph, Row, Worked
from checker.reporting.sheets import Sheet

_PAGE_STYLE = """
:root { color-scheme: light dark; }
body { font: 16px/1.5 system-ui, sans-serif; max-width: 62rem; margin: 2rem auto; padding: 0 1rem; }
"""
_CENTRED = ' text-anchor="middle"'
_STYLES = {
    "p, td, h3, code": "overflow-wrap: break-word",
    "h2": "margin-top: 2.5rem; border-bottom: 1px solid #8884",
    "h3": "margin: 2rem 0 0; font: bold 1rem ui-monospace, monospace",
    "table": "border-collapse: collapse",
    "th, td": "padding: .25rem .6rem; text-align: left; vertical-align: top",
    ".grid": "width: 100%; table-layout: fixed; font-size: .92rem",
    ".grid td, .grid th": "border-bottom: 1px solid #8884",
    "a": "color: inherit; text-decoration-color: #8888",
    "code": "font: .85rem ui-monospace, monospace; white-space: pre-wrap",
    ".formula": "margin: .4rem 0; padding: .4rem .7rem; background: #8881",
    "figure": "margin: 1rem 0; padding: .5rem 1rem; border-left: 3px solid #8884; overflow-x: auto",
    "figure table": "display: inline-table; margin: .5rem 2rem .5rem 0",
    "figure td, figure th": "text-align: right",
    ".owner": "outline: 2px solid; outline-offset: -3px; font-weight: bold",
    ".aside": "font-style: italic",
    ".Refuted": "color: #d33",
    ".Proved": "color: #2a8a4a",
    ".Repaired, .Unknown, .Vacuous": "color: #b70",
}


def _style(within: str = "") -> str:
    return "".join(f"{within}{tags.replace(', ', ', ' + within)} {{ {rules}; }}\n" for tags, rules in _STYLES.items())


def escape(text: str) -> str:
    return html.escape(wording.printable(text))


def _row(row: Row) -> str:
    cells = list(map(escape, row.cells))
    if row.anchor:
        cells[1] = f'<a href="#{row.anchor}">{cells[1]}</a>'
    return "<tr>" + "".join(f"<td>{cell}</td>" for cell in cells) + "</tr>"


def _table(sheet: Sheet) -> str:
    lines = [f"<tr><th>{sheet.title}</th>" + "".join(f"<th>{column.text}</th>" for column in sheet.columns) + "</tr>"]
    for label, row, marked in sheet.lines:
        marks = [' class="owner"' * (k in marked) for k in range(len(row))]
        cells = (f"<td{mark}>{x.text}</td>" for mark, x in zip(marks, row, strict=True))
        lines.append(f"<tr><th>{label.text}</th>{''.join(cells)}</tr>")
    return f"<table>{''.join(lines)}</table>"


def _worked(heading: str, finding: Shown) -> str:
    owners = finding.explanation.owners
    parts = [f"<figcaption>{escape(heading)}{' (a box marks the owner)' * bool(owners)}:</figcaption>"]
    tables, notes = sheets.of(finding)
    parts += [*map(_table, tables), *(f"<p>{escape(note)}</p>" for note in notes)]
    if drawn := trees.drawings(sheets.tree_of(finding)):
        parts += [f"<p>{trees.KEY}</p>", *map(_drawing, drawn)]
    return "<figure>" + "\n".join([*parts, *map(_step, wording.steps(finding))]) + "</figure>"


def _drawing(drawing: trees.Drawing) -> str:
    width, height = drawing.width + 2, drawing.height + 2
    path = "".join(f"M{x} {y}l{right} {down}" for x, y, right, down in drawing.strokes)
    labels = (
        f'<text x="{x}" y="{y + 3}"{_CENTRED * is_centred}>{escape(text_of(parts))}</text>'
        for x, y, parts, is_centred in drawing.labels
    )
    return (
        f'<p><svg role="img" aria-label="The adversary\'s tree" viewBox="-1 0 {width} {height}" '
        f'width="{1.6 * width:.0f}" height="{1.6 * height:.0f}" font-size="8.5" fill="currentColor">'
        f'<path d="{path}" fill="none" stroke="currentColor" stroke-width="0.6"/>{"".join(labels)}</svg></p>'
    )


def _step(step: Step) -> str:
    text = "".join(f"<code>{escape(x.text)}</code>" if isinstance(x, Math) else escape(x) for x in step.parts)
    return f'<div style="margin-left: {1.2 * step.depth:g}rem">{text}</div>'


def _block(block: Block) -> str:
    match block:
        case Heading(level, text, anchor):
            return f"<h{level}" + f' id="{anchor}"' * bool(anchor) + f">{escape(text)}</h{level}>"
        case Paragraph(text, lead, aside):
            bold = f'<strong class="{escape(lead.split()[0].rstrip("."))}">{escape(lead)}</strong> ' if lead else ""
            return ('<p class="aside">' if aside else "<p>") + f"{bold}{escape(text)}</p>"
        case Formula(math):
            return f'<div class="formula"><code>{escape(math.text)}</code></div>'
        case Grid(header, widths, rows):
            heads = (f'<th style="width: {w:.0%}">{escape(text)}</th>' for text, w in zip(header, widths, strict=True))
            return "\n".join([f'<table class="grid"><tr>{"".join(heads)}</tr>', *map(_row, rows), "</table>"])
        case Worked(heading, finding):
            return _worked(heading, finding)
        case Argued(heading, steps):
            return "\n".join([f"<figure><figcaption>{escape(heading)}:</figcaption>", *map(_step, steps), "</figure>"])


def render(blocks: list[Block]) -> str:
    title = next(block.text for block in blocks if isinstance(block, Heading))
    head = '<meta charset="utf-8">\n<meta name="viewport" content="width=device-width, initial-scale=1">'
    body = "\n".join(map(_block, blocks))
    return (
        f'<!DOCTYPE html>\n<html lang="en">\n<head>\n{head}\n<title>{escape(title)}</title>\n'
        f"<style>{_PAGE_STYLE}{_style()}</style>\n</head>\n<body>\n{body}\n</body>\n</html>\n"
    )


def fragment(blocks: list[Block], plain: str = "") -> str:
    """For a notebook, with plain text below. Its style stays inside it, and a user's $ signs are not typeset."""
    body = "\n".join([*map(_block, blocks), *[f"<pre>{escape(plain)}</pre>"] * bool(plain)])
    return f'<div class="checker tex2jax_ignore mathjax_ignore"><style>{_style(".checker ")}</style>\n{body}\n</div>'
