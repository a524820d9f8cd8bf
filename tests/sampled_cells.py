"""A few sample points, the cloud's visits to them and uneven steps: small enough to run the kernels uncompiled."""

import numpy as np
from random_intervals import random_intervals

from gridign.kernels.records import CellContents

POINTS = 300
CHANNELS = 3
EACH_IN_ITS_OWN_CELL = np.arange(POINTS)


def random_contents(random):
    """Five strips over three channels: as the kernels take them, and as a plain table of [point, channel]."""
    amounts = np.array([(1, 0, 0), (0, 1, 0), (0.3, 0.7, 0), (0.5, 0, 2.5), (0, 0, 0)])
    strip = random.integers(0, len(amounts), POINTS).astype(np.int32)
    _, channel = np.nonzero(amounts)
    entry_start = np.append(0, np.cumsum((amounts > 0).sum(axis=1))).astype(np.int32)
    size_m2 = random.uniform(0.5, 2, POINTS)
    contents = CellContents(
        first_entry=entry_start[strip],
        stop_entry=entry_start[strip + 1],
        size_m2=size_m2,
        channel=channel.astype(np.int32),
        amount=amounts[amounts > 0],
    )
    return contents, size_m2[:, None] * amounts[strip]


def uneven_times(random):
    """Every 2.5 s from 0 to 100 s, and a dozen crowded into a fifth of a second."""
    return np.unique([-1e-7, *np.linspace(0, 100, 41), *random.uniform(50, 50.2, 12)])


def intervals_on_step_ends(random):
    """Random intervals, of which some start exactly as a step ends, and the last ends with the last step."""
    intervals = random_intervals(random)
    intervals.start[::7] = np.floor(intervals.start[::7] / 2.5) * 2.5
    intervals = intervals.take(intervals.is_first() | (intervals.start > np.roll(intervals.end, 1)))
    intervals.end[-1] = 100.0
    return intervals
