"""Values on a raster of nodes: finding where they are high, sampling them, and distances to a line."""

import math

import numpy as np

from gridign.base.arrays import Floats, Ints
from gridign.kernels.jit import helper, kernel


@kernel
def bilinear(values: Floats, xs: Floats, ys: Floats, x: Floats, y: Floats, falls_away: bool) -> Floats:
    """Sample values[y, x]. Past the axes the answer is 0, or with `falls_away` the border's less the distance to it."""
    out = np.empty(len(x))
    west, east, south, north = xs[0], xs[len(xs) - 1], ys[0], ys[len(ys) - 1]
    per_x, per_y = (len(xs) - 1) / (east - west), (len(ys) - 1) / (north - south)
    for p in range(len(x)):
        u, v = min(max(x[p], west), east), min(max(y[p], south), north)
        beyond = (u - x[p]) ** 2 + (v - y[p]) ** 2
        if beyond > 0 and not falls_away:
            out[p] = 0.0
            continue
        i, j = _node(xs, u, per_x), _node(ys, v, per_y)
        f, g = (u - xs[i]) / (xs[i + 1] - xs[i]), (v - ys[j]) / (ys[j + 1] - ys[j])
        low = values[j, i] + f * (values[j, i + 1] - values[j, i])
        high = values[j + 1, i] + f * (values[j + 1, i + 1] - values[j + 1, i])
        out[p] = low + g * (high - low) - math.sqrt(beyond)
    return out


@helper
def _node(axis: Floats, at: float, per_unit: float) -> int:
    """The node at or below a place: at once on an even axis, by bisection on an uneven one."""
    low = min(int((at - axis[0]) * per_unit), len(axis) - 2)
    if axis[low] <= at <= axis[low + 1]:
        return low
    low, high = 0, len(axis) - 1
    while high - low > 1:
        middle = (low + high) // 2
        if axis[middle] <= at:
            low = middle
        else:
            high = middle
    return low


@kernel
def distance_to(segments: Floats, nx: int, ny: int) -> Floats:
    """The distance from each node to the nearest segment (x0, y0, x1, y1), all in node spacings.

    Nodes beside a segment are measured directly; two passes then offer each node its neighbours' nearest segments.
    """
    best, nearest = np.full((ny, nx), 1e30), np.full((ny, nx), -1)
    for s in range(len(segments)):
        dx, dy = segments[s, 2] - segments[s, 0], segments[s, 3] - segments[s, 1]
        steps = int(abs(dx) + abs(dy)) + 1
        for step in range(steps + 1):
            x, y = int(segments[s, 0] + dx * step / steps), int(segments[s, 1] + dy * step / steps)
            for j in range(max(y - 1, 0), min(y + 3, ny)):
                for i in range(max(x - 1, 0), min(x + 3, nx)):
                    _offer(segments, s, i, j, best, nearest)
    for way in (1, -1):
        for row in range(ny):
            j = row if way > 0 else ny - 1 - row
            for column in range(nx):
                i = column if way > 0 else nx - 1 - column
                if column > 0:
                    _offer(segments, nearest[j, i - way], i, j, best, nearest)
                if row > 0:
                    for beside in range(max(i - 1, 0), min(i + 2, nx)):
                        _offer(segments, nearest[j - way, beside], i, j, best, nearest)
    return np.sqrt(best)


@helper
def _offer(segments: Floats, s: int, i: int, j: int, best: Floats, nearest: Ints) -> None:
    if s >= 0 and s != nearest[j, i]:
        x, y = i - segments[s, 0], j - segments[s, 1]
        dx, dy = segments[s, 2] - segments[s, 0], segments[s, 3] - segments[s, 1]
        along = min(max((x * dx + y * dy) / (dx * dx + dy * dy + 1e-30), 0.0), 1.0)
        square = (x - along * dx) ** 2 + (y - along * dy) ** 2
        if square < best[j, i]:
            best[j, i], nearest[j, i] = square, s
