"""What a reader guesses reaches the user, in a check's text, JSON and report, and in every other result."""

import json
from pathlib import Path

import pytest
from helpers import study_file

import gridign as gi
from gridign.io.guesses import Guess, cached_with_guesses, collecting_guesses, guesses_about, note_guess
from gridign.report.presentation import tables_of

pytestmark = pytest.mark.usefixtures("here")

ROWS = '[[source]]\nfile = "sources.csv"\ntype = "furnace"\n'
IN_WINDOWS_1252 = "name,x,y\nChaudière,5,5\n".encode("cp1252")
GUESS = {
    "file": "sources.csv",
    "text": "it is not UTF-8, so it was read as Windows-1252: check that 'Chaudière' is spelt rightly",
}


def study_with_a_guess(more=ROWS):
    Path("sources.csv").write_bytes(IN_WINDOWS_1252)
    return gi.load_study(study_file(more=more))


def test_a_guess_is_about_the_file_that_is_being_read_and_comes_once():
    with collecting_guesses() as guesses, guesses_about(Path("maps/site.dxf")):
        note_guess("layer 'old' is off")
        note_guess("layer 'old' is off")
        note_guess("metres", Path("other.prj"))
    assert guesses == [Guess("site.dxf", "layer 'old' is off"), Guess("other.prj", "metres")]


def test_a_cached_reading_notes_its_guesses_each_time():
    calls = []

    @cached_with_guesses(maxsize=1)
    def read(name):
        calls.append(name)
        note_guess("metres", name)

    read("cloud.csv")
    with collecting_guesses() as guesses:
        read("cloud.csv")
    assert calls == ["cloud.csv"]
    assert guesses == [Guess("cloud.csv", "metres")]


def test_a_check_shows_a_guess_in_its_text_json_and_report():
    check = study_with_a_guess().check()
    assert gi.summary(check)["guesses"] == [GUESS]
    assert [Guess(**GUESS)] in [table.rows for table in tables_of(check)]
    gi.write_report(check, "check.html")
    assert Path("check.html").read_text(encoding="utf-8").count("read as Windows-1252") == 1


def test_a_check_has_the_guesses_of_a_variant():
    study = study_with_a_guess('[[variant]]\nname = "more"\n' + ROWS.replace("[[source]]", "[[variant.source]]"))
    assert gi.summary(study.check())["guesses"] == [GUESS]


def test_a_run_records_the_guesses_and_the_next_study_has_none_of_them():
    assert json.loads(study_with_a_guess().run().attrs["guesses"]) == [GUESS]
    assert gi.summary(gi.load_study(study_file()).check())["guesses"] == []
