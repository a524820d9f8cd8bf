"""Names in any script. Characters for private use stand for one, since no machine has a font for them."""

import io
import warnings

import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from helpers import study_file
from matplotlib import font_manager
from matplotlib.figure import Figure

import gridign as gi
from gridign.plot import fonts
from gridign.plot.style import finish_chart

IN_NO_FONT = "\U0010f123"
IN_A_NEW_FONT = "\U0010f124"


def chart_of(name):
    ax = Figure().add_subplot()
    ax.barh([name], [1])
    return finish_chart(ax, title="Sources", xlabel="Share")


def font_with(letter, file):
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    pen.lineTo((500, 700))
    pen.lineTo((900, 0))
    pen.closePath()
    glyphs = dict.fromkeys((".notdef", "letter"), pen.glyph())
    builder = FontBuilder(1000)
    builder.setupGlyphOrder(list(glyphs))
    builder.setupCharacterMap({ord(letter): "letter"})
    builder.setupGlyf(glyphs)
    builder.setupHorizontalMetrics(dict.fromkeys(glyphs, (1000, 0)))
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable({"familyName": "One Letter", "styleName": "Regular"})
    builder.setupOS2()
    builder.setupPost()
    builder.save(file)
    return str(file)


@pytest.mark.parametrize("name", ["Säiliö", "Котельная", "Λέβητας", "مرجل"])
def test_the_usual_font_needs_no_help(name):
    with warnings.catch_warnings(action="error"):
        chart_of(name).figure.savefig(io.BytesIO())


def test_a_font_that_was_just_installed_is_found(tmp_path, monkeypatch):
    file = font_with(IN_A_NEW_FONT, tmp_path / "one.ttf")
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: [file])
    monkeypatch.setattr(font_manager.fontManager, "ttflist", list(font_manager.fontManager.ttflist))
    fonts._list_new_fonts.cache_clear()
    with warnings.catch_warnings(action="error"):  # matplotlib warns of each character that it cannot draw
        chart_of(f"pump {IN_A_NEW_FONT}").figure.savefig(io.BytesIO())


def test_a_missing_font_is_warned_of():
    with pytest.warns(gi.ModelWarning, match=IN_NO_FONT) as raised:
        chart_of(f"pump {IN_NO_FONT}")
    assert [warning.message.code for warning in raised] == ["font-missing"]


def test_a_command_says_once_that_a_font_is_missing(here, cli):
    boiler = f'[[source]]\nname = "{IN_NO_FONT}"\nx = 10\ny = 10\ntype = "boiler"'
    cli("run", study_file(more=boiler), "-o", "out")
    assert cli.err.count("warning: a font is missing") == 1
