"""Harm is integrated over each point's own entry and exit, however the steps fall.

A 20 m disc drifts 5 km at 2 m/s over steady sources, so it lights at a constant rate. It passes a hut of ten people in
10 s, which is about two of 600 steps.
"""

import math

import numpy as np
import pytest
import shapely
from helpers import WEST, drifting, leak, run
from pytest import approx

import gridign as gi

STEADY = [gi.Steady("steady", rate_per_ha_per_min=0.1)]
SMALL_AND_FAST = drifting(radius=10, travel=5000, seconds=2500)
RATE_PER_S = 0.1 / 60 / 1e4 * math.pi * 10**2
PEOPLE = 10
SECONDS_UNDER = np.sqrt(10**2 - np.linspace(0, 5, 501) ** 2).mean()
"""The mean chord of the disc over the hut, at 2 m/s."""


def site_with_a_hut(x):
    hut = gi.LandUse("hut", STEADY, people_per_ha=PEOPLE / 25 * 1e4)
    return gi.Site([(shapely.box(x, 0, x + 5, 5), hut)], background=gi.LandUse("ground", STEADY), cell_m=5)


def p_lit_over_the_hut(x, scale=1):
    rate_per_s = scale * RATE_PER_S
    return rate_per_s * math.exp(-rate_per_s * (x + 2.5) / 2) * SECONDS_UNDER


@pytest.mark.parametrize("x", [100, 111.3])
@pytest.mark.parametrize("steps", [1, 600])
def test_the_deaths_of_a_run(x, steps):
    result = run(site_with_a_hut(x), SMALL_AND_FAST, steps=steps)
    assert result.fatalities == approx(PEOPLE * p_lit_over_the_hut(x), rel=2e-3)


@pytest.fixture(scope="module")
def screening():
    release = leak(SMALL_AND_FAST, frequency_per_year=1)
    return gi.screen(site_with_a_hut(110), [release], [WEST], workers=1, keep_hazard=True)


def test_the_deaths_of_a_screening(screening):
    assert screening.pll_per_year == approx(PEOPLE * p_lit_over_the_hut(110), rel=5e-3)


def test_the_individual_risk_at_the_hut(screening):
    at_the_hut = screening.individual_risk.sel(x=112.5, y=2.5)
    assert at_the_hut == approx(p_lit_over_the_hut(110), rel=0.03)


def test_the_fn_curve_has_the_time_for_which_the_whole_hut_is_covered(screening):
    """Ten die only while over nine tenths of the hut is in the cloud, and then in proportion."""
    time_s = np.arange(40, 70, 0.02)
    discs = shapely.buffer(shapely.points(2 * time_s, 0), 10, quad_segs=64)
    deaths = PEOPLE * shapely.area(shapely.intersection(discs, shapely.box(110, 0, 115, 5))) / 25
    f_of_ten = np.clip(deaths - 9, 0, 1) @ (RATE_PER_S * np.exp(-RATE_PER_S * time_s)) * 0.02
    assert screening.fn_per_year.sel(people="all", deaths=10) == approx(f_of_ten, rel=0.02)


def test_a_risk_curve_of_a_run():
    curve = gi.risk_curve(run(site_with_a_hut(110), SMALL_AND_FAST), scales=[1, 100])
    expected = [PEOPLE * p_lit_over_the_hut(110, scale) for scale in (1, 100)]
    assert curve.fatalities.values == approx(expected, rel=5e-3)


def test_a_risk_curve_of_a_screening(screening):
    curve = gi.risk_curve(screening, scales=[100])
    assert curve.pll_per_year.values == approx([PEOPLE * p_lit_over_the_hut(110, 100)], rel=0.01)


def test_people_and_sources_that_come_under_the_cloud_together():
    """A straight front crosses a hut of flames. Lit with the share s of it covered, the fire kills that share."""
    flames = gi.Scattered("flames", mu_per_ha=2 / 25 * 1e4, p=1, a=1, lambda_per_min=math.inf)
    hut = gi.LandUse("hut", [flames], people_per_ha=PEOPLE / 25 * 1e4)
    site = gi.Site([(shapely.box(2003, -2.5, 2008, 2.5), hut)], background="none")
    result = run(site, drifting(radius=500, travel=5000, seconds=500))
    mean_share = (1 - 3 * math.exp(-2)) / 2  # the integral of s 2 exp(-2 s) from 0 to 1
    assert result.fatalities == approx(PEOPLE * mean_share, rel=0.01)


def test_deaths_far_down_the_tail():
    """A growing disc is still unlit at the town once in e^20 times, and then lights within an area of 1 / mu."""
    steady = [gi.Scattered("flames", mu_per_ha=20 / math.pi, p=1, a=1, lambda_per_min=math.inf)]
    fields = (shapely.Point(0, 0).buffer(100, quad_segs=256), gi.LandUse("fields", steady))
    site = gi.Site([fields], background=gi.LandUse("town", steady, people_per_ha=50))
    cloud = gi.clouds.Ellipses([0, 100], [0, -200], [0, 200], [0, 200])
    assert run(site, cloud, steps=20).fatalities == approx(math.exp(-20) * 50 * math.pi / 20, rel=0.05)
