"""What is in the cloud at the end of each time step, and its way back to the map.

Amounts are for one square metre at each sample point.
"""

import numpy as np

from gridign.base.arrays import Floats, Ints
from gridign.kernels.jit import helper, kernel
from gridign.kernels.records import CellContents, Visits

_ONE = np.uint64(1)  # unsigned indices spare Numba its test for negative ones
_DUST = 1e-11
"""Of the most that was ever covered: what rounding may leave behind when the cloud has gone."""


def covered(visits: Visits, contents: CellContents, times: Floats, channels: int) -> Floats:
    """The amount of each channel that is in the cloud, as [channel, time]."""
    in_cloud = np.zeros((channels, len(times)))
    _add_up(visits, contents, times, np.zeros((channels, len(times) + 1)), in_cloud)
    return in_cloud


@kernel
def _add_up(visits: Visits, contents: CellContents, times: Floats, change: Floats, in_cloud: Floats) -> None:
    """`change` is what comes and goes at each time, and `in_cloud` its running sum."""
    points, _, end_s, step_in, step_out, _ = visits
    strip_of, first_entry, channel_of, amount = contents
    for i in range(len(points)):
        gone = _first_time_after(end_s[i], step_out[i], times)
        strip = np.uint64(strip_of[np.uint64(points[i])])
        for entry in range(np.uint64(first_entry[strip]), np.uint64(first_entry[strip + _ONE])):
            change[np.uint64(channel_of[entry]), step_in[i]] += amount[entry]
            change[np.uint64(channel_of[entry]), gone] -= amount[entry]

    for channel in range(len(in_cloud)):
        total = 0.0
        most = 0.0
        for n in range(len(times)):
            total += change[channel, n]
            most = max(most, total)
            if total > _DUST * most:
                in_cloud[channel, n] = total


@kernel
def map_covered(visits: Visits, times: Floats, value: Floats, cell: Ints, by_cell: Floats) -> None:
    """Add to by_cell[cell[point]] the sum of value[time] over the times at which the point is in the cloud."""
    points, _, end_s, step_in, step_out, _ = visits
    # Summed from the end, so that the faint far field keeps its digits.
    from_then_on = np.zeros(len(times) + 1)
    for n in range(len(times) - 1, -1, -1):
        from_then_on[n] = from_then_on[n + 1] + value[n]
    for i in range(len(points)):
        gone = _first_time_after(end_s[i], step_out[i], times)
        by_cell[np.uint64(cell[np.uint64(points[i])])] += from_then_on[step_in[i]] - from_then_on[gone]


@helper
def _first_time_after(end_s: float, step_out: int, times: Floats) -> np.uint64:
    """A visit includes its last moment, so one that ends with a step is still there at that step's time."""
    if times[step_out] <= end_s:
        return np.uint64(step_out) + _ONE
    return np.uint64(step_out)
