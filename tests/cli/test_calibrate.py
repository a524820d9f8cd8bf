"""`gridign calibrate` makes the runs that its target needs, and writes a library that a study can use."""

import math
from pathlib import Path

import numpy as np
import pytest
from helpers import study_file, write
from pytest import approx

import gridign as gi

pytestmark = pytest.mark.usefixtures("here")

HAZARD = 0.2 * math.pi
"""Of the standard study."""
FLAMES = 'source = [{ name = "flames", mu_per_ha = 0.2, p = 1, a = 1, lambda_per_min = inf }]'
PLUME = ('{ file = "cloud.csv" }', '{ model = "dense-plume", rate_kg_s = 5, duration_s = 120 }')


def scale_in(summary):
    (figures,) = summary["scales"].values()
    return figures["scale"]


def test_the_library_that_is_written_gives_the_target(cli):
    cli("calibrate", study_file(), "--p-ignition", 0.1, "-o", "out")
    assert {"fitted.toml", "calibration.html", "calibration.png"} <= {file.name for file in Path("out").iterdir()}
    fitted = study_file((FLAMES, 'extends = "yard-fitted"'), ("[site]", 'library = "out/fitted.toml"\n[site]'))
    assert cli.json("run", fitted)["p_ignition"] == approx(0.1, rel=1e-4)

    cli("calibrate", fitted, "--p-ignition", 0.2, "-o", "out", status=2)  # it would write over what it reads


def test_a_screening_and_an_uncertain_target(cli):
    study = study_file(('fuel = "propane"', 'fuel = "propane"\nfrequency_per_year = 1e-4'))
    summary = cli.json("calibrate", study, "--p-ignition", 0.1, "--factor", 2, "--screening", "--vary", "flames")
    assert summary["scales"]["flames"]["scale_high"] == approx(-math.log(0.8) / HAZARD, rel=5e-3)


def test_a_curve_is_fitted_at_its_own_rates(cli):
    study = study_file(PLUME)
    curve = gi.compare_rates(*gi.load_study(study).select(), [1, 10])
    low, high = 1 - (1 - curve.p_ignition.values) ** 3
    summary = cli.json("calibrate", study, "--curve", f"1={low},10={high}", "--immediate", 0)
    assert scale_in(summary) == approx(3, rel=1e-3)
    assert "immediate-not-given" not in summary["warning_codes"]


def test_a_named_curve_is_read_at_the_rates_given(cli):
    summary = cli.json("calibrate", study_file(PLUME), "--curve", 8, "--rates", "1,10", "--immediate-share", 0.3)
    assert [case["p_target"] for case in summary["cases"]] == approx([0.0025, 0.025])


def test_like_records_give_the_share_that_ignited(cli):
    write("log.csv", "Name;Ignited;Remark\na;Yes;wet\nb;no;\nc;0;\nd;FALSE;\ne;unknown;\n")
    summary = cli.json("calibrate", study_file(), "--records", "log.csv", "-o", "out")
    assert scale_in(summary) == approx(-math.log(0.75) / HAZARD, rel=2e-3)
    assert [case["ignited"] for case in summary["cases"]] == [1, 0, 0, 0, None]
    assert "columns-not-used" in summary["warning_codes"]
    assert "log.csv" in gi.load_result("out/calibration.nc").attrs["checksums"]
    assert "of which 1 ignited (log.csv)" in gi.load_result("out/calibration.nc").attrs["library_file"]


def test_a_row_changes_the_release_and_the_weather_that_it_names():
    other = '[[release]]\nname = "tank"\nx = 0\ny = 0\nfuel = "butane"\ncloud = { model = "box", mass_kg = 10 }'
    study = gi.load_study(study_file(PLUME, more=other))
    header = "release,rate_kg_s,duration_s,mass_kg,stability,wind_m_s,x,y,ignited\n"
    write("log.csv", header + ",2,300,,f,2,,,yes\ntank,,,500,,,30,0,no\n")
    plume = gi.Release("a", x=0, y=0, fuel="propane", cloud=gi.clouds.DensePlume(rate_kg_s=2, duration_s=300))
    box = gi.Release("b", x=30, y=0, fuel="butane", cloud=gi.clouds.Box(mass_kg=500))
    runs = [gi.simulate(study.site, plume, gi.Weather("F", 2, 270)), gi.simulate(study.site, box, study.weathers[0])]
    expected = np.array([float(run.p_ignition) for run in runs])
    assert study.calibrate(records="log.csv").p_as_given.values == approx(expected, rel=1e-3)


def test_from_python_a_warning_of_many_runs_is_raised_once():
    write("log.csv", "ignited\nyes\nno\nno\n")
    with pytest.warns(gi.ModelWarning) as raised:
        gi.load_study(study_file()).calibrate(records="log.csv")
    assert [warning.message.code for warning in raised].count("immediate-not-given") == 1


def test_the_records_are_not_written_over(cli):
    Path("out").mkdir()
    records = write("out/calibration.csv", "ignited\nyes\nno\n")
    cli("calibrate", study_file(), "--records", records, "-o", "out", status=2)
    assert records.read_text() == "ignited\nyes\nno\n"


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("name,lit\na,yes", "has no column ignited"),
        ("name,ignited\na,yes\nb,", "line 3: ignited: should be yes, no or unknown, not empty"),
        ("name,ignited\na,maybe", "not 'maybe'"),
        ("release,ignited\nleek,yes", "unknown release 'leek'"),
        ("fuel,ignited\nmethane,yes", "a release of each fuel"),
        ("rate_kg_s,ignited\n5,yes", "so it has no rate"),
        ("hole_mm,ignited\n5,yes", "has no such key"),
        ("rate_kgs,ignited\n5,yes", "did you mean rate_kg_s"),
    ],
)
def test_a_bad_table_is_refused(cli, table, words):
    cli("calibrate", study_file(), "--records", write("log.csv", table), status=2)
    assert words in cli.err


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("", "give one target"),
        ("--p-ignition 0.1 --curve 8", "give one target"),
        ("--curve 8 --screening", "go with --p-ignition"),
        ("--p-ignition 0.1 --rates 1:10", "go with --curve"),
        ("--p-ignition 0.1 --factor 0.5", "--factor"),
        ("--p-ignition 0.1 --immediate hot", "a probability or 'fit'"),
        ("--curve 1=0.1,10", "points like"),
        ("--curve 1=0.1,1=0.2", "a rate twice"),
        ("--curve large-plant", "did you mean"),
        ("--records missing.csv", "missing.csv"),
    ],
)
def test_a_bad_option_is_refused(cli, options, words):
    cli("calibrate", study_file(), *options.split(), status=2)
    assert words in cli.err
