"""The moments at which a value, linear in time between two frames, passes a level."""

import math

from gridign.base.arrays import Floats, Ints
from gridign.kernels.jit import helper, kernel


@kernel
def outdoors(t0: Floats, c0: Floats, t1: Floats, c1: Floats, level: float, point: Ints, time: Floats) -> int:
    """Write each point that passes the level, and when. A time array of length 1 serves every point."""
    n = 0
    for p in range(len(c0)):
        if (c0[p] >= level) != (c1[p] >= level):
            before, after = t0[min(p, len(t0) - 1)], t1[min(p, len(t1) - 1)]
            point[n], time[n] = p, min(before + (after - before) * (level - c0[p]) / (c1[p] - c0[p]), after)
            n += 1
    return n


@kernel
def indoors(
    t0: Floats, c0: Floats, t1: Floats, c1: Floats, level: float, point: Ints, time: Floats, rate: float, room: Floats
) -> int:
    """The same for the concentration in a room, dC/dt = rate (outside - C), which is advanced in place."""
    n = 0
    for p in range(len(c0)):
        before = t0[min(p, len(t0) - 1)]
        dt = t1[min(p, len(t1) - 1)] - before
        if dt <= 0 or (room[p] == 0 and c0[p] == 0 and c1[p] == 0):
            continue
        slope, initial = (c1[p] - c0[p]) / dt, room[p]
        room[p] = _room(initial, c0[p], slope, rate, dt)
        # The room turns at most once in a step: when it meets the concentration outside.
        turn, at_turn = dt, room[p]
        if slope != 0 and (initial - c0[p]) * slope > 0 and (room[p] - c1[p]) * slope < 0:
            turn = min(math.log1p(rate * (initial - c0[p]) / slope) / rate, dt)
            at_turn = _room(initial, c0[p], slope, rate, turn)
        for low, high, first, last in ((0.0, turn, initial, at_turn), (turn, dt, at_turn, room[p])):
            if (first >= level) != (last >= level):
                for _ in range(40):
                    middle = (low + high) / 2
                    if (_room(initial, c0[p], slope, rate, middle) >= level) == (first >= level):
                        low = middle
                    else:
                        high = middle
                point[n], time[n] = p, before + high
                n += 1
    return n


@helper
def _room(initial: float, outside: float, slope: float, rate: float, t: float) -> float:
    return initial + slope * t - (outside - initial - slope / rate) * math.expm1(-rate * t)
