"""Whether a delayed ignition is a flash fire or an explosion, and the event tree that holds both."""

import math

import numpy as np
import pytest
import shapely
from helpers import ALWAYS, PASSING, disc, drifting, lit, plant_and_town, run
from pytest import approx

import gridign as gi

FLAME = gi.Surveyed("flame", x=0, y=0, **ALWAYS)


def test_explosion_goes_by_the_strongest_obstruction_under_the_cloud():
    """ARAMIS gives a chance of 2/3 with strong obstruction, and 0.1 with low."""
    steady = [gi.Steady("sources", rate_per_ha_per_min=0.6)]
    rack = gi.LandUse("rack", steady, obstruction="strong")
    site = gi.Site([(shapely.box(200, -99, 300, 99), rack)], background=gi.LandUse("yard", steady), cell_m=1)
    rate_per_s = 0.6 / 60 * math.pi * 50**2 / 1e4
    time_s = np.arange(0.05, 100, 0.1)
    discs = shapely.buffer(shapely.points(5 * time_s, 0), 50, quad_segs=64)
    counts = np.minimum(shapely.area(shapely.intersection(discs, shapely.box(200, -99, 300, 99))) / 100, 1)
    p_over_the_rack = counts @ (rate_per_s * np.exp(-rate_per_s * time_s)) * 0.1
    p_elsewhere = lit(100 * rate_per_s) - p_over_the_rack
    assert run(site, drifting()).p_explosion == approx(2 / 3 * p_over_the_rack + 0.1 * p_elsewhere, rel=5e-3)


def chance_of_explosion(plots, cloud, **keys):
    """Of a cloud that a flame lights at once. Each plot is (area in m2, obstruction), and lies well within it."""
    features = [
        (
            shapely.box(1, 30 * number, 1 + math.sqrt(m2), 30 * number + math.sqrt(m2)),
            gi.LandUse(name, obstruction=name),
        )
        for number, (m2, name) in enumerate(plots)
    ]
    return run(gi.Site(features, background="none", sources=[FLAME], **keys), cloud).p_explosion


@pytest.mark.parametrize(("area_m2", "counts"), [(1, 0.01), (40, 0.4), (100, 1), (400, 1)])
def test_an_obstruction_counts_by_its_area_up_to_100_m2(area_m2, counts):
    assert chance_of_explosion([(area_m2, "strong")], disc()) == approx(0.1 + counts * (2 / 3 - 0.1))


def test_the_area_that_counts_in_full_is_a_key():
    assert chance_of_explosion([(100, "strong")], disc(), full_obstruction_m2=400) == approx(0.1 + (2 / 3 - 0.1) / 4)


def test_half_of_a_small_cloud_counts_in_full():
    counts = 4 / (math.pi * 5**2 / 2)
    assert chance_of_explosion([(4, "strong")], disc(radius=5)) == approx(0.1 + counts * (2 / 3 - 0.1), rel=1e-3)


def test_a_little_of_a_strong_class_adds_to_a_full_medium_one():
    assert chance_of_explosion([(200, "medium"), (10, "strong")], disc()) == approx(0.5 + 0.1 * (2 / 3 - 0.5))


def test_the_event_tree_adds_up():
    result = run(plant_and_town(), PASSING, immediate=0.1, frequency_per_year=2e-5)
    branches = gi.summary(result)["event_tree"].values()
    assert [branch["p"] > 0 for branch in branches] == [True, True, True, True]
    assert sum(branch["p"] for branch in branches) == approx(1)
    assert sum(branch["per_year"] for branch in branches) == approx(2e-5)
