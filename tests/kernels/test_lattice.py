"""The lattice of sample points, against shapely."""

import numpy as np
import shapely

from gridign.kernels.lattice import GridStrips, Lattice, MapLayout, Squares, list_squares, span_hull


def test_the_rows_hold_every_square_that_a_hull_touches():
    hull = shapely.Polygon([(-3.3, 2.2), (8.6, -4.4), (14.1, 3.9), (2.5, 9.7)])
    lattice = Lattice(split=1, first_row=-5, start=np.empty(15, np.int64), stop=np.empty(15, np.int64))
    span_hull(shapely.get_coordinates(hull), lattice)

    x, y = np.meshgrid(np.arange(-6, 17), np.arange(-5, 10))
    is_touched = shapely.intersects(shapely.box(x, y, x + 1, y + 1), hull)
    assert lattice.start.tolist() == np.where(is_touched, x, 99).min(axis=1).tolist()
    assert lattice.stop.tolist() == (np.where(is_touched, x, -99).max(axis=1) + 1).tolist()


def squares_of_two_rows(entry_start, patch_start):
    """A grid of 4 x 2 cells from (-2, -1), each cut in 3 x 3. Both rows have a new strip at the grid's column 1."""
    lattice = Lattice(split=3, first_row=-3, start=np.full(6, -5), stop=np.full(6, 4))
    strips = GridStrips(
        corner_column=-2,
        corner_row=-1,
        row_start=np.array([0, 2, 4], np.int32),
        column=np.array([0, 1, 0, 1], np.int32),
        entry_start=np.array(entry_start, np.int32),
        patch_start=np.array(patch_start, np.int64),
    )
    squares = Squares.empty(100)
    count = list_squares(lattice, strips, MapLayout(-2, -1, width=4, cell_m=1.0), squares)
    return Squares._make(column[:count] for column in squares)


def test_each_square_knows_its_cell_its_place_there_and_its_entries():
    squares = squares_of_two_rows(entry_start=[0, 1, 2, 3, 4], patch_start=[0, 0, 0, 0, 0])

    i, j = (axis.ravel() for axis in np.meshgrid(np.arange(-5, 4), np.arange(-3, 3)))
    column, row = i // 3 + 2, j // 3 + 1
    assert squares.cell.tolist() == (4 * row + column).tolist()
    assert squares.column.tolist() == (i % 3).tolist()
    assert squares.row.tolist() == (j % 3).tolist()
    assert squares.first_entry.tolist() == (2 * row + (column >= 1)).tolist()


def test_a_square_of_a_mixed_cell_is_listed_once_for_each_entry():
    """The first cell has two entries with a patch each. The lattice holds 2 x 3 of its squares."""
    squares = squares_of_two_rows(entry_start=[0, 2, 3, 4, 5], patch_start=[0, 1, 2, 2, 2, 2])
    assert squares.first_entry[squares.cell == 0].tolist() == [0, 1] * 6
    assert squares.stop_entry[squares.cell == 0].tolist() == [1, 2] * 6
