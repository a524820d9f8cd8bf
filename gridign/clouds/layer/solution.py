"""A solved layer: frames of its depth and its fuel, on cells round the release."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gridign.base.arrays import Floats, Ints
from gridign.clouds.layer.ground import Block
from gridign.clouds.relief import ReliefCells

LEAST_DEPTH_M = 0.8
"""The fuel of a thinner layer is taken as spread over this depth: twice the height of Thorney Island's sensors."""


class Frame(NamedTuple):
    """The layer at one time, on the part of the ground where it is more than a trace."""

    time_s: float
    block: Block
    h: NDArray[np.float32]
    """Its depth in metres, as [row, column]."""
    fuel_m: NDArray[np.float32]
    """b / g0': the depth that its fuel would have if it were pure, and as cold as at the source."""

    def share(self, least_depth_m: float = LEAST_DEPTH_M) -> Floats:
        """The fuel's share of the volume, before the gas warms."""
        return self.fuel_m.astype(float) / np.maximum(self.h, least_depth_m)


@dataclass(frozen=True, eq=False, kw_only=True)
class Solution:
    """x and y are from the release: along the wind on flat, open ground, and otherwise along the plane's own axes."""

    cell_m: float
    block: Block
    """It holds every frame, with clean air all round."""
    frames: list[Frame]
    relief: ReliefCells | None
    """On that block."""
    step_count: int
    fuel_balance: float
    """The fuel on the ground at the end, with that which left as lean gas, over the fuel released."""

    @property
    def times_s(self) -> Floats:
        return np.array([frame.time_s for frame in self.frames])

    def shares(self, first: int = 0, stop: int | None = None, *, height_m: float = 0.0) -> Iterator[Floats]:
        """The fuel's share in some frames, on the whole block. It is even up to the layer's top, and 0 over that."""
        for frame in self.frames[first:stop]:
            is_under_top = height_m <= np.maximum(frame.h, LEAST_DEPTH_M)
            yield self._on_block(frame, np.where(is_under_top, frame.share(), 0.0))

    def highest_shares(self, least_depth_m: float = LEAST_DEPTH_M) -> Floats:
        """In each cell, at any time. To compare with a sensor, give twice its height as the least depth."""
        highest = np.zeros(self.block.shape)
        for frame in self.frames:
            part = highest[frame.block.within(self.block)]
            np.maximum(part, frame.share(least_depth_m), out=part)
        return self._at_buildings_too(highest)

    def fuel_m3(self, least_share: float) -> Floats:
        """In each frame, the pure fuel in cells that hold at least this share."""
        depths_m = [frame.fuel_m[frame.share() >= least_share].sum(dtype=float) for frame in self.frames]
        return self.cell_m**2 * np.array(depths_m)

    def _on_block(self, frame: Frame, values: Floats) -> Floats:
        whole = np.zeros(self.block.shape)
        whole[frame.block.within(self.block)] = values
        return self._at_buildings_too(whole)

    def _at_buildings_too(self, values: Floats) -> Floats:
        if self._stand_ins is None:
            return values
        return values.ravel()[self._stand_ins]

    @cached_property
    def _stand_ins(self) -> Ints | None:
        """For each cell, the index of that whose gas it meets. None if no cell is blocked."""
        if self.relief is None or not self.relief.is_building.any():
            return None
        own = np.arange(self.relief.is_building.size, dtype=float).reshape(self.block.shape)
        stand_ins = self.relief.with_gas_at_buildings(own).astype(int)
        # The rim stays clean, so that every outline closes.
        stand_ins[[0, -1]] = own[[0, -1]]
        stand_ins[:, [0, -1]] = own[:, [0, -1]]
        return stand_ins
