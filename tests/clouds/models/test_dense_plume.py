"""Britter and McQuaid's plume: CCPS's worked example, its timing and its outline."""

import math

from helpers import even, q, run, surveyed, warned
from pytest import approx
from sample_clouds import PROPANE_G0, PROPANE_KG_M3, flame_at

import gridign as gi
from gridign.clouds import DensePlume

CCPS_WEATHER = gi.Weather("D", 10.9, 270)
CCPS_PLUME = DensePlume(97.9, 3600, temperature_k=111.15)


def test_the_reach_of_the_ccps_example():
    assert run(even(), CCPS_PLUME, CCPS_WEATHER, fuel="methane").reach_m == approx(354, rel=0.01)


def test_a_point_is_covered_for_as_long_as_the_release_lasts():
    source = {"p": 1, "a": 0, "lambda_per_min": 0.01}
    result = run(surveyed(gi.Surveyed("s", x=109, y=0, **source)), CCPS_PLUME, CCPS_WEATHER, fuel="methane")
    assert result.p_delayed == approx(1 - q(3600, **source))


def test_the_front_moves_at_two_fifths_of_the_wind():
    result = run(flame_at(x=109, y=0), CCPS_PLUME, CCPS_WEATHER, fuel="LNG")
    assert result.mean_time_s == approx(109 / (0.4 * 10.9))


def test_a_brief_release_reaches_less_far():
    steady = run(even(), CCPS_PLUME, CCPS_WEATHER, fuel="methane")
    brief = run(even(), DensePlume(97.9, 20, temperature_k=111.15), CCPS_WEATHER, fuel="methane")
    assert brief.reach_m < 0.6 * steady.reach_m


def test_the_area_within_its_outline():
    flow_m3_s = 40 / PROPANE_KG_M3
    source_m = math.sqrt(flow_m3_s / 5)
    buoyancy_m = PROPANE_G0 * flow_m3_s / 5**3
    result = run(even(), DensePlume(40, 3600))

    bend_m = 2 * float(result.reach_m) / 3
    base_m = source_m + 8 * buoyancy_m
    flare_m = 2.5 * (buoyancy_m * bend_m**2) ** (1 / 3)
    upwind_m2 = base_m * (source_m / 2 + 2 * buoyancy_m)
    to_bend_m2 = (base_m + 3 / 5 * flare_m) * bend_m  # the mean of x^(2/3) is 3/5 of its last value
    to_tip_m2 = (base_m + flare_m) * (bend_m / 2) / 2
    assert result.swept_area_m2 == approx(2 * (upwind_m2 + to_bend_m2 + to_tip_m2), rel=2e-3)


def test_a_light_wind_gets_a_warning_of_its_width():
    result = run(even(), DensePlume(116, 107, temperature_k=112), gi.Weather("E", 2.4, 0), fuel="LNG")
    assert warned(result, "dense plume is wide")
