"""A release that may happen anywhere along a line, or anywhere within a polygon."""

import json
import math

import numpy as np
import pytest
import shapely
from helpers import WEST, disc, even, hazard_of, leak, lit, run, use, warned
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


def test_given_points_too_far_apart_for_the_cloud_get_a_warning():
    """A quarter of its 6 m."""
    release = leak(disc(radius=3), route=shapely.LineString([(0, 0), (200, 0)]), spacing_m=50)
    assert warned(gi.screen(even(), [release], [WEST]), "spacing_m under 1.5")


def test_given_points_too_far_apart_for_the_immediate_fire_get_a_warning():
    route = shapely.LineString([(0, 0), (80, 0)])
    release = leak(disc(radius=100), route=route, spacing_m=40, immediate=0.5, immediate_harm_radius_m=10)
    assert warned(gi.screen(even(), [release], [WEST]), "spacing_m under 5")


HOUSE = shapely.box(100, 20, 110, 30)
PEOPLE = 4
ALL_ROUND = gi.Weather("D", 5)


def by_a_house(release, weather):
    houses = [(HOUSE, use("house", people_per_ha=PEOPLE / HOUSE.area * 1e4))]
    site = gi.Site(houses, background=use(), cell_m=5)
    return gi.screen(site, [release], [weather], workers=1)


def pipe(start, cloud, **keys):
    return leak(cloud, route=shapely.LineString([(start, 0), (start + 180, 0)]), frequency_per_km_year=1, **keys)


def mean_chord_km(south, north, radius=40):
    """Of a disc, between two distances from its centre: the length of route from which it covers a place there."""

    def area_to(y):
        return y * math.sqrt(radius**2 - y**2) + radius**2 * math.asin(y / radius)

    return (area_to(north) - area_to(south)) / (north - south) / 1000


@pytest.mark.parametrize("weather", [WEST, ALL_ROUND], ids=["one wind", "all round"])
@pytest.mark.parametrize("start", [0, 23])
def test_the_risk_at_a_house_does_not_depend_on_where_the_route_starts(start, weather):
    result = by_a_house(pipe(start, disc(40)), weather)
    p_lit = lit(math.pi * 40**2 / 1e4)
    assert result.pll_per_year == approx(PEOPLE * p_lit * mean_chord_km(20, 30), rel=0.01)
    assert result.individual_risk.sel(x=102.5, y=22.5) == approx(p_lit * mean_chord_km(20, 25), rel=0.01)


def test_an_immediate_fire_is_spaced_for_its_own_size():
    release = pipe(11, disc(300), immediate=1, immediate_harm_radius_m=40)
    result = by_a_house(release, gi.Weather("D", 5, from_deg=0))
    deaths = PEOPLE * mean_chord_km(20, 30)
    assert result.pll_per_year == approx(deaths, rel=0.01)
    assert result.spot_fatalities.mean() * 0.18 == approx(deaths, rel=0.01)
    assert result.fn_per_year.sel(people="all", deaths=1) <= result.pll_per_year


def test_a_given_spacing_is_obeyed_even_if_it_is_the_nominal_one():
    result = by_a_house(pipe(0, disc(40), spacing_m=50), WEST)
    assert result.spot_x.values == approx([22.5, 67.5, 112.5, 157.5])


def test_two_roads_of_a_map_on_one_line_count_twice():
    road = gi.LandUse("road", [gi.Steady("traffic", vehicles_per_h=100, speed_km_h=50)])
    line = shapely.LineString([(-500, 1), (500, 1)])

    def hazard(*lines):
        return hazard_of(run(gi.Site([(each, road) for each in lines], background="none"), disc()))

    assert hazard(line, line) == approx(2 * hazard(line))
    assert hazard(shapely.MultiLineString([line, line])) == approx(2 * hazard(line))


def test_a_check_shows_the_reach_of_a_whole_route():
    """A stadium."""
    checked = gi.Study(even(), [pipe(0, disc(40))], [WEST]).check()
    reach = shapely.from_wkt(json.loads(checked.attrs["drawing"])["reach"])
    assert reach.area == approx(180 * 80 + math.pi * 40**2, rel=0.01)
