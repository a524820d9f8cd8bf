"""Expected values as a function of a factor on each source group, from hazard tables alone.

Eq. 7 is linear in mu, so scaling a density scales its rows of dH, and nothing has to be swept again.
"""

from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Bools, Floats, Ints, floats
from gridign.ignition.equations import all_types_hazard
from gridign.ignition.hazard_table import HazardTable
from gridign.kernels import outcome as kernels

_VALUES_AT_ONCE = 500_000
_COARSE_STEPS = 64
_EARLY_SHARES = np.geomspace(1e-7, 0.05, 24)
"""Of the whole hazard. At a high density, the cloud lights while so little of it has come."""
_NOTABLE_JUMP = 0.01
"""Of a row's whole hazard."""
_TINY = 1e-300


class Timeline(NamedTuple):
    """One branch of one scenario."""

    dH: Floats
    """As [row, step]."""
    is_instant: Bools
    values: Floats
    """As [time, measure]: what an ignition then would add to each measure, weighted by the branch's probability."""


def timelines(table: HazardTable, values: Floats) -> list[Timeline]:
    """`values` are as [time, measure]."""
    return [Timeline(branch.dH, table.is_instant, branch.probability * values) for branch in table.branches]


def coarsened(timeline: Timeline) -> Timeline:
    """The same in a few dozen steps, placed where hazard and harm change, so that thousands fit in memory."""
    kept = _times_to_keep(timeline)
    first_steps = np.append(0, kept[:-1] + 1)
    return Timeline(
        dH=np.add.reduceat(timeline.dH, first_steps, axis=1),
        is_instant=np.logical_and.reduceat(timeline.is_instant, first_steps),
        values=timeline.values[kept],
    )


def _times_to_keep(timeline: Timeline) -> Ints:
    dH, is_instant, values = timeline
    last = len(is_instant) - 1
    finite_dH = np.where(np.isinf(dH), 0, dH)
    hazard_share = _greatest_share(finite_dH)
    harm_share = _greatest_share(np.abs(np.diff(values, axis=0, prepend=0)).T)
    p_by_step, _ = kernels.ignite(all_types_hazard(dH), is_instant)
    ignition_share = p_by_step / max(p_by_step.sum(), _TINY)

    progress = np.cumsum(hazard_share + harm_share + 2 * ignition_share)
    even = np.searchsorted(progress, np.linspace(0, progress[-1], _COARSE_STEPS)).clip(max=last)
    hazard = np.cumsum(all_types_hazard(finite_dH))
    early = np.searchsorted(hazard, hazard[-1] * _EARLY_SHARES)
    jumps = np.flatnonzero(np.isinf(dH).any(axis=0) | (is_instant & (hazard_share > _NOTABLE_JUMP)))
    return np.unique([0, 1, *even, *early, *np.maximum(early - 1, 0), *jumps, *(jumps - 1), last])


def _greatest_share(rows: Floats) -> Floats:
    """For each step, the greatest share of any row's total that falls in it."""
    shares = rows / np.maximum(rows.sum(axis=1, keepdims=True), _TINY)
    return shares.max(axis=0, initial=0)


class Timelines(NamedTuple):
    """Many, end to end."""

    dH: Floats
    is_instant: Bools
    values: Floats
    is_start: Bools
    """For each step, whether a timeline starts with it."""

    @classmethod
    def of(cls, parts: list[Timeline]) -> "Timelines":
        return cls.joined([cls(*part, is_start=np.arange(len(part.is_instant)) == 0) for part in parts])

    def weighted(self, weight: float) -> "Timelines":
        return self._replace(values=weight * self.values)

    @classmethod
    def joined(cls, parts: list["Timelines"]) -> "Timelines":
        return cls(
            dH=np.hstack([part.dH for part in parts]),
            is_instant=np.concatenate([part.is_instant for part in parts]),
            values=np.vstack([part.values for part in parts]),
            is_start=np.concatenate([part.is_start for part in parts]),
        )


class Response:
    """The measures, summed over timelines. `fixed` is the part of each that no source affects; NaN if unknown."""

    def __init__(self, timelines: Timelines, fixed: Floats) -> None:
        is_certain = np.isinf(timelines.dH)
        self._certain_rows, self._certain_steps = np.nonzero(is_certain)
        self._finite_dH = np.where(is_certain, 0, timelines.dH)
        self._is_instant = np.array(timelines.is_instant, bool)
        self._values = floats(timelines.values)
        self._starts = np.append(np.flatnonzero(timelines.is_start), len(self._is_instant)).astype(np.int64)
        self._fixed = fixed
        self.row_count = len(timelines.dH)
        self.mean_hazard = self._finite_dH.sum(axis=1) / (len(self._starts) - 1)
        """For each row, its finite hazard in the average timeline."""

    def __call__(self, scales: Floats) -> Floats:
        """From factors as [sample, row] to the measures as [sample, measure]."""
        measures = np.zeros((len(scales), self._values.shape[1]))
        batch_size = _VALUES_AT_ONCE // len(self._is_instant) + 1
        for start in range(0, len(scales), batch_size):
            batch = slice(start, start + batch_size)
            kernels.expect(self._total_dH(scales[batch]), self._is_instant, self._values, self._starts, measures[batch])
        return measures + self._fixed

    def slopes(self, scales: Floats) -> Floats:
        """The exact derivative of each measure by each row's factor, as [row, measure]."""
        (total_dH,) = self._total_dH(scales[None])
        slopes = self._finite_dH @ kernels.slopes(total_dH, self._is_instant, self._values, self._starts)
        return np.where(np.isnan(self._fixed), np.nan, slopes)

    def _total_dH(self, scales: Floats) -> Floats:
        """Eq. 8 with a factor on each row, as [sample, step]. A certain ignition stays so until its factor is 0."""
        total_dH = scales @ self._finite_dH
        sample, entry = np.nonzero(scales[:, self._certain_rows] > 0)
        total_dH[sample, self._certain_steps[entry]] = np.inf
        return total_dH
