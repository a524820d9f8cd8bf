"""Expected values as a function of a factor on each source group, from hazard tables alone.

Eq. 7 is linear in mu, so scaling a density scales its rows of dH, and nothing has to be swept again.
"""

from itertools import pairwise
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
    central_share: Floats | None = None
    """As [row, step]: the share of dH that comes from inside the cloud's edge. A screening does not work it out."""
    end_s: Floats | None = None
    """When each step ends. A screening does not keep it."""


def timelines(
    table: HazardTable,
    at_start: Floats,
    at_end: Floats,
    central_share: Floats | None = None,
    *,
    with_times: bool = False,
) -> list[Timeline]:
    return [
        Timeline(
            dH=dH,
            is_instant=table.is_instant,
            at_start=probability * at_start,
            at_end=probability * at_end,
            central_share=central_share,
            end_s=table.times if with_times else None,
        )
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
    central_share: Floats | None = None
    end_s: Floats | None = None

    @classmethod
    def of(cls, parts: list[Timeline]) -> "Timelines":
        return cls.joined([cls(**part._asdict(), is_start=np.arange(len(part.is_instant)) == 0) for part in parts])

    def weighted(self, weight: float) -> "Timelines":
        return self._replace(at_start=weight * self.at_start, at_end=weight * self.at_end)

    @classmethod
    def joined(cls, parts: list["Timelines"]) -> "Timelines":
        central_shares = [part.central_share for part in parts if part.central_share is not None]
        ends_s = [part.end_s for part in parts if part.end_s is not None]
        return cls(
            dH=np.hstack([part.dH for part in parts]),
            is_instant=np.concatenate([part.is_instant for part in parts]),
            at_start=np.vstack([part.at_start for part in parts]),
            at_end=np.vstack([part.at_end for part in parts]),
            is_start=np.concatenate([part.is_start for part in parts]),
            central_share=np.hstack(central_shares) if len(central_shares) == len(parts) else None,
            end_s=np.concatenate(ends_s) if len(ends_s) == len(parts) else None,
        )


class Response:
    """The measures, summed over timelines. `fixed` is the part of each that no source affects; NaN if unknown.

    The first measure is the chance of ignition.
    """

    def __init__(self, timelines: Timelines, fixed: Floats) -> None:
        self.timelines = timelines
        is_certain = np.isinf(timelines.dH)
        self._certain_rows, self._certain_steps = np.nonzero(is_certain)
        self._finite_dH = np.where(is_certain, 0, timelines.dH)
        self._at_start = floats(timelines.at_start)
        self._at_end = floats(timelines.at_end)
        self._starts = np.append(np.flatnonzero(timelines.is_start), len(self._at_end)).astype(np.int64)
        self.fixed = fixed
        self._central_share = timelines.central_share
        self.row_count = len(timelines.dH)
        self.mean_hazard = self._finite_dH.sum(axis=1) / max(len(self._starts) - 1, 1)
        """For each row, its finite hazard in the average timeline."""

    def __call__(self, scales: Floats) -> Floats:
        """From factors as [sample, row] to the measures as [sample, measure]."""
        measures = np.zeros((len(scales), len(self.fixed)))
        for batch in self._batches(len(scales)):
            kernels.expect(self._total_dH(scales[batch]), self._at_start, self._at_end, self._starts, measures[batch])
        return measures + self.fixed

    def central_share(self, scales: Floats) -> Floats | None:
        """For each sample, the share of the ignitions that are central; NaN with none. None if it was not kept."""
        if self._central_share is None:
            return None
        central_dH = self._central_share * self._finite_dH
        shares = np.full(len(scales), np.nan)
        for batch in self._batches(len(scales)):
            total_dH = self._total_dH(scales[batch])
            share_by_step = self._central_share_if_certain(scales[batch], self._central_share)
            is_gradual = (total_dH > 0) & np.isfinite(total_dH)
            np.divide(scales[batch] @ central_dH, total_dH, out=share_by_step, where=is_gradual)
            p_by_step = self._p_by_step(total_dH)
            p_lit = p_by_step.sum(axis=1)
            np.divide((p_by_step * share_by_step).sum(axis=1), p_lit, out=shares[batch], where=p_lit > 0)
        return np.minimum(shares, 1)

    def _central_share_if_certain(self, scales: Floats, central_share: Floats) -> Floats:
        """As [sample, step]. The certain ignitions of one step share it equally."""
        count, central = np.zeros((2, len(scales), len(self._at_end)))
        for row, step in zip(self._certain_rows, self._certain_steps, strict=True):
            is_there = scales[:, row] > 0
            count[is_there, step] += 1
            central[is_there, step] += central_share[row, step]
        return central / np.maximum(count, 1)

    def _p_by_step(self, total_dH: Floats) -> Floats:
        """As [sample, step]: the chance of each step's timeline, and of an ignition in that step (eq. 9)."""
        hazard_before = np.zeros(total_dH.shape)
        for start, stop in pairwise(self._starts):
            hazard_before[:, start + 1 : stop] = np.cumsum(total_dH[:, start : stop - 1], axis=1)
        p_of_timeline = self._at_end[:, 0]
        return p_of_timeline * np.exp(-hazard_before) * -np.expm1(-total_dH)

    def _batches(self, sample_count: int) -> list[slice]:
        size = _VALUES_AT_ONCE // len(self._at_end) + 1
        return [slice(start, start + size) for start in range(0, sample_count, size)]

    def slopes(self, scales: Floats) -> Floats:
        """The exact derivative of each measure by each row's factor, as [row, measure]."""
        (total_dH,) = self._total_dH(scales[None])
        slopes = self._finite_dH @ kernels.slopes(total_dH, self._at_start, self._at_end, self._starts)
        return np.where(np.isnan(self.fixed), np.nan, slopes)

    def by_the_end(self) -> tuple[Floats, Floats]:
        """All that a total probability needs: H as [timeline, row], and each timeline's weight in the first measure."""
        dH = self._finite_dH.copy()
        dH[self._certain_rows, self._certain_steps] = np.inf
        firsts = self._starts[:-1]
        return np.add.reduceat(dH, firsts, axis=1).T, np.maximum.reduceat(self._at_end[:, 0], firsts)

    def _total_dH(self, scales: Floats) -> Floats:
        """Eq. 8 with a factor on each row, as [sample, step]. A certain ignition stays so until its factor is 0."""
        total_dH = scales @ self._finite_dH
        sample, entry = np.nonzero(scales[:, self._certain_rows] > 0)
        total_dH[sample, self._certain_steps[entry]] = np.inf
        return total_dH
