"""The `[report]` table, from a study file or from Python to the page."""

import datetime
import re
from dataclasses import replace

import pytest
from each_kind import result_of_kind
from helpers import study_file

import gridign as gi
from gridign.results import kinds
from gridign.results.report_keys import report_in

TABLE = """
[report]
title = "Depot QRA"
author = "Process safety group"
revision = 0
job_number = "J-0142"
date = 2026-03-31
"""
REPORT = gi.Report(
    title="Depot QRA", author="Process safety group", revision="0", job_number="J-0142", date="2026-03-31"
)


@pytest.fixture
def study(here):
    return gi.load_study(study_file(more=TABLE))


def test_the_table_is_read(study):
    assert study.report == REPORT


def test_python_takes_a_date_and_a_whole_number():
    assert gi.Report(date=datetime.date(2026, 3, 31), revision=2) == gi.Report(date="2026-03-31", revision="2")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("revision = 1.10", "revision.*put it in quotes"),
        ("revision = true", "revision"),
        ('auther = "A"', "did you mean author"),
        ('title = ""', "title"),
        ("date = 20260331", "date"),
    ],
)
def test_a_bad_key_is_named(line, message, here):
    with pytest.raises(gi.InputError, match=f"report.*{message}"):
        gi.load_study(study_file(more=f"[report]\n{line}"))


@pytest.mark.parametrize(
    "make",
    [
        lambda study: study.run(),
        lambda study: study.check(),
        lambda study: study.screen(workers=1),
        lambda study: study.calibrate(p_ignition=0.5),
        lambda study: gi.compare(*study.select()),
        lambda study: gi.risk_curve(study.run()),
    ],
)
def test_results_keep_it(make, study):
    assert report_in(make(study)) == REPORT


def test_a_study_s_own_report_takes_the_place_of_its_file_s(study):
    assert "report" not in replace(study, report=gi.Report()).run().attrs


def test_a_saved_result_is_issued_again_under_a_new_revision(study, here):
    gi.save_result(study.check(), "check.nc")
    gi.write_report(gi.load_result("check.nc"), "check.html", report=gi.Report(revision="B"))
    page = (here / "check.html").read_text(encoding="utf-8")
    assert "<h1>Depot QRA</h1>" in page
    assert re.findall("<dt>(.*?)</dt><dd>(.*?)</dd>", page)[:4] == [
        ("Author", "Process safety group"),
        ("Job number", "J-0142"),
        ("Revision", "B"),
        ("Date", "2026-03-31"),
    ]


def test_what_is_not_given_is_left_off_the_page(here):
    gi.write_report(result_of_kind(kinds.CHECK), "check.html")
    assert re.findall("<dt>(.*?)</dt>", (here / "check.html").read_text(encoding="utf-8")) == ["Computed by"]
