"""The engine's steps for a batch of sweeps of one tabled cloud. Each array has the sweep on its first axis."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Floats, Ints
from gridign.base.checked import Period
from gridign.grid.cells import Window
from gridign.harm.delayed import p_by_slice
from gridign.harm.flash_fire import Harm
from gridign.ignition.equations import all_types_hazard, ignition_probability
from gridign.kernels import tabled_fires
from gridign.kernels.outcome import ignite_each
from gridign.kernels.records import TabledVisits
from gridign.kernels.tabled_hazard import add_hazard
from gridign.runs.prepared_site import PreparedSite
from gridign.runs.tabled.cloud_table import CloudTable
from gridign.runs.tabled.samples import BatchSamples, sample_batch
from gridign.runs.tabled.visits import Visited, visits_to


class Placements(NamedTuple):
    """Where each of some sweeps lays the cloud."""

    at: Floats
    """Rows of x and y: the release points, on the plane."""
    axes: Floats
    """As [sweep, axis, x or y]: a metre downwind, and a metre to the left, on the plane."""

    @classmethod
    def of(cls, at: Floats, from_deg_on_plane: Floats) -> "Placements":
        """As `plane.turned` has them. A wind is named for where it comes from, so downwind is the opposite way."""
        east, north = -np.sin(np.radians(from_deg_on_plane)), -np.cos(np.radians(from_deg_on_plane))
        return cls(at, np.column_stack([east, north, -north, east]).reshape(-1, 2, 2))

    def take(self, which: Ints) -> "Placements":
        return Placements(self.at[which], self.axes[which])

    def on_plane(self, xy: Floats) -> Floats:
        """Rows of x and y in the track's frame, as [sweep, row, x or y]."""
        return xy @ self.axes + self.at[:, None]

    def in_track_frame(self, xy: Floats) -> tuple[Floats, Floats]:
        """The x and y of some points of the plane, in one sweep after another."""
        both = self.axes @ (xy - self.at[:, None]).transpose(0, 2, 1)
        return both[:, 0].flatten(), both[:, 1].flatten()

    @property
    def to_track(self) -> Floats:
        """Each sweep's 2 x 3 matrix from the plane to the track's frame."""
        return np.concatenate([self.axes, -self.axes @ self.at[:, :, None]], axis=2)


@dataclass(frozen=True, kw_only=True)
class Batch:
    """Its chances are given that there is this cloud."""

    table: CloudTable
    placements: Placements
    sampled: BatchSamples
    inside: TabledVisits
    """Outdoors, at ground level."""
    dH: Floats
    """As [sweep, step, row]."""
    total_dH: Floats
    """As [sweep, step], like the next two."""
    p_by_step: Floats
    tilt: Floats
    p_by_slice: Floats
    """As [sweep, step, slice]."""
    means: Floats
    """As [sweep, measure, step, slice]: the measures of `Harm`, and then the area of each class of obstruction."""

    @cached_property
    def p_so_far(self) -> Floats:
        """P(t), as [sweep, step]."""
        return ignition_probability(self.total_dH[None])

    @cached_property
    def p_by_source(self) -> Floats:
        """As [sweep, row]. A step's chance is shared in proportion to dH."""
        p_per_unit_dH = self.p_by_step / np.maximum(self.total_dH, 1e-300)
        return (p_per_unit_dH[:, None] @ self.dH)[:, 0]

    @property
    def harm(self) -> Harm[Floats]:
        """Each measure as [sweep, fire], with one fire for each slice of each step."""
        by_fire = self.means.reshape(*self.means.shape[:2], -1)
        return Harm(*(by_fire[:, measure] for measure in range(len(Harm._fields))))


def sweep_batch(site: PreparedSite, table: CloudTable, placements: Placements, period: Period, window: Window) -> Batch:
    """Lay the cloud on the grid, add up the hazard, and find what is in the cloud whenever it may light."""
    hulls = placements.on_plane(table.cloud.hull)
    sampled = sample_batch(site.grid, window, hulls, placements.to_track, table.split, table.resolution.least_points)
    outdoors = visits_to(sampled.laid, table.cloud.ground.exposure, table.steps)
    dH = _dH(table, sampled, outdoors)

    total_dH = all_types_hazard(dH.transpose(2, 0, 1))
    p_by_step, p_at_end, tilt = np.zeros((3, *total_dH.shape))
    ignite_each(total_dH, table.unlit.is_instant, p_by_step, p_at_end, tilt)
    per_unit = site.harm_and_obstruction_per_unit(period)
    return Batch(
        table=table,
        placements=placements,
        sampled=sampled,
        inside=outdoors.inside,
        dH=dH,
        total_dH=total_dH,
        p_by_step=p_by_step,
        tilt=tilt,
        p_by_slice=p_by_slice(p_by_step, tilt, table.slices),
        means=tabled_fires.mean_by_slice(outdoors.inside, sampled.samples, per_unit, tilt, table.slices),
    )


def _dH(table: CloudTable, sampled: BatchSamples, outdoors: Visited) -> Floats:
    """Eq. 7, summed over the samples. First contact is with any gas, but the clock runs only in flammable gas."""
    dH = np.zeros((len(sampled.totals), *table.unlit.dH.T.shape))
    for expose, has_sources, rows, decay in table.settings:
        inside, flammable = (
            outdoors if expose is None else visits_to(sampled.laid_with(has_sources), expose, table.steps)
        )
        if flammable is inside:
            add_hazard(inside, sampled.samples, rows, decay, dH)
        else:
            nothing = np.zeros(len(rows.k_per_s))
            add_hazard(inside, sampled.samples, rows._replace(per_s=nothing), decay, dH)
            add_hazard(flammable, sampled.samples, rows._replace(on_contact=nothing), decay, dH)
    return dH
