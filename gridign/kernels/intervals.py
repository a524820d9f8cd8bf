"""Operations on sets of closed intervals of time. Each set is sorted by point and then by time."""

import numpy as np

from gridign.base.arrays import Floats, IntervalSet
from gridign.kernels.jit import helper, kernel

_ONE = np.uint64(1)  # unsigned indices spare Numba its test for negative ones


@kernel
def cut(a: IntervalSet, b: IntervalSet, inside: bool, out: IntervalSet, before: Floats) -> int:
    """Write the parts of `a` that lie inside `b`, or else those outside it, and return how many there are.

    out      written: the parts. It needs room for as many intervals as `a` and `b` have together
    before   written: how long each part's point has spent in `a` when that part starts, in s
    """
    a_point, a_start, a_end = a
    b_point, b_start, b_end = b
    b_size = np.uint64(len(b_point))
    count = np.uint64(0)
    first = np.uint64(0)  # the first interval of `b` that is not wholly behind
    previous_point = -1
    spent_s = 0.0  # in this point's earlier intervals of `a`
    for i in range(np.uint64(len(a_point))):
        p = a_point[i]
        start, end = a_start[i], a_end[i]
        if p != previous_point:
            previous_point = p
            spent_s = 0.0
        while first < b_size and (b_point[first] < p or (b_point[first] == p and b_end[first] < start)):
            first += _ONE

        rest = start  # where the part starts that `b` has not yet reached
        j = first
        while j < b_size and b_point[j] == p and b_start[j] <= end:
            if inside:
                opens = max(rest, b_start[j])
                _write(out, before, count, p, opens, min(end, b_end[j]), spent_s + (opens - start))
                count += _ONE
            elif b_start[j] > rest:
                _write(out, before, count, p, rest, b_start[j], spent_s + (rest - start))
                count += _ONE
            rest = b_end[j]
            j += _ONE
        if not inside and rest < end:
            _write(out, before, count, p, rest, end, spent_s + (rest - start))
            count += _ONE
        spent_s += end - start
    return int(np.int64(count))


@helper
def _write(
    out: IntervalSet, before: Floats, index: np.uint64, point: int, start: float, end: float, spent_s: float
) -> None:
    out_point, out_start, out_end = out
    out_point[index] = point
    out_start[index] = start
    out_end[index] = end
    before[index] = spent_s
