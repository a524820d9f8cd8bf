"""Exact areas and lengths in cells, by signed-area accumulation. Coordinates are in cells, from the grid's corner.

Outlines are cut into pieces that each lie in one cell. A piece that falls by dy, and whose middle is at x, adds

    dy (column + 1 - x)   to its own cell, which is the area between it and the cell's east side, and
    dy                    to every cell east of that in the same row.

An anticlockwise ring falls on its west side and rises on its east, so these sum to the ring's area in every cell.
The work grows with the length of the outlines, and not with the number of cells.
"""

import math
from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Bools, Floats, Ints
from gridign.kernels.jit import helper, kernel

X0, Y0, X1, Y1 = range(4)  # the columns of an array of edges
BACKGROUND = 0  # the channel that takes whatever area the others leave

_NEVER = 2.0  # a share of the way along an edge that is past its end


class Pieces(NamedTuple):
    """Edges cut at every grid line. Each array has an entry for each piece."""

    cell: Ints  # row * nx + column
    edge: Ints  # the edge that it is part of
    own_area: Floats  # what it adds to its own cell
    carried_area: Floats  # what it adds to every cell east of that
    length: Floats
    ends: Floats  # rows of x0, y0, x1, y1, from its cell's corner


class Additions(NamedTuple):
    """What each piece adds to its channel, sorted by cell."""

    cell: Ints  # row * nx + column
    channel: Ints
    own: Floats  # in its own cell
    carried: Floats  # in every cell east of that


class Strips(NamedTuple):
    """A grid as strips of like cells along each row. A strip has an entry for each channel that it holds any of."""

    row_start: Ints  # each row's first strip, and then the number of strips
    strip_column: Ints  # each strip's first column
    entry_start: Ints  # each strip's first entry, and then the number of entries
    entry_channel: Ints
    entry_amount: Floats


@kernel
def split_edges(edges: Floats, nx: int, ny: int, pieces: Pieces) -> int:
    """Cut each edge at every line of a grid of nx by ny cells. Write the pieces, and return how many there are."""
    count = 0
    for edge in range(len(edges)):
        x0, y0 = edges[edge, X0], edges[edge, Y0]
        x1, y1 = edges[edge, X1], edges[edge, Y1]
        dx, dy = x1 - x0, y1 - y0
        line_x, line_y = _first_line(x0, dx), _first_line(y0, dy)
        x, y = x0, y0
        at_end = False
        while not at_end:
            # How far along the edge it meets the next grid line of each kind. The piece ends at the nearer.
            share_x = (line_x - x0) / dx if dx != 0 else _NEVER
            share_y = (line_y - y0) / dy if dy != 0 else _NEVER
            at_end = share_x >= 1 and share_y >= 1
            if at_end:
                to_x, to_y = x1, y1
            elif share_x < share_y:
                to_x, to_y = line_x, y0 + share_x * dy
                line_x += 1.0 if dx > 0 else -1.0
            else:
                to_x, to_y = x0 + share_y * dx, line_y
                line_y += 1.0 if dy > 0 else -1.0

            # A piece on the grid's east or north border belongs to the cell within.
            middle_x, middle_y = (x + to_x) / 2, (y + to_y) / 2
            column = min(max(int(middle_x), 0), nx - 1)
            row = min(max(int(middle_y), 0), ny - 1)
            pieces.cell[count] = row * nx + column
            pieces.edge[count] = edge
            pieces.own_area[count] = (y - to_y) * (column + 1 - middle_x)
            pieces.carried_area[count] = y - to_y
            pieces.length[count] = math.sqrt((to_x - x) ** 2 + (to_y - y) ** 2)
            pieces.ends[count, X0] = x - column
            pieces.ends[count, Y0] = y - row
            pieces.ends[count, X1] = to_x - column
            pieces.ends[count, Y1] = to_y - row
            count += 1
            x, y = to_x, to_y
    return count


@helper
def _first_line(start: float, change: float) -> float:
    """The first grid line past a coordinate, in the direction in which it changes."""
    if change > 0:
        return math.floor(start) + 1.0
    return math.ceil(start) - 1.0


@kernel
def sum_rows(additions: Additions, is_area: Bools, dust: Floats, nx: int, strips: Strips) -> tuple[int, int]:
    """Sum the additions along each row of nx cells, from the west, and write the strips.

    is_area   for each channel, whether what it gains is lost to the background
    dust      for each channel, the most that rounding may leave in a cell that holds none of it

    Returns the numbers of strips and of entries. Entries past the end of their arrays are counted but not written.
    """
    channels = len(dust)
    ny = len(strips.row_start) - 1
    carried = np.empty(channels)  # into this cell, from the pieces west of it
    amounts = np.empty(channels)  # in this cell
    piece = strip = entry = 0
    for row in range(ny):
        strips.row_start[row] = strip
        for channel in range(channels):
            carried[channel] = 0.0
        carried[BACKGROUND] = 1.0
        column = 0
        while column < nx:
            for channel in range(channels):
                amounts[channel] = carried[channel]
            first_piece = piece
            while piece < len(additions.cell) and additions.cell[piece] == row * nx + column:
                channel = additions.channel[piece]
                amounts[channel] += additions.own[piece]
                carried[channel] += additions.carried[piece]
                if is_area[channel]:
                    amounts[BACKGROUND] -= additions.own[piece]
                    carried[BACKGROUND] -= additions.carried[piece]
                piece += 1

            strips.strip_column[strip] = column
            strips.entry_start[strip] = entry
            strip += 1
            entry = _write_entries(amounts, dust, strips.entry_channel, strips.entry_amount, entry)

            # A cell with pieces in it is a strip by itself. Any other strip goes on to the next such cell.
            if piece > first_piece:
                column += 1
            elif piece < len(additions.cell):
                column = additions.cell[piece] - row * nx
            else:
                column = nx
    strips.row_start[ny] = strip
    strips.entry_start[strip] = entry
    return strip, entry


@helper
def _write_entries(amounts: Floats, dust: Floats, entry_channel: Ints, entry_amount: Floats, entry: int) -> int:
    """Write one strip's entries from `entry` on, and return the index that follows them."""
    for channel in range(len(dust)):
        if amounts[channel] > dust[channel]:
            if entry < len(entry_amount):
                entry_channel[entry] = channel
                entry_amount[entry] = amounts[channel]
            entry += 1
    return entry
