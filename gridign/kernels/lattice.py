"""The points at which a cloud is sampled: one in each square of a lattice that divides the cells.

Coordinates are in squares. Square (i, j) lies in the cell of column i // split and row j // split.
"""

import math
from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Floats, Ints
from gridign.kernels.jit import helper, kernel

# Each point is moved within its square by a low-discrepancy sequence. On centres alone, a cloud that drifts along
# a row would gain or lose a whole row of points.
_GOLDEN_RATIO = 0.6180339887498949
_SILVER_RATIO = 0.41421356237309515
_FAR = 2**62


class Lattice(NamedTuple):
    """The squares that a cloud may touch."""

    split: int
    """Squares along the side of a cell."""
    first_row: int
    start: Ints
    """For each row from `first_row` on, its first square."""
    stop: Ints
    """For each row, the square past its last."""


class Strips(NamedTuple):
    """A grid's strips of like cells."""

    corner_column: int
    corner_row: int
    row_start: Ints
    """For each row of the grid, its first strip."""
    column: Ints
    """For each strip, its first column in the grid."""


class MapLayout(NamedTuple):
    """How the cells of a map are numbered: row by row from its corner."""

    corner_column: int
    corner_row: int
    width: int


class Points(NamedTuple):
    """For each sample point: its place in the track's frame, its strip of the grid and its cell of the map."""

    x: Floats
    y: Floats
    strip: Ints
    cell: Ints


@kernel
def span_hull(hull: Floats, lattice: Lattice) -> None:
    """Fill in `start` and `stop` with the squares that a closed convex ring touches."""
    _, first_row, start, stop = lattice
    for row in range(len(start)):
        start[row] = _FAR
        stop[row] = -_FAR
    for corner in range(len(hull) - 1):
        x0, y0 = hull[corner, 0], hull[corner, 1] - first_row
        x1, y1 = hull[corner + 1, 0], hull[corner + 1, 1] - first_row
        if y0 == y1:
            continue
        bottom, top = min(y0, y1), max(y0, y1)
        x_per_y = (x1 - x0) / (y1 - y0)
        for row in range(max(math.floor(bottom), 0), min(math.ceil(top), len(start))):
            x_below = x0 + (max(bottom, row) - y0) * x_per_y
            x_above = x0 + (min(top, row + 1) - y0) * x_per_y
            start[row] = min(start[row], math.floor(min(x_below, x_above)))
            stop[row] = max(stop[row], math.ceil(max(x_below, x_above)))
    for row in range(len(start)):
        if stop[row] < start[row]:
            start[row] = 0
            stop[row] = 0


@kernel
def place_points(lattice: Lattice, to_track: Floats, strips: Strips, layout: MapLayout, points: Points) -> None:
    """Fill in the points, row by row. `to_track` is the 2 x 3 matrix from squares to the track's frame."""
    split, first_row, start, stop = lattice
    x, y, strip_of, cell_of = points
    x_per_u, x_per_v, x_origin = to_track[0, 0], to_track[0, 1], to_track[0, 2]
    y_per_u, y_per_v, y_origin = to_track[1, 0], to_track[1, 1], to_track[1, 2]
    point = np.uint64(0)
    for row in range(len(start)):
        if start[row] == stop[row]:
            continue
        j = first_row + row
        i = start[row]
        shift_along = _offset(j, _SILVER_RATIO)
        grid_row = j // split - strips.corner_row
        cell = (j // split - layout.corner_row) * layout.width + i // split - layout.corner_column
        within_cell = i % split
        last_strip = strips.row_start[grid_row + 1] - 1
        for strip in range(strips.row_start[grid_row], last_strip + 1):
            strip_stop = stop[row]
            if strip < last_strip:
                strip_stop = min(strip_stop, (strips.column[strip + 1] + strips.corner_column) * split)
            while i < strip_stop:
                u = i + shift_along
                v = j + _offset(i, _GOLDEN_RATIO)
                x[point] = x_per_u * u + x_per_v * v + x_origin
                y[point] = y_per_u * u + y_per_v * v + y_origin
                strip_of[point] = strip
                cell_of[point] = cell
                point += np.uint64(1)
                i += 1
                within_cell += 1
                if within_cell == split:
                    within_cell = 0
                    cell += 1
            if i == stop[row]:
                break


@helper
def _offset(index: int, ratio: float) -> float:
    """From 0 to 1, spread evenly over any run of indices."""
    turns = index * ratio + 0.5
    return turns - np.floor(turns)
