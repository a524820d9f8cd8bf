"""The exact share of each cell that lies in each pixel of a raster, however the one is turned against the other.

All is in the raster's own frame, where a pixel is a rectangle and a cell is a quadrilateral. By Green's theorem, the
area of a ring within a rectangle is the sum over its sides of

    the integral of (x - west) dy,  with x held between west and east, and y between south and north.
"""

from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Floats, Ints
from gridign.kernels.jit import helper, kernel

_SLIVER = 1e-8
"""Of a square: a part smaller than this is what rounding leaves where its edge lies on a pixel's."""


class Corners(NamedTuple):
    """Of the squares into which cells are divided, in the raster's frame. Each array is as [row, column]."""

    x: Floats
    y: Floats
    split: int
    """Squares along the side of a cell."""


class Overlaps(NamedTuple):
    """For each part of a square that lies in one pixel. They are in the order of the cells."""

    square: Ints
    """Counted row by row, as the pixels are."""
    pixel: Ints
    share: Floats
    """Of the square."""

    @classmethod
    def empty(cls, room: int) -> "Overlaps":
        return cls(np.empty(room, np.int64), np.empty(room, np.int64), np.empty(room))


@kernel
def find_overlaps(corners: Corners, x_edges: Floats, y_edges: Floats, found: Overlaps) -> int:
    """The edges of the pixels rise. Returns the number of overlaps; those that do not fit are only counted."""
    split = corners.split
    rows = corners.x.shape[0] - 1
    columns = corners.x.shape[1] - 1
    x = np.empty(5)
    y = np.empty(5)
    count = 0
    for cell_row in range(0, rows, split):
        for cell_column in range(0, columns, split):
            for row in range(cell_row, cell_row + split):
                for column in range(cell_column, cell_column + split):
                    _ring(corners.x, row, column, x)
                    _ring(corners.y, row, column, y)
                    count = _add_square(row * columns + column, x, y, x_edges, y_edges, found, count)
    return count


@helper
def _ring(corners: Floats, row: int, column: int, ring: Floats) -> None:
    """One coordinate of a square's corners, with the first again at the end."""
    ring[0] = corners[row, column]
    ring[1] = corners[row, column + 1]
    ring[2] = corners[row + 1, column + 1]
    ring[3] = corners[row + 1, column]
    ring[4] = ring[0]


@helper
def _add_square(
    square: int, x: Floats, y: Floats, x_edges: Floats, y_edges: Floats, found: Overlaps, count: int
) -> int:
    # Half the cross product of the diagonals. It is negative where the frame is mirrored, and so is each part.
    whole = ((x[2] - x[0]) * (y[3] - y[1]) - (x[3] - x[1]) * (y[2] - y[0])) / 2
    first_column, stop_column = _pixels_under(x, x_edges)
    first_row, stop_row = _pixels_under(y, y_edges)
    for row in range(first_row, stop_row):
        for column in range(first_column, stop_column):
            share = _area_within(x, y, x_edges[column], y_edges[row], x_edges[column + 1], y_edges[row + 1]) / whole
            if share > _SLIVER:
                if count < len(found.share):
                    found.square[count] = square
                    found.pixel[count] = row * (len(x_edges) - 1) + column
                    found.share[count] = share
                count += 1
    return count


@helper
def _pixels_under(ring: Floats, edges: Floats) -> tuple[int, int]:
    """Along one axis: the first pixel that a ring may touch, and the one past the last."""
    least = min(ring[0], ring[1], ring[2], ring[3])
    most = max(ring[0], ring[1], ring[2], ring[3])
    pixels = len(edges) - 1
    first = 0
    beyond = pixels
    while first < beyond:  # bisection, for the first pixel that ends after `least`
        middle = (first + beyond) // 2
        if edges[middle + 1] <= least:
            first = middle + 1
        else:
            beyond = middle
    stop = first
    while stop < pixels and edges[stop] < most:
        stop += 1
    return first, stop


@helper
def _area_within(x: Floats, y: Floats, west: float, south: float, east: float, north: float) -> float:
    area = 0.0
    for side in range(4):
        y_start = min(max(y[side], south), north)
        y_end = min(max(y[side + 1], south), north)
        if y_start == y_end:
            continue
        x_per_y = (x[side + 1] - x[side]) / (y[side + 1] - y[side])
        x_start = x[side] - west + (y_start - y[side]) * x_per_y
        x_end = x[side] - west + (y_end - y[side]) * x_per_y
        area += (y_end - y_start) * _mean_held(x_start, x_end, east - west)
    return area


@helper
def _mean_held(start: float, end: float, width: float) -> float:
    """The mean of a value that goes evenly from start to end, and is held between 0 and `width`."""
    least = min(start, end)
    most = max(start, end)
    if most <= 0:
        return 0.0
    if least >= width:
        return width
    if least == most:
        return least
    enters = max(least, 0.0)
    leaves = min(most, width)
    return ((leaves - enters) * (enters + leaves) / 2 + (most - leaves) * width) / (most - least)
