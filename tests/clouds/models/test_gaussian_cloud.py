"""The Gaussian cloud of finite duration, against its formula worked plainly."""

import numpy as np
import pytest
import shapely
from helpers import even, run
from pytest import approx
from sample_clouds import MOLES_M3, flame_at
from scipy.optimize import brentq
from scipy.special import erf

import gridign as gi
from gridign.clouds import GaussianCloud, GaussianPlume
from gridign.clouds.conditions import Conditions
from gridign.clouds.interface import Edge
from gridign.physics.fuels import find_fuel

F2 = gi.Weather("F", 2, 270)
HYDROGEN = Conditions(F2, find_fuel("hydrogen"))
HYDROGEN_KG_M3 = MOLES_M3 * 2.01588e-3
LFL, UFL = 0.04, 0.75
WIND_M_S = 2 * 0.2**0.55
"""At 2 m, and under it."""


def formula(x, y, z, t, duration_s, height_m=0.0):
    """For 1 kg/s of hydrogen in F2, from up to 2 m high."""
    q = 1 / HYDROGEN_KG_M3
    s0 = min(np.sqrt(q / (np.pi * WIND_M_S)), np.cbrt(2 * q * duration_s) / np.sqrt(2 * np.pi))
    sy = np.hypot(s0, 0.04 * x / np.sqrt(1 + 1e-4 * x))
    sz = np.hypot(s0, 0.016 * x / (1 + 3e-4 * x))
    sx = np.maximum(sy, np.hypot(s0, 0.1 * x))
    along = (erf((WIND_M_S * t - x) / (2**0.5 * sx)) - erf((WIND_M_S * (t - duration_s) - x) / (2**0.5 * sx))) / 2
    upward = (np.exp(-(((z - height_m) / sz) ** 2) / 2) + np.exp(-(((z + height_m) / sz) ** 2) / 2)) / 2
    return q / (np.pi * WIND_M_S * sy * sz) * along * upward * np.exp(-((y / sy) ** 2) / 2)


def track_of(duration_s, **keys):
    return GaussianCloud(rate_kg_s=1, duration_s=duration_s, **keys).track(HYDROGEN)


def point(x, y):
    return np.array([float(x)]), np.array([float(y)])


def crossings_s(level, x, y, z, duration_s, height_m=0.0):
    def excess(t):
        return formula(x, y, z, t, duration_s, height_m) - level

    middle_s = x / WIND_M_S + duration_s / 2
    return brentq(excess, 0, middle_s), brentq(excess, middle_s, 1e5)


@pytest.mark.parametrize("duration_s", [1, 10, 120, 3600])
def test_it_reaches_as_far_as_its_peak_is_flammable(duration_s):
    reach_m = brentq(lambda x: formula(x, 0, 0, x / WIND_M_S + duration_s / 2, duration_s) - LFL, 1, 1e4)
    result = run(even(), GaussianCloud(rate_kg_s=1, duration_s=duration_s), F2, fuel="hydrogen")
    assert result.reach_m == approx(reach_m, rel=1e-4)


def test_a_long_release_reaches_about_as_far_as_a_plume_from_a_point():
    reach_m = GaussianCloud(rate_kg_s=1, duration_s=1e5).reach_m(HYDROGEN)
    assert reach_m == approx(GaussianPlume(1, 1e5).reach_m(HYDROGEN), rel=0.1)


def test_a_mass_is_the_limit_of_a_short_release():
    brief = GaussianCloud(rate_kg_s=5000, duration_s=0.01)
    assert GaussianCloud(mass_kg=50).swept_area_m2(HYDROGEN) == approx(brief.swept_area_m2(HYDROGEN), rel=1e-4)


@pytest.mark.parametrize("duration_s", [10, 120, 3600])
@pytest.mark.parametrize(("height_m", "z"), [(0, 0), (0, 2), (2, 0), (2, 3)])
def test_a_point_is_in_the_cloud_while_it_has_the_lfl(duration_s, height_m, z):
    inside = track_of(duration_s, height_m=height_m).aloft(z).exposure(*point(60, 2)).inside
    assert [*inside.start, *inside.end] == approx(crossings_s(LFL, 60, 2, z, duration_s, height_m))


def test_a_flame_lights_it_as_the_lfl_arrives():
    result = run(flame_at(x=200, y=3), GaussianCloud(rate_kg_s=1, duration_s=120), F2, fuel="hydrogen")
    assert result.mean_time_s == approx(crossings_s(LFL, 200, 3, 0, 120)[0], rel=1e-5)


def test_over_rich_gas_is_not_flammable():
    arrives_s, leaves_s = crossings_s(LFL, 20, 0, 0, 120)
    rich_from_s, rich_until_s = crossings_s(UFL, 20, 0, 0, 120)
    flammable = track_of(120).exposure(*point(20, 0)).flammable
    assert flammable.start == approx([arrives_s, rich_until_s])
    assert flammable.end == approx([rich_from_s, leaves_s])


def test_no_gas_goes_upwind():
    track = track_of(120)
    assert not track.exposure(*point(-1, 0)).inside.size
    assert track.concentration(*point(-1, 0), 60.0) == 0


@pytest.mark.parametrize("time_s", [5, 100, 300, 480])
def test_its_outline_is_at_the_lfl(time_s):
    x, y = shapely.get_coordinates(track_of(120).outline(time_s)).T
    off_axis = (np.abs(y) > 1e-3) & (x > 0)
    assert formula(x, y, 0, time_s, 120)[off_axis] == approx(LFL)


def test_its_concentration():
    assert track_of(120).concentration(*point(150, 4), 200.0) == approx([formula(150, 4, 0, 200, 120)])


@pytest.mark.parametrize("duration_s", [30, 600])
def test_a_room_fills_from_all_the_gas_that_passes(duration_s):
    per_s = 60 / 3600
    time_s = np.linspace(0, 200, 20_001)
    outdoors = formula(50, 1, 0, time_s, duration_s)
    indoors = per_s * np.exp(-per_s * time_s) * np.cumsum(outdoors * np.exp(per_s * time_s)) * time_s[1]
    room = track_of(duration_s).indoors(*point(50, 1), air_changes_per_h=60).inside
    assert room.start == approx([time_s[np.argmax(indoors >= LFL)]], abs=0.1)


@pytest.mark.parametrize("duration_s", [20, 600])
def test_a_point_is_in_the_core_while_it_is_an_edge_s_width_inside(duration_s):
    track = track_of(duration_s)
    core = track.core(*point(80, 1), Edge(width_m=3))
    for time_s in (*core.start, *core.end):
        assert track.outline(time_s).boundary.distance(shapely.Point(80, 1)) == approx(3, abs=0.15)
    assert core.size == 1


@pytest.mark.parametrize(("height_m", "time_s"), [(0, 100), (0, 300), (2, 300)])
def test_its_flammable_mass_is_the_sum_over_a_fine_grid(height_m, time_s):
    x, y, z = np.meshgrid(np.arange(1, 400, 2), np.arange(0.1, 25, 0.2), np.arange(0.1, 14, 0.2), sparse=True)
    fraction = formula(x, y, z, time_s, 120, height_m)
    mass_kg = 2 * fraction[fraction >= LFL].sum() * 2 * 0.2 * 0.2 * HYDROGEN_KG_M3
    assert track_of(120, height_m=height_m).flammable_mass_kg(np.array([time_s])) == approx([mass_kg], rel=5e-3)
