"""All that is the same in every sweep of one cloud: its time steps and its exponentials."""

import math
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Bools, Floats, Ints
from gridign.base.plane import bounds_of
from gridign.clouds.interface import Track
from gridign.clouds.intervals import Intervals
from gridign.harm.delayed import slice_count
from gridign.ignition.accumulate import dH_on_contact, dH_per_s_after_contact
from gridign.ignition.hazard_table import HazardTable
from gridign.ignition.heights import CloudByHeight
from gridign.ignition.resolution import Resolution
from gridign.ignition.sampling import squares_along_a_cell
from gridign.ignition.source_groups import Setting
from gridign.ignition.source_table import GridRows, SourceTable
from gridign.ignition.time_steps import TimeSteps, steps_over_life
from gridign.kernels.cover import StepShapes
from gridign.kernels.tabled_hazard import LONGEST_STEP, Decay, Rows
from gridign.runs.tabled.visits import Expose

_TRIAL_COLUMNS = 80
_TRIAL_ROWS = 41
_MOST_TIMES_THE_STEPS = 8
"""That fast sources may make of the steps. Past this, `kernels.recurrence` is quicker, as it takes any k."""


class SettingTable(NamedTuple):
    """For the sources of one setting that lie on the grid."""

    expose: Expose | None
    """None if they are outdoors, in the cloud as it is at ground level."""
    has_sources: Bools
    """For each channel."""
    rows: Rows
    decay: Decay


@dataclass(frozen=True, kw_only=True)
class CloudTable:
    cloud: CloudByHeight
    sources: SourceTable
    resolution: Resolution
    split: int
    """Squares along the side of a cell."""
    squares: float
    """About how many lie under the cloud in one sweep."""
    swept_m2: float
    """About how much ground it covers at some time."""
    unlit: HazardTable
    """With no hazard yet. It has the steps that all the sweeps share."""
    slices: int
    """In each step."""
    settings: list[SettingTable]

    @property
    def steps(self) -> StepShapes:
        return self.unlit.step_shapes


def table_of(cloud: CloudByHeight, sources: SourceTable, resolution: Resolution, cell_m: float) -> CloudTable | None:
    """None if no table can serve this cloud among these sources."""
    if not _can_be_tabled(cloud, sources):
        return None
    split = squares_along_a_cell(cloud, cell_m, resolution.least_points)
    trial, m2_a_point = _trial_visits(cloud)
    if not trial.size:
        return None
    visit_s = trial.mean_length_s()
    steps = _short_enough(steps_over_life(cloud, sources, resolution.steps, visit_s), sources)
    if steps is None:
        return None

    unlit = hazard_table_of(steps.times, np.zeros((sources.grid_row_count, len(steps.times))))
    settings = []
    for setting, grid_rows in sources.on_grid.items():
        track = cloud.at(setting.height_m)
        if track is None or not len(track.hull):
            continue
        is_outdoors_on_the_ground = track is cloud.ground and setting.air_changes_per_h is None
        expose = None if is_outdoors_on_the_ground else _exposing(track, setting)
        rows = _rows(sources, grid_rows)
        settings.append(SettingTable(expose, np.diff(rows.first) > 0, rows, _decay(rows.k_per_s, unlit)))
    return CloudTable(
        cloud=cloud,
        sources=sources,
        resolution=resolution,
        split=split,
        squares=cloud.hull_area_m2 * (split / cell_m) ** 2,
        swept_m2=trial.contacts().size * m2_a_point,
        unlit=unlit,
        slices=slice_count(unlit.lengths_s, visit_s),
        settings=settings,
    )


def hazard_table_of(times: Floats, dH: Floats) -> HazardTable:
    """Of the sources on the grid, with none of them isolated."""
    return HazardTable(times=times, rows=np.arange(len(dH)), dH=dH, stops_s=np.full(len(dH), np.inf), p_isolated=0.0)


def _can_be_tabled(cloud: CloudByHeight, sources: SourceTable) -> bool:
    """The cloud must turn with the wind, and every source on the grid must go with a channel and be met."""
    if cloud.ground.anchor is not None or not cloud.hull_area_m2 or sources.ladders:
        return False
    return not cloud.is_unknown_at(sources.height_m[: sources.grid_row_count].max(initial=0))


def _trial_visits(cloud: CloudByHeight) -> tuple[Intervals, float]:
    """To the middles of equal rectangles over its bounds, with their area. One row lies halfway across, on its axis."""
    west, south, east, north = bounds_of(cloud.hull)
    x = west + (east - west) * (np.arange(_TRIAL_COLUMNS) + 0.5) / _TRIAL_COLUMNS
    y = south + (north - south) * (np.arange(_TRIAL_ROWS) + 0.5) / _TRIAL_ROWS
    inside = cloud.ground.exposure(np.tile(x, len(y)), np.repeat(y, len(x))).inside
    return inside, (east - west) * (north - south) / (len(x) * len(y))


def _short_enough(steps: TimeSteps, sources: SourceTable) -> TimeSteps | None:
    """Cut so that the series for psi holds through each, for the fastest source; None if that takes too many."""
    k_per_s = max((rows.rates.k_per_s.max(initial=0) for rows in sources.on_grid.values()), default=0)
    pieces = np.ceil(k_per_s * np.diff(steps.times) / LONGEST_STEP).clip(min=1)
    if pieces.max() == 1:
        return steps
    if pieces.mean() > _MOST_TIMES_THE_STEPS:
        return None
    pieces_before = np.append(0, np.cumsum(pieces))
    return TimeSteps(np.interp(np.arange(pieces_before[-1] + 1), pieces_before, steps.times))


def _exposing(track: Track, setting: Setting) -> Expose:
    if setting.air_changes_per_h is None:
        return track.exposure
    return partial(track.indoors, air_changes_per_h=setting.air_changes_per_h)


def _rows(sources: SourceTable, grid_rows: GridRows) -> Rows:
    rows: Ints = np.union1d(grid_rows.on_contact, grid_rows.after_contact)
    rows = rows[np.argsort(sources.channel[rows], kind="stable")]
    per_s = dH_per_s_after_contact(sources, rows)
    return Rows(
        first=np.searchsorted(sources.channel[rows], np.arange(sources.channel_count + 1)),
        in_table=rows,
        k_per_s=np.where(per_s > 0, sources.k_per_s[rows], 0.0),
        on_contact=dH_on_contact(sources, rows),
        per_s=per_s,
    )


def _decay(k_per_s: Floats, unlit: HazardTable) -> Decay:
    """psi(x) = (1 - exp(-k x)) / k for each step's length, and exp(-k tau) for any tau in the cloud's life."""
    length_s = unlit.lengths_s
    psi_of_step = np.repeat(length_s[:, None], len(k_per_s), axis=1)  # which it is at k = 0
    np.divide(-np.expm1(-np.outer(length_s, k_per_s)), k_per_s, out=psi_of_step, where=k_per_s > 0)
    spacing_s = float(length_s.max())
    tau_s = spacing_s * np.arange(math.ceil(length_s.sum() / spacing_s) + 2)
    return Decay(
        end_s=unlit.times,
        length_s=length_s,
        psi_of_step=psi_of_step,
        spacing_s=spacing_s,
        left=np.exp(-np.outer(tau_s, k_per_s)),
    )
