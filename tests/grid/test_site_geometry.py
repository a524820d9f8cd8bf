"""Reading a site onto the plane: repairs, and the guards against coordinates that are far off."""

import pytest
import shapely
from helpers import ALWAYS, disc, hazard_of, run, use, warned
from pytest import approx
from small_grid import WINDOW, geometry_of

import gridign as gi
from gridign.grid.site_geometry import check_on_map

BOW_TIE = shapely.Polygon([(-50, -50), (50, 50), (50, -50), (-50, 50)])
EAST_M = 30
"""The window's east side."""


def plot_at(gap_m):
    """A plot that starts so far east of the window."""
    return shapely.box(EAST_M + gap_m, 0, EAST_M + gap_m + 10, 10)


def test_a_self_crossing_polygon_keeps_both_its_halves():
    result = run(gi.Site([(BOW_TIE, use(mu=1))], background="none"), disc())
    assert hazard_of(result) == approx(2 * (100 * 50 / 2) / 1e4)  # two triangles, at one source per ha


def test_a_repair_is_counted_in_the_result():
    result = run(gi.Site([(BOW_TIE, use())], background="none"), disc())
    assert warned(result, "1 self-crossing")


def test_a_repair_has_its_code():
    (caution,) = geometry_of([(BOW_TIE, "urban")]).cautions
    assert caution.code == "shapes-repaired"


def test_a_map_some_way_from_the_cloud_gets_a_caution():
    (caution,) = geometry_of([(plot_at(2_500), "urban")]).cautions
    assert caution.code == "map-far-from-cloud"
    assert caution.text == "features: it lies 2.5 km from the cloud"


def test_a_map_near_the_cloud_gets_none():
    assert geometry_of([(plot_at(1_500), "urban")]).cautions == []


def test_a_release_far_from_every_map_is_refused():
    geometry = geometry_of([(plot_at(12_000), "urban")])
    with pytest.raises(gi.InputError, match=r"release 'leak' is far from every map \(12 km outside features\)"):
        check_on_map(geometry, "leak", WINDOW.bounds)


def test_a_boundary_far_from_the_release_is_refused():
    with pytest.raises(gi.InputError, match="boundary: is 150 km from the release"):
        geometry_of(boundary=plot_at(150_000))


def test_a_source_far_from_the_release_is_refused():
    flare = gi.Surveyed("flare", x=EAST_M + 150_000, y=0, **ALWAYS)
    with pytest.raises(gi.InputError, match="source 'flare': is 150 km from the release"):
        geometry_of(sources=[flare])
