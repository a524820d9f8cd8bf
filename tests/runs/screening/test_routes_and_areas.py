"""A release that may happen anywhere along a line, or anywhere within a polygon."""

import math

import numpy as np
import pytest
import shapely
from helpers import WEST, disc, even, leak, lit, use, warned
from pytest import approx

import gridign as gi

P_EAST = lit(math.pi * 20**2 / 1e4)
"""Of a disc of 20 m over one flame a hectare. There are flames only to the east of x = 0."""


@pytest.fixture(scope="module")
def screened():
    site = gi.Site([(shapely.box(0, -1000, 1000, 1000), use(mu=1))], background="none", cell_m=2)
    route = shapely.LineString([(-300, 0), (100, 0)])
    area = shapely.box(-100, 0, 150, 100)
    releases = [
        leak(disc(20), "pipe", route=route, frequency_per_km_year=1e-4, spacing_m=100),
        leak(disc(20), "tank", area=area, frequency_per_year=1e-5, spacing_m=100),
    ]
    return gi.screen(site, releases, [WEST])


def test_the_frequency_of_a_route_goes_by_length(screened):
    """Of its 0.4 km, 0.1 km are to the east."""
    assert screened.release_fires_per_year.sel(release="pipe") == approx(1e-4 * 0.1 * P_EAST, rel=2e-3)


def test_the_frequency_of_an_area_is_shared_by_area(screened):
    assert screened.release_fires_per_year.sel(release="tank") == approx(1e-5 * 150 / 250 * P_EAST, rel=2e-3)


def test_each_release_point_has_its_own_answer(screened):
    to_the_east = screened.spot_x.values > 0
    assert set(to_the_east) == {True, False}
    assert screened.spot_p_delayed.values == approx(np.where(to_the_east, P_EAST, 0), rel=2e-3)


def test_release_points_further_apart_than_the_cloud_is_wide_get_a_warning():
    release = leak(disc(radius=3), route=shapely.LineString([(0, 0), (200, 0)]))
    assert warned(gi.screen(even(), [release], [WEST]), "spacing_m under 6")
