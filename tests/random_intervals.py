"""Random sets of intervals, and the brute-force reading of them against which the kernels are tested."""

import numpy as np

from gridign.clouds.intervals import Intervals


def random_intervals(random, points=300, most=3):
    """From none to `most` intervals at each point, which lie between 0 and 100 s and do not overlap."""
    counts = random.integers(0, most + 1, points)
    point = np.repeat(np.arange(points), counts).astype(np.int32)
    # A point's times, once sorted, are starts and ends in turn.
    times = np.concatenate([np.sort(random.uniform(0, 100, 2 * count)) for count in counts])
    return Intervals(point, times[::2].copy(), times[1::2].copy())


def holds(intervals, times, points=300):
    """Whether each time lies in one of each point's closed intervals, as [point, time]."""
    table = np.zeros((points, len(times)), bool)
    for point, start, end in zip(*intervals, strict=True):
        table[point] |= (times >= start) & (times <= end)
    return table
