"""What is in the cloud: at the end of each time step, and averaged over the moments at which it may light.

Within a step, ignition comes at the fraction u of the way through with the density 1 + tilt (2 u - 1), where the tilt
is from -1 to 0: early is more likely, since the cloud must still be unlit. Each point counts from its own entry to its
own exit, so a cloud that passes over it within one step is not missed. An instant counts whatever is there at its end.
"""

from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Bools, Floats, Ints
from gridign.kernels.jit import helper, kernel
from gridign.kernels.records import CellContents, Visits

_ONE = np.uint64(1)  # unsigned indices spare Numba its test for negative ones
_NOW, _LATER = 0, 1
_DUST = 1e-11
"""Of the most that was ever covered: what rounding may leave behind when the cloud has gone."""


class StepShapes(NamedTuple):
    """For each step."""

    end_s: Floats
    per_s: Floats
    """One over its length; 0 for an instant."""
    tilt: Floats


def covered(visits: Visits, contents: CellContents, times: Floats, channels: int) -> Floats:
    """The amount of each channel that is in the cloud, as [channel, time]."""
    in_cloud = np.zeros((channels, len(times)))
    _add_up(visits, contents, times, np.zeros((channels, len(times) + 1)), in_cloud)
    return in_cloud


@kernel
def _add_up(visits: Visits, contents: CellContents, times: Floats, change: Floats, in_cloud: Floats) -> None:
    """`change` is what comes and goes at each time, and `in_cloud` its running sum."""
    points, _, end_s, step_in, step_out, _ = visits
    first_entry, stop_entry, size_m2, channel_of, amount = contents
    for i in range(len(points)):
        gone = _first_time_after(end_s[i], step_out[i], times)
        point = np.uint64(points[i])
        for entry in range(np.uint64(first_entry[point]), np.uint64(stop_entry[point])):
            change[np.uint64(channel_of[entry]), step_in[i]] += size_m2[point] * amount[entry]
            change[np.uint64(channel_of[entry]), gone] -= size_m2[point] * amount[entry]

    for channel in range(len(in_cloud)):
        total = 0.0
        most = 0.0
        for n in range(len(times)):
            total += change[channel, n]
            most = max(most, total)
            if total > _DUST * most:
                in_cloud[channel, n] = total


def mean_by_slice(visits: Visits, contents: CellContents, per_unit: Floats, steps: StepShapes, slices: int) -> Floats:
    """Cut each step into even slices, and give the mean in the cloud of each measure, as [measure, step, slice].

    `per_unit` is each measure's value for a unit of each channel, as [channel, measure].
    """
    channels, measures = per_unit.shape
    count = len(steps.end_s) * slices
    events = np.zeros((channels, count, 2))
    is_met = np.zeros(channels, bool)
    means = np.zeros((measures, count))
    _add_events(visits, contents, steps, slices, events, is_met)
    _add_means(events, is_met, per_unit, means)
    return means.reshape(measures, -1, slices)


@kernel
def _add_events(
    visits: Visits, contents: CellContents, steps: StepShapes, slices: int, events: Floats, is_met: Bools
) -> None:
    """An entry adds part of the point to its own slice, and all of it to every later one. An exit takes away.

    events   as [channel, slice, _NOW or _LATER]
    is_met   for each channel: whether it has any events
    """
    points, start_s, end_s, step_in, step_out, _ = visits
    first_entry, stop_entry, size_m2, channel_of, amount = contents
    step_end_s, per_s, tilt = steps
    last_s = step_end_s[len(step_end_s) - 1]
    for i in range(np.uint64(len(points))):
        point = np.uint64(points[i])
        entries = range(np.uint64(first_entry[point]), np.uint64(stop_entry[point]))

        n = step_in[i]
        slice_, rest = _slice_and_rest(_entry_fraction(start_s[i], step_end_s[n], per_s[n]), tilt[n], slices)
        at = np.uint64(n * slices + slice_)
        for entry in entries:
            channel = np.uint64(channel_of[entry])
            held = size_m2[point] * amount[entry]
            is_met[channel] = True
            events[channel, at, _NOW] += held * rest
            events[channel, at, _LATER] += held

        if end_s[i] == last_s:  # no ignition comes after this exit
            continue
        n = step_out[i]
        slice_, rest = _slice_and_rest(_exit_fraction(end_s[i], step_end_s[n], per_s[n]), tilt[n], slices)
        at = np.uint64(n * slices + slice_)
        for entry in entries:
            channel = np.uint64(channel_of[entry])
            held = size_m2[point] * amount[entry]
            events[channel, at, _NOW] -= held * rest
            events[channel, at, _LATER] -= held


