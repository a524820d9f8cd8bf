"""Workbooks, wherever a table is taken."""

from pathlib import Path

import pytest
from helpers import write
from pytest import approx
from study_text import load, refused
from workbook_files import ERROR, UNSAVED, Markup, ods, xlsx

import gridign as gi
from gridign.io.guesses import collecting_guesses
from gridign.io.stamps import read_stamps
from gridign.io.tables import read_table
from gridign.study.incidents import read_incidents

pytestmark = pytest.mark.usefixtures("here")

SHEETS = {
    "Cover": [["Survey of the depot"]],
    "East": [["East yard"], ["a", "b"], [1.234, "x, y"]],
    "West": [["a", "b"], [5, "z"]],
}
BOILERS = {"East": [["name", "x", "y"], ["east", 5, 0]], "West": [["name", "x", "y"], ["west", -5, 0]]}


@pytest.mark.parametrize("save", [xlsx, ods])
def test_the_first_sheet_with_the_columns_is_read(save):
    with collecting_guesses() as guesses:
        table = read_table(save(f"t.{save.__name__}", SHEETS), ["a", "b"])
    assert table.rows == [["1.234", "x, y"]]
    assert table.lines == [3]
    assert [guess.text for guess in guesses] == ["sheet 'East' was read; name another with sheet"]


def test_a_sheet_by_name():
    assert read_table(xlsx("t.xlsx", SHEETS), ["a", "b"], "west").rows == [["5", "z"]]


def test_a_hidden_sheet_is_passed_over():
    assert read_table(xlsx("t.xlsx", SHEETS, hidden=["East"]), ["a", "b"]).sheet == "West"


@pytest.mark.parametrize(("sheet", "said"), [("North", "its sheets are: Cover, East"), ("Cover", "has no column a")])
def test_a_wrong_sheet_is_refused(sheet, said):
    with refused(said):
        read_table(xlsx("t.xlsx", SHEETS), ["a", "b"], sheet)


def test_a_text_file_has_no_sheet():
    with refused("only to a workbook"):
        read_table(write("t.csv", "a,b\n1,2"), ["a", "b"], "East")


def test_a_stored_number_is_not_read_by_the_decimal_commas_of_typed_ones():
    table = read_table(xlsx("t.xlsx", {"S": [["a"], [1.234], ["2,5"]]}), ["a"])
    assert table.numbers("a").tolist() == [1.234, 2.5]


def test_a_cell_that_is_merged_downwards_counts_in_each_row():
    book = xlsx("t.xlsx", {"S": [["a", "b"], [1, 0.5], [2, ""]]}, merged="B2:B3")
    assert read_table(book, ["a", "b"]).numbers("b").tolist() == [0.5, 0.5]


def test_a_number_that_is_merged_across_counts_in_each_column():
    book = xlsx("t.xlsx", {"S": [["a", "b"], [0.5, ""]]}, merged="A2:B2")
    assert read_table(book, ["a", "b"]).rows == [["0.5", "0.5"]]


def test_a_merged_cell_of_an_ods_file():
    merged = Markup('<table:table-cell table:number-rows-spanned="2" office:value-type="float" office:value="0.5"/>')
    ones = Markup('<table:table-cell table:number-columns-repeated="2" office:value-type="float" office:value="1"/>')
    rows = [["a", "b", "c"], [ones, merged], [2, 2, Markup("<table:covered-table-cell/>")], [3, 3]]
    assert read_table(ods("t.ods", {"S": rows}), ["a", "c"]).text("c") == ["0.5", "0.5", ""]


@pytest.mark.parametrize("save", [xlsx, ods])
@pytest.mark.parametrize(("cell", "said"), [(ERROR, "#REF!"), (UNSAVED, "a formula with no saved value")])
def test_a_failed_formula_is_refused_and_does_not_take_the_default(save, cell, said):
    book = save(f"t.{save.__name__}", {"Cover": [[cell]], "S": [["x", "y", "present"], [0, 0, 1], [5, 0, cell]]})
    with refused(f"line 3, present: should be a number, not '{said}'"):
        gi.read_sources(book, {"type": "boiler"})


