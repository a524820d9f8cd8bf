"""The points at which a cloud is sampled: one in each square of a lattice that divides the cells."""

import math

import numpy as np

from gridign.base.arrays import Floats, Ints
from gridign.kernels.jit import kernel

# Each point is moved within its square by a low-discrepancy sequence. On centres alone, a cloud that drifts along
# a row would gain or lose a whole row of points.
_GOLDEN, _SILVER = 0.6180339887498949, 0.41421356237309515


@kernel
def spans(hull: Floats, first_row: int, rows: int) -> Ints:
    """For each lattice row, the first square that a closed convex ring touches, and the one past the last."""
    span = np.empty((rows, 2), np.int64)
    for row in range(rows):
        span[row, 0], span[row, 1] = 2**62, -(2**62)
    for e in range(len(hull) - 1):
        x0, y0, x1, y1 = hull[e, 0], hull[e, 1] - first_row, hull[e + 1, 0], hull[e + 1, 1] - first_row
        if y0 == y1:
            continue
        low, high, slope = min(y0, y1), max(y0, y1), (x1 - x0) / (y1 - y0)
        for row in range(max(math.floor(low), 0), min(math.ceil(high), rows)):
            a, b = x0 + (max(low, row) - y0) * slope, x0 + (min(high, row + 1) - y0) * slope
            span[row, 0] = min(span[row, 0], math.floor(min(a, b)))
            span[row, 1] = max(span[row, 1], math.ceil(max(a, b)))
    for row in range(rows):
        if span[row, 1] < span[row, 0]:
            span[row, 0] = span[row, 1] = 0
    return span


@kernel
def fill(
    span: Ints,
    first_row: int,
    split: int,
    to_cloud: Floats,
    grid_corner: tuple[int, int],
    row_start: Ints,
    strip_column: Ints,
    window: tuple[int, int, int],
    x: Floats,
    y: Floats,
    run: Ints,
    cell: Ints,
) -> None:
    """Write each point's place in the cloud's frame, its run in the grid, and its cell in a window.

    `window` is a first column, a first row and a width. `to_cloud` is an affine map from lattice units.
    """
    xi, xj, x0 = to_cloud[0, 0], to_cloud[0, 1], to_cloud[0, 2]
    yi, yj, y0 = to_cloud[1, 0], to_cloud[1, 1], to_cloud[1, 2]
    n = np.uint64(0)
    for row in range(len(span)):
        j, i, stop = first_row + row, span[row, 0], span[row, 1]
        if i == stop:
            continue
        across = j * _SILVER + 0.5
        across -= np.floor(across)
        r, last = row_start[j // split - grid_corner[1]], row_start[j // split - grid_corner[1] + 1] - 1
        at = (j // split - window[1]) * window[2] + i // split - window[0]
        part = i % split
        while i < stop:
            while r < last and (strip_column[r + 1] + grid_corner[0]) * split <= i:
                r += 1
            run_stop = min(stop, (strip_column[r + 1] + grid_corner[0]) * split) if r < last else stop
            for k in range(i, run_stop):
                up = k * _GOLDEN + 0.5
                u, v = k + across, j + (up - np.floor(up))
                x[n], y[n] = xi * u + xj * v + x0, yi * u + yj * v + y0
                run[n], cell[n] = r, at
                n += np.uint64(1)
                part += 1
                if part == split:
                    part, at = 0, at + 1
            i = run_stop
