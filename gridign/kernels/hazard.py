"""From exposure intervals to hazard against time, and back to the map.

Step n is the time from times[n - 1], exclusive, to times[n]. `ground` is each point's run in the grid, then the
grid's entry_start, entry_channel and entry_amount. Throughout, psi(x) = (1 - exp(-k x)) / k, which is x at k = 0.
"""

import numpy as np

from gridign.base.arrays import Floats, IntervalSet, Ints
from gridign.kernels.jit import helper, kernel

Ground = tuple[Ints, Ints, Ints, Floats]

_BLOCK = 256
"""Intervals of one channel are gathered into blocks, so that their exponentials are vector loops."""
_AMOUNT, _AFTER_ENTRY, _AFTER_EXIT, _CLOCK_IN, _CLOCK_OUT = range(5)
_STEP_IN, _STEP_OUT, _POINT = range(3)
_ONE = np.uint64(1)  # unsigned indices spare Numba its test for negative ones
_SMALL, _TERMS = 0.125, 8
_SERIES = (1.0, 1 / 2, 1 / 6, 1 / 24, 1 / 120, 1 / 720, 1 / 5040, 1 / 40320)
"""Of psi / x in powers of -k x. Up to k x = _SMALL they give it to 2e-13."""


@kernel
def index_steps(times: Floats) -> Ints:
    """For each of many even slices of time, the first step that can hold it."""
    slices = 8 * len(times)
    index, per_s = np.empty(slices + 2, np.int32), slices / (times[len(times) - 1] - times[0])
    filled = 0
    for n in range(1, len(times)):
        last = int((times[n] - times[0]) * per_s) if n < len(times) - 1 else slices + 1
        while filled <= last:
            index[filled] = n
            filled += 1
    return index


@helper
def _per_s(times: Floats) -> float:
    return 8 * len(times) / (times[len(times) - 1] - times[0])


@helper
def _step(t: float, times: Floats, index: Ints, per_s: float) -> np.uint64:
    at = np.uint64(min(max(int((t - times[0]) * per_s), 0), len(index) - 2))
    low, high = np.uint64(index[at]), np.uint64(index[at + _ONE])
    if high - low <= _ONE:
        return high if times[low] < t else low
    while low < high:
        middle = (low + high) >> _ONE
        if times[middle] < t:
            low = middle + _ONE
        else:
            high = middle
    return low


@kernel
def touch(intervals: IntervalSet, ground: Ground, times: Floats, index: Ints, out: Floats) -> None:
    """Add to out[channel, step] the amount that the cloud first touches in that step."""
    (point, start, _), (run, entry_start, entry_channel, entry_amount) = intervals, ground
    per_s, previous = _per_s(times), -1
    for i in range(len(point)):
        if point[i] != previous:
            previous = point[i]
            step, r = _step(start[i], times, index, per_s), np.uint64(run[np.uint64(point[i])])
            for e in range(np.uint64(entry_start[r]), np.uint64(entry_start[r + _ONE])):
                out[np.uint64(entry_channel[e]), step] += entry_amount[e]


@kernel
def first_touch(intervals: IntervalSet, ground: Ground, out: Floats) -> None:
    """Lower out[channel] to the time at which the cloud first touches it."""
    (point, start, _), (run, entry_start, entry_channel, _amount) = intervals, ground
    for i in range(len(point)):
        r = np.uint64(run[np.uint64(point[i])])
        for e in range(np.uint64(entry_start[r]), np.uint64(entry_start[r + _ONE])):
            out[np.uint64(entry_channel[e])] = min(out[np.uint64(entry_channel[e])], start[i])


@kernel
def cover(intervals: IntervalSet, ground: Ground, times: Floats, index: Ints, channels: int) -> Floats:
    """The amount of each channel that is in the cloud at each time."""
    (point, start, end), (run, entry_start, entry_channel, entry_amount) = intervals, ground
    change, out, per_s = np.zeros((channels, len(times) + 1)), np.empty((channels, len(times))), _per_s(times)
    for i in range(len(point)):
        enters, gone = _step(start[i], times, index, per_s), _step(end[i], times, index, per_s)
        gone += np.uint64(times[gone] <= end[i])
        r = np.uint64(run[np.uint64(point[i])])
        for e in range(np.uint64(entry_start[r]), np.uint64(entry_start[r + _ONE])):
            change[np.uint64(entry_channel[e]), enters] += entry_amount[e]
            change[np.uint64(entry_channel[e]), gone] -= entry_amount[e]
    for c in range(channels):
        total = most = 0.0
        for n in range(len(times)):
            total += change[c, n]
            most = max(most, total)
            out[c, n] = total if total > 1e-11 * most else 0.0
    return out


