"""The hazard table: how much each term adds to H = -ln Q in each step, and the chances that follow from it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gridign.base.arrays import Bools, Floats, Ints
from gridign.kernels import outcome as kernels

SUDDEN = 1e-6
"""A step shorter than this share of the cloud's life is an instant."""


@dataclass
class Hazard:
    times: Floats
    """Step n ends at times[n]. The first time is a moment before the cloud exists."""
    rows: Ints
    """The term in each row."""
    rise: Floats
    """As [row, step]; infinite for a certain ignition."""
    off_s: Floats
    """When each row stops if isolation works."""
    p_isolated: float

    @cached_property
    def sudden(self) -> Bools:
        lengths = np.concatenate([[0.0], self.times[1:] - self.times[:-1]])
        return lengths < SUDDEN * (self.times[-1] - self.times[0])

    @cached_property
    def branches(self) -> list[tuple[float, Floats]]:
        """The chance of each way that isolation can go, and the rises then."""
        if not (self.p_isolated and (self.off_s < self.times[-1]).any()):
            return [(1.0, self.rise)]
        stopped = self.times > self.off_s[:, None] + 1e-7 * (self.times[-1] - self.times[0])
        return [(1 - self.p_isolated, self.rise), (self.p_isolated, np.where(stopped, 0, self.rise))]

    @cached_property
    def _ignitions(self) -> list[tuple[Floats, Floats, Floats]]:
        totals = [(chance, rise.sum(axis=0)) for chance, rise in self.branches]
        return [(total, *(chance * part for part in kernels.ignite(total, self.sudden))) for chance, total in totals]  # type: ignore[misc]

    @cached_property
    def lit(self) -> Floats:
        """The chance of ignition in each step."""
        return np.add.reduce([lit for _, lit, _ in self._ignitions])

    @cached_property
    def weight(self) -> Floats:
        """The same as weights on the times: `weight @ value` is the expected value at the moment of ignition."""
        return np.add.reduce([weight for _, _, weight in self._ignitions])

    @cached_property
    def parts(self) -> Floats:
        """The chance that each row lights the cloud in each step. Certain ignitions that tie share equally."""
        parts = np.zeros(self.rise.shape)
        for (_, rise), (total, lit, _) in zip(self.branches, self._ignitions, strict=True):
            if np.isinf(total).any():
                rise = np.where(np.isinf(total), np.isinf(rise), rise)
                total = rise.sum(axis=0)
            parts += rise / np.where(total > 0, total, 1) * lit
        return parts

    def shares(self) -> Floats:
        """`parts` summed over the steps."""
        (total, lit, _), *others = self._ignitions
        if others or not 1e-290 < total.max() < np.inf:
            return self.parts.sum(axis=1)
        return self.rise @ (lit / np.maximum(total, 1e-300))

    def worth(self) -> Floats:
        """The chance of ignition that each unit of a row's finite rise brings."""
        finite = (self.rise > 0) & np.isfinite(self.rise)
        return np.divide(self.parts, self.rise, out=np.zeros(self.rise.shape), where=finite)
