"""Pick, from samples that a batch of sweeps share, those that lie under the cloud's hull in each sweep.

The samples are in rows of squares, and a hull is convex. So a sweep has one *run* of consecutive samples in each row.
"""

import math
from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Floats, Ints
from gridign.kernels.jit import helper, kernel
from gridign.kernels.records import Samples

_ONE = np.uint64(1)  # unsigned indices spare Numba its test for negative ones


class Runs(NamedTuple):
    """Each is as [sweep, run]."""

    start: Ints
    stop: Ints


class Cuts(NamedTuple):
    """The squares that are to be divided, sorted by sweep and then by square."""

    first: Ints
    """Each sweep's first, and then their number."""
    square: Ints
    along_a_side: Ints


class Laid(NamedTuple):
    """The samples of one sweep after another."""

    first: Ints
    """Each sweep's first, and then their number."""
    sample: Ints
    x: Floats
    """In the track's frame."""
    y: Floats


@kernel
def tally_runs(runs: Runs, samples: Samples, totals: Floats, most: Floats) -> None:
    """As [sweep, channel]: add up how much the samples stand for, and find the most that any one does."""
    start, stop = runs
    channel_of, amount = samples.channel, samples.amount
    for sweep in range(len(start)):
        for run in range(start.shape[1]):
            sample, stop_sample = np.uint64(start[sweep, run]), np.uint64(stop[sweep, run])
            while sample < stop_sample:
                # Neighbours mostly share their channel, so each such stretch is summed before it is stored.
                channel = channel_of[sample]
                total = greatest = 0.0
                while sample < stop_sample and channel_of[sample] == channel:
                    total += amount[sample]
                    greatest = max(greatest, amount[sample])
                    sample += _ONE
                totals[sweep, channel] += total
                most[sweep, channel] = max(most[sweep, channel], greatest)


@kernel
def list_cuts(runs: Runs, samples: Samples, points_per_unit: Floats, least: float, most_cuts: int, cuts: Cuts) -> None:
    """Write the squares in which a sample should be more than `least` points, as `lattice.cut_the_scarce` finds them.

    points_per_unit   as [sweep, channel]: the points that a unit of it needs. Where none is scarce, all are 0
    """
    start, stop = runs
    channel_of, amount, square_of = samples.channel, samples.amount, samples.square
    first, square, along_a_side = cuts
    count = 0
    for sweep in range(len(start)):
        first[sweep] = count
        if not _is_any_wanted(points_per_unit, sweep):
            continue
        last_square = -1
        for run in range(start.shape[1]):
            for sample in range(np.uint64(start[sweep, run]), np.uint64(stop[sweep, run])):
                wanted = amount[sample] * points_per_unit[sweep, np.uint64(channel_of[sample])]
                if wanted <= least:
                    continue
                if square_of[sample] != last_square:
                    last_square = square_of[sample]
                    square[count] = last_square
                    along_a_side[count] = 1
                    count += 1
                along_a_side[count - 1] = max(along_a_side[count - 1], min(round(math.sqrt(wanted)), most_cuts))
    first[len(start)] = count


@helper
def _is_any_wanted(points_per_unit: Floats, sweep: int) -> bool:
    """With `any`, loading the kernel would import Numba's array mathematics, and SciPy's linear algebra with it."""
    is_wanted = False
    for channel in range(points_per_unit.shape[1]):
        is_wanted |= points_per_unit[sweep, channel] > 0
    return is_wanted


@kernel
def lay(runs: Runs, samples: Samples, cuts: Cuts, to_track: Floats, laid: Laid, most: Floats) -> None:
    """Write the samples of each sweep's runs, but for those of the squares that it cuts.

    to_track   for each sweep, the 2 x 3 matrix from the plane to the track's frame
    most       raised to the most that any one sample stands for, as [sweep, channel]
    """
    start, stop = runs
    x, y, channel_of, amount, _, _, square_of = samples
    first_cut, cut_square, _ = cuts
    first, laid_sample, laid_x, laid_y = laid
    count = np.uint64(0)
    for sweep in range(len(start)):
        first[sweep] = count
        along_x, along_y, along = to_track[sweep, 0, 0], to_track[sweep, 0, 1], to_track[sweep, 0, 2]
        across_x, across_y, across = to_track[sweep, 1, 0], to_track[sweep, 1, 1], to_track[sweep, 1, 2]
        cut, stop_cut = first_cut[sweep], first_cut[sweep + 1]
        for run in range(start.shape[1]):
            for sample in range(np.uint64(start[sweep, run]), np.uint64(stop[sweep, run])):
                while cut < stop_cut and cut_square[cut] < square_of[sample]:
                    cut += 1
                if cut < stop_cut and cut_square[cut] == square_of[sample]:
                    continue
                laid_sample[count] = sample
                laid_x[count] = along_x * x[sample] + along_y * y[sample] + along
                laid_y[count] = across_x * x[sample] + across_y * y[sample] + across
                count += _ONE
                channel = np.uint64(channel_of[sample])
                if amount[sample] > most[sweep, channel]:
                    most[sweep, channel] = amount[sample]
    first[len(start)] = count
