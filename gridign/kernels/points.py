"""Put a sample point in each square, on what is really there.

A square that is filled evenly gets one point for all that it holds. Elsewhere each channel gets a point of its own,
which lies within that channel's part of the square and carries the exact amount of that part. So no land use is
mixed with another, and yet none is lost or gained.

Within a cell, coordinates run from 0 to 1.
"""

import math
from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Bools, Floats, Ints
from gridign.kernels.jit import helper, kernel
from gridign.kernels.lattice import MapLayout, Squares
from gridign.kernels.records import BOTTOM, DENSITY, LEFT_BOTTOM, LEFT_TOP, RIGHT_BOTTOM, RIGHT_TOP, TOP

# Each point is moved within its square by a low-discrepancy sequence. On centres alone, a cloud that drifts along
# a row would gain or lose a whole row of points.
_GOLDEN_RATIO = 0.6180339887498949
_SILVER_RATIO = 0.41421356237309515
_JUST_INSIDE = 1 - 1e-12
_SLIVER = 1e-13
"""Of a square: a part smaller than this is rounding."""

Box = tuple[float, float, float, float]
"""West, south, east, north."""


class Entries(NamedTuple):
    """A grid's entries, and the patches of those that do not fill their cell evenly."""

    channel: Ints
    amount: Floats
    patch_start: Ints
    patches: Floats
    is_area: Bools
    """For each channel."""
    is_line: Bools
    """For each channel."""


class Points(NamedTuple):
    """For each sample point, beside its square."""

    x: Floats
    """In the track's frame."""
    y: Floats
    size_m2: Floats
    """Times an entry's amount, this is how much of the entry's channel the point stands for."""
    area_m2: Floats
    """The ground that it stands for: none, if it is only a line's or a population's."""
    parent: Ints
    """The square that was divided to give its own."""
    column: Ints
    """Of its own square, within the cell."""
    row: Ints

    @classmethod
    def empty(cls, room: int) -> "Points":
        return cls(*np.empty((4, room)), *np.empty((3, room), np.int32))


@kernel
def place_points(
    squares: Squares, cuts: Ints, entries: Entries, layout: MapLayout, to_track: Floats, points: Points
) -> int:
    """Divide each square into cuts x cuts, and sample those. `to_track` is the 2 x 3 matrix from cells to the track.

    Returns the number of points. Those past the end of the arrays are counted but not written.
    """
    channel_of, amount_of, patch_start, patches, is_area, is_line = entries
    x, y, size_m2, area_m2, parent, column_of, row_of = points
    cell_m2 = layout.cell_m**2
    count = 0
    for square in range(len(cuts)):
        entry = squares.first_entry[square]
        first_patch, stop_patch = patch_start[entry], patch_start[entry + 1]
        is_even = first_patch == stop_patch
        on_line = is_line[channel_of[entry]]
        # A square with several entries is a whole, even one. Its areas add up to all of it.
        has_area = squares.stop_entry[square] - entry > 1 or is_area[channel_of[entry]]
        cell_row = squares.cell[square] // layout.width
        cell_x = squares.cell[square] - cell_row * layout.width + layout.corner_column
        cell_y = cell_row + layout.corner_row
        split = squares.split[square] * cuts[square]
        side = 1 / split
        for row in range(squares.row[square] * cuts[square], (squares.row[square] + 1) * cuts[square]):
            across = _offset(cell_y * split + row, _SILVER_RATIO)
            for column in range(squares.column[square] * cuts[square], (squares.column[square] + 1) * cuts[square]):
                up = _offset(cell_x * split + column, _GOLDEN_RATIO)
                box = (column * side, row * side, (column + 1) * side, (row + 1) * side)
                # Each line gets its own point, so that two roads in one square stay apart.
                for patch in range(first_patch, stop_patch if on_line else first_patch + 1):
                    if is_even:
                        share, u, v = side * side, (column + across) * side, (row + up) * side
                    else:
                        if on_line:
                            amount, u, v = _on_line(patches, patch, box)
                        else:
                            amount, u, v = _in_trapezoids(patches, first_patch, stop_patch, box, across, up)
                        share = amount / amount_of[entry]
                    if share <= _SLIVER * side * side:
                        continue
                    if count < len(x):
                        x[count] = to_track[0, 0] * (cell_x + u) + to_track[0, 1] * (cell_y + v) + to_track[0, 2]
                        y[count] = to_track[1, 0] * (cell_x + u) + to_track[1, 1] * (cell_y + v) + to_track[1, 2]
                        size_m2[count] = share * cell_m2
                        area_m2[count] = 0.0
                        if has_area:
                            area_m2[count] = share * cell_m2 * (1.0 if is_even else amount_of[entry])
                        parent[count] = square
                        column_of[count] = column
                        row_of[count] = row
                    count += 1
    return count


@helper
def _offset(index: int, ratio: float) -> float:
    """From 0 to 1, spread evenly over any run of indices."""
    turns = index * ratio + 0.5
    return turns - np.floor(turns)


