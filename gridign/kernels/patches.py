"""Where a channel lies within a cell that it only partly fills: cut into trapezoids with level tops and bottoms.

Coordinates run from 0 to 1 across the cell. Going east along any level line, a channel's density changes by a piece's
density where the line crosses a falling piece of outline, and by minus that at a rising one. So the density along a
cell's west side is the sum of steps at the ends of all the pieces further west in its row. Neighbouring pieces share
their ends, so nearly all of those steps cancel, and the few that are left are carried from cell to cell.

Each cell is cut into slabs at the height of every step and every end of a piece. Within a slab the pieces do not
cross, and what lies between two of them is a trapezoid.
"""

from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Floats, Ints
from gridign.kernels.jit import helper, kernel
from gridign.kernels.records import BOTTOM, DENSITY, LEFT_BOTTOM, LEFT_TOP, RIGHT_BOTTOM, RIGHT_TOP, TOP

X0, Y0, X1, Y1, PIECE_DENSITY = range(5)  # the columns of an array of pieces
_SAME_PLACE = 1e-12
_CELL_SIDE = -1  # in place of a piece


class Outlines(NamedTuple):
    """Pieces of outline, sorted by row, then by channel, then by column. Those of one cell and channel are a group."""

    pieces: Floats
    first_piece: Ints
    """For each group, and one past the last."""
    opens_row: Ints
    """For each group: 1 if it is the westmost of its row and channel."""
    base_density: Floats
    """For each group: the channel's density west of every piece."""
    dust: Floats
    """For each group: a density that is only what rounding has left."""


class Patches(NamedTuple):
    trapezoids: Floats
    group: Ints
    left_piece: Ints
    right_piece: Ints

    @classmethod
    def empty(cls, room: int) -> "Patches":
        return cls(np.empty((room, DENSITY + 1)), *np.empty((3, room), np.int64))


class _Scratch(NamedTuple):
    step_y: Floats
    step_size: Floats
    levels: Floats
    crossing: Ints
    """The pieces that cross a slab, from west to east."""
    crossing_x: Floats
    below: Ints
    """The trapezoids that reach the bottom of a slab."""
    above: Ints
    """Those that reach its top."""


def cut_into_trapezoids(outlines: Outlines) -> Patches:
    room = 2 * len(outlines.pieces) + 2
    while True:  # again only if they did not fit
        scratch = _Scratch(
            step_y=np.empty(2 * room),
            step_size=np.empty(2 * room),
            levels=np.empty(2 * room),
            crossing=np.empty(room, np.int64),
            crossing_x=np.empty(room),
            below=np.empty(room, np.int64),
            above=np.empty(room, np.int64),
        )
        patches = Patches.empty(room)
        count = _cut(outlines, scratch, patches)
        if count >= 0:
            return Patches._make(column[:count] for column in patches)
        room *= 2


