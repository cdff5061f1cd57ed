"""How `measure` spends its time."""

from fractions import Fraction
from itertools import count
from types import SimpleNamespace

import naive

from checker.engines import budget
from checker.tables.measuring import measure
from checker.tables.table import NamedTable


def test_measure_does_the_quick_notions_first(monkeypatch):
    """On a clock that counts its readings. A notion of pairs takes 40 * 40 or a few times that."""
    monkeypatch.setattr(budget, "time", SimpleNamespace(monotonic=count().__next__))
    rows = tuple((Fraction(i + 1), Fraction(7)) for i in range(40))
    order = []
    found = measure(NamedTable(rows), (0, 1), 25_000, order.append)
    assert order.index("utilitarian") < order.index("envy") < order.index("mms")
    assert set(found.skipped) <= {"pmms", "pareto_efficient"}
    assert found.values["envy"] == naive.envy(rows, (0, 1)) and found.values["ef1"] and found.values["eq1"]
