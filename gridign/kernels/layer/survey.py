"""What a step must know of the whole layer: which cells to work on, and how fast anything in them travels."""

import math

from gridign.base.arrays import Floats, Ints
from gridign.kernels.jit import kernel
from gridign.kernels.layer.state import Cells, Faces


@kernel
def widen_spans(h: Floats, dry_m: float, first: Ints, stop: Ints, columns: int) -> bool:
    """Make each row's span hold every neighbour of a wet cell, and say whether any span grew. None ever shrinks.

    A row's span is from its `first` column up to its `stop`. Every wet cell must be in one already.
    """
    has_grown = False
    for row in range(1, len(first) - 1):
        west = first[row]
        east = stop[row] - 1
        while west <= east and h[row * columns + west] < dry_m:
            west += 1
        while west <= east and h[row * columns + east] < dry_m:
            east -= 1
        if west > east:
            continue
        for near in range(row - 1, row + 2):
            if west - 1 < first[near] or east + 2 > stop[near]:
                first[near] = min(first[near], west - 1)
                stop[near] = max(stop[near], east + 2)
                has_grown = True
    return has_grown


@kernel
def list_spans(first: Ints, stop: Ints, columns: int, active: Ints) -> int:
    """Write the index of each cell of the spans into `active`, and count them."""
    count = 0
    for row in range(len(first)):
        for column in range(first[row], stop[row]):
            active[count] = row * columns + column
            count += 1
    return count


@kernel
def fastest_signal(active: Ints, cells: Cells, east: Faces, north: Faces, dry_m: float) -> float:
    """The greatest, over wet cells, of the wind and of the flow's speed plus a wave's, sqrt(2 b)."""
    fastest = 0.0
    for cell in active:
        if cells.h[cell] < dry_m:
            continue
        u_west, u_east = east.u[cell], east.u[cell + east.stride]
        u_south, u_north = north.u[cell], north.u[cell + north.stride]
        outward = max(-u_west, 0.0) + max(u_east, 0.0) + max(-u_south, 0.0) + max(u_north, 0.0)
        through = max(abs(u_west), abs(u_east)) + max(abs(u_south), abs(u_north))
        fastest = max(fastest, max(outward, through) + math.sqrt(2 * cells.b[cell]), cells.a[cell])
    return fastest
