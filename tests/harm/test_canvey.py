"""The Canvey split: a cloud that reaches a populated area lights at its edge, over it, or not at all."""

import math

import pytest
import shapely
from helpers import lit, run, use
from pytest import approx

import gridign as gi


@pytest.fixture(scope="module")
def split():
    """A front crosses 0.4 ha of town, with 2 flames expected in it, at an even pace."""
    town = shapely.box(2000, -10, 2200, 10)
    site = gi.Site(
        [(town, use("town", mu=5))],
        background=use("fields", mu=1e-4),
        populated_areas={"Town": town, "Far": shapely.box(9000, 0, 9100, 9)},
        cell_m=2,
    )
    cloud = gi.clouds.Footprint(shapely.box(0, -12, 2300, 12), speed_m_s=5)
    return gi.summary(run(site, cloud))["canvey"]


def test_ignition_is_at_the_edge_until_a_tenth_of_the_town_is_covered(split):
    """By then the cloud has met a tenth of the flames."""
    expected = {
        "edge_edge": lit(0.2),
        "central": math.exp(-0.2) - math.exp(-2),
        "none": math.exp(-2),
    }
    assert list(split["Town"]) == list(expected)
    assert split["Town"] == approx(expected, abs=0.01)


def test_an_area_that_the_cloud_never_reaches_has_no_split(split):
    assert split["Far"] == {"edge_edge": None, "central": None, "none": None}
