"""A map file read as one shape, such as a site's boundary."""

import pytest
import shapely
from helpers import disc, geojson, run, use

import gridign as gi
from gridign.base.plane import Plane
from gridign.io.layers import Selection, read_area

FENCE = shapely.LineString(shapely.box(-200, -200, 200, 200).exterior)
HUT = shapely.box(0, 0, 9, 9)


def run_within(boundary):
    """A run whose cloud, of radius 100 m, is well inside the fence and far larger than the hut."""
    return run(gi.Site(boundary=boundary, background=use(), crs="local"), disc())


def area_of(selection, cautions=None):
    return read_area(selection, Plane(), gi.Limits(), cautions).area


def test_a_boundary_is_all_that_its_file_encloses(here):
    assert run_within(geojson("fence.geojson", (FENCE, {}), (HUT, {}))).risk_offsite_m2 == 0


def test_a_boundary_that_is_not_closed_is_refused(here):
    open_fence = shapely.LineString(FENCE.coords[:-1])
    with pytest.raises(gi.InputError, match="open.geojson: has 1 lines that enclose nothing"):
        run_within(geojson("open.geojson", (open_fence, {}), (HUT, {})))


def test_where_picks_features_in_any_letter_case(here):
    file = geojson("site.geojson", (FENCE, {"kind": "fence"}), (HUT, {"kind": "hut"}))
    assert area_of(Selection(file, where={"kind": "HUT"})) == 9 * 9


def test_a_shape_s_caution_names_its_file_and_keeps_its_code(here):
    bow_tie = shapely.Polygon([(0, 0), (50, 50), (50, 0), (0, 50)])
    cautions = []
    area_of(Selection(geojson("tie.geojson", (bow_tie, {}))), cautions)
    (caution,) = cautions
    assert caution.code == "shapes-repaired"
    assert caution.text.startswith("tie.geojson: ")
