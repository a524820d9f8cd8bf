"""The edge of a fire that comes at one moment is followed closely, wherever it lies on the grid."""

import math

import pytest
import shapely
from helpers import ALWAYS, WEST, leak
from pytest import approx

import gridign as gi

PEOPLE_PER_M2 = 0.04
HOUSING = gi.LandUse("housing", people_per_ha=PEOPLE_PER_M2 * 1e4)
TOWN = shapely.box(300, -400, 800, 400)
"""It has nearly all of the housing, and the fire at the near flame never reaches it."""
GROWING = gi.clouds.Ellipses([0, 400], [0, -800], [0, 800], [0, 800])
FIRE = shapely.Point(0, 0).buffer(52, quad_segs=256)


def flame(x, y, name="flame", **keys):
    return gi.Surveyed(name, x=x, y=y, **ALWAYS, **keys)


def hut_and_town(hut, *sources):
    return gi.Site([(hut, HOUSING), (TOWN, HOUSING)], background="none", sources=sources)


@pytest.mark.parametrize("west_m", [48, 49.2, 50.6, 51.5, 51.8])
def test_a_hut_that_shares_its_land_use_with_a_town_burns_as_far_as_the_fire_goes(west_m):
    hut = shapely.box(west_m, -7, west_m + 5, -2)
    site = hut_and_town(hut, flame(0, 52))
    deaths = PEOPLE_PER_M2 * hut.intersection(FIRE).area
    assert gi.simulate(site, leak(GROWING), WEST).fatalities == approx(deaths, rel=0.01)
    assert gi.screen(site, [leak(GROWING, frequency_per_year=1)], [WEST]).pll_per_year == approx(deaths, rel=0.01)


@pytest.mark.parametrize("west_m", [46, 47.3, 48.9])
def test_a_small_early_fire_has_its_place_on_the_fn_curve_beside_a_great_late_one(west_m):
    hut = shapely.box(west_m, -2, west_m + 10, 2)
    site = hut_and_town(hut, flame(0, 52, present=0.5), flame(0, 700, "far flame"))
    early_deaths = PEOPLE_PER_M2 * hut.intersection(FIRE).area  # under 1, so it is the chance of one death
    fn = gi.simulate(site, leak(GROWING), WEST).p_whole_deaths_at_least.sel(people="all")
    assert fn[0] - fn[1] == approx(0.5 * early_deaths, rel=0.01)


@pytest.mark.parametrize("distance_m", [0.5, 6, 20])
def test_a_small_fire_that_may_not_happen_has_its_true_size(distance_m):
    site = gi.Site(background="none", sources=[flame(distance_m, 0, present=0.5)])
    assert gi.simulate(site, leak(GROWING), WEST).risk_m2 == approx(0.5 * math.pi * distance_m**2, rel=0.01)