@kernel
def _add_means(events: Floats, is_met: Bools, per_unit: Floats, means: Floats) -> None:
    """The running sum of each channel's events is how much of it is in the cloud."""
    for channel in range(len(events)):
        if not is_met[channel]:
            continue
        total = 0.0
        most = 0.0
        for slice_ in range(means.shape[1]):
            mean = total + events[channel, slice_, _NOW]
            total += events[channel, slice_, _LATER]
            most = max(most, total, mean)
            if mean > _DUST * most:
                for measure in range(len(means)):
                    means[measure, slice_] += mean * per_unit[channel, measure]


@helper
def _slice_and_rest(fraction: float, tilt: float, slices: int) -> tuple[int, float]:
    """The slice that holds a moment of a step, and the share of that slice's ignitions that come after the moment."""
    slice_ = min(int(fraction * slices), slices - 1)
    width = 1 / slices
    slice_end = (slice_ + 1) * width
    density_after = 1 + tilt * (fraction + slice_end - 1)
    density_of_slice = 1 + tilt * (2 * slice_end - width - 1)
    return slice_, (slice_end - fraction) * slices * density_after / density_of_slice


@kernel
def map_covered(
    visits: Visits, steps: StepShapes, p_by_step: Floats, area_m2: Floats, cell: Ints, by_cell: Floats
) -> None:
    """Add to by_cell[cell[point]] the point's area times the chance of ignition between its entry and its exit."""
    points, start_s, end_s, step_in, step_out, _ = visits
    step_end_s, per_s, tilt = steps
    # Summed from the end, so that the faint far field keeps its digits.
    p_later = np.zeros(len(p_by_step))
    for n in range(len(p_by_step) - 1, 0, -1):
        p_later[n - 1] = p_later[n] + p_by_step[n]
    for i in range(np.uint64(len(points))):
        n_in, n_out = step_in[i], step_out[i]
        rest_in = _rest_of_step(_entry_fraction(start_s[i], step_end_s[n_in], per_s[n_in]), tilt[n_in])
        rest_out = _rest_of_step(_exit_fraction(end_s[i], step_end_s[n_out], per_s[n_out]), tilt[n_out])
        p = (p_later[n_in] - p_later[n_out]) + (p_by_step[n_in] * rest_in - p_by_step[n_out] * rest_out)
        point = np.uint64(points[i])
        by_cell[np.uint64(cell[point])] += area_m2[point] * max(p, 0.0)


@helper
def _rest_of_step(fraction: float, tilt: float) -> float:
    """The share of a step's ignitions that come after a fraction of it."""
    return (1 - fraction) * (1 + tilt * fraction)


@helper
def _entry_fraction(start_s: float, step_end_s: float, per_s: float) -> float:
    """How far through its step a visit starts. One that starts within an instant is there for it."""
    if per_s == 0:
        return 0.0
    return min(max(1 - (step_end_s - start_s) * per_s, 0.0), 1.0)


@helper
def _exit_fraction(end_s: float, step_end_s: float, per_s: float) -> float:
    """How far through its step a visit ends. It is there for an instant only if it lasts to the instant's end."""
    if per_s == 0:
        return 1.0 if end_s >= step_end_s else 0.0
    return min(max(1 - (step_end_s - end_s) * per_s, 0.0), 1.0)


@helper
def _first_time_after(end_s: float, step_out: int, times: Floats) -> np.uint64:
    """A visit includes its last moment, so one that ends with a step is still there at that step's time."""
    if times[step_out] <= end_s:
        return np.uint64(step_out) + _ONE
    return np.uint64(step_out)
