"""The Gaussian plume and puff, against worked values and closed forms."""

import math

import numpy as np
import pytest
from helpers import even, has_caution, hazard_of, run, warned
from pytest import approx
from sample_clouds import MOLES_M3, PROPANE_KG_M3, PROPANE_LFL, codes_of, flame_at, propane_in
from scipy.integrate import quad, trapezoid
from scipy.optimize import brentq
from scipy.stats import chi2

import gridign as gi
from gridign.clouds import GaussianPlume, GaussianPuff

F_AT_2 = gi.Weather("F", 2 / 0.2**0.55, 270)
"""2 m/s at 2 m."""
ETHYLENE_KG_M3 = MOLES_M3 * 0.028053
ETHYLENE_LFL = 0.027
ETHYLENE_UFL = 0.36
HEIGHTS_M = np.linspace(0, 500, 4001)
AT_200_M = np.full(len(HEIGHTS_M), 200.0)


@pytest.mark.parametrize(("cloud", "kg_m3"), [(GaussianPlume(0.1, 600), 1.172e-4), (GaussianPuff(1), 2.250e-3)])
def test_the_worked_values_at_500_m(cloud, kg_m3):
    assert cloud.axis_kg_m3(F_AT_2, np.array([500.0])).concentration == approx(kg_m3, rel=1e-3)


@pytest.mark.parametrize("terrain", ["rural", "urban"])
@pytest.mark.parametrize("stability", "ABCDEF")
def test_a_plume_carries_its_whole_rate(stability, terrain):
    weather = gi.Weather(stability, 3, terrain=terrain)
    axis = GaussianPlume(7, 600, height_m=10).axis_kg_m3(weather, AT_200_M, HEIGHTS_M)
    kg_s_per_m = axis.concentration * math.sqrt(2 * math.pi) * axis.sigma_y_m * weather.wind_m_s
    assert trapezoid(kg_s_per_m, HEIGHTS_M) == approx(7, rel=1e-6)


@pytest.mark.parametrize("terrain", ["rural", "urban"])
@pytest.mark.parametrize("stability", "ABCDEF")
def test_a_puff_keeps_its_mass(stability, terrain):
    weather = gi.Weather(stability, 3, terrain=terrain)
    axis = GaussianPuff(50, height_m=10).axis_kg_m3(weather, AT_200_M, HEIGHTS_M)
    kg_per_m = axis.concentration * 2 * math.pi * axis.sigma_y_m**2
    assert trapezoid(kg_per_m, HEIGHTS_M) == approx(50, rel=1e-6)


def test_the_plume_against_its_closed_form():
    def half_width_m(x, level):
        sigma_y = 0.04 * x / math.sqrt(1 + 1e-4 * x)  # Briggs, rural F
        sigma_z = 0.016 * x / (1 + 3e-4 * x)
        on_axis = 20 / (math.pi * 2 * sigma_y * sigma_z) / ETHYLENE_KG_M3
        return sigma_y * math.sqrt(2 * max(math.log(on_axis / level), 0))

    reach_m = brentq(lambda x: half_width_m(x, ETHYLENE_LFL) - 1e-9, 1, 5000)

    def area_m2(level):
        one_side, _ = quad(half_width_m, 0, reach_m, (level,), limit=200, points=[100])
        return 2 * one_side

    result = run(even(gi.Steady("s", rate_per_ha_per_min=0.01)), GaussianPlume(20, 900), F_AT_2, fuel="ethylene")
    assert result.reach_m == approx(reach_m, rel=2e-3)
    assert result.swept_area_m2 == approx(area_m2(ETHYLENE_LFL), rel=2e-3)
    assert result.time_s[-1] == approx(900 + reach_m / 2, rel=2e-3)
    flammable_ha = (area_m2(ETHYLENE_LFL) - area_m2(ETHYLENE_UFL)) / 1e4
    assert hazard_of(result) == approx(0.01 * 15 * flammable_ha, rel=3e-3)  # for 15 minutes


