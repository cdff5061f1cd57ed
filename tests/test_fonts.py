"""Plots of names that matplotlib's own font lacks."""

import warnings
from fractions import Fraction

import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager

from checker.reporting import fonts, inequality
from checker.reporting.plotting import Figure
from checker.tables.table import NamedTable


@pytest.fixture(autouse=True)
def only_a_font_for_one_name(tmp_path, monkeypatch):
    """It has 北 and 川, as triangles. Of the other fonts, only those that matplotlib ships are left."""
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    pen.lineTo((400, 700))
    pen.lineTo((800, 0))
    pen.closePath()
    builder, glyphs = FontBuilder(1000), [".notdef", "north", "river"]
    builder.setupGlyphOrder(glyphs)
    builder.setupCharacterMap({ord("北"): "north", ord("川"): "river"})
    builder.setupGlyf(dict.fromkeys(glyphs, pen.glyph()))
    builder.setupHorizontalMetrics(dict.fromkeys(glyphs, (900, 0)))
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable({"familyName": "Triangles", "styleName": "Regular", "psName": "Triangles"})
    builder.setupOS2()
    builder.setupPost()
    builder.save(path := str(tmp_path / "triangles.ttf"))
    shipped = [entry for entry in font_manager.fontManager.ttflist if "mpl-data" in entry.fname]
    monkeypatch.setattr(font_manager.fontManager, "ttflist", shipped)
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: [__file__, path])


def test_an_installed_font_draws_the_name(tmp_path):
    figure = Figure()
    figure.text(0.5, 0.5, "Ann and\n北川")
    assert fonts.add_fallbacks(figure) == ""
    with warnings.catch_warnings():
        warnings.filterwarnings("error", "Glyph")
        figure.savefig(tmp_path / "name.png")


@pytest.mark.parametrize(
    ("name", "file", "noticed"), [("北川", "a.pdf", 0), ("北山", "a.png", 1), ("北山", "a.svg", 0)]
)
def test_only_boxes_get_a_notice(tmp_path, capsys, name, file, noticed):
    inequality.draw(NamedTable(((Fraction(1),), (Fraction(2),)), ("Ann", name)), (0,), tmp_path / file)
    said = capsys.readouterr().err
    assert said.startswith("Notice: no installed font has 山, so a.png") if noticed else not said
    assert (tmp_path / file).stat().st_size
