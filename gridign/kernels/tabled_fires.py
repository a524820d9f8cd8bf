"""What burns in each sweep of a batch: the sums of `kernels.cover`, from visits that are given by their marks.

Ignition comes the fraction f of the way through a step with the density 1 + tilt (2 f - 1). So the share of the step's
ignitions that come between two fractions is

    (later - earlier) (1 + tilt (earlier + later - 1)).
"""

import numpy as np

from gridign.base.arrays import Floats, Ints
from gridign.kernels.jit import helper, kernel
from gridign.kernels.records import Samples, TabledVisits

_NOW, _LATER = 0, 1
_DUST = 1e-11
"""Of the most that was ever covered: what rounding may leave behind when the cloud has gone."""


def mean_by_slice(visits: TabledVisits, samples: Samples, per_unit: Floats, tilt: Floats, slices: int) -> Floats:
    """The mean in the cloud of each measure, as [sweep, measure, step, slice].

    per_unit   each measure's value for a unit of each channel, as [channel, measure]
    tilt       as [sweep, step]
    """
    (channels, measures), (sweeps, steps) = per_unit.shape, tilt.shape
    means = np.zeros((sweeps, measures, steps * slices))
    events = np.zeros((channels, steps * slices, 2))
    _each_sweep(visits, samples, per_unit, tilt, slices, events, np.zeros(channels, np.int64), means)
    return means.reshape(sweeps, measures, steps, slices)


@kernel
def _each_sweep(
    visits: TabledVisits,
    samples: Samples,
    per_unit: Floats,
    tilt: Floats,
    slices: int,
    events: Floats,
    is_met: Ints,
    means: Floats,
) -> None:
    """An entry adds part of the sample to its own slice, and all of it to every later one. An exit takes away.

    events   as [channel, slice, _NOW or _LATER]. What is added now is weighted by its share of the step's ignitions
    """
    first_visit, visited, enters, leaves = visits
    channel_of, amount_of = samples.channel, samples.amount
    steps = tilt.shape[1]
    width = 1 / slices
    per_share = np.empty(steps * slices)
    in_cloud = np.empty(steps * slices)
    for sweep in range(len(means)):
        for visit in range(np.uint64(first_visit[sweep]), np.uint64(first_visit[sweep + 1])):
            sample = np.uint64(visited[visit])
            channel, amount = np.uint64(channel_of[sample]), amount_of[sample]
            is_met[channel] = 1
            slice_, share = _slice_and_share(enters[visit], tilt, sweep, slices, width)
            events[channel, slice_, _NOW] += amount * share
            events[channel, slice_, _LATER] += amount
            if leaves[visit] < steps:  # no ignition comes after an exit at the very end
                slice_, share = _slice_and_share(leaves[visit], tilt, sweep, slices, width)
                events[channel, slice_, _NOW] -= amount * share
                events[channel, slice_, _LATER] -= amount

        for n in range(steps):
            for part in range(slices):
                per_share[n * slices + part] = 1 / _share_between(part * width, (part + 1) * width, tilt[sweep, n])
        for met in range(len(is_met)):
            if is_met[met]:
                is_met[met] = 0
                _take_running_sum(events[met], per_share, in_cloud)
                _add_measures(in_cloud, per_unit[met], means[sweep])


@helper
def _slice_and_share(mark: float, tilt: Floats, sweep: int, slices: int, width: float) -> tuple[np.uint64, float]:
    """The slice that holds a moment, and the share of the step's ignitions from that moment to the slice's end."""
    n = int(mark)
    fraction = mark - n
    part = min(int(fraction * slices), slices - 1)
    return np.uint64(n * slices + part), _share_between(fraction, (part + 1) * width, tilt[sweep, np.uint64(n)])


@helper
def _share_between(earlier: float, later: float, tilt: float) -> float:
    return (later - earlier) * (1 + tilt * (earlier + later - 1))


@helper
def _take_running_sum(events: Floats, per_share: Floats, in_cloud: Floats) -> None:
    """Write how much of a channel is in the cloud in each slice. Its events are left at 0, for the next sweep."""
    total = 0.0
    most = 0.0
    for slice_ in range(len(in_cloud)):
        mean = total + events[slice_, _NOW] * per_share[slice_]
        total += events[slice_, _LATER]
        most = max(most, max(total, mean))
        in_cloud[slice_] = mean if mean > _DUST * most else 0.0
        events[slice_, _NOW] = 0.0
        events[slice_, _LATER] = 0.0


@helper
def _add_measures(in_cloud: Floats, per_unit: Floats, means: Floats) -> None:
    for measure in range(len(means)):
        value = per_unit[measure]
        if value:
            for slice_ in range(len(in_cloud)):
                means[measure, slice_] += value * in_cloud[slice_]


@kernel
def add_burnt(visits: TabledVisits, p_by_step: Floats, tilt: Floats, held: Floats, into: Ints, burnt: Floats) -> None:
    """Add to burnt[into[sample]] what a sample holds, times the chance of ignition between its entry and its exit.

    p_by_step, tilt   as [sweep, step]
    """
    first_visit, visited, enters, leaves = visits
    steps = p_by_step.shape[1]
    p_later = np.zeros(steps)
    for sweep in range(len(p_by_step)):
        # Summed from the end, so that the faint far field keeps its digits.
        for n in range(steps - 1, 0, -1):
            p_later[n - 1] = p_later[n] + p_by_step[sweep, n]
        if p_later[0] == 0:
            continue
        for visit in range(np.uint64(first_visit[sweep]), np.uint64(first_visit[sweep + 1])):
            p = _p_after(enters[visit], p_later, p_by_step, tilt, sweep)
            if leaves[visit] < steps:
                p -= _p_after(leaves[visit], p_later, p_by_step, tilt, sweep)
            sample = np.uint64(visited[visit])
            burnt[np.uint64(into[sample])] += held[sample] * max(p, 0.0)


@helper
def _p_after(mark: float, p_later: Floats, p_by_step: Floats, tilt: Floats, sweep: int) -> float:
    whole = int(mark)
    n = np.uint64(whole)
    return p_later[n] + p_by_step[sweep, n] * _share_between(mark - whole, 1.0, tilt[sweep, n])


@kernel
def tally_touched(visits: TabledVisits, samples: Samples, until: Floats, count: Floats, amount: Floats) -> None:
    """As [sweep, channel]: count the samples that are touched before each sweep's mark `until`, and add them up."""
    first_visit, visited, enters, _ = visits
    channel_of, amount_of = samples.channel, samples.amount
    for sweep in range(len(until)):
        if until[sweep] == 0:
            continue
        previous_sample = -1
        for visit in range(np.uint64(first_visit[sweep]), np.uint64(first_visit[sweep + 1])):
            if visited[visit] != previous_sample and enters[visit] < until[sweep]:
                sample = np.uint64(visited[visit])
                count[sweep, np.uint64(channel_of[sample])] += 1
                amount[sweep, np.uint64(channel_of[sample])] += amount_of[sample]
            previous_sample = visited[visit]
