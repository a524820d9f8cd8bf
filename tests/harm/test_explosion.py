"""Whether a delayed ignition is a flash fire or an explosion, and the event tree that holds both."""

import math

import shapely
from helpers import PASSING, drifting, lit, plant_and_town, run
from pytest import approx

import gridign as gi


def test_explosion_goes_by_the_strongest_obstruction_under_the_cloud():
    """ARAMIS gives a chance of 2/3 with strong obstruction, and 0.1 with low."""
    steady = [gi.Steady("sources", rate_per_ha_per_min=0.6)]
    rack = gi.LandUse("rack", steady, obstruction="strong")
    site = gi.Site([(shapely.box(200, -99, 300, 99), rack)], background=gi.LandUse("yard", steady), cell_m=1)
    rate_per_s = 0.6 / 60 * math.pi * 50**2 / 1e4
    # Some of the rack is under the cloud from 30 to 70 s of its 100 s.
    p_over_the_rack = math.exp(-30 * rate_per_s) - math.exp(-70 * rate_per_s)
    p_elsewhere = lit(100 * rate_per_s) - p_over_the_rack
    assert run(site, drifting()).p_explosion == approx(2 / 3 * p_over_the_rack + 0.1 * p_elsewhere, rel=5e-3)


def test_the_event_tree_adds_up():
    result = run(plant_and_town(), PASSING, immediate=0.1, frequency_per_year=2e-5)
    branches = gi.summary(result)["event_tree"].values()
    assert [branch["p"] > 0 for branch in branches] == [True, True, True, True]
    assert sum(branch["p"] for branch in branches) == approx(1)
    assert sum(branch["per_year"] for branch in branches) == approx(2e-5)
