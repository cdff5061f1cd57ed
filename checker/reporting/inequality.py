"""The Lorenz curve and the envy matrix of one allocation."""

from fractions import Fraction
from itertools import accumulate
from pathlib import Path

from matplotlib.figure import Figure

from checker.language.runs import Owners
from checker.reporting.plotting import save
from checker.reporting.terminal import one_line
from checker.tables.table import NamedTable

_MOST_NAMED, _MOST_WRITTEN, _LONGEST_NAME = 40, 10, 18


def draw(table: NamedTable, owners: Owners, path: Path) -> None:
    bundles, n = table.bundles(owners), len(table.rows)
    own = [table.worth(i, bundle) for i, bundle in enumerate(bundles)]
    figure = Figure(figsize=(11.5, 5), layout="constrained")
    curve, matrix = figure.subplots(1, 2)

    people = [k / n for k in range(n + 1)]
    shares = [float(part / sum(own)) for part in accumulate(sorted(own), initial=Fraction(0))] if any(own) else people
    curve.plot(people, people, "--", color="0.5", label="equal utilities")
    curve.plot(
        people, shares, marker="o" * (n <= _MOST_NAMED), label="this allocation" + ", where all have 0" * (not any(own))
    )
    curve.fill_between(people, shares, people, alpha=0.15)
    curve.set(
        title="Lorenz curve", xlabel="share of agents, poorest first", ylabel="share of all utility", aspect="equal"
    )
    curve.legend(loc="upper left", frameon=False)

    envy = [[max(Fraction(0), table.worth(i, bundle) - own[i]) for bundle in bundles] for i in range(n)]
    most = max(map(max, envy)) or Fraction(1)
    unit = 1 if 1e-100 < most < 1e100 else most  # floats must hold it
    image = matrix.imshow(
        [[float(x / unit) for x in row] for row in envy], cmap="Reds", vmin=0, vmax=float(most / unit)
    )
    figure.colorbar(image, label="envy" + ", relative to the greatest" * (unit != 1), shrink=0.8)
    matrix.set(title="Envy matrix", xlabel="envied agent", ylabel="envious agent")
    if n <= _MOST_NAMED:
        names = [one_line(x if len(x) <= _LONGEST_NAME else x[: _LONGEST_NAME - 1] + "…") for x in table.agents]
        size = 10 if n <= 16 else 7
        matrix.set_xticks(
            range(n), names, rotation=45 if n <= 16 else 90, ha="right" if n <= 16 else "center", size=size
        )
        matrix.set_yticks(range(n), names, size=size)
    for i, row in enumerate(envy if n <= _MOST_WRITTEN else []):
        for j, x in enumerate(row):
            written = str(x) if len(str(x)) < 7 else f"{float(x / unit):.3g}"
            matrix.text(j, i, written * (i != j), ha="center", va="center", color="white" if x > most / 2 else "black")
    save(figure, path)
