"""The squares in which a cloud is sampled: a lattice that divides the cells, over the cloud's hull.

Coordinates are in squares. Square (i, j) lies in the cell of column i // split and row j // split.
"""

import math
from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Floats, Ints
from gridign.kernels.jit import kernel
from gridign.kernels.records import CellContents

_FAR = 2**62
WORTH_CUTTING = 2.25
"""Points wanted in place of one, from which two along a side is nearer than one."""


class Lattice(NamedTuple):
    """The squares that a cloud may touch."""

    split: int
    """Squares along the side of a cell."""
    first_row: int
    start: Ints
    """For each row from `first_row` on, its first square."""
    stop: Ints
    """For each row, the square past its last."""


class GridStrips(NamedTuple):
    """A grid's strips of like cells."""

    corner_column: int
    """Of the grid's south-west cell."""
    corner_row: int
    row_start: Ints
    """For each row of the grid, its first strip."""
    column: Ints
    """For each strip, its first column in the grid."""
    entry_start: Ints
    """For each strip, its first entry."""
    patch_start: Ints
    """For each entry, its first patch. One that fills its cell evenly has none."""


class MapLayout(NamedTuple):
    """How the cells of a map are numbered: row by row from its corner."""

    corner_column: int
    corner_row: int
    width: int
    cell_m: float


class Squares(NamedTuple):
    """For each square to be sampled. Where its cell is not filled evenly, it is listed once for each entry."""

    cell: Ints
    """Of the map."""
    split: Ints
    """How many such squares go along the side of a cell."""
    column: Ints
    """Within the cell."""
    row: Ints
    first_entry: Ints
    stop_entry: Ints

    @classmethod
    def empty(cls, room: int) -> "Squares":
        return cls(np.empty(room, np.int64), *np.empty((5, room), np.int32))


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
def list_squares(lattice: Lattice, strips: GridStrips, layout: MapLayout, squares: Squares) -> int:
    """Write the squares, row by row, and return how many there are. Those that do not fit are only counted."""
    split, first_row, start, stop = lattice
    cell_of, split_of, column_of, row_of, first_entry_of, stop_entry_of = squares
    count = 0
    for row in range(len(start)):
        if start[row] == stop[row]:
            continue
        j = first_row + row
        i = start[row]
        grid_row = j // split - strips.corner_row
        cell = (j // split - layout.corner_row) * layout.width + i // split - layout.corner_column
        column_in_cell = i % split
        row_in_cell = j % split
        last_strip = strips.row_start[grid_row + 1] - 1
        for strip in range(strips.row_start[grid_row], last_strip + 1):
            strip_stop = stop[row]
            if strip < last_strip:
                strip_stop = min(strip_stop, (strips.column[strip + 1] + strips.corner_column) * split)
            first_entry, stop_entry = strips.entry_start[strip], strips.entry_start[strip + 1]
            is_even = strips.patch_start[first_entry] == strips.patch_start[stop_entry]
            entries_together = stop_entry - first_entry if is_even else 1
            while i < strip_stop:
                entry = first_entry
                while entry < stop_entry:
                    if count < len(cell_of):
                        square = np.uint64(count)
                        cell_of[square] = cell
                        split_of[square] = split
                        column_of[square] = column_in_cell
                        row_of[square] = row_in_cell
                        first_entry_of[square] = entry
                        stop_entry_of[square] = entry + entries_together
                    count += 1
                    entry += entries_together
                i += 1
                column_in_cell += 1
                if column_in_cell == split:
                    column_in_cell = 0
                    cell += 1
            if i == stop[row]:
                break
    return count


@kernel
def tally(contents: CellContents, totals: Floats, most: Floats) -> None:
    """For each channel: add up how much of it the points stand for, and find the most that any one does."""
    first_entry, stop_entry, size_m2, channel, amount = contents
    for point in range(np.uint64(len(size_m2))):  # unsigned indices spare Numba its test for negative ones
        for entry in range(np.uint64(first_entry[point]), np.uint64(stop_entry[point])):
            own = np.uint64(channel[entry])
            held = size_m2[point] * amount[entry]
            totals[own] += held
            most[own] = max(most[own], held)


@kernel
def add_held(contents: CellContents, per_unit: Floats, held: Floats) -> None:
    """Add to held[measure, point] what each point stands for, given per_unit[channel, measure]."""
    first_entry, stop_entry, size_m2, channel, amount = contents
    for point in range(len(size_m2)):
        for entry in range(first_entry[point], stop_entry[point]):
            for measure in range(len(held)):
                held[measure, point] += size_m2[point] * amount[entry] * per_unit[channel[entry], measure]


def is_any_scarce(least_points: Floats, totals: Floats, most: Floats) -> bool:
    """Whether `cut_the_scarce` has anything to cut, given each channel's `tally`. It spares a pass over the points."""
    return bool((least_points * most > WORTH_CUTTING * totals).any())


@kernel
def cut_the_scarce(contents: CellContents, least_points: Floats, most_cuts: int, totals: Floats, cuts: Ints) -> bool:
    """Write how finely each point's square must be cut for each channel to have about its least number of points.

    `totals` is the amount of each channel. Returns whether any square is to be cut.
    """
    first_entry, stop_entry, size_m2, channel, amount = contents
    is_any_cut = False
    for point in range(np.uint64(len(cuts))):
        cuts[point] = 1
        for entry in range(np.uint64(first_entry[point]), np.uint64(stop_entry[point])):
            own = np.uint64(channel[entry])
            wanted = least_points[own] * size_m2[point] * amount[entry]
            if wanted > WORTH_CUTTING * totals[own]:
                along_a_side = round(math.sqrt(wanted / totals[own]))
                cuts[point] = max(cuts[point], min(along_a_side, most_cuts))
                is_any_cut = True
    return is_any_cut


@kernel
def bounds_of(hull: Floats) -> tuple[float, float, float, float]:
    """West, south, east and north. NumPy would take four calls, in every sweep."""
    west, south, east, north = np.inf, np.inf, -np.inf, -np.inf
    for corner in range(len(hull)):
        west, east = min(west, hull[corner, 0]), max(east, hull[corner, 0])
        south, north = min(south, hull[corner, 1]), max(north, hull[corner, 1])
    return west, south, east, north
