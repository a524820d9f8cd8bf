"""What a new result does to the files that are in its folder."""

import json
import os
from pathlib import Path

import pytest

import gridign as gi
from gridign.io.manifest import MANIFEST
from gridign.io.output_folder import Product, claim

OUT = Path("out")
SCREENING = Product("result", ("result.nc", "releases.csv"), is_main=True)
RUN = Product("result", ("result.nc",), is_main=True)
SWEEP = Product("sweep", ("sweep.csv",))
EVERY_PATTERN = (*SCREENING.patterns, *SWEEP.patterns)


@pytest.fixture(autouse=True)
def out(here):
    OUT.mkdir()


def publish(product, study="first", inputs=()):
    """Write each file of a product, with the study's name as its text."""
    with claim(OUT, product, [Path(name) for name in inputs], basis=study) as folder:
        with folder.writing() as scratch:
            for name in product.patterns:
                (scratch / name).write_text(study)
        return folder.publish(EVERY_PATTERN)


def contents():
    files = [file for file in OUT.rglob("*") if file.is_file() and file.name != MANIFEST]
    return {file.relative_to(OUT).as_posix(): file.read_text() for file in files}


def test_a_run_takes_the_place_of_all_of_a_screening():
    publish(SCREENING)
    assert publish(RUN).removed == ["releases.csv"]
    assert contents() == {"result.nc": "first"}


def test_an_analysis_of_the_same_study_stays():
    publish(SWEEP)
    assert publish(RUN).of_this_study == ["sweep.csv"]
    assert contents() == {"result.nc": "first", "sweep.csv": "first"}


def test_an_analysis_of_another_study_goes():
    publish(SWEEP)
    publish(RUN, "second")
    assert contents() == {"result.nc": "second"}


def test_an_analysis_names_another_study_s_result_and_leaves_it():
    publish(RUN)
    assert publish(SWEEP, "second").of_another_study == ["result.nc"]
    assert contents()["result.nc"] == "first"


def test_a_result_that_the_user_has_edited_is_named_and_not_removed():
    publish(SCREENING)
    (OUT / "releases.csv").write_text("with notes")
    assert publish(RUN, "second").unknown == ["releases.csv"]
    assert contents()["releases.csv"] == "with notes"


def test_a_result_that_a_study_has_read_is_never_removed():
    publish(SCREENING)
    publish(RUN, "second", inputs=["out/releases.csv"])
    publish(RUN, "third")
    assert contents()["releases.csv"] == "first"


def test_the_user_s_files_that_are_in_the_way_are_each_kept():
    for text in ("mine", "mine again"):
        (OUT / "result.nc").write_text(text)
        publish(RUN)
    assert contents() == {"result.nc": "first", "replaced-1/result.nc": "mine", "replaced-2/result.nc": "mine again"}


@pytest.mark.parametrize("manifest", ["", "[]", '{"files": {"result.nc": 1}}'])
def test_a_folder_with_a_damaged_list_is_usable_and_loses_nothing(manifest):
    publish(SCREENING)
    (OUT / MANIFEST).write_text(manifest)
    publish(RUN, "second")
    assert contents() == {"result.nc": "second", "replaced-1/result.nc": "first", "releases.csv": "first"}


def test_a_list_cannot_have_a_file_outside_the_folder_removed():
    publish(RUN)
    entry = json.loads((OUT / MANIFEST).read_text())["files"]["result.nc"]
    Path("mine.nc").write_text("first")
    (OUT / MANIFEST).write_text(json.dumps({"files": {"../mine.nc": entry}}))
    publish(RUN)
    assert Path("mine.nc").exists()


@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_an_input_that_is_reached_by_a_link_is_refused_before_any_work(link):
    (OUT / "releases.csv").write_text("mine")
    link(OUT / "releases.csv", "leaks.csv")
    with (
        pytest.raises(gi.InputError, match="the study reads this file"),
        claim(OUT, SCREENING, [Path("leaks.csv")], basis=None),
    ):
        pytest.fail("the work was started")


def test_a_folder_with_a_result_s_name_is_refused():
    (OUT / "releases.csv").mkdir()
    with pytest.raises(gi.InputError, match="releases.csv: is a folder"):
        publish(SCREENING)
    assert os.listdir(OUT) == ["releases.csv"]
