"""Tables of ellipses and of footprints."""

import math

import pytest
from helpers import WEST, even, leak, lit, run, write
from pytest import approx
from sample_clouds import PUMPS, propane_in

import gridign as gi
from gridign.clouds import File

SUMMARY = """\
Release;Weather;Back (m);Front (m);Half width (m);Duration (s)
Leak;D5;-10;190;20,5;60
leak;F2;0;0;0;0
"""
ELLIPSES_BY_RELEASE = """\
release,time_s,back_m,front_m,half_width_m
leak,0,-9,9,9
other,30,-9,600,9
leak,60,-9,200,9
"""


@pytest.fixture
def summary(here):
    return File(write("sheet.csv", SUMMARY))


def test_a_row_of_a_summary_is_a_footprint(summary):
    area_ha = math.pi * 100 * 20.5 / 1e4
    result = run(even(gi.Steady("s", rate_per_ha_per_min=0.1)), summary)
    assert result.p_delayed == approx(lit(0.1 * area_ha), rel=2e-3)  # for one minute


def test_a_row_of_zeros_is_no_cloud(summary):
    assert run(PUMPS, summary, gi.Weather("F", 2, 0)).p_delayed == 0


def test_a_release_with_no_row_is_refused(summary):
    with pytest.raises(gi.InputError, match="no rows for release 'other' in weather 'D5'"):
        gi.simulate(PUMPS, leak(summary, "other"), WEST)


@pytest.mark.parametrize(
    "other", [propane_in(release="other"), propane_in(gi.Weather("D", 5, name="other"), release="leak")]
)
def test_a_summary_is_not_shared_between_names(other, summary):
    assert summary.key(other) != summary.key(propane_in(release="leak"))


def test_a_release_takes_only_its_own_ellipses(here):
    assert run(PUMPS, File(write("cloud.csv", ELLIPSES_BY_RELEASE))).reach_m == 200


def test_a_duration_in_another_unit_is_refused(here):
    sheet = write("sheet.csv", "release,weather,back_m,front_m,half_width_m,duration_min\nleak,D5,0,9,9,5")
    with pytest.raises(gi.InputError, match="duration_min"):
        run(PUMPS, File(sheet, duration_s=9))
