"""Finished work is kept, and used again only while its inputs stand."""

import math
import shutil
from dataclasses import replace

import numpy as np
import pytest
from helpers import CLOUD, lit, study_file
from leaking import METHANE, leaking
from pytest import approx

import gridign as gi
from gridign.runs.screening import fingerprints, work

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


def test_a_leak_is_swept_again_under_another_coolprop(swept_since, monkeypatch):
    release = leaking(METHANE | {"frequency_per_year": 1}, hole_mm=5)
    study = replace(gi.load_study(study_file(ONCE_A_YEAR)), releases=(release,))
    study.screen(cache="work")
    swept_since.clear()
    study.screen(cache="work")
    assert not swept_since
    monkeypatch.setattr(fingerprints, "coolprop_version", lambda: "99.0")
    study.screen(cache="work")
    assert swept_since


def test_work_for_earlier_inputs_is_removed(swept_since, here):
    fires_per_year(("0.2", "0.1"))
    assert len(list((here / "work").iterdir())) == 1


def cut_short(file):
    file.write_bytes(file.read_bytes()[:500])


def emptied(file):
    file.write_bytes(b"")


def with_a_bit_flipped(file):
    content = bytearray(file.read_bytes())
    content[len(content) // 2] ^= 1
    file.write_bytes(content)


def with_wrong_shapes(file):
    np.savez(file, **{name: np.zeros(3) for name in np.load(file).files})


def with_a_key_missing(file):
    _, *rest = dict(np.load(file)).items()
    np.savez(file, **dict(rest))


@pytest.mark.parametrize("damage", [cut_short, emptied, with_a_bit_flipped, with_wrong_shapes, with_a_key_missing])
def test_damaged_work_is_swept_again(damage, swept_since, here):
    (kept,) = (here / "work").iterdir()
    damage(kept)
    assert fires_per_year() == approx(lit(0.2 * math.pi), rel=1e-3)
    assert len(swept_since) == 1


def test_another_task_s_file_is_not_taken_for_this_one_s(swept_since, here):
    (kept,) = (here / "work").iterdir()
    of_the_first_density = kept.read_bytes()
    fires_per_year(("0.2", "0.1"))
    (kept,) = (here / "work").iterdir()
    kept.write_bytes(of_the_first_density)
    assert fires_per_year(("0.2", "0.1")) == approx(lit(0.1 * math.pi), rel=1e-3)


def test_work_that_goes_missing_during_a_screening_is_swept_again(here):
    second = '[[release]]\nname = "other"\nx = 9\ny = 9\nfrequency_per_year = 1\ncloud = { file = "cloud.csv" }'
    study = gi.load_study(study_file(ONCE_A_YEAR, more=second))
    study.screen(cache="work")

    def remove_the_work(done, total):
        for file in here.glob("work/*.npz"):
            file.unlink()

    assert study.screen(cache="work", progress=remove_the_work).fires_per_year == approx(2 * lit(0.2 * math.pi), 1e-3)


def test_work_is_used_from_another_folder(swept_since, here, monkeypatch):
    monkeypatch.chdir(here.parent)
    gi.load_study(here / "work/../study.toml").screen(cache=here / "work")
    assert not swept_since


def test_work_is_used_after_a_file_is_moved_and_renamed(swept_since, here):
    (here / "clouds").mkdir()
    shutil.copy("cloud.csv", "clouds/disc.csv")
    fires_per_year(('"cloud.csv"', '"clouds/disc.csv"'))
    assert not swept_since


def test_two_screenings_cannot_share_a_cache(here):
    def screen_again(done, total):
        fires_per_year()

    with pytest.raises(gi.InputError, match="work: another gridign is using it"):
        gi.load_study(study_file()).screen(cache="work", progress=screen_again)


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
