"""A cloud that spreads from its release in every direction, and is cleared by the wind from its upwind side."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from gridign.base.arrays import Floats
from gridign.clouds.tracks.passing import PassingTrack


@dataclass(frozen=True, eq=False)
class SpreadingTrack(PassingTrack):
    """A point r from the release is covered from r / v until T + max(x, 0) / v, for a speed v and a duration T.

    Its region must lie within `half_width_reached_m`, outside which that is no time at all.
    """

    @cached_property
    def breaks(self) -> Floats:
        cleared_s = self.duration_s + max(self.reach(), 0) / self.speed_m_s
        return np.unique([0.0, min(self._grown_s, cleared_s), self.duration_s, cleared_s])

    def _tail_travel_m(self, x: Floats, y: Floats) -> Floats:
        return x

    def _between_tail_and_front(self, time_s: float) -> BaseGeometry:
        reached = self._disc(self.speed_m_s * time_s)
        if time_s <= self.duration_s:
            return reached
        front_m = self.speed_m_s * time_s
        tail_m = self.speed_m_s * (time_s - self.duration_s)
        return reached.intersection(shapely.box(tail_m, -front_m, front_m, front_m))


def half_width_reached_m(x_m: Floats, front_to_tail_m: float) -> Floats:
    """How far across the wind the front gets before the tail does: to r = v T + max(x, 0)."""
    radius_m = front_to_tail_m + np.maximum(x_m, 0)
    return np.sqrt(np.maximum(radius_m**2 - x_m**2, 0))