@helper
def _gather(
    i: int,
    intervals: IntervalSet,
    before: Floats,
    ground: Ground,
    times: Floats,
    index: Ints,
    first_row: Ints,
    count: Ints,
    reals: Floats,
    ints: Ints,
) -> int:
    """Add intervals from `i` on to their channels' blocks until one is full. Returns the next interval."""
    (point, start, end), (run, entry_start, entry_channel, entry_amount) = intervals, ground
    per_s, full = _per_s(times), False
    while i < len(point) and not full:
        u = np.uint64(i)
        enters, leaves = _step(start[u], times, index, per_s), _step(end[u], times, index, per_s)
        r, clock, earlier = np.uint64(run[np.uint64(point[u])]), before[u] if len(before) else 0.0, u
        while len(before) == 0 and earlier > 0 and point[earlier - _ONE] == point[u]:
            earlier -= _ONE
            clock += end[earlier] - start[earlier]
        for e in range(np.uint64(entry_start[r]), np.uint64(entry_start[r + _ONE])):
            c = np.uint64(entry_channel[e])
            if first_row[c] < first_row[c + _ONE]:
                n = np.uint64(count[c])
                reals[c, _AMOUNT, n] = entry_amount[e]
                reals[c, _AFTER_ENTRY, n], reals[c, _AFTER_EXIT, n] = times[enters] - start[u], times[leaves] - end[u]
                reals[c, _CLOCK_IN, n], reals[c, _CLOCK_OUT, n] = clock, clock + (end[u] - start[u])
                ints[c, _STEP_IN, n], ints[c, _STEP_OUT, n], ints[c, _POINT, n] = enters, leaves, point[u]
                count[c] += 1
                full = full or count[c] == _BLOCK
        i += 1
    return i


@helper
def _psi(k: float, x: Floats, n: int, longest: float, out: Floats) -> None:
    """psi by its series at x / 2^m, then m doublings by psi(2x) = psi(x) (2 - k psi(x))."""
    doublings, shrink = 0, 1.0
    while k * longest * shrink > _SMALL:
        doublings, shrink = doublings + 1, shrink / 2
    for i in range(n):
        y = x[i] * shrink
        z = -k * y
        tail = _SERIES[4] + z * (_SERIES[5] + z * (_SERIES[6] + z * _SERIES[7]))
        out[i] = y * (1 + z * (_SERIES[1] + z * (_SERIES[2] + z * (_SERIES[3] + z * tail))))
    for _ in range(doublings):
        for i in range(n):
            out[i] *= 2 - k * out[i]


@helper
def _scatter(table: Floats, step: Ints, n: int, amount: Floats, k: float, psi_clock: Floats, psi_after: Floats) -> None:
    for j in range(n):
        at, brought = step[j], amount[j] * (1 - k * psi_clock[j])
        gained = brought * psi_after[j]
        table[at, 0] += brought
        table[at, 1] += gained


@helper
def _add_moments(moments: Floats, step: Ints, n: int, amount: Floats, after: Floats) -> None:
    for j in range(n):
        at, term, x = step[j], amount[j], after[j]
        for power in range(_TERMS + 1):
            moments[at, power] += term
            term *= x


@helper
def _lengths(times: Floats) -> tuple[Floats, float]:
    lengths, longest = np.zeros(len(times)), 0.0
    for n in range(1, len(times)):
        lengths[n] = times[n] - times[n - 1]
        longest = max(longest, lengths[n])
    return lengths, longest


