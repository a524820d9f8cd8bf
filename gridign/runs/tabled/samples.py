"""The sample points of a batch of sweeps: the very ones that `CloudSampling` would give each.

A square's points do not depend on the wind. So the ground under all the sweeps is sampled once, and each sweep picks
out what lies under its own hull. Only the squares of a channel that is scarce in a sweep are sampled again for it.
"""

from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Bools, Floats, Ints, end_to_end, floats
from gridign.grid.cells import Grid, Window
from gridign.ignition.sample_points import MOST_CUTS, Placer, SamplePoints, lattice_under
from gridign.ignition.sampling import keep_freed_memory, points_by_channel
from gridign.kernels import tabled_samples as kernels
from gridign.kernels.lattice import WORTH_CUTTING, Lattice, Squares
from gridign.kernels.records import Samples
from gridign.kernels.tabled_samples import Cuts, Laid, Runs

_ON_THE_PLANE = np.array([[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]])
_IN_NO_SQUARE = -1


class BatchSamples(NamedTuple):
    samples: Samples
    laid: Laid
    totals: Floats
    """How much of each channel lies under the cloud's hull, as [sweep, channel]."""
    most: Floats
    """The most that any one sample holds, as [sweep, channel]."""

    def laid_with(self, is_wanted: Bools) -> Laid:
        """Only the samples of some channels."""
        laid = self.laid
        chosen = np.flatnonzero(is_wanted[self.samples.channel][laid.sample])
        return Laid(np.searchsorted(chosen, laid.first), laid.sample[chosen], laid.x[chosen], laid.y[chosen])


def sample_batch(
    grid: Grid, window: Window, hulls: Floats, to_track: Floats, split: int, least_points: int
) -> BatchSamples:
    """`hulls` are on the plane, as [sweep, corner, x or y]. `to_track` has each sweep's matrix from the plane."""
    keep_freed_memory()
    placer = Placer(grid, window, _ON_THE_PLANE)
    under_each = _lattices_under(hulls * (split / window.cell_m), split, window)
    squares = placer.squares_of(_union(under_each))
    points = placer.place(squares)
    samples, point_of_sample = _by_channel(points, grid)
    runs = _runs(under_each, squares, samples, window)

    totals, most = np.zeros((2, len(hulls), len(grid.channels)))
    kernels.tally_runs(runs, samples, totals, most)
    points_before = np.append(point_of_sample, len(points.x))
    point_count = (points_before[runs.stop] - points_before[runs.start]).sum(axis=1, keepdims=True)
    cuts = _cuts(runs, samples, points_by_channel(totals, point_count, grid, least_points), totals, most)
    if len(cuts.square):
        finer = placer.place(Squares._make(column[cuts.square] for column in squares), cuts.along_a_side)
        runs, samples = _with_finer(runs, samples, _by_channel(finer, grid)[0], cuts)

    room = _count(runs)
    laid = Laid(np.empty(len(hulls) + 1, np.int64), np.empty(room, np.int32), np.empty(room), np.empty(room))
    most[:] = 0
    kernels.lay(runs, samples, cuts, floats(to_track), laid, most)
    count = laid.first[-1]
    return BatchSamples(samples, Laid(laid.first, laid.sample[:count], laid.x[:count], laid.y[:count]), totals, most)


def _lattices_under(hulls: Floats, split: int, window: Window) -> Lattice:
    """One for them all, with `start` and `stop` as [sweep, row]. Where a hull misses a row, both are 0."""
    each = [lattice_under(hull, split, window) for hull in hulls]
    first_row = min(own.first_row for own in each)
    stop_row = max(own.first_row + len(own.start) for own in each)
    start, stop = np.zeros((2, len(each), stop_row - first_row), np.int64)
    for sweep, own in enumerate(each):
        rows = slice(own.first_row - first_row, own.first_row - first_row + len(own.start))
        start[sweep, rows] = own.start
        stop[sweep, rows] = own.stop
    return Lattice(split, first_row, start, stop)


def _union(under_each: Lattice) -> Lattice:
    """Each row runs from the westmost square that any hull touches to the eastmost."""
    is_met = under_each.stop > under_each.start
    is_row_met = is_met.any(axis=0)
    start = under_each.start.min(axis=0, where=is_met, initial=under_each.start.max())
    stop = under_each.stop.max(axis=0, where=is_met, initial=under_each.stop.min())
    return under_each._replace(start=np.where(is_row_met, start, 0), stop=np.where(is_row_met, stop, 0))


def _by_channel(points: SamplePoints, grid: Grid) -> tuple[Samples, Ints]:
    """With the point that each sample is at."""
    contents = points.contents
    entry_counts = contents.stop_entry - contents.first_entry
    point: Ints = np.arange(len(points.x))
    entry = contents.first_entry
    if entry_counts.max(initial=1) > 1:
        point, place_at_its_point = end_to_end(entry_counts)
        entry = contents.first_entry[point] + place_at_its_point
    channel = contents.channel[entry].astype(np.int32)
    amount = contents.size_m2[point] * contents.amount[entry]
    samples = Samples(
        x=points.x[point],
        y=points.y[point],
        channel=channel,
        amount=amount,
        area_m2=np.where(grid.is_area[channel], amount, 0.0),
        cell=points.cell[point],
        square=points.parent[point],
    )
    return samples, point


def _runs(under_each: Lattice, squares: Squares, samples: Samples, window: Window) -> Runs:
    """Squares are numbered across the window, row by row. The samples are in that order, so they can be bisected."""
    split = under_each.split
    map_row, map_column = np.divmod(squares.cell, window.nx)
    width = window.nx * split
    number = (map_row * split + squares.row) * width + map_column * split + squares.column
    of_sample = number[samples.square]
    row = under_each.first_row - window.row * split + np.arange(under_each.start.shape[1])
    of_column_zero = row * width - window.column * split
    return Runs(
        start=np.searchsorted(of_sample, of_column_zero + under_each.start),
        stop=np.searchsorted(of_sample, of_column_zero + under_each.stop),
    )


def _cuts(runs: Runs, samples: Samples, least_points: Floats, totals: Floats, most: Floats) -> Cuts:
    """So that each channel has about its least number of points. The arrays are as [sweep, channel]."""
    is_scarce = least_points * most > WORTH_CUTTING * totals
    points_per_unit = np.divide(least_points, totals, out=np.zeros(totals.shape), where=is_scarce)
    cuts = Cuts(np.empty(len(totals) + 1, np.int64), *np.empty((2, _count(runs)), np.int32))
    kernels.list_cuts(runs, samples, points_per_unit, WORTH_CUTTING, MOST_CUTS, cuts)
    count = cuts.first[-1]
    return Cuts(cuts.first, cuts.square[:count], cuts.along_a_side[:count])


def _with_finer(runs: Runs, samples: Samples, finer: Samples, cuts: Cuts) -> tuple[Runs, Samples]:
    """Each sweep gets one more run, of the samples in the squares that it cuts."""
    first = len(samples.x) + np.searchsorted(finer.square, cuts.first)
    finer = finer._replace(square=np.full_like(finer.square, _IN_NO_SQUARE))
    return (
        Runs(np.column_stack([runs.start, first[:-1]]), np.column_stack([runs.stop, first[1:]])),
        Samples._make(np.concatenate(both) for both in zip(samples, finer, strict=True)),
    )


def _count(runs: Runs) -> int:
    return int((runs.stop - runs.start).sum())
