"""The headline figures as a function of a factor on each term, from hazard tables alone."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Bools, Floats, Ints, floats
from gridign.ignition.hazard_table import Hazard
from gridign.kernels import outcome as kernels

_CHUNK_VALUES = 500_000
_COARSE_STEPS = 64


class Scenario(NamedTuple):
    rise: Floats
    """As [term, time]."""
    sudden: Bools
    values: Floats
    """As [time, measure]: what an ignition then would add to each measure."""


def scenarios(hazard: Hazard, values: Floats) -> list[Scenario]:
    return [Scenario(rise, hazard.sudden, chance * values) for chance, rise in hazard.branches]


def coarsened(scenario: Scenario) -> Scenario:
    """The same in a few dozen steps, placed where hazard and harm change, so that thousands fit in memory."""
    rise, sudden, values = scenario
    finite, change = np.where(np.isinf(rise), 0, rise), np.abs(np.diff(values, axis=0, prepend=0)).T
    shares = [rows / np.maximum(rows.sum(axis=1, keepdims=True), 1e-300) for rows in (finite, change)]
    progress = np.cumsum(shares[0].max(axis=0, initial=0) + shares[1].max(axis=0) + 2 * _lit_shares(rise, sudden))
    jumps = np.flatnonzero(np.isinf(rise).any(axis=0) | (sudden & (shares[0].max(axis=0, initial=0) > 0.01)))
    even = np.searchsorted(progress, np.linspace(0, progress[-1], _COARSE_STEPS)).clip(max=len(sudden) - 1)
    total = np.cumsum(finite.sum(axis=0))  # at a high density it lights while this is still small
    early = np.searchsorted(total, total[-1] * np.geomspace(1e-7, 0.05, 24))
    keep = np.unique([0, 1, *even, *early, *np.maximum(early - 1, 0), *jumps, *(jumps - 1), len(sudden) - 1])
    starts = np.append(0, keep[:-1] + 1)
    return Scenario(np.add.reduceat(rise, starts, axis=1), np.logical_and.reduceat(sudden, starts), values[keep])


def _lit_shares(rise: Floats, sudden: Bools) -> Floats:
    lit = kernels.ignite(rise.sum(axis=0), sudden)[0]
    return lit / max(lit.sum(), 1e-300)


@dataclass
class Response:
    """Scenarios end to end: times first[i] to first[i + 1] are one. Their measures are summed."""

    rise: Floats
    sudden: Bools
    values: Floats
    first: Ints
    fixed: Floats
    """The part of each measure that no source affects."""

    def __post_init__(self) -> None:
        self._certain = np.nonzero(np.isinf(self.rise))
        self._finite = np.where(np.isinf(self.rise), 0, self.rise)
        self.totals = self._finite.sum(axis=1)
        self.values, self.sudden, self.first = (
            floats(self.values),
            np.array(self.sudden, bool),
            np.array(self.first, np.int64),
        )

    @classmethod
    def of(cls, parts: list[Scenario], fixed: Floats) -> "Response":
        rise, sudden, values = zip(*parts, strict=True)
        return cls(np.hstack(rise), np.concatenate(sudden), np.vstack(values), np.cumsum([0, *map(len, sudden)]), fixed)

    def _rise(self, scales: Floats) -> Floats:
        rise, (term, time) = scales @ self._finite, self._certain
        sample, entry = np.nonzero(scales[:, term] > 0)
        rise[sample, time[entry]] = np.inf
        return rise

    def __call__(self, scales: Floats) -> Floats:
        """From factors as [sample, term] to measures as [sample, measure]."""
        out, chunk = np.zeros((len(scales), self.values.shape[1])), _CHUNK_VALUES // len(self.sudden) + 1
        for start in range(0, len(scales), chunk):
            rise = self._rise(scales[start : start + chunk])
            kernels.expect(rise, self.sudden, self.values, self.first, out[start : start + chunk])
        return out + self.fixed

    def slopes(self, scales: Floats) -> Floats:
        """The exact derivative of each measure by each term's factor, as [term, measure]."""
        return (
            self._finite @ kernels.slopes(self._rise(scales[None])[0], self.sudden, self.values, self.first)
            + 0 * self.fixed
        )
