"""The sources of a source map under one cloud: their dH, and its way back to the cells.

They take the same kernels as a land use's. The rungs of the ladder stand in for channels, and add up to one row.
"""

from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Bools, Floats, Ints
from gridign.clouds.interface import Exposure
from gridign.ignition.ladder import Ladder
from gridign.ignition.sampling import CloudSampling
from gridign.ignition.source_table import SourceTable
from gridign.kernels.contact import add_touched, map_touched
from gridign.kernels.records import CellContents, Visits
from gridign.kernels.recurrence import Rates, integrate_forwards, map_backwards


class MapExposure(NamedTuple):
    """One row of the hazard table: a source map on one side of the boundary."""

    row: int
    exposure: Exposure
    on_contact: CellContents
    """The hazard of touching each sample point."""
    after_contact: CellContents
    """For each rung, the rate at which each sample point adds hazard when it has only just become flammable."""
    rates: Rates

    @property
    def has_sources(self) -> Bools:
        """For each sample point."""
        lights_on_contact = self.on_contact.stop_entry > self.on_contact.first_entry
        lights_later = self.after_contact.stop_entry > self.after_contact.first_entry
        return (lights_on_contact | lights_later) & (self.on_contact.size_m2 > 0)

    def dH_on_contact(self, inside: Visits, steps: int) -> Floats:
        touched = np.zeros((1, steps))
        add_touched(inside, self.on_contact, touched)
        return touched[0]

    def dH_after_contact(self, flammable: Visits, times: Floats) -> Floats:
        return integrate_forwards(flammable, self.after_contact, times, self.rates).sum(axis=0)

    def add_to_map(
        self, inside: Visits, flammable: Visits, times: Floats, p_per_unit_dH: Floats, cell: Ints, by_cell: Floats
    ) -> None:
        """Add to by_cell[cell[point]] each point's chance of ignition, given what this row's dH brings in each step."""
        map_touched(inside, self.on_contact, p_per_unit_dH[None].copy(), cell, by_cell)
        for_each_rung = np.tile(p_per_unit_dH, (len(self.rates.k_per_s), 1))
        map_backwards(flammable, self.after_contact, times, self.rates, for_each_rung, cell, by_cell)


def expose_map(sampling: CloudSampling, sources: SourceTable, row: int, ladder: Ladder) -> MapExposure:
    group = sources.groups[row]
    assert group.cells is not None
    ground = sampling.grid.ground_channels(group.onsite)
    is_ground = np.isin(np.arange(sources.channel_count), ground)
    (area_m2,) = sampling.points.held(is_ground[:, None].astype(float))
    size = sources.mu[row] * area_m2
    cell = sampling.cells_in(group.cells)
    return MapExposure(
        row=row,
        exposure=sampling.exposure(group.setting, ground),
        on_contact=ladder.on_contact.under(cell, size),
        after_contact=ladder.after_contact.under(cell, size),
        rates=ladder.rates,
    )