@pytest.mark.parametrize("label", ["Total", "Subtotal"])
def test_the_formulas_of_a_row_of_totals_are_not_needed(label):
    book = xlsx("t.xlsx", {"S": [["name", "x", "y", "present"], ["east", 5, 0, 1], [label, "", "", UNSAVED]]})
    assert [source.name for source in gi.read_sources(book, {"type": "boiler"})] == ["east"]


def test_an_error_in_an_xls_file():
    assert read_table(Path(__file__).with_name("broken_reference.xls"), ["a", "b"]).rows == [["1", "#REF!"]]


def test_a_formula_may_give_an_empty_text():
    empty = Markup('<c t="str"><f>IF(A2=1,"",2)</f><v></v></c>')
    assert read_table(xlsx("t.xlsx", {"S": [["a", "b"], [1, empty]]}), ["a", "b"]).rows == [["1", ""]]


def test_a_stray_cell_far_from_the_table_is_refused_before_it_fills_the_memory():
    book = xlsx("t.xlsx", {"S": [["a"], ['</t></is></c><c r="XFD1048576" t="inlineStr"><is><t>x']]})
    with refused("as far as column XFD and row 1,048,576"):
        read_table(book, ["a"])


@pytest.mark.parametrize("time", ["stamp", "clock"])
def test_the_times_of_an_xls_file(time):
    table = read_table(Path(__file__).with_name("two_hours.xls"), ["speed"])
    assert read_stamps(table, [0, 1], time, None).time_h.tolist() == [0, 14]


def test_sources_from_a_sheet():
    (source,) = gi.read_sources(ods("items.ods", BOILERS), {"type": "boiler"}, sheet="West")
    assert source.x == -5


def test_a_variant_changes_the_rows_of_one_sheet():
    xlsx("items.xlsx", BOILERS)
    entries = "".join(f'[[source]]\nfile = "items.xlsx"\nsheet = "{sheet}"\ntype = "boiler"\n' for sheet in BOILERS)
    variant = '[[variant]]\nname = "v"\nsource = [{ file = "items.xlsx", sheet = "West", present = 0.5 }]'
    sources = load(more=entries + variant).variants["v"].site.sources
    assert [source.present for source in sources] == [1, 0.5]


def test_a_wind_rose_and_hourly_records_from_sheets():
    book = xlsx("w.xlsx", {"old": [["from_deg", "D5"], [0, 1], [180, 3]], "new": [["from_deg", "D5"], [180, 5]]})
    weathers = [gi.Weather("D", 5)]
    rose = gi.WindRose(book, sheet="old")
    hours = gi.Observations(book, sheet="new", from_deg="from_deg", wind_m_s="D5")
    assert gi.Screening(directions=2, rose=rose).winds(weathers).weights[0] == approx([1 / 4, 3 / 4])
    assert gi.Screening(directions=2, observations=hours).winds(weathers).weights[0] == approx([0, 1])


def test_a_cloud_from_a_sheet():
    header = ["time_s", "back_m", "front_m", "half_width_m"]
    xlsx("c.xlsx", {f"R{r}": [header, [0, -r, r, r], [60, -r, r, r]] for r in (10, 20)})
    run = load(('file = "cloud.csv"', 'file = "c.xlsx", sheet = "R20"')).run()
    assert run.reach_m == approx(20, rel=0.01)


def test_past_releases_from_a_sheet():
    book = xlsx("past.xlsx", {"all": [["ignited"], ["yes"], ["no"]], "lit": [["ignited"], ["yes"]]})
    study = load()
    (incident,), _ = read_incidents(book, lambda *_: (study.releases[0], study.weathers[0]), "lit")
    assert incident.ignited
