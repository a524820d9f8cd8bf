"""The shapely helpers, on squares whose areas can be worked in the head."""

import numpy as np
import shapely
from pytest import approx

from gridign.base.geometry import LINES, POLYGONS, clipped, covers, edges, enclosed, made_valid, parts, visible

SQUARE = shapely.box(0, 0, 10, 10)
SHIFTED = shapely.box(5, 0, 15, 10)
LINE = shapely.LineString([(20, 0), (30, 0), (30, 5)])
TRIANGLE_SIDES = shapely.linestrings([[(0, 0), (4, 0)], [(4, 0), (0, 3)], [(0, 3), (0, 0)]])


def array_of(*shapes):
    return np.array(shapes, object)


def test_an_area_covers_its_inside_and_its_outline():
    assert covers(SQUARE, np.array([5.0, 10.0, 11.0]), np.full(3, 5.0)).tolist() == [True, True, False]


def test_a_bow_tie_is_repaired_as_two_triangles():
    bow_tie = shapely.Polygon([(0, 0), (10, 10), (10, 0), (0, 10)])
    (repaired,) = made_valid(array_of(bow_tie))
    assert repaired.area == approx(2 * 10 * 5 / 2)


def test_clipping_keeps_what_is_within_the_bounds():
    assert shapely.area(clipped(array_of(SQUARE, SHIFTED), (-1, -1, 12, 12))) == approx([10 * 10, 7 * 10])


def test_clipping_leaves_the_given_array_as_it_was():
    given = array_of(SHIFTED)
    clipped(given, (-1, -1, 12, 12))
    assert given.tolist() == [SHIFTED]


def test_parts_are_found_within_nested_collections():
    nested = shapely.GeometryCollection([LINE, shapely.GeometryCollection([shapely.MultiPolygon([SHIFTED])])])
    polygons = parts(array_of(LINE, nested, shapely.Polygon(), SQUARE), POLYGONS)
    assert polygons.shapes.tolist() == [SHIFTED, SQUARE]
    assert polygons.owner.tolist() == [1, 3]


def test_a_single_geometry_has_parts_too():
    assert parts(shapely.GeometryCollection([SQUARE, LINE]), LINES).shapes.tolist() == [LINE]


def test_a_closed_line_encloses_its_area():
    assert shapely.area(enclosed(array_of(shapely.LineString(SQUARE.exterior))).areas) == approx([10 * 10])


def test_loose_segments_enclose_an_area_between_them():
    assert shapely.area(enclosed(TRIANGLE_SIDES).areas) == approx([4 * 3 / 2])


def test_a_line_that_encloses_nothing_is_counted():
    assert enclosed(array_of(*TRIANGLE_SIDES, LINE)).unused_lines == 1


def test_loose_segments_are_joined_only_if_asked():
    assert enclosed(TRIANGLE_SIDES, join=False).unused_lines == 3


def test_no_edge_joins_one_line_to_the_next():
    found = edges(array_of(LINE, shapely.LineString([(0, 0), (4, 0)])))
    assert found.segments.tolist() == [[20, 0, 30, 0], [30, 0, 30, 5], [0, 0, 4, 0]]
    assert found.owner.tolist() == [0, 0, 1]


def test_a_later_polygon_hides_an_earlier_one():
    assert shapely.area(visible(array_of(SQUARE, SHIFTED), np.array([0, 0]))) == approx([5 * 10, 10 * 10])


def test_polygons_of_one_tiling_are_not_compared():
    assert shapely.area(visible(array_of(SQUARE, SHIFTED), np.array([1, 1]))) == approx([10 * 10, 10 * 10])


def test_one_tiling_hides_another():
    assert shapely.area(visible(array_of(SQUARE, SHIFTED), np.array([1, 2]))) == approx([5 * 10, 10 * 10])