@kernel
def _cut(outlines: Outlines, scratch: _Scratch, patches: Patches) -> int:
    """Returns the number of trapezoids, or -1 if there is no room for them."""
    pieces, first_piece, opens_row, base_density, dust = outlines
    step_y, step_size, levels, crossing, crossing_x, below, above = scratch
    trapezoids, group_of, left_piece, right_piece = patches
    count = 0
    steps = 0
    for group in range(len(opens_row)):
        first, stop = first_piece[group], first_piece[group + 1]
        if opens_row[group]:
            steps = 0
        level_count = _levels(pieces, first, stop, step_y, steps, levels)
        below_count = 0
        for slab in range(level_count - 1):
            bottom, top = levels[slab], levels[slab + 1]
            middle = (bottom + top) / 2
            density = base_density[group]
            for step in range(steps):
                if step_y[step] < middle:
                    density += step_size[step]
            crossings = _crossings(pieces, first, stop, middle, crossing, crossing_x)

            above_count = 0
            left, left_x = _CELL_SIDE, 0.0
            for next_crossing in range(crossings + 1):
                right, right_x = _CELL_SIDE, 1.0
                if next_crossing < crossings:
                    right, right_x = crossing[next_crossing], crossing_x[next_crossing]
                if density > dust[group] and right_x - left_x > _SAME_PLACE:
                    # One from the slab below goes on, if it has the same sides and density.
                    patch = count
                    for other in below[:below_count]:
                        has_same_sides = left_piece[other] == left and right_piece[other] == right
                        if has_same_sides and abs(trapezoids[other, DENSITY] - density) <= dust[group]:
                            patch = other
                    if patch == count:
                        if count == len(group_of):
                            return -1
                        count += 1
                        group_of[patch] = group
                        left_piece[patch] = left
                        right_piece[patch] = right
                        trapezoids[patch, DENSITY] = density
                        trapezoids[patch, BOTTOM] = bottom
                        trapezoids[patch, LEFT_BOTTOM] = _x_at(pieces, left, bottom, 0.0)
                        trapezoids[patch, RIGHT_BOTTOM] = _x_at(pieces, right, bottom, 1.0)
                    trapezoids[patch, TOP] = top
                    trapezoids[patch, LEFT_TOP] = _x_at(pieces, left, top, 0.0)
                    trapezoids[patch, RIGHT_TOP] = _x_at(pieces, right, top, 1.0)
                    above[above_count] = patch
                    above_count += 1
                if right != _CELL_SIDE:
                    is_falling = pieces[right, Y1] < pieces[right, Y0]
                    density += pieces[right, PIECE_DENSITY] if is_falling else -pieces[right, PIECE_DENSITY]
                left, left_x = right, right_x
            below, above = above, below
            below_count = above_count

        for piece in range(first, stop):
            size = pieces[piece, PIECE_DENSITY]
            steps = _add_step(pieces[piece, Y1], size, dust[group], step_y, step_size, steps)
            steps = _add_step(pieces[piece, Y0], -size, dust[group], step_y, step_size, steps)
    return count


@helper
def _levels(pieces: Floats, first: int, stop: int, step_y: Floats, steps: int, levels: Floats) -> int:
    """Write the heights at which a cell is cut, rising and each once, and return how many there are."""
    levels[0] = 0.0
    levels[1] = 1.0
    count = 2
    ends = 2 * (stop - first)
    for i in range(ends + steps):
        y = pieces[first + i // 2, Y1 if i % 2 else Y0] if i < ends else step_y[i - ends]
        place = count
        while place > 0 and levels[place - 1] > y + _SAME_PLACE:
            place -= 1
        if levels[place - 1] < y - _SAME_PLACE:
            for later in range(count, place, -1):
                levels[later] = levels[later - 1]
            levels[place] = y
            count += 1
    return count


@helper
def _crossings(pieces: Floats, first: int, stop: int, y: float, crossing: Ints, crossing_x: Floats) -> int:
    """Write the pieces that cross a level line, from west to east, and return how many there are."""
    count = 0
    for piece in range(first, stop):
        if (pieces[piece, Y0] < y) != (pieces[piece, Y1] < y):
            x = _x_at(pieces, piece, y, 0.0)
            place = count
            while place > 0 and crossing_x[place - 1] > x:
                crossing[place] = crossing[place - 1]
                crossing_x[place] = crossing_x[place - 1]
                place -= 1
            crossing[place] = piece
            crossing_x[place] = x
            count += 1
    return count


@helper
def _x_at(pieces: Floats, piece: int, y: float, side_x: float) -> float:
    if piece == _CELL_SIDE:
        return side_x
    along = (y - pieces[piece, Y0]) / (pieces[piece, Y1] - pieces[piece, Y0])
    return pieces[piece, X0] + min(max(along, 0.0), 1.0) * (pieces[piece, X1] - pieces[piece, X0])


@helper
def _add_step(y: float, size: float, dust: float, step_y: Floats, step_size: Floats, steps: int) -> int:
    """Add a step in density at a height, dropping any that it cancels. Returns the number of steps."""
    for step in range(steps):
        if abs(step_y[step] - y) <= _SAME_PLACE:
            step_size[step] += size
            if abs(step_size[step]) > dust:
                return steps
            step_y[step] = step_y[steps - 1]
            step_size[step] = step_size[steps - 1]
            return steps - 1
    step_y[steps] = y
    step_size[steps] = size
    return steps + 1
