"""When a moving ellipse covers each point.

A leg is a row (t0, t1, c0, c1, a0, a1, r0, r1, b_least, b_most): over it the centre c, the half-length a and the
squared aspect ratio r = (a / b)^2 are linear in time, so (x - c)^2 + r y^2 < a^2 is a quadratic in time.
"""

import math

import numpy as np

from gridign.base.arrays import Floats, Ints
from gridign.kernels.jit import helper, kernel


@kernel
def index_legs(legs: Floats, west: float, dx: float, dy: float, nx: int, ny: int, first: Ints, listed: Ints) -> int:
    """List, for each tile of the half-plane y >= 0, the legs whose rim may cross it.

    An entry is (leg, -1), or (first leg, last leg) for legs that cover the whole tile throughout. Returns the number
    of entries; those past the end of `listed` are counted but not written.
    """
    n = 0
    for tile in range(nx * ny):
        first[tile] = n
        x0, y0 = west + (tile % nx) * dx, (tile // nx) * dy
        covered = False
        for leg in range(len(legs)):
            # (x - c) / a is monotonic in both x and time, so its extremes are at the corners.
            low, high = np.inf, -np.inf
            for end in (0, 1):
                centre, per_a = legs[leg, 2 + end], 1 / (legs[leg, 4 + end] + 1e-100)
                low, high = min(low, (x0 - centre) * per_a), max(high, (x0 + dx - centre) * per_a)
            if legs[leg, 9] == 0 or max(low, -high, 0.0) ** 2 + (y0 / legs[leg, 9]) ** 2 > 1:
                covered = False
                continue
            whole = max(-low, high) ** 2 + ((y0 + dy) / (legs[leg, 8] + 1e-100)) ** 2 < 1
            if not (whole and covered):
                if n < len(listed):
                    listed[n, 0] = leg
                n += 1
            if n <= len(listed):
                listed[n - 1, 1] = leg if whole else -1
            covered = whole
    first[nx * ny] = n
    return n


@kernel
def cover(
    x: Floats,
    y: Floats,
    legs: Floats,
    tiles: tuple[float, float, float, int, int],
    first: Ints,
    listed: Ints,
    point: Ints,
    start: Floats,
    end: Floats,
) -> int:
    """Write the intervals in which each point is inside. Those past the end of the arrays are only counted."""
    west, per_x, per_y, nx, ny = tiles[0], 1 / tiles[1], 1 / tiles[2], tiles[3], tiles[4]
    gap = 1e-11 * (legs[len(legs) - 1, 1] - legs[0, 0])
    n = 0
    for p in range(len(x)):
        column, row = (x[p] - west) * per_x, abs(y[p]) * per_y
        if not (0 <= column < nx and row < ny):
            continue
        tile, y2, last = np.uint64(int(row) * nx + int(column)), y[p] * y[p], -np.inf
        for entry in range(np.uint64(first[tile]), np.uint64(first[tile + np.uint64(1)])):
            leg = np.uint64(listed[entry, 0])
            t0, t1 = legs[leg, 0], legs[leg, 1]
            if listed[entry, 1] >= 0:
                t1, low, high, again = legs[listed[entry, 1], 1], 0.0, 1.0, 1.0
            else:
                d, dc, a, da = (
                    x[p] - legs[leg, 2],
                    legs[leg, 3] - legs[leg, 2],
                    legs[leg, 4],
                    legs[leg, 5] - legs[leg, 4],
                )
                half_b = (legs[leg, 7] - legs[leg, 6]) * y2 / 2 - d * dc - a * da
                low, high, again = _negative(dc * dc - da * da, half_b, d * d + legs[leg, 6] * y2 - a * a)
            while low < high or again < 1:
                if low < high:
                    enters = t0 + low * (t1 - t0)
                    if enters > last + gap:
                        if n < len(point):
                            point[np.uint64(n)], start[np.uint64(n)] = p, enters
                        n += 1
                    last = t1 if high == 1 else min(t0 + high * (t1 - t0), t1)
                    if n <= len(point):
                        end[np.uint64(n - 1)] = last
                low, high, again = again, 1.0, 1.0
    return n


@helper
def _negative(a: float, half_b: float, c: float) -> tuple[float, float, float]:
    """Where a s^2 + 2 half_b s + c < 0 within 0..1: from `low` to `high`, and from `again` to 1."""
    if (c < 0) == (a + 2 * half_b + c < 0) and c != 0 and half_b * (a + half_b) >= 0:  # no root, and no turn
        return 0.0, 1.0 if c < 0 else 0.0, 1.0
    square = half_b * half_b - a * c
    if square <= 0:
        return 0.0, 1.0 if a < 0 or c < 0 else 0.0, 1.0
    q = -(half_b + math.copysign(math.sqrt(square), half_b))
    one, other = c / q, q / a if a != 0 else math.copysign(np.inf, q)
    low, high = min(one, other), max(one, other)
    if a >= 0:
        return max(low, 0.0), min(high, 1.0), 1.0
    return 0.0, min(low, 1.0), max(high, 0.0)


@kernel
def depth_within(x: Floats, y: Floats, a: Floats, b: Floats) -> Floats:
    """The distance from points inside ellipses of half-axes a and b, centred on the origin, to their rims."""
    depth = np.empty(len(x))
    for p in range(len(x)):
        long, short = max(a[p], b[p]), min(a[p], b[p])
        u, v = (abs(x[p]), abs(y[p])) if a[p] >= b[p] else (abs(y[p]), abs(x[p]))
        if short <= 0:
            depth[p] = 0.0
            continue
        # The nearest point is (long^2 u / (s + e), short^2 v / s) at the root s of a convex, falling function,
        # to which Newton's method rises without overshoot.
        v, e = max(v, 1e-9 * short), long * long - short * short
        s = max(short * v, long * u - e)
        for _ in range(60):
            i, j = (long * u / (s + e)) ** 2, (short * v / s) ** 2
            if i + j < 1 + 1e-9:
                break
            s += (i + j - 1) / (2 * (i / (s + e) + j / s))
        depth[p] = math.sqrt((long * long * u / (s + e) - u) ** 2 + (short * short * v / s - v) ** 2)
    return depth