def test_a_room_under_a_puff_fills_from_all_the_gas_that_passes():
    room_x_m = 300.0
    changes_per_s = 200 / 3600
    time_s, step_s = np.linspace(50, 100, 50_001, retstep=True)
    centre_m = 5 * 0.2**0.15 * time_s  # D5, at 2 m
    sigma_y = 0.06 * centre_m**0.92
    sigma_z = 0.15 * centre_m**0.7
    peak = 2 * 800 / ((2 * math.pi) ** 1.5 * sigma_y**2 * sigma_z) / ETHYLENE_KG_M3
    outdoors = peak * np.exp(-((room_x_m - centre_m) ** 2) / (2 * sigma_y**2))
    # The solution of d(indoors)/dt = changes_per_s * (outdoors - indoors).
    growth = np.exp(changes_per_s * time_s)
    indoors = np.cumsum(changes_per_s * outdoors * growth) * step_s / growth

    site = flame_at(x=room_x_m, y=0, air_changes_per_h=200)
    result = run(site, GaussianPuff(800), fuel="ethylene", lfl=0.012)
    assert result.mean_time_s == approx(time_s[np.argmax(indoors > 0.012)], abs=0.03)


def test_a_heavy_gas_gets_a_warning():
    assert warned(run(even(), GaussianPlume(50, 600)), "heavy enough to slump")


@pytest.mark.parametrize(("share", "is_cautioned"), [(0.59, True), (0.61, False)])
def test_a_plume_that_is_brief_beside_its_travel_time_gets_a_caution(share, is_cautioned):
    conditions = propane_in(F_AT_2)
    travel_s = GaussianPlume(5, 600).track(conditions).reach() / 2
    track = GaussianPlume(5, share * travel_s).track(conditions)
    assert ("plume-too-brief" in codes_of(track)) == is_cautioned


def test_a_puff_that_far_outreaches_auto_gets_a_warning():
    assert has_caution(run(even(), GaussianPuff(50), gi.Weather("F", 2, 270), fuel="hydrogen"), "reach-past-auto")


@pytest.mark.parametrize(("duration_s", "is_warned"), [(10, True), (120, False)])
def test_a_plume_gets_that_warning_only_if_it_is_brief(duration_s, is_warned):
    # Steadily it reaches about 440 m, and auto reaches 163 m after 10 s and 386 m after 120 s.
    result = run(even(), GaussianPlume(1, duration_s), gi.Weather("F", 2, 270), fuel="hydrogen")
    assert has_caution(result, "reach-past-auto") == is_warned


@pytest.mark.parametrize(("height_m", "is_warned"), [(0, False), (2.5, True), (3.05, True), (40, False)])
@pytest.mark.parametrize("model", [GaussianPlume, gi.clouds.Auto])
def test_gas_that_is_flammable_under_3_m_but_not_at_the_ground_gets_a_warning(model, height_m, is_warned):
    result = run(even(), model(rate_kg_s=0.1, duration_s=600, height_m=height_m), fuel="methane")
    assert has_caution(result, "flammable-only-above-ground") == is_warned


@pytest.mark.parametrize("height_m", [0, 500])
def test_the_flammable_share_of_a_puff_is_that_of_a_normal_distribution_in_three_dimensions(height_m):
    puff = GaussianPuff(50, height_m=height_m)
    x_m = 5 * (max(height_m, 2) / 10) ** 0.15 * 10  # after 10 s in D5
    images = 1 if height_m else 2
    peak = images * 50 / PROPANE_KG_M3 / ((2 * np.pi) ** 1.5 * (0.06 * x_m**0.92) ** 2 * 0.15 * x_m**0.7)
    share = chi2.cdf(2 * np.log(peak / PROPANE_LFL), df=3)
    assert puff.track(propane_in()).flammable_mass_kg(np.array([10.0])) == approx([50 * share], rel=3e-3)


def test_a_small_steady_plume_holds_what_passes_in_two_thirds_of_its_travel_time():
    # Where both sigmas go as x, a slice has 1 - (x / reach)^2 of its fuel over the LFL.
    plume = GaussianPlume(0.01, 600)
    travel_s = plume.reach_m(propane_in()) / (5 * 0.2**0.15)
    mass_kg = plume.track(propane_in()).flammable_mass_kg(np.array([300.0, 700.0]))
    assert mass_kg == approx([0.01 * travel_s * 2 / 3, 0], rel=5e-3)