@helper
def _on_line(patches: Floats, patch: int, box: Box) -> tuple[float, float, float]:
    """The amount of a piece of line that is in a box, and the middle of that part."""
    west, south, east, north = box
    x0, x1 = patches[patch, LEFT_BOTTOM], patches[patch, LEFT_TOP]
    y0, y1 = patches[patch, BOTTOM], patches[patch, TOP]
    enters_x, leaves_x = _within(x0, x1, west, east)
    enters_y, leaves_y = _within(y0, y1, south, north)
    enters, leaves = max(enters_x, enters_y), min(leaves_x, leaves_y)
    middle = (enters + leaves) / 2
    return patches[patch, DENSITY] * (leaves - enters), x0 + middle * (x1 - x0), y0 + middle * (y1 - y0)


@helper
def _within(start: float, end: float, low: float, high: float) -> tuple[float, float]:
    """From where to where, as shares of the way from start to end, a value is from low up to high."""
    if start == end:  # one that runs along the side of two squares belongs to the later
        return 0.0, 1.0 if low <= min(start, _JUST_INSIDE) < high else -1.0
    at_low = (low - start) / (end - start)
    at_high = (high - start) / (end - start)
    return max(min(at_low, at_high), 0.0), min(max(at_low, at_high), 1.0)


@helper
def _in_trapezoids(
    patches: Floats, first: int, stop: int, box: Box, across: float, up: float
) -> tuple[float, float, float]:
    """The amount that some trapezoids have in a box, and a point within that part.

    `up` picks a trapezoid, each as often as its amount deserves, and what is left of it picks the height within that.
    """
    total = 0.0
    for patch in range(first, stop):
        total += _amount_in(patches, patch, box)
    wanted = up * total
    for patch in range(first, stop):
        amount = _amount_in(patches, patch, box)
        if amount > 0 and wanted <= amount:
            u, v = _point_in(patches, patch, box, across, wanted / amount)
            return total, u, v
        wanted -= amount
    return total, box[0], box[1]


@helper
def _amount_in(patches: Floats, patch: int, box: Box) -> float:
    west, south, east, north = box
    bottom = max(patches[patch, BOTTOM], south)
    top = min(patches[patch, TOP], north)
    if top <= bottom:
        return 0.0
    left_bottom, right_bottom = _sides(patches, patch, bottom)
    left_top, right_top = _sides(patches, patch, top)
    width = _mean_clamped(right_bottom, right_top, west, east) - _mean_clamped(left_bottom, left_top, west, east)
    return patches[patch, DENSITY] * (top - bottom) * max(width, 0.0)


@helper
def _sides(patches: Floats, patch: int, y: float) -> tuple[float, float]:
    """The x of a trapezoid's left and right sides at a height."""
    along = (y - patches[patch, BOTTOM]) / (patches[patch, TOP] - patches[patch, BOTTOM])
    left = patches[patch, LEFT_BOTTOM] + along * (patches[patch, LEFT_TOP] - patches[patch, LEFT_BOTTOM])
    right = patches[patch, RIGHT_BOTTOM] + along * (patches[patch, RIGHT_TOP] - patches[patch, RIGHT_BOTTOM])
    return left, right


@helper
def _mean_clamped(start: float, end: float, west: float, east: float) -> float:
    """The mean distance east of `west` of a straight side, which is held between `west` and `east`."""
    least, most = min(start, end), max(start, end)
    if least >= east:
        return east - west
    if most <= west:
        return 0.0
    if least >= west and most <= east:
        return (least + most) / 2 - west
    enters, leaves = max(least, west), min(most, east)
    return ((leaves - enters) * ((enters + leaves) / 2 - west) + (most - leaves) * (east - west)) / (most - least)


@helper
def _point_in(patches: Floats, patch: int, box: Box, across: float, up: float) -> tuple[float, float]:
    """A point in the part of a trapezoid that is in a box, with about the share `up` of that part below it."""
    west, south, east, north = box
    bottom = max(patches[patch, BOTTOM], south)
    top = min(patches[patch, TOP], north)
    left_bottom, right_bottom = _sides(patches, patch, bottom)
    left_top, right_top = _sides(patches, patch, top)
    # Only where the left side is west of the box's east, and the right side east of its west, is there anything.
    first_left, last_left = _within(left_bottom, left_top, -1.0, east)
    first_right, last_right = _within(right_bottom, right_top, west, 2.0)
    first, last = max(first_left, first_right), min(last_left, last_right)
    bottom, top = bottom + first * (top - bottom), bottom + last * (top - bottom)

    left, right = _sides(patches, patch, bottom)
    bottom_width = max(min(right, east) - max(left, west), 0.0)
    left, right = _sides(patches, patch, top)
    top_width = max(min(right, east) - max(left, west), 0.0)
    # The height that has the share `up` of the area below it, where the width is linear.
    width_there = math.sqrt(bottom_width**2 + up * (top_width**2 - bottom_width**2))
    along = up
    if bottom_width + width_there > 0:
        along = up * (bottom_width + top_width) / (bottom_width + width_there)

    y = bottom + along * (top - bottom)
    left, right = _sides(patches, patch, y)
    left, right = max(left, west), min(right, east)
    return left + across * (right - left), y
