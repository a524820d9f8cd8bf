"""The command line, and the files that it writes."""

import hashlib
import json
import math
import os
import shutil
import subprocess
import sys

import pytest
import shapely
import xarray as xr
from helpers import PASSING, ROOT, SITES, WEST, disc, geojson, leak, lit, plant_and_town, run, study_file
from matplotlib.figure import Figure
from PIL import Image
from pytest import approx

import gridign as gi

DEPOT = SITES / "lpg-depot/study.toml"
RELEASED = ROOT / "tests/released"
HOSTILE = r"<script>document.title='run'</script>$\x{$/../=1"


def test_help_loads_nothing_heavy():
    code = (
        "import sys, gridign.cli\ntry: gridign.cli.main(['--help'])\nfinally: "
        "print({'numba', 'matplotlib', 'xarray'} & set(sys.modules))"
    )
    said = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert "screen" in said and said.endswith("set()\n")


def test_every_public_name_can_be_imported():
    assert all(getattr(gi, name) is not None for name in gi.__all__) and not hasattr(gi, "nothing")


def test_json_is_all_that_is_printed_and_nothing_is_written(cli, here):
    found = cli.json("run", study_file())
    assert found["p_delayed"] == approx(lit(0.2 * math.pi), rel=1e-3) and found["by_land_use"] == {
        "yard": approx(found["p_delayed"])
    }
    assert "warning: cloud.csv: the cloud is still there in its last frame" in cli.err
    assert sorted(os.listdir()) == ["cloud.csv", "study.toml"]


@pytest.mark.parametrize(
    ("arguments", "said", "files"),
    [
        (
            "run --converge --animate",
            "Event tree",
            "result.nc report.html site.png ignition_map.png risk_curve.png cloud.gif convergence.csv",
        ),
        ("sweep --vary town", "peak_scale", "sweep.csv risk_curve.png"),
        ("sweep --two-way", "on site", "two_way.nc risk_surface.png"),
        ("sweep --parameter lambda_per_min --values 0.1,1", "lambda_per_min", "sweep.csv"),
        ("sensitivity --weather F2", "Removal raises", "tornado.png sensitivities.csv"),
        ("uncertainty --samples 256", "Worst", "uncertainty.png uncertainty.csv"),
        ("compare", "riskat, urban", "comparison.csv comparison.png by_area.png"),
        ("check", "loading bay", "grid.png"),
        (
            "screen",
            "Releases, worst first",
            "screening.csv releases.csv individual_risk.png fn_curve.png by_direction.png",
        ),
    ],
)
def test_each_command_prints_its_table_and_writes_its_files(arguments, said, files, cli, here):
    command, *options = arguments.split()
    assert said in cli(command, DEPOT, *options, "-o", "out")
    assert set(files.split()) <= set(os.listdir("out")) and not list(here.glob("out/.*"))
    for picture in here.glob("out/*.png"):
        assert len(Image.open(picture).getcolors(2**24)) > 50
    assert "warnings" in cli.json(command, DEPOT, *(option for option in options if option != "--animate"))


@pytest.mark.parametrize("name", sorted(path.name for path in SITES.iterdir()))
def test_every_example_can_be_copied_and_checked(name, cli, here):
    cli("example", name, "copy")
    assert cli.json("check", "copy/study.toml")["scenarios"] > 0
    (here / "copy/study.toml").write_text("mine")
    cli("example", name, "copy", status=2)
    assert (here / "copy/study.toml").read_text() == "mine"


def test_output_is_whole_or_not_at_all(cli, here, monkeypatch):
    study = study_file()
    cli("sweep", study, "-o", "out")
    before = {file.name: file.read_bytes() for file in (here / "out").iterdir()}

    def full(*_):
        raise OSError("No space left on device")

    monkeypatch.setattr("gridign.report.folder.write_table", full)
    cli("sweep", study_file(("0.2", "0.4")), "-o", "out", status=1)
    assert {file.name: file.read_bytes() for file in (here / "out").iterdir()} == before
    cli("run", study, "-o", "cloud.csv/out", status=2)
    assert "cannot write results there" in cli.err


def test_a_result_records_its_inputs(here):
    result = gi.load_study(study_file()).run()
    assert (
        json.loads(result.attrs["checksums"])["cloud.csv"]
        == hashlib.sha256((here / "cloud.csv").read_bytes()).hexdigest()
    )
    assert result.attrs["study"] == (here / "study.toml").read_text() and gi.__version__ in result.attrs["source"]


