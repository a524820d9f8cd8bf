"""Finished work is kept, and used again only while its inputs stand."""

import math

import pytest
from helpers import CLOUD, lit, study_file
from pytest import approx

import gridign as gi
from gridign.runs.screening import work

ONCE_A_YEAR = ("x = 0", "x = 0\nfrequency_per_year = 1")


def fires_per_year(*changes, **keys):
    return float(gi.load_study(study_file(ONCE_A_YEAR, *changes, **keys)).screen(cache="work").fires_per_year)


@pytest.fixture
def swept_since(here, monkeypatch):
    """Screens the standard study once, and then lists each scenario that is swept."""
    fires_per_year()
    scenarios = []
    evaluate = work.evaluate

    def counted(site, scenario, resolution):
        scenarios.append(scenario)
        return evaluate(site, scenario, resolution)

    monkeypatch.setattr(work, "evaluate", counted)
    return scenarios


def test_a_new_frequency_needs_no_sweep(swept_since):
    assert fires_per_year(("year = 1", "year = 2")) == approx(2 * lit(0.2 * math.pi), rel=1e-3)
    assert not swept_since


def test_a_new_density_is_swept(swept_since):
    assert fires_per_year(("0.2", "0.1")) == approx(lit(0.1 * math.pi), rel=1e-3)
    assert len(swept_since) == 1


def test_a_changed_cloud_file_is_swept(swept_since):
    half_as_wide = CLOUD.replace(",100\n", ",50\n")
    assert fires_per_year(cloud=half_as_wide) == approx(lit(0.1 * math.pi), rel=2e-3)
    assert len(swept_since) == 1


def test_work_for_earlier_inputs_is_removed(swept_since, here):
    fires_per_year(("0.2", "0.1"))
    assert len(list((here / "work").iterdir())) == 1


def test_a_file_that_was_cut_short_is_swept_again(swept_since, here):
    (kept,) = (here / "work").iterdir()
    kept.write_bytes(kept.read_bytes()[:500])
    assert fires_per_year() == approx(lit(0.2 * math.pi), rel=1e-3)
    assert len(swept_since) == 1


def test_kept_work_gives_the_same_result_with_its_hazard_and_warnings(here):
    flare = '[[source]]\nname = "flare"\ntype = "flare"\nx = 9\ny = 0\nheight_m = 40'
    study = gi.load_study(study_file(ONCE_A_YEAR, more=flare))
    first = study.screen(cache="work", keep_hazard=True)
    assert "high-sources-left-out" in first.attrs["warning_codes"]
    assert study.screen(cache="work", keep_hazard=True).identical(first)


def test_a_failed_scenario_is_named_and_the_rest_is_kept(cli, here, monkeypatch):
    evaluate = work.evaluate

    def failing_at_the_origin(site, scenario, resolution):
        if not scenario.at.any():
            raise ZeroDivisionError
        return evaluate(site, scenario, resolution)

    monkeypatch.setattr(work, "evaluate", failing_at_the_origin)
    study = study_file(more='[[release]]\nname = "other"\nx = 9\ny = 9\ncloud = { file = "cloud.csv" }')
    assert cli("screen", study, "-o", "out", status=1) == ""
    assert "release 'leak' in weather 'D5' from 270 degrees: ZeroDivisionError" in cli.err
    assert [path.name for path in (here / "out").iterdir()] == ["work"]
    assert len(list((here / "out/work").iterdir())) == 1
