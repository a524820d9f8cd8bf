"""When a moving ellipse covers each point, and how deep in it a point lies.

The ellipse is centred at x = c on the x axis, with half-length a and half-width b. Its motion is cut into legs, over
each of which c, a and the squared aspect ratio r = (a / b)^2 are linear in time. A point is inside while

    (x - c)^2 + r y^2 - a^2 < 0,

which over one leg is a quadratic in time. To spare each point most of the legs, the half-plane y >= 0 is cut into
tiles, and each tile lists the legs that matter there. The arrays are:

    legs     a row for each leg, in order of time
    listed   a row for each entry of a tile's list, tile after tile
    first    where each tile's entries start in `listed`, and then where the last tile's end
    passes   a row for each tile, which is a short cut if the ellipse passes over all of it just once
"""

import math

import numpy as np

from gridign.base.arrays import Floats, IntervalSet, Ints
from gridign.kernels.jit import helper, kernel

# The columns of `legs`: t, c, a and r at the leg's start (0) and its end (1), and the extremes of b over it.
T0, T1, C0, C1, A0, A1, R0, R1, B_LEAST, B_MOST = range(10)

# The columns of `listed`. An entry is either the legs from FIRST_LEG to LAST_LEG, which cover the whole tile
# throughout, or a single leg whose rim may cross the tile. The second kind has RIM for its LAST_LEG.
FIRST_LEG, LAST_LEG = range(2)
RIM = -1

# The columns of `frames`.
TIME, CENTRE, HALF_LENGTH, HALF_WIDTH, EDGE = range(5)

_Ellipse = tuple[float, float, float, float]
"""c, a, b and the width of its edge."""

# The columns of `passes`: the first leg in which the rim comes over the tile, the first that covers it all, the first
# in which the rim goes off it, and the first after that. A tile that is not passed so simply has NO_PASS in them all.
COMES, COVERS, GOES, GONE = range(4)
NO_PASS = -1

_TINY_M = 1e-100  # lets an ellipse of no size be divided by
_ROUNDING_GAP = 1e-11  # of the whole duration: intervals that are closer together than this are one

_OFF_AXIS = 1e-9  # of the short half-axis: a point on the long axis is moved this far off it, to avoid 0 / 0
_NEWTON_TOLERANCE = 1e-9
_MOST_NEWTON_STEPS = 60

_Index = int | np.uint64

Tiles = tuple[float, float, float, int, int]
"""west, dx, dy, nx and ny, as given to `index_legs`."""