@kernel
def decay(
    intervals: IntervalSet,
    before: Floats,
    ground: Ground,
    times: Floats,
    index: Ints,
    first_row: Ints,
    rates: Floats,
    worth: Floats,
    cell: Ints,
    out: Floats,
) -> Floats:
    """For each row and step, the integral over the step of S, the sum of amount x exp(-k tau) where flammable.

    Rows first_row[c] to first_row[c + 1] belong to channel c, and `before` is tau at the start of each interval
    (if empty, the sum of the point's earlier intervals).
    If `worth` has rows, the sum runs the other way: each point adds to out[cell] its own part of the sum of
    worth[row, step] times that integral, and nothing is returned.
    """
    channels, mapping, total = len(first_row) - 1, len(worth) > 0, len(intervals[0])
    count, seen = np.zeros(channels, np.int64), np.zeros(channels, np.int64)
    reals, ints = np.empty((channels, 5, _BLOCK)), np.empty((channels, 3, _BLOCK), np.uint32)
    psi, share, psi_step = np.zeros((5, _BLOCK)), np.zeros(_BLOCK), np.zeros(len(times))
    lengths, longest_step = _lengths(times)
    leaving, moments = np.zeros(_BLOCK), np.zeros((channels, len(times), _TERMS + 1))
    # Forwards: what each step adds to S, and to its integral. Backwards: the worth of all later steps, and its own.
    table = np.zeros((len(rates), len(times), 2))
    for row in range(len(worth)):
        _psi(rates[row], lengths, len(times), longest_step, psi_step)
        later = 0.0
        for n in range(len(times) - 1, -1, -1):
            table[row, n, 0], table[row, n, 1] = later, worth[row, n] - rates[row] * later
            later += psi_step[n] * table[row, n, 1]

    i = 0
    while i < total:
        i = _gather(i, intervals, before, ground, times, index, first_row, count, reals, ints)
        for c in range(channels):
            size = count[c]
            if size == 0 or (size < _BLOCK and i < total):
                continue
            count[c], seen[c] = 0, 1
            amount, enters, leaves = reals[c, _AMOUNT], ints[c, _STEP_IN], ints[c, _STEP_OUT]
            oldest = longest = 0.0
            for j in range(size):
                oldest, longest = max(oldest, reals[c, _CLOCK_IN, j]), max(longest, reals[c, _CLOCK_OUT, j])
                share[j], psi[_CLOCK_IN, j], leaving[j] = 0.0, 0.0, -amount[j]
            # Points that enter for the first time all bring q = 1, so a few sums of powers serve every slow row.
            all_fresh = not mapping and oldest == 0
            if all_fresh:
                _add_moments(moments[c], enters, size, amount, reals[c, _AFTER_ENTRY])
            for row in range(first_row[c], first_row[c + 1]):
                k, steps = rates[row], table[row]
                by_moments = all_fresh and k * longest_step <= _SMALL
                for column in range(_AFTER_ENTRY, _CLOCK_OUT + 1):
                    most = oldest if column == _CLOCK_IN else longest if column == _CLOCK_OUT else longest_step
                    if (column != _CLOCK_IN or oldest > 0) and (column != _AFTER_ENTRY or not by_moments):
                        _psi(k, reals[c, column], size, most, psi[column])
                if mapping:
                    for j in range(size):
                        at_entry = steps[enters[j], 0] + psi[_AFTER_ENTRY, j] * steps[enters[j], 1]
                        at_exit = steps[leaves[j], 0] + psi[_AFTER_EXIT, j] * steps[leaves[j], 1]
                        share[j] += (1 - k * psi[_CLOCK_IN, j]) * at_entry - (1 - k * psi[_CLOCK_OUT, j]) * at_exit
                    continue
                if not by_moments:
                    _scatter(steps, enters, size, amount, k, psi[_CLOCK_IN], psi[_AFTER_ENTRY])
                _scatter(steps, leaves, size, leaving, k, psi[_CLOCK_OUT], psi[_AFTER_EXIT])
            if mapping:
                for j in range(size):
                    out[cell[ints[c, _POINT, j]]] += amount[j] * max(share[j], 0.0)

    integral = np.zeros((0 if mapping else len(rates), len(times)))
    for c in range(0 if mapping else channels):
        for row in range(first_row[c], first_row[c + 1] if seen[c] else 0):
            _psi(rates[row], lengths, len(times), longest_step, psi_step)
            active = most = 0.0
            for n in range(len(times)):
                fresh, added = 0.0, table[row, n, 0]
                if moments[c, n, 0] > 0 and rates[row] * longest_step <= _SMALL:
                    added += moments[c, n, 0]
                    for power in range(_TERMS, 0, -1):
                        fresh = moments[c, n, power] * _SERIES[power - 1] - rates[row] * fresh
                integral[row, n] = max(active * psi_step[n] + (table[row, n, 1] + fresh), 0.0)
                most = max(most, active + abs(added))
                active += added - rates[row] * integral[row, n]
                if active < 1e-12 * most:  # rounding dust, left when the last point has gone
                    active = 0.0
    return integral


@kernel
def map_touch(
    intervals: IntervalSet, ground: Ground, times: Floats, index: Ints, worth: Floats, cell: Ints, out: Floats
) -> None:
    """Add to out[cell] each point's amounts times worth[channel, step] at its first contact."""
    (point, start, _), (run, entry_start, entry_channel, entry_amount) = intervals, ground
    per_s, previous = _per_s(times), -1
    for i in range(len(point)):
        if point[i] != previous:
            previous, p = point[i], np.uint64(point[i])
            step, r = _step(start[i], times, index, per_s), np.uint64(run[p])
            for e in range(np.uint64(entry_start[r]), np.uint64(entry_start[r + _ONE])):
                out[np.uint64(cell[p])] += entry_amount[e] * worth[np.uint64(entry_channel[e]), step]


@kernel
def map_fire(intervals: IntervalSet, times: Floats, index: Ints, weight: Floats, cell: Ints, out: Floats) -> None:
    """Add to out[cell] the weights of the times at which each point is in the cloud."""
    point, start, end = intervals
    later, per_s = np.zeros(len(times) + 1), _per_s(times)
    for n in range(len(times) - 1, -1, -1):  # summed from the end, so that the faint far field keeps its digits
        later[n] = later[n + 1] + weight[n]
    for i in range(len(point)):
        enters, gone = _step(start[i], times, index, per_s), _step(end[i], times, index, per_s)
        gone += np.uint64(times[gone] <= end[i])
        out[np.uint64(cell[np.uint64(point[i])])] += later[enters] - later[gone]
