"""Expected values as a function of a factor on each source group, from hazard tables alone.

Eq. 7 is linear in mu, so scaling a density scales its rows of dH, and nothing has to be swept again.
"""

from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Bools, Floats, floats
from gridign.ignition.hazard_table import HazardTable
from gridign.kernels import outcome as kernels

_VALUES_AT_ONCE = 500_000


class Timeline(NamedTuple):
    """One branch of one scenario."""

    dH: Floats
    """As [row, step]."""
    is_instant: Bools
    at_start: Floats
    """As [step, measure]: what an ignition at the step's start would add, weighted by the branch's probability."""
    at_end: Floats
    """The same at its end. It is linear in between, and need not be where the next step starts."""


def timelines(table: HazardTable, at_start: Floats, at_end: Floats) -> list[Timeline]:
    return [
        Timeline(dH=dH, is_instant=table.is_instant, at_start=probability * at_start, at_end=probability * at_end)
        for probability, dH in table.branches
    ]


class Timelines(NamedTuple):
    """Many, end to end."""

    dH: Floats
    is_instant: Bools
    at_start: Floats
    at_end: Floats
    is_start: Bools
    """For each step, whether a timeline starts with it."""

    @classmethod
    def of(cls, parts: list[Timeline]) -> "Timelines":
        return cls.joined([cls(*part, is_start=np.arange(len(part.is_instant)) == 0) for part in parts])

    def weighted(self, weight: float) -> "Timelines":
        return self._replace(at_start=weight * self.at_start, at_end=weight * self.at_end)

    @classmethod
    def joined(cls, parts: list["Timelines"]) -> "Timelines":
        return cls(
            dH=np.hstack([part.dH for part in parts]),
            is_instant=np.concatenate([part.is_instant for part in parts]),
            at_start=np.vstack([part.at_start for part in parts]),
            at_end=np.vstack([part.at_end for part in parts]),
            is_start=np.concatenate([part.is_start for part in parts]),
        )


class Response:
    """The measures, summed over timelines. `fixed` is the part of each that no source affects; NaN if unknown."""

    def __init__(self, timelines: Timelines, fixed: Floats) -> None:
        is_certain = np.isinf(timelines.dH)
        self._certain_rows, self._certain_steps = np.nonzero(is_certain)
        self._finite_dH = np.where(is_certain, 0, timelines.dH)
        self._at_start = floats(timelines.at_start)
        self._at_end = floats(timelines.at_end)
        self._starts = np.append(np.flatnonzero(timelines.is_start), len(self._at_end)).astype(np.int64)
        self._fixed = fixed
        self.row_count = len(timelines.dH)
        self.mean_hazard = self._finite_dH.sum(axis=1) / max(len(self._starts) - 1, 1)
        """For each row, its finite hazard in the average timeline."""

    def __call__(self, scales: Floats) -> Floats:
        """From factors as [sample, row] to the measures as [sample, measure]."""
        measures = np.zeros((len(scales), len(self._fixed)))
        batch_size = _VALUES_AT_ONCE // len(self._at_end) + 1
        for start in range(0, len(scales), batch_size):
            batch = slice(start, start + batch_size)
            kernels.expect(self._total_dH(scales[batch]), self._at_start, self._at_end, self._starts, measures[batch])
        return measures + self._fixed

    def slopes(self, scales: Floats) -> Floats:
        """The exact derivative of each measure by each row's factor, as [row, measure]."""
        (total_dH,) = self._total_dH(scales[None])
        slopes = self._finite_dH @ kernels.slopes(total_dH, self._at_start, self._at_end, self._starts)
        return np.where(np.isnan(self._fixed), np.nan, slopes)

    def _total_dH(self, scales: Floats) -> Floats:
        """Eq. 8 with a factor on each row, as [sample, step]. A certain ignition stays so until its factor is 0."""
        total_dH = scales @ self._finite_dH
        sample, entry = np.nonzero(scales[:, self._certain_rows] > 0)
        total_dH[sample, self._certain_steps[entry]] = np.inf
        return total_dH