@kernel
def index_legs(legs: Floats, west: float, dx: float, dy: float, nx: int, ny: int, first: Ints, listed: Ints) -> int:
    """Write `first` and `listed`, for nx by ny tiles of dx by dy metres that start at x = west and y = 0.

    Returns the number of entries. Those past the end of `listed` are counted but not written.
    """
    count = 0
    for tile in range(nx * ny):
        first[tile] = count
        x = west + (tile % nx) * dx
        y = (tile // nx) * dy
        was_covered = False
        for leg in range(len(legs)):
            touched, covered = _over_tile(legs, leg, x, y, dx, dy)
            if not touched:
                was_covered = False
                continue
            extends_last_entry = covered and was_covered
            if not extends_last_entry:
                if count < len(listed):
                    listed[count, FIRST_LEG] = leg
                count += 1
            if count <= len(listed):
                listed[count - 1, LAST_LEG] = leg if covered else RIM
            was_covered = covered
    first[nx * ny] = count
    return count


@helper
def _over_tile(legs: Floats, leg: int, x: float, y: float, dx: float, dy: float) -> tuple[bool, bool]:
    """Whether a leg may touch the tile whose south-west corner is x, y, and whether it covers all of it throughout."""
    west = min(legs[leg, C0] - legs[leg, A0], legs[leg, C1] - legs[leg, A1])
    east = max(legs[leg, C0] + legs[leg, A0], legs[leg, C1] + legs[leg, A1])
    if y > legs[leg, B_MOST] or x > east or x + dx < west:  # as most tiles are, which spares the divisions below
        return False, False

    # (x - c) / a is monotonic in both x and time, so its extremes are at the tile's sides and the leg's ends.
    per_a0 = 1 / (legs[leg, A0] + _TINY_M)
    per_a1 = 1 / (legs[leg, A1] + _TINY_M)
    least = min((x - legs[leg, C0]) * per_a0, (x - legs[leg, C1]) * per_a1)
    most = max((x + dx - legs[leg, C0]) * per_a0, (x + dx - legs[leg, C1]) * per_a1)

    nearest = max(least, -most, 0.0)
    if legs[leg, B_MOST] == 0 or nearest**2 + (y / legs[leg, B_MOST]) ** 2 > 1:
        return False, False
    farthest = max(-least, most)
    return True, farthest**2 + ((y + dy) / (legs[leg, B_LEAST] + _TINY_M)) ** 2 < 1


@kernel
def find_passes(legs: Floats, tiles: Tiles, first: Ints, listed: Ints, passes: Ints) -> None:
    """Write `passes` for each tile over which the rim comes steadily, covers it all, and then goes steadily.

    Every point of such a tile has just one visit. The rows of the other tiles are left as they are.
    """
    west, dx, dy, nx, ny = tiles
    for tile in range(nx * ny):
        covered_entry = -1
        covered_count = 0
        for entry in range(first[tile], first[tile + 1]):
            if listed[entry, LAST_LEG] > RIM:
                covered_entry = entry
                covered_count += 1
        if covered_count != 1:
            continue
        comes = listed[first[tile], FIRST_LEG]
        covers = listed[covered_entry, FIRST_LEG]
        goes = listed[covered_entry, LAST_LEG] + 1
        gone = max(listed[first[tile + 1] - 1, FIRST_LEG] + 1, goes)
        is_one_pass = (covers - comes) + 1 + (gone - goes) == first[tile + 1] - first[tile]  # no leg misses the tile

        x = west + (tile % nx) * dx
        y = (tile // nx) * dy
        for leg in range(comes, covers):
            is_one_pass &= _slopes_over_tile(legs, leg, x, y, dx, dy)[1] < 0
        for leg in range(goes, gone):
            is_one_pass &= _slopes_over_tile(legs, leg, x, y, dx, dy)[0] > 0
        if is_one_pass:
            passes[tile, COMES] = comes
            passes[tile, COVERS] = covers
            passes[tile, GOES] = goes
            passes[tile, GONE] = gone


@helper
def _slopes_over_tile(legs: Floats, leg: int, x: float, y: float, dx: float, dy: float) -> tuple[float, float]:
    """The least and the greatest half-slope of a leg's quadratic, anywhere in a tile and at any time.

    It is linear in x, in y^2 and in time, so its extremes are at the tile's corners and the leg's ends.
    """
    least, most = np.inf, -np.inf
    for corner_x in (x, x + dx):
        for corner_y in (y, y + dy):
            quadratic, half_linear, _ = _coefficients(legs, leg, corner_x, corner_y * corner_y)
            least = min(least, half_linear, half_linear + quadratic)
            most = max(most, half_linear, half_linear + quadratic)
    return least, most


@kernel
def cover(
    x: Floats,
    y: Floats,
    legs: Floats,
    tiles: Tiles,
    first: Ints,
    listed: Ints,
    passes: Ints,
    point: Ints,
    start: Floats,
    end: Floats,
) -> int:
    """Write the intervals in which each point x, y is inside the ellipse, sorted by point and then by time.

    point, start, end   written: each interval's point and its times, in s

    Returns the number of intervals. Those past the end of the arrays are counted but not written.
    """
    west, dx, dy, nx, ny = tiles
    per_dx, per_dy = 1 / dx, 1 / dy
    gap_s = _ROUNDING_GAP * (legs[len(legs) - 1, T1] - legs[0, T0])
    count = 0
    for p in range(np.uint64(len(x))):
        column = (x[p] - west) * per_dx
        row = abs(y[p]) * per_dy
        if not (0 <= column < nx and row < ny):
            continue
        # Unsigned indices spare Numba its test for negative ones.
        tile = np.uint64(int(row) * nx + int(column))
        y_squared = y[p] * y[p]
        if passes[tile, COMES] != NO_PASS:
            if count < len(point):
                point[np.uint64(count)] = p
                start[np.uint64(count)] = _entry_s(legs, passes[tile, COMES], passes[tile, COVERS], x[p], y_squared)
                end[np.uint64(count)] = _exit_s(legs, passes[tile, GOES], passes[tile, GONE], x[p], y_squared)
            count += 1
            continue

        left_s = -np.inf  # when the point last left the ellipse
        for entry in range(np.uint64(first[tile]), np.uint64(first[tile + np.uint64(1)])):
            t0, t1, enters, leaves, returns = _passage(legs, listed, entry, x[p], y_squared)
            while enters < leaves or returns < 1:  # twice at most
                if enters < leaves:
                    enters_s = t0 + enters * (t1 - t0)
                    if enters_s > left_s + gap_s:  # otherwise the last interval goes on
                        if count < len(point):
                            point[np.uint64(count)] = p
                            start[np.uint64(count)] = enters_s
                        count += 1
                    left_s = t1 if leaves == 1 else min(t0 + leaves * (t1 - t0), t1)
                    if count <= len(point):
                        end[np.uint64(count - 1)] = left_s
                # What remains is the second visit, if there is one.
                enters, leaves, returns = returns, 1.0, 1.0
    return count


@helper
def _entry_s(legs: Floats, comes: int, covers: int, x: float, y_squared: float) -> float:
    """When the rim reaches a point of a tile that it passes once."""
    if comes == covers:
        return legs[np.uint64(covers), T0]
    leg = np.uint64(comes)
    for later in range(np.uint64(comes + 1), np.uint64(covers)):
        leg += np.uint64(not _starts_inside(legs, later, x, y_squared))
    return _crossing_s(legs, leg, x, y_squared)


@helper
def _exit_s(legs: Floats, goes: int, gone: int, x: float, y_squared: float) -> float:
    """When the rim leaves such a point behind, or else the ellipse ends."""
    if goes == gone:
        return legs[np.uint64(goes - 1), T1]
    leg = np.uint64(goes)
    for later in range(np.uint64(goes + 1), np.uint64(gone)):
        leg += np.uint64(_starts_inside(legs, later, x, y_squared))
    return _crossing_s(legs, leg, x, y_squared)


@helper
def _starts_inside(legs: Floats, leg: _Index, x: float, y_squared: float) -> bool:
    _, _, constant = _coefficients(legs, leg, x, y_squared)
    return constant < 0


@helper
def _crossing_s(legs: Floats, leg: _Index, x: float, y_squared: float) -> float:
    """The root of a quadratic that only rises or only falls over its leg; if it has none there, the nearer end."""
    quadratic, half_linear, constant = _coefficients(legs, leg, x, y_squared)
    discriminant = max(half_linear * half_linear - quadratic * constant, 0.0)
    share = -constant / (half_linear + math.copysign(math.sqrt(discriminant), half_linear))
    t0, t1 = legs[leg, T0], legs[leg, T1]
    return t1 if share >= 1 else min(t0 + max(share, 0.0) * (t1 - t0), t1)


@helper
def _passage(
    legs: Floats, listed: Ints, entry: int, x: float, y_squared: float
) -> tuple[float, float, float, float, float]:
    """The times t0 and t1 that an entry spans, and then when a point is inside, as `_where_negative` gives it."""
    leg = np.uint64(listed[entry, FIRST_LEG])
    last_leg = listed[entry, LAST_LEG]
    if last_leg > RIM:
        return legs[leg, T0], legs[last_leg, T1], 0.0, 1.0, 1.0
    quadratic, half_linear, constant = _coefficients(legs, leg, x, y_squared)
    enters, leaves, returns = _where_negative(quadratic, half_linear, constant)
    return legs[leg, T0], legs[leg, T1], enters, leaves, returns


@helper
def _coefficients(legs: Floats, leg: _Index, x: float, y_squared: float) -> tuple[float, float, float]:
    """A share s of the way through a leg, a point is inside if (offset - s dc)^2 + (r + s dr) y^2 - (a + s da)^2 < 0.

    That is quadratic s^2 + 2 half_linear s + constant < 0.
    """
    offset = x - legs[leg, C0]
    dc = legs[leg, C1] - legs[leg, C0]
    a = legs[leg, A0]
    da = legs[leg, A1] - a
    r = legs[leg, R0]
    dr = legs[leg, R1] - r
    quadratic = dc * dc - da * da
    half_linear = dr * y_squared / 2 - offset * dc - a * da
    constant = offset * offset + r * y_squared - a * a
    return quadratic, half_linear, constant


@helper
def _where_negative(quadratic: float, half_linear: float, constant: float) -> tuple[float, float, float]:
    """Where quadratic s^2 + 2 half_linear s + constant < 0, for s in 0..1.

    That is from the first number returned to the second, and again from the third to 1. Either part may be empty.
    """
    starts_negative = constant < 0
    ends_negative = quadratic + 2 * half_linear + constant < 0
    # Most legs pass a point by, or cover it throughout: no change of sign, and no turn in which to hide two roots.
    if starts_negative == ends_negative and constant != 0 and half_linear * (quadratic + half_linear) >= 0:
        return 0.0, (1.0 if starts_negative else 0.0), 1.0

    discriminant = half_linear * half_linear - quadratic * constant
    if discriminant <= 0:
        always_negative = quadratic < 0 or starts_negative
        return 0.0, (1.0 if always_negative else 0.0), 1.0

    # This form of the roots loses no digits to cancellation.
    q = -(half_linear + math.copysign(math.sqrt(discriminant), half_linear))
    near_root = constant / q
    far_root = q / quadratic if quadratic != 0 else math.copysign(np.inf, q)
    low, high = min(near_root, far_root), max(near_root, far_root)
    if quadratic >= 0:
        return max(low, 0.0), min(high, 1.0), 1.0
    return 0.0, min(low, 1.0), max(high, 0.0)


@kernel
def depth_within(x: float, y: float, a: float, b: float) -> float:
    """The distance to the rim from a point x, y within an ellipse about the origin, of half-axes a and b."""
    if min(a, b) <= 0:
        return 0.0
    if a >= b:
        return _distance_to_rim(abs(x), abs(y), a, b)
    return _distance_to_rim(abs(y), abs(x), b, a)


@kernel
def past_edge(x: Floats, y: Floats, spans: IntervalSet, shares: Floats, frames: Floats, found: IntervalSet) -> int:
    """Write the parts of some spans of time in which their points are further inside the ellipse than its edge.

    spans    in which each point is within the ellipse
    shares   the steps through each span, from 0 to 1. A point's depth is taken to be linear over each
    frames   a row for each time, between which the ellipse and the width of its edge are linear

    Returns the number of intervals. Those past the end of `found` are counted but not written.
    """
    span_point, span_start, span_end = spans
    count = 0
    for span in range(len(span_point)):
        p = span_point[span]
        start_s, end_s = span_start[span], span_end[span]
        frame = np.searchsorted(frames[1:-1, TIME], start_s)
        before_s = entered_s = start_s
        before = _ellipse_at(frames, frame, start_s)
        was_past = _is_past_edge(x[p], y[p], before)
        for step in range(1, len(shares)):
            now_s = start_s + shares[step] * (end_s - start_s)
            while frame < len(frames) - 2 and frames[frame + 1, TIME] < now_s:
                frame += 1
            now = _ellipse_at(frames, frame, now_s)
            is_past = _is_past_edge(x[p], y[p], now)
            if is_past != was_past:
                share_of_step = _share_to_crossing(x[p], y[p], before, now)
                crossed_s = min(before_s + share_of_step * (now_s - before_s), now_s)
                if is_past:
                    entered_s = crossed_s
                else:
                    count = _write_interval(found, count, p, entered_s, crossed_s)
            before_s, before, was_past = now_s, now, is_past
        if was_past:
            count = _write_interval(found, count, p, entered_s, before_s)
    return count


@helper
def _write_interval(found: IntervalSet, count: int, point: int, start_s: float, end_s: float) -> int:
    found_point, found_start, found_end = found
    if count < len(found_point):
        found_point[count] = point
        found_start[count] = start_s
        found_end[count] = end_s
    return count + 1


@helper
def _ellipse_at(frames: Floats, frame: int, time_s: float) -> _Ellipse:
    """At a time between this frame and the next."""
    w = (time_s - frames[frame, TIME]) / (frames[frame + 1, TIME] - frames[frame, TIME])
    return (
        (1 - w) * frames[frame, CENTRE] + w * frames[frame + 1, CENTRE],
        (1 - w) * frames[frame, HALF_LENGTH] + w * frames[frame + 1, HALF_LENGTH],
        (1 - w) * frames[frame, HALF_WIDTH] + w * frames[frame + 1, HALF_WIDTH],
        (1 - w) * frames[frame, EDGE] + w * frames[frame + 1, EDGE],
    )


@helper
def _is_past_edge(x: float, y: float, ellipse: _Ellipse) -> bool:
    """A point on the ellipse scaled by s is at least (1 - s) min(a, b) deep, which settles most without their depth."""
    c, a, b, edge = ellipse
    s_a_b = max(a, b) * (min(a, b) - edge)  # s a b, for the s at which that is the edge's width
    if s_a_b > 0 and ((x - c) * b) ** 2 + (y * a) ** 2 < s_a_b**2:
        return True
    return depth_within(x - c, y, a, b) >= edge


@helper
def _share_to_crossing(x: float, y: float, before: _Ellipse, after: _Ellipse) -> float:
    """How far through a step a point passes the edge, given that it does."""
    c, a, b, edge = before
    from_edge_before = abs(depth_within(x - c, y, a, b) - edge)
    c, a, b, edge = after
    from_edge_after = abs(depth_within(x - c, y, a, b) - edge)
    return from_edge_before / (from_edge_before + from_edge_after + _TINY_M)


@helper
def _distance_to_rim(u: float, v: float, long: float, short: float) -> float:
    """From a point that is u along the long axis and v along the short one, neither being negative.

    With f^2 = long^2 - short^2, the nearest point of the rim is (long^2 u / (s + f^2), short^2 v / s) at the root s of

        (long u / (s + f^2))^2 + (short v / s)^2 = 1.

    The left side is convex and falls with s, so Newton's method rises to the root without overshoot.
    """
    v = max(v, _OFF_AXIS * short)
    f_squared = long * long - short * short
    s = max(short * v, long * u - f_squared)  # here one term alone is 1, so this is under the root
    for _ in range(_MOST_NEWTON_STEPS):
        long_term = (long * u / (s + f_squared)) ** 2
        short_term = (short * v / s) ** 2
        if long_term + short_term < 1 + _NEWTON_TOLERANCE:
            break
        fall = 2 * (long_term / (s + f_squared) + short_term / s)
        s += (long_term + short_term - 1) / fall
    rim_u = long * long * u / (s + f_squared)
    rim_v = short * short * v / s
    return math.sqrt((rim_u - u) ** 2 + (rim_v - v) ** 2)
