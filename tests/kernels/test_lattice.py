"""The lattice of sample points, against shapely."""

import numpy as np
import shapely

from gridign.kernels.lattice import Lattice, MapLayout, Points, Strips, place_points, span_hull


def test_the_rows_hold_every_square_that_a_hull_touches():
    hull = shapely.Polygon([(-3.3, 2.2), (8.6, -4.4), (14.1, 3.9), (2.5, 9.7)])
    lattice = Lattice(split=1, first_row=-5, start=np.empty(15, np.int64), stop=np.empty(15, np.int64))
    span_hull(shapely.get_coordinates(hull), lattice)

    x, y = np.meshgrid(np.arange(-6, 17), np.arange(-5, 10))
    is_touched = shapely.intersects(shapely.box(x, y, x + 1, y + 1), hull)
    assert lattice.start.tolist() == np.where(is_touched, x, 99).min(axis=1).tolist()
    assert lattice.stop.tolist() == (np.where(is_touched, x, -99).max(axis=1) + 1).tolist()


def test_each_square_gets_one_point_which_knows_its_strip_and_cell():
    """A grid of 4 x 2 cells from (-2, -1), each cut in 3 x 3. Both rows have a new strip at the grid's column 1."""
    lattice = Lattice(split=3, first_row=-3, start=np.full(6, -5), stop=np.full(6, 4))
    strips = Strips(-2, -1, row_start=np.array([0, 2, 4], np.int32), column=np.array([0, 1, 0, 1], np.int32))
    points = Points(x=np.empty(54), y=np.empty(54), strip=np.empty(54, np.int32), cell=np.empty(54, np.int64))
    place_points(lattice, np.eye(2, 3), strips, MapLayout(-2, -1, width=4), points)

    i, j = (axis.ravel() for axis in np.meshgrid(np.arange(-5, 4), np.arange(-3, 3)))
    column, row = i // 3 + 2, j // 3 + 1
    assert np.floor([points.x, points.y]).tolist() == [i.tolist(), j.tolist()]
    assert points.cell.tolist() == (4 * row + column).tolist()
    assert points.strip.tolist() == (2 * row + (column >= 1)).tolist()
