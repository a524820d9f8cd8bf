"""Exact areas and lengths, against shapely and exactextract."""

import numpy as np
import pytest
import shapely
from exactextract import exact_extract
from exactextract.feature import JSONFeatureSource
from exactextract.raster import NumPyRasterSource
from helpers import ALWAYS, disc, hazard_of, run, use, warned
from pytest import approx

import gridign as gi
from gridign.base.plane import Plane
from gridign.grid.cells import Channel, Window
from gridign.grid.rasterise import rasterise
from gridign.grid.site_geometry import read_site_geometry

WINDOW = Window(-8, -6, 20, 14, 2.5)
CELLS = shapely.box(*np.meshgrid(WINDOW.x - 1.25, WINDOW.y - 1.25), *np.meshgrid(WINDOW.x + 1.25, WINDOW.y + 1.25))
SHAPES = {
    "holed": shapely.Point(3, 2).buffer(13).difference(shapely.box(-2, -1, 4.4, 6)),
    "clockwise": shapely.Polygon([(-9, -8), (-3, 12), (20, -3)]),
    "several": shapely.MultiPolygon([shapely.box(0, 0, 5, 5), shapely.box(7.5, 0.1, 7.6, 0.2)]),
    "sliver": shapely.Polygon([(-19, -14), (29, 19), (29, 19.001)]),
    "past the window": shapely.Polygon([(-300, -2), (400, -90), (11, 500)]),
}


def grid_of(features, **keys):
    site = gi.Site(features, background="none", **keys)
    return rasterise(read_site_geometry(site, Plane(), WINDOW.bounds), WINDOW)


def in_cells(shape):
    return shapely.area(shapely.intersection(CELLS, shape)) / 2.5**2


@pytest.mark.parametrize("name", SHAPES)
def test_each_cell_holds_its_exact_area(name):
    grid = grid_of([(SHAPES[name], "urban")])
    urban = grid.amounts(Channel("area", "urban"))
    assert urban == approx(in_cells(SHAPES[name]), abs=1e-9)
    assert urban + grid.amounts(Channel("area", "none")) == approx(1, abs=1e-9)
    assert not urban[~shapely.intersects(CELLS, SHAPES[name])].any()


def test_no_rounding_dust_is_left_in_empty_cells():
    angle = np.linspace(0, 2 * np.pi, 400, endpoint=False)
    star = shapely.Polygon(((11 + 4 * np.sin(37 * angle)) * np.array([np.cos(angle), np.sin(angle)])).T)
    grid = grid_of([(star, "urban")])
    assert not grid.amounts(Channel("area", "urban"))[~shapely.intersects(CELLS, star)].any()
    assert not grid.amounts(Channel("area", "none"))[shapely.contains(star, CELLS)].any()


def test_exactextract_agrees():
    feature = {"type": "Feature", "properties": {}, "geometry": shapely.geometry.mapping(SHAPES["holed"])}
    (found,) = exact_extract(
        NumPyRasterSource(np.ones((14, 20)), *WINDOW.bounds), JSONFeatureSource([feature]), ["cell_id", "coverage"]
    )
    theirs = np.bincount(found["properties"]["cell_id"], found["properties"]["coverage"], 280).reshape(14, 20)[::-1]
    assert grid_of([(SHAPES["holed"], "urban")]).amounts(Channel("area", "urban")) == approx(theirs, abs=1e-6)


def test_the_smaller_lies_on_top_and_the_fence_divides_both():
    small, large, fence = SHAPES["clockwise"], SHAPES["holed"], shapely.Point(-4, 0).buffer(9)
    grid = grid_of([(small, "urban"), (large, "rural"), (small, "urban")], boundary=fence)
    for name, shows in (
        ("urban", small),
        ("rural", large - small),
        ("none", shapely.box(-99, -99, 99, 99) - large - small),
    ):
        assert grid.amounts(Channel("area", name, True)) == approx(in_cells(shows & fence), abs=1e-9)
        assert grid.amounts(Channel("area", name, False)) == approx(in_cells(shows - fence), abs=1e-9)


def test_lines_keep_their_length_and_add_to_the_ground():
    road = gi.LandUse("road", [gi.Scattered("parked", mu_per_km=2, **ALWAYS)])
    line = shapely.LineString([(-50, -9), (3.3, 4.1), (3.3, 17), (60, 18.2)])
    grid = grid_of([(line, road)])
    assert grid.amounts(Channel("line", "road")) * 2.5**2 == approx(
        shapely.length(shapely.intersection(CELLS, line)), abs=1e-9
    )
    assert grid.amounts(Channel("area", "none")) == approx(1)


@pytest.mark.parametrize("cell_m", [0.7, 10, 33])
def test_the_number_of_sources_is_the_same_at_every_cell_size(cell_m):
    strip = shapely.LineString([(-48, -36), (48, 36)]).buffer(0.25, cap_style="flat")
    site = gi.Site([(strip, use(mu=100))], background="none", cell_m=cell_m)
    assert hazard_of(run(site, disc(120))) == approx(0.6, rel=1e-9)


def test_a_self_crossing_polygon_is_repaired_and_counted():
    bow_tie = shapely.Polygon([(-50, -50), (50, 50), (50, -50), (-50, 50)])
    result = run(gi.Site([(bow_tie, use())], background="none"), disc())
    assert hazard_of(result) == approx(0.5) and warned(result, "1 self-crossing")
