"""Britter and McQuaid's plume: CCPS's worked example, its timing and its outline."""

import math

import numpy as np
import pytest
from helpers import even, q, run, surveyed, warned
from pytest import approx
from sample_clouds import PROPANE_G0, PROPANE_KG_M3, flame_at, propane_in

import gridign as gi
from gridign.clouds import DensePlume
from gridign.clouds.interface import Edge
from gridign.clouds.models.britter_mcquaid import continuous_curve, instantaneous_curve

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
    assert warned(result, "dense plume spreads wide")


STILL_NIGHT = propane_in(gi.Weather("F", 0.5))
WIDE_PLUME = DensePlume(50, 900)
FRONT_M_S = 0.4 * 0.5
"""In that wind the outline is kilometres wide, and only the front's travel bounds the cloud."""


@pytest.mark.parametrize(("x", "y"), [(-100, 0), (-60, 80), (0, 170), (90, 120), (200, 0)])
def test_a_point_is_covered_from_the_front_s_arrival_until_the_tail_passes(x, y):
    inside = WIDE_PLUME.track(STILL_NIGHT).exposure(np.array([x], float), np.array([y], float)).inside
    assert inside.start == approx([math.hypot(x, y) / FRONT_M_S])
    assert inside.end == approx([900 + max(x, 0) / FRONT_M_S])


@pytest.mark.parametrize(("x", "y"), [(-181, 0), (0, 181), (90, 256)])
def test_a_point_that_the_tail_would_pass_first_is_never_covered(x, y):
    assert math.hypot(x, y) > FRONT_M_S * 900 + max(x, 0)
    assert not WIDE_PLUME.track(STILL_NIGHT).exposure(np.array([x], float), np.array([y], float)).inside.size


def test_in_a_light_wind_it_sweeps_a_half_disc_and_a_parabola():
    travel_m = FRONT_M_S * 900
    reach_m = WIDE_PLUME.reach_m(STILL_NIGHT)
    parabola_m2 = 2 * ((travel_m**2 + 2 * travel_m * reach_m) ** 1.5 - travel_m**3) / (3 * travel_m)
    result = run(even(cell_m=10), WIDE_PLUME, gi.Weather("F", 0.5, 270))
    assert result.swept_area_m2 == approx(math.pi * travel_m**2 / 2 + parabola_m2, rel=0.02)  # less the tip's corners


def test_the_core_ends_an_edge_s_width_ahead_of_the_tail():
    core = WIDE_PLUME.track(STILL_NIGHT).core(np.array([100.0]), np.array([50.0]), Edge(width_m=20))
    assert core.start == approx([(math.hypot(100, 50) + 20) / FRONT_M_S], rel=1e-3)
    assert core.end == approx([900 + (100 - 20) / FRONT_M_S], rel=1e-3)


def test_all_that_has_come_out_is_flammable_until_the_front_reaches_the_taper():
    assert DensePlume(40, 600).track(propane_in()).flammable_mass_kg(np.array([0.0, 10.0])) == approx([0, 400])


def test_a_steady_plume_holds_what_passes_in_five_sixths_of_its_travel_time():
    plume = DensePlume(40, 600)
    travel_s = plume.reach_m(propane_in()) / (0.4 * 5)
    mass_kg = plume.track(propane_in()).flammable_mass_kg(np.array([500, 600 + travel_s]))
    assert mass_kg == approx([40 * travel_s * 5 / 6, 0], abs=1e-6)


@pytest.mark.parametrize("curve", [continuous_curve, instantaneous_curve])
@pytest.mark.parametrize("ratio", [0.1, 0.05, 0.02, 0.01, 0.005, 0.002])
def test_the_reach_has_no_step_down_where_two_pieces_of_a_fit_meet(curve, ratio):
    reaches_m = [curve(5.0, size, 2.0).distance_to(ratio) for size in np.geomspace(1e-6, 1e6, 700)]
    assert (np.diff(reaches_m) > 0).all()
