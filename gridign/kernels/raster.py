"""Exact areas and lengths in cells, by signed-area accumulation. Coordinates are in cells."""

import math

import numpy as np

from gridign.base.arrays import Bools, Floats, Ints
from gridign.kernels.jit import kernel


@kernel
def split_edges(edges: Floats, nx: int, ny: int, cell: Ints, edge: Ints, pieces: Floats) -> int:
    """Cut each edge (x0, y0, x1, y1) at every grid line, and return the number of pieces.

    A piece's columns are the area that it adds to its own cell, the area that it adds to every cell to its right,
    and its length. Areas are positive inside an anticlockwise ring.
    """
    n = 0
    for e in range(len(edges)):
        x0, y0, x1, y1 = edges[e, 0], edges[e, 1], edges[e, 2], edges[e, 3]
        dx, dy = x1 - x0, y1 - y0
        next_x = math.floor(x0) + 1.0 if dx > 0 else math.ceil(x0) - 1.0
        next_y = math.floor(y0) + 1.0 if dy > 0 else math.ceil(y0) - 1.0
        x, y, done = x0, y0, False
        while not done:
            at_x = (next_x - x0) / dx if dx != 0 else 2.0
            at_y = (next_y - y0) / dy if dy != 0 else 2.0
            if at_x >= 1 and at_y >= 1:
                to_x, to_y, done = x1, y1, True
            elif at_x < at_y:
                to_x, to_y = next_x, y0 + at_x * dy
                next_x += 1.0 if dx > 0 else -1.0
            else:
                to_x, to_y = x0 + at_y * dx, next_y
                next_y += 1.0 if dy > 0 else -1.0
            middle = (x + to_x) / 2
            column = min(max(int(middle), 0), nx - 1)
            cell[n] = min(max(int((y + to_y) / 2), 0), ny - 1) * nx + column
            edge[n] = e
            pieces[n, 0] = (y - to_y) * (column + 1 - middle)
            pieces[n, 1] = y - to_y
            pieces[n, 2] = math.sqrt((to_x - x) ** 2 + (to_y - y) ** 2)
            n += 1
            x, y = to_x, to_y
    return n


@kernel
def sum_rows(
    cell: Ints,
    channel: Ints,
    own: Floats,
    carried: Floats,
    is_ground: Bools,
    dust: Floats,
    nx: int,
    row_start: Ints,
    strip_column: Ints,
    entry_start: Ints,
    entry_channel: Ints,
    entry_amount: Floats,
) -> tuple[int, int]:
    """Sum pieces, sorted by cell, along each row into runs of like cells. Channel 0 takes the ground left over.

    Returns the numbers of runs and entries. Entries past the end of their arrays are counted but not written.
    """
    running, here = np.empty(len(dust)), np.empty(len(dust))
    piece = runs = entries = 0
    for row in range(len(row_start) - 1):
        row_start[row] = runs
        for c in range(len(dust)):
            running[c] = 1.0 if c == 0 else 0.0
        column = 0
        while column < nx:
            for c in range(len(dust)):
                here[c] = running[c]
            cut = False
            while piece < len(cell) and cell[piece] == row * nx + column:
                here[channel[piece]] += own[piece]
                running[channel[piece]] += carried[piece]
                if is_ground[channel[piece]]:
                    here[0] -= own[piece]
                    running[0] -= carried[piece]
                piece += 1
                cut = True
            strip_column[runs], entry_start[runs] = column, entries
            runs += 1
            for c in range(len(dust)):
                if here[c] > dust[c]:
                    if entries < len(entry_amount):
                        entry_channel[entries], entry_amount[entries] = c, here[c]
                    entries += 1
            if cut:
                column += 1
            else:
                column = cell[piece] - row * nx if piece < len(cell) else nx
    row_start[len(row_start) - 1], entry_start[runs] = runs, entries
    return runs, entries
