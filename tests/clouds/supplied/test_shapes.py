"""Ellipses, outlines and footprints, and that one cloud gives one answer in every form."""

import math

import numpy as np
import pytest
import shapely
from helpers import PUMP, WEST, drifting, even, field, leak, q, run, surveyed
from pytest import approx
from sample_clouds import CONE_AXES, PROPANE_LFL, PUMPS, cone, flame_at, headlines, pump_at

import gridign as gi
from gridign.clouds import Ellipses, Field, Footprint, Outlines

RECTANGLE = shapely.box(-20, -100, 200, 100)
AT_100_M = {"x": 60, "y": 80}


def disc_as_field():
    return Field(field(cone, np.linspace(0, 100, 101), **CONE_AXES))


def disc_as_mask():
    def is_in_cloud(t, x, y):
        return cone(t, x + 0.3, y + 0.5) > PROPANE_LFL  # shifted, so that no node is on the outline

    return Field(field(is_in_cloud, np.linspace(0, 100, 11), **CONE_AXES))


def disc_as_outlines():
    return Outlines({time_s: shapely.Point(5 * time_s, 0).buffer(50, 64) for time_s in (100, 0, 15)})


@pytest.mark.parametrize("make_cloud", [disc_as_field, disc_as_mask, disc_as_outlines])
def test_a_drifting_disc_is_the_same_in_every_form(make_cloud):
    assert headlines(run(PUMPS, make_cloud())) == approx(headlines(run(PUMPS, drifting())), rel=0.01)


def discs_as_ellipses(times_s, radii_m):
    return Ellipses(times_s, -radii_m, radii_m, radii_m)


def discs_as_outlines(times_s, radii_m):
    discs = [shapely.Point(0, 0).buffer(radius_m, 64) for radius_m in radii_m]
    return Outlines(dict(zip(times_s, discs, strict=True)))


@pytest.mark.parametrize("make_cloud", [discs_as_ellipses, discs_as_outlines])
def test_a_short_burst_with_a_long_tail_keeps_its_size(make_cloud):
    times_s = [*range(31), 31, 7200]
    radii_m = np.array([*(2 + 2 * np.arange(31)), 2, 2])
    # One source lights it at a steady 1 / 1200 a second, and the risk is the mean area at that time.
    site = surveyed(gi.Surveyed("s", x=0, y=0, p=1, a=0, lambda_per_min=0.05))
    time_s, step_s = np.linspace(0, 7200, 720_001, retstep=True)
    area_m2 = np.pi * np.interp(time_s, times_s, radii_m) ** 2
    risk_m2 = (area_m2 * np.exp(-time_s / 1200) / 1200).sum() * step_s

    result = gi.screen(site, [leak(make_cloud(times_s, radii_m))], [WEST])
    assert result.release_risk_m2.item() == approx(risk_m2, rel=0.02)


def test_a_footprint_covers_a_point_for_its_duration():
    assert run(pump_at(**AT_100_M), Footprint(RECTANGLE, 40)).p_delayed == approx(1 - q(40, **PUMP))


def test_a_footprint_grows_at_half_the_wind():
    assert run(flame_at(**AT_100_M), Footprint(RECTANGLE, 40)).mean_time_s == approx(100 / (WEST.wind_m_s / 2))


def test_a_footprint_with_no_duration_ends_once_grown():
    covered_s = (math.hypot(200, 100) - 100) / 2  # until the front reaches the far corners
    result = run(pump_at(**AT_100_M), Footprint(RECTANGLE, speed_m_s=2))
    assert result.p_delayed == approx(1 - q(covered_s, **PUMP))


def test_the_edge_of_a_standing_footprint_is_the_outer_fifth_of_its_radius():
    site = even(gi.Steady("s", rate_per_ha_per_min=1e-6))
    result = run(site, Footprint(shapely.Point(0, 0).buffer(80), 1e5))
    assert result.p_edge / result.p_delayed == approx(1 - 0.8**2, abs=0.01)
