"""A zone lights the cloud with a given chance once the cloud has covered all of it."""

import pytest
import shapely
from helpers import ALWAYS, disc, drifting, run
from pytest import approx

import gridign as gi

LIKELY = gi.LandUse("zone", [gi.Zone("zone", chance=0.4)])
CERTAIN = gi.LandUse("houses", [gi.Zone("houses", chance=1)])


def test_each_polygon_of_a_zone_has_its_own_chance_whatever_its_size_or_holes():
    features = [
        (shapely.box(0, 0, 30, 30), LIKELY),
        (shapely.box(-60, -60, -10, 0), LIKELY),
        (shapely.box(-40, -40, -30, -30), "none"),
    ]
    assert run(gi.Site(features, background="none"), disc()).p_delayed == approx(1 - (1 - 0.4) ** 2)


def test_half_of_a_zone_has_half_of_its_hazard():
    site = gi.Site([(shapely.box(0, -5, 4000, 5), LIKELY)], background="none")
    reaches_2000_m = drifting(radius=50, travel=1950)
    assert run(site, reaches_2000_m).p_delayed == approx(1 - (1 - 0.4) ** 0.5, rel=3e-3)


def test_a_certain_zone_lights_at_first_touch():
    housing = gi.LandUse("houses", [gi.Zone("houses", aramis="housing")])
    site = gi.Site([(shapely.box(300, -90, 400, 90), housing)], background="none", cell_m=2)
    result = run(site, drifting())
    assert result.p_delayed == approx(1, rel=3e-3)
    assert result.p_edge == approx(1, rel=3e-3)
    assert result.ignition_map.sum() == approx(1, rel=3e-3)
    assert result.mean_time_s == approx((300 - 50) / 5, rel=3e-3)


@pytest.mark.parametrize(("south_m", "p_delayed"), [(48.5, 1), (51.5, 0)])
def test_a_certain_zone_begins_at_its_own_edge_and_not_at_that_of_a_cell(south_m, p_delayed):
    """The cloud reaches 50 m to the north of its path."""
    site = gi.Site([(shapely.box(0, south_m, 400, 90), CERTAIN)], background="none")
    assert run(site, drifting()).p_delayed == p_delayed


def test_a_certain_zone_ties_once_with_a_flame_though_the_fence_cuts_it_in_two():
    site = gi.Site(
        [(shapely.box(-900, -900, 900, 900), CERTAIN)],
        background="none",
        boundary=shapely.box(0, 0, 50, 50),
        sources=[gi.Surveyed("flame", x=0, y=0, **ALWAYS)],
    )
    result = run(site, disc())
    assert result.by_source.values == approx([0.5, 0.5], abs=2e-3)
    assert result.p_edge == approx(0.5 * (1 - 0.8**2), abs=2e-3)  # the zone's half, in proportion to area
