"""The moments at which a concentration passes a level, in one step between two frames.

Outdoors it is linear in time over the step. Both kernels take these arguments, and return the number of crossings:

    t0, t1        when the step starts and ends at each point, in s. An array of length 1 serves every point
    c0, c1        the concentration outdoors at each point, at those times
    level         a concentration that equals it counts as over it
    point, time   written: the point and the time of each crossing, upward or downward
"""

import math

from gridign.base.arrays import Floats, Ints
from gridign.kernels.jit import helper, kernel

_BISECTIONS = 40  # which find a crossing to 1e-12 of the step


@kernel
def outdoors(t0: Floats, c0: Floats, t1: Floats, c1: Floats, level: float, point: Ints, time: Floats) -> int:
    """Write the crossings in the open, at most one for each point: t = t0 + (t1 - t0) (level - c0) / (c1 - c0)."""
    count = 0
    for p in range(len(c0)):
        if (c0[p] >= level) != (c1[p] >= level):
            start_s = t0[min(p, len(t0) - 1)]
            end_s = t1[min(p, len(t1) - 1)]
            crossing_s = start_s + (end_s - start_s) * (level - c0[p]) / (c1[p] - c0[p])
            point[count] = p
            time[count] = min(crossing_s, end_s)  # rounding must not carry it into the next step
            count += 1
    return count


@kernel
def indoors(
    t0: Floats, c0: Floats, t1: Floats, c1: Floats, level: float, point: Ints, time: Floats, rates: Floats, room: Floats
) -> int:
    """Write the crossings in a ventilated room, at most two for each point: dC/dt = rate (outdoors - C).

    rates  air changes per second, at each point
    room   C at each point, which is advanced in place from t0 to t1
    """
    count = 0
    for p in range(len(c0)):
        start_s = t0[min(p, len(t0) - 1)]
        step_s = t1[min(p, len(t1) - 1)] - start_s
        if step_s <= 0 or (room[p] == 0 and c0[p] == 0 and c1[p] == 0):
            continue
        rate = rates[p]
        slope = (c1[p] - c0[p]) / step_s
        initial = room[p]
        final = _in_room(initial, c0[p], slope, rate, step_s)
        room[p] = final

        # C turns at most once in a step: when it meets the concentration outdoors.
        turn_s = step_s
        at_turn = final
        if slope != 0 and (initial - c0[p]) * slope > 0 and (final - c1[p]) * slope < 0:
            turn_s = min(math.log1p(rate * (initial - c0[p]) / slope) / rate, step_s)
            at_turn = _in_room(initial, c0[p], slope, rate, turn_s)

        # So it passes the level at most once before the turn, and once after.
        for early_s, late_s, at_early, at_late in ((0.0, turn_s, initial, at_turn), (turn_s, step_s, at_turn, final)):
            starts_over = at_early >= level
            if starts_over != (at_late >= level):
                point[count] = p
                time[count] = start_s + _bisect(initial, c0[p], slope, rate, level, early_s, late_s, starts_over)
                count += 1
    return count


@helper
def _in_room(initial: float, outside: float, slope: float, rate: float, time_s: float) -> float:
    """C some time into a step, with `outside + slope t` outdoors.

    C = initial + slope t + (outside - initial - slope / rate) (1 - exp(-rate t))
    """
    return initial + slope * time_s - (outside - initial - slope / rate) * math.expm1(-rate * time_s)


@helper
def _bisect(
    initial: float,
    outside: float,
    slope: float,
    rate: float,
    level: float,
    early_s: float,
    late_s: float,
    starts_over: bool,
) -> float:
    """When C passes the level, given two times into the step between which it does so once."""
    for _ in range(_BISECTIONS):
        middle_s = (early_s + late_s) / 2
        is_over = _in_room(initial, outside, slope, rate, middle_s) >= level
        if is_over == starts_over:
            early_s = middle_s
        else:
            late_s = middle_s
    return late_s
