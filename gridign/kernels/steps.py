"""Find the time step in which each of the cloud's visits starts and ends.

The steps are uneven, and bisecting them for every point would be slow. So time is cut into many even slices, and
a table gives the first step that can hold each slice.
"""

import numpy as np

from gridign.base.arrays import Floats, Ints
from gridign.kernels.jit import helper, kernel
from gridign.kernels.records import Visits

_ONE = np.uint64(1)  # unsigned indices spare Numba its test for negative ones
_SLICES_PER_STEP = 8


def place_visits(visits: Visits, times: Floats) -> None:
    """Fill in `step_in`, `step_out` and `tau_in_s`, which is the length of the point's earlier visits."""
    slices = _SLICES_PER_STEP * len(times)
    _place(visits, times, slices / (times[-1] - times[0]), np.empty(slices + 2, np.uint32))


@kernel
def _place(visits: Visits, times: Floats, slices_per_s: float, first_step: Ints) -> None:
    point, start_s, end_s, step_in, step_out, tau_in_s = visits
    _fill_first_steps(times, slices_per_s, first_step)
    last_step = np.uint64(len(times) - 1)
    previous_point = -1
    tau_s = 0.0
    for i in range(np.uint64(len(point))):
        if point[i] != previous_point:
            previous_point = point[i]
            tau_s = 0.0
        step_in[i] = _step_of(start_s[i], times, first_step, slices_per_s)
        if end_s[i] == times[last_step]:  # as it is for most points of a spreading cloud
            step_out[i] = last_step
        else:
            step_out[i] = _step_of(end_s[i], times, first_step, slices_per_s)
        tau_in_s[i] = tau_s
        tau_s += end_s[i] - start_s[i]


def marks_of(start_s: Floats, end_s: Floats, times: Floats, per_s: Floats) -> tuple[Floats, Floats]:
    """Each visit's entry and exit as marks, which `records.TabledVisits` explains.

    per_s   for each step, one over its length; 0 for an instant
    """
    slices = _SLICES_PER_STEP * len(times)
    first_step = np.empty(slices + 2, np.uint32)
    enters, leaves = np.empty((2, len(start_s)))
    _mark(start_s, end_s, times, per_s, slices / (times[-1] - times[0]), first_step, enters, leaves)
    return enters, leaves


@kernel
def _mark(
    start_s: Floats,
    end_s: Floats,
    times: Floats,
    per_s: Floats,
    slices_per_s: float,
    first_step: Ints,
    enters: Floats,
    leaves: Floats,
) -> None:
    """A visit that starts within an instant is there for it, provided that it lasts to the instant's end."""
    _fill_first_steps(times, slices_per_s, first_step)
    last_s = times[len(times) - 1]
    last_mark = float(len(times))
    last_entry = np.nextafter(last_mark, 0.0)
    for i in range(np.uint64(len(start_s))):
        n = _step_of(start_s[i], times, first_step, slices_per_s)
        fraction = _fraction_of_step(start_s[i], times[n], per_s[n]) if per_s[n] else 0.0
        enters[i] = min(np.int64(n) + fraction, last_entry)
        if end_s[i] >= last_s:  # as it is for most points of a spreading cloud
            leaves[i] = last_mark
            continue
        n = _step_of(end_s[i], times, first_step, slices_per_s)
        of_instant = 1.0 if end_s[i] >= times[n] else 0.0
        fraction = _fraction_of_step(end_s[i], times[n], per_s[n]) if per_s[n] else of_instant
        leaves[i] = np.int64(n) + fraction


@helper
def _fraction_of_step(time_s: float, step_end_s: float, per_s: float) -> float:
    return min(max(1 - (step_end_s - time_s) * per_s, 0.0), 1.0)


@helper
def _fill_first_steps(times: Floats, slices_per_s: float, first_step: Ints) -> None:
    last_step = len(times) - 1
    step = 1
    for slice_ in range(len(first_step)):
        while step < last_step and int((times[step] - times[0]) * slices_per_s) < slice_:
            step += 1
        first_step[slice_] = step


@helper
def _step_of(time_s: float, times: Floats, first_step: Ints, slices_per_s: float) -> np.uint64:
    slice_ = np.uint64(min(max(int((time_s - times[0]) * slices_per_s), 0), len(first_step) - 2))
    low = np.uint64(first_step[slice_])
    high = np.uint64(first_step[slice_ + _ONE])
    if high - low <= _ONE:  # as it nearly always is
        return high if times[low] < time_s else low
    while low < high:
        middle = (low + high) >> _ONE
        if times[middle] < time_s:
            low = middle + _ONE
        else:
            high = middle
    return low
