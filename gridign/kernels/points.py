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
_ONE = np.uint64(1)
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
    cell: Ints
    """Of the map."""
    first_entry: Ints
    stop_entry: Ints
    parent: Ints
    """The square that was divided to give its own."""
    column: Ints
    """Of its own square, within the cell."""
    row: Ints

    @classmethod
    def empty(cls, room: int) -> "Points":
        return cls._make([*np.empty((4, room)), np.empty(room, np.int64), *np.empty((5, room), np.int32)])


class _Part(NamedTuple):
    """One of the split x split squares of a cell."""

    column: int
    row: int
    split: int
    across: float
    """With `up`: where its point is to lie, from 0 to 1 within it."""
    up: float


@kernel
def place_points(
    squares: Squares, cuts: Ints, entries: Entries, layout: MapLayout, to_track: Floats, points: Points
) -> int:
    """Divide each square into cuts x cuts, and sample those. `to_track` is the 2 x 3 matrix from cells to the track.

    Returns the number of points. Those past the end of the arrays are counted but not written.
    """
    channel_of, amount_of, patch_start, patches, is_area, is_line = entries
    cell_m2 = layout.cell_m**2
    count = 0
    map_row = 0
    for square in range(np.uint64(len(cuts))):  # unsigned indices spare Numba its test for negative ones
        entry = np.uint64(squares.first_entry[square])
        first_patch, stop_patch = patch_start[entry], patch_start[entry + _ONE]
        is_even = first_patch == stop_patch
        channel = np.uint64(channel_of[entry])
        # A square with several entries is a whole, even one. Its areas add up to all of it.
        has_area = squares.stop_entry[square] - squares.first_entry[square] > 1 or is_area[channel]
        if not 0 <= squares.cell[square] - map_row * layout.width < layout.width:
            map_row = squares.cell[square] // layout.width
        cell_x = squares.cell[square] - map_row * layout.width + layout.corner_column
        cell_y = map_row + layout.corner_row
        split = squares.split[square] * cuts[square]
        side = 1 / split
        first_column = squares.column[square] * cuts[square]
        first_row = squares.row[square] * cuts[square]

        if is_even and cuts[square] == 1:  # as most are, which is worth sparing the loops below
            u = (first_column + _offset(cell_y * split + first_row, _SILVER_RATIO)) * side
            v = (first_row + _offset(cell_x * split + first_column, _GOLDEN_RATIO)) * side
            size_m2 = side * side * cell_m2
            at = _in_track_frame(to_track, cell_x + u, cell_y + v)
            _write(points, count, at, size_m2, size_m2 if has_area else 0.0, squares, square, first_column, first_row)
            count += 1
            continue

        # Each line gets its own point, so that two roads in one square stay apart.
        on_line = is_line[channel]
        points_in_a_part = stop_patch - first_patch if on_line else 1
        area_per_size = _area_per_size(has_area, is_even, amount_of[entry])
        for row in range(first_row, first_row + cuts[square]):
            across = _offset(cell_y * split + row, _SILVER_RATIO)
            for column in range(first_column, first_column + cuts[square]):
                up = _offset(cell_x * split + column, _GOLDEN_RATIO)
                part = _Part(column, row, split, across, up)
                for patch in range(first_patch, first_patch + points_in_a_part):
                    share, u, v = _sample(patches, patch, stop_patch, amount_of[entry], on_line, part)
                    if share <= _SLIVER * side * side:
                        continue
                    size_m2 = share * cell_m2
                    at = _in_track_frame(to_track, cell_x + u, cell_y + v)
                    _write(points, count, at, size_m2, size_m2 * area_per_size, squares, square, column, row)
                    count += 1
    return count


@helper
def _sample(
    patches: Floats, first: int, stop: int, total: float, on_line: bool, part: _Part
) -> tuple[float, float, float]:
    """The share of an entry's `total` amount that is in a part of its cell, and a point on that.

    The entry has the patches from `first` up to `stop`, or none if it fills the cell evenly. Of lines, only the first
    is taken.
    """
    column, row, split, across, up = part
    side = 1 / split
    if first == stop:
        return side * side, (column + across) * side, (row + up) * side
    if split == 1 and not on_line:
        u, v = _in_whole_trapezoids(patches, first, stop, total, across, up)
        return 1.0, u, v
    box = (column * side, row * side, (column + 1) * side, (row + 1) * side)
    if on_line:
        amount, u, v = _on_line(patches, first, box)
    else:
        amount, u, v = _in_trapezoids(patches, first, stop, box, across, up)
    return amount / total, u, v


@helper
def _area_per_size(has_area: bool, is_even: bool, amount: float) -> float:
    """The ground that a point stands for, over its `size_m2`."""
    if not has_area:
        return 0.0
    return 1.0 if is_even else amount


@helper
def _in_track_frame(to_track: Floats, x: float, y: float) -> tuple[float, float]:
    along = to_track[0, 0] * x + to_track[0, 1] * y + to_track[0, 2]
    across = to_track[1, 0] * x + to_track[1, 1] * y + to_track[1, 2]
    return along, across


@helper
def _write(
    points: Points,
    number: int,
    at: tuple[float, float],
    size_m2: float,
    area_m2: float,
    squares: Squares,
    parent: int,
    column: int,
    row: int,
) -> None:
    """One point, if there is room for it."""
    if number >= len(points.x):
        return
    point = np.uint64(number)
    points.x[point], points.y[point] = at
    points.size_m2[point] = size_m2
    points.area_m2[point] = area_m2
    points.cell[point] = squares.cell[parent]
    points.first_entry[point] = squares.first_entry[parent]
    points.stop_entry[point] = squares.stop_entry[parent]
    points.parent[point] = parent
    points.column[point] = column
    points.row[point] = row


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
def _in_whole_trapezoids(
    patches: Floats, first: int, stop: int, total: float, across: float, up: float
) -> tuple[float, float]:
    """The point that `_in_trapezoids` gives where the box is the whole cell, so that nothing need be clipped."""
    wanted = up * total
    for patch in range(first, stop):
        bottom_width = patches[patch, RIGHT_BOTTOM] - patches[patch, LEFT_BOTTOM]
        top_width = patches[patch, RIGHT_TOP] - patches[patch, LEFT_TOP]
        height = patches[patch, TOP] - patches[patch, BOTTOM]
        amount = patches[patch, DENSITY] * height * (bottom_width + top_width) / 2
        if amount > 0 and (wanted <= amount or patch == stop - 1):
            along = _height_with_share_below(bottom_width, top_width, min(wanted / amount, 1.0))
            left = patches[patch, LEFT_BOTTOM] + along * (patches[patch, LEFT_TOP] - patches[patch, LEFT_BOTTOM])
            width = bottom_width + along * (top_width - bottom_width)
            return left + across * width, patches[patch, BOTTOM] + along * height
        wanted -= amount
    return patches[first, LEFT_BOTTOM], patches[first, BOTTOM]


@helper
def _height_with_share_below(bottom_width: float, top_width: float, share: float) -> float:
    """From 0 at a trapezoid's bottom to 1 at its top: the height that has a share of its area below it."""
    width_there = math.sqrt(bottom_width**2 + share * (top_width**2 - bottom_width**2))
    if bottom_width + width_there > 0:
        return share * (bottom_width + top_width) / (bottom_width + width_there)
    return share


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

    y = bottom + _height_with_share_below(bottom_width, top_width, up) * (top - bottom)
    left, right = _sides(patches, patch, y)
    left, right = max(left, west), min(right, east)
    return left + across * (right - left), y
