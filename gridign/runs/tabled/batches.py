"""Cut the sweeps of one cloud into batches, and say which sweeps of each the table has served."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Bools, Ints
from gridign.base.checked import Period
from gridign.grid.cells import Window
from gridign.ignition.heights import CloudByHeight
from gridign.ignition.resolution import Resolution
from gridign.ignition.source_table import SourceTable
from gridign.runs.prepared_site import PreparedSite
from gridign.runs.tabled.batch import Batch, Placements, sweep_batch
from gridign.runs.tabled.cloud_table import CloudTable, table_of
from gridign.runs.tabled.limits import meets_an_item, needs_more

FEWEST_SWEEPS = 6
"""For which a table pays."""
_FEWEST_IN_A_BATCH = 2
_MOST_BYTES = 50e6
_BYTES_A_SQUARE = 100
_BYTES_A_NUMBER = 8
_NUMBERS_A_SLICE = 16
_MOST_SPREAD = 8
"""The box round a batch may be so many times the ground that its sweeps cover in all. Most of the box is sampled."""


class Served(NamedTuple):
    batch: Batch
    sweeps: Ints
    """For each sweep of the batch, its number among the placements."""
    is_served: Bools
    """For each sweep of the batch."""


def served_batches(
    site: PreparedSite,
    cloud: CloudByHeight,
    placements: Placements,
    *,
    sources: SourceTable,
    period: Period,
    resolution: Resolution,
    window: Window,
) -> Iterator[Served]:
    """A sweep that is served in none of them is left to `scenario.evaluate`."""
    sweeps = np.flatnonzero(~meets_an_item(cloud, sources, placements))
    if len(sweeps) < FEWEST_SWEEPS:
        return
    table = table_of(cloud, sources, resolution, window.cell_m)
    if table is None:
        return
    for together in _batches(table, placements, sweeps):
        batch = sweep_batch(site, table, placements.take(together), period, window)
        yield Served(batch, together, ~needs_more(site, batch, period))


def _batches(table: CloudTable, placements: Placements, sweeps: Ints) -> Iterator[Ints]:
    """Halved until each lies close together, and fits in memory."""
    if len(sweeps) < _FEWEST_IN_A_BATCH:
        return
    x, y = placements.take(sweeps).on_plane(table.cloud.hull).reshape(-1, 2).T
    spread = np.ptp(x) * np.ptp(y) / (len(sweeps) * table.cloud.hull_area_m2)
    if spread <= _MOST_SPREAD and len(sweeps) * _bytes_a_sweep(table, spread) <= _MOST_BYTES:
        yield sweeps
        return
    for half in np.array_split(sweeps, 2):
        yield from _batches(table, placements, half)


def _bytes_a_sweep(table: CloudTable, spread: float) -> float:
    numbers = table.unlit.dH.size + _NUMBERS_A_SLICE * table.slices * len(table.unlit.times)
    return _BYTES_A_SQUARE * table.squares * (1 + spread) + _BYTES_A_NUMBER * numbers
