"""Operations on closed intervals of time, sorted by point and then by time."""

import numpy as np

from gridign.base.arrays import Floats, IntervalSet
from gridign.kernels.jit import kernel

_ONE = np.uint64(1)  # unsigned indices spare Numba its test for negative ones


@kernel
def cut(a: IntervalSet, b: IntervalSet, inside: bool, out: IntervalSet, before: Floats) -> int:
    """Write the parts of `a` inside `b`, or outside it, and the time that each point has spent in `a` before each."""
    (point, start, end), (b_point, b_start, b_end), (out_point, out_start, out_end) = a, b, out
    n = first = np.uint64(0)
    size, previous, clock = np.uint64(len(b_point)), -1, 0.0
    for i in range(np.uint64(len(point))):
        p, low, high = point[i], start[i], end[i]
        clock, previous = clock if p == previous else 0.0, p
        while first < size and (b_point[first] < p or (b_point[first] == p and b_end[first] < low)):
            first += _ONE
        j = first
        while j < size and b_point[j] == p and b_start[j] <= high:
            if inside or b_start[j] > low:
                opens = max(low, b_start[j]) if inside else low
                out_point[n], out_start[n], out_end[n] = p, opens, min(high, b_end[j]) if inside else b_start[j]
                before[n] = clock + (opens - start[i])
                n += _ONE
            low = b_end[j]
            j += _ONE
        if not inside and low < high:
            out_point[n], out_start[n], out_end[n], before[n] = p, low, high, clock + (low - start[i])
            n += _ONE
        clock += high - start[i]
    return int(np.int64(n))
