"""How each kind of result is shown."""

import math

import pytest
from each_kind import kind_name, result_of_kind
from helpers import SITES

import gridign as gi
from gridign.report.presentation import PRESENTATIONS, conclusion_of, tables_of
from gridign.report.table import Table, shown
from gridign.results import kinds

each_kind = pytest.mark.parametrize("kind", kinds.KINDS, ids=kind_name)


def test_no_kind_is_missing():
    assert set(PRESENTATIONS) == set(kinds.KINDS)


@each_kind
def test_a_kind_has_a_conclusion_if_and_only_if_it_has_a_report(kind):
    assert bool(conclusion_of(result_of_kind(kind))) == bool(kind.report_name)


@each_kind
def test_every_row_of_a_table_fits_its_header(kind):
    tables = tables_of(result_of_kind(kind))
    assert tables
    for table in tables:
        assert {len(row) for row in table.rows} == {len(table.header)}


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0.5, "0.500"),
        (123.4, "123"),
        (999.6, "1,000"),
        (7, "7"),
        (0.0, "0"),
        (-0.00012345, "-1.23e-04"),
        (2.5e9, "2.50e+09"),
        (math.nan, "–"),
        (None, "–"),
    ],
)
def test_a_number_is_shown_to_three_figures(value, text):
    assert shown(value) == text


def test_a_table_that_is_cut_says_how_many_rows_are_left_out():
    table = Table("Counts", ["N"], [[1], [2], [3]], "A note.").cut(1)
    assert table.rows == [[1]]
    assert table.note == "and 2 more. A note."


def test_a_study_shows_itself_as_a_table_in_a_notebook():
    assert "<td" in gi.load_study(SITES / "lpg-depot/study.toml")._repr_html_()