RESULTS = {
    "run": lambda: gi.load_study(DEPOT).run(),
    "run on the earth": lambda: run(gi.Site(background="none"), disc(), lon=4, lat=52),
    "screening": lambda: gi.screen(
        plant_and_town(),
        [leak(PASSING, route=shapely.LineString([(0, 0), (99, 0)]), frequency_per_year=1)],
        [WEST],
        keep_hazard=True,
    ),
}


@pytest.mark.parametrize("name", RESULTS)
def test_a_saved_result_is_cf_and_opens_as_it_was(name, here):
    from compliance_checker.runner import CheckSuite, ComplianceChecker

    result = RESULTS[name]()
    gi.save_result(result, "result.nc")
    opened = gi.load_result("result.nc")
    xr.testing.assert_equal(opened, result)
    assert gi.summary(opened) == gi.summary(result) and gi.risk_curve(opened).equals(gi.risk_curve(result))
    CheckSuite.load_all_available_checkers()
    passed, errors = ComplianceChecker.run_checker("result.nc", ["cf:1.11"], 0, "normal", output_filename="cf.txt")
    assert passed and not errors, (here / "cf.txt").read_text()


def test_the_study_and_results_of_format_1_still_open(here):
    """Never rewrite these files. The study is eq. 7 under a disc of pi hectares."""
    delayed = 0.9 * lit(0.5 * math.pi * (1 - 0.94 * math.exp(-0.75)))
    assert gi.load_study(RELEASED / "format-1.toml").run().p_delayed == approx(delayed, rel=1e-3)
    result, screening = (gi.load_result(RELEASED / f"format-1-{name}.nc") for name in ("run", "screening"))
    assert [gi.summary(result)["by_source"]["pumps"], gi.risk_curve(result, scales=[1]).p_delayed.item()] == approx(
        [delayed] * 2, rel=1e-3
    )
    assert gi.summary(screening)["fires_per_year"] == approx(1e-5 * (0.1 + delayed), rel=1e-3)
    for each in (result, screening):
        gi.write_report(each, "report.html")
    gi.save_result(result.assign_attrs(format_version=99), "later.nc")
    with pytest.raises(gi.InputError, match="newer gridign"):
        gi.load_result("later.nc")


def test_plots_take_and_return_axes():
    result = run(plant_and_town(), PASSING)
    for draw in (gi.plot.site_map, gi.plot.fire_map, gi.plot.fn_curve, gi.plot.probability_by_time):
        ax = Figure().add_subplot()
        assert draw(result, ax) is ax and ax.get_xlabel()
    assert ax.lines[0].get_ydata()[-1] == result.p_ignition
    assert "<td" in gi.load_study(DEPOT)._repr_html_()


def hostile_report(cli):
    name = json.dumps(HOSTILE)
    geojson("map.geojson", (shapely.box(0, 0, 50, 50), {"use": HOSTILE}))
    more = f'[[map]]\nfile = "map.geojson"\nclass_field = "use"\n[land_use.{name}]\npeople_per_ha = 50\n[[source]]\nname = {name}\nx = 5\ny = 5\ntype = "person"'
    cli(
        "screen",
        study_file(
            ('name = "leak"', f"name = {name}\nfrequency_per_year = 1"),
            ("[site]", f"title = {name}\n[site]"),
            more=more,
        ),
        "-o",
        "out",
    )


def test_names_stay_text(cli, here):
    hostile_report(cli)
    page = (here / "out/report.html").read_text(encoding="utf-8")
    assert (
        "<script" not in page
        and "&lt;script&gt;" in page
        and "http" not in page.replace("http-equiv", "").split("base64")[0]
    )
    headings = [
        page.index(f">{title}</h2>")
        for title in ("Conclusion", "Maps and figures", "Results", "Assumptions", "Warnings", "Inputs")
    ]
    assert headings == sorted(headings) and sorted(os.listdir()) == ["cloud.csv", "map.geojson", "out", "study.toml"]


def test_the_report_opens_and_prints_in_a_browser(cli, here):
    browser = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if browser is None:
        pytest.skip("no Chromium on PATH")
    hostile_report(cli)
    flags = (
        "--headless --disable-gpu --disable-quic --no-first-run "
        "--disable-background-networking --disable-component-update --disable-sync"
    )
    command = [
        browser,
        *flags.split(),
        f"--user-data-dir={here / 'profile'}",
        *["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0),
    ]
    page = (here / "out/report.html").as_uri()
    dom = subprocess.run([*command, "--dump-dom", page], capture_output=True, text=True, timeout=90, check=True).stdout
    assert "<title>&lt;script&gt;" in dom and dom.count("<img") == 4
    subprocess.run([*command, "--print-to-pdf=report.pdf", page], capture_output=True, timeout=90, check=True)
    assert (here / "report.pdf").read_bytes().count(b"/Subtype /Image") >= 4
