"""Whether a delayed ignition is an explosion: by the obstructed land uses under the cloud, after ARAMIS.

Each class of obstruction adds its step up from the class below, in proportion to the area under the cloud that is at
least so obstructed. It counts in full from a set area, or from half the cloud if that is less.
"""

import numpy as np

from gridign.base.arrays import Floats
from gridign.grid.cells import Channel, Grid
from gridign.harm.flash_fire import first_touch_s
from gridign.ignition.sampling import CloudSampling
from gridign.published.factors import EXPLOSION

_IN_THE_OPEN = EXPLOSION["low"]
_LINE_WIDTH_M = 1.0
"""Of an obstructed line, such as a pipe rack that is drawn without a width."""


class Obstruction:
    """How congested each channel of a grid is. A class counts in full from `full_m2` under the cloud."""

    def __init__(self, grid: Grid, full_m2: float) -> None:
        self._full_m2 = full_m2
        self._p_by_channel = np.array([_p_explosion(grid, channel) for channel in grid.channels])
        self._obstructed = np.flatnonzero(self._p_by_channel > _IN_THE_OPEN)
        p_by_class = np.unique(self._p_by_channel[self._obstructed])
        self._step_up = np.diff(p_by_class, prepend=_IN_THE_OPEN)
        m2_per_unit = np.where(grid.is_line, _LINE_WIDTH_M, 1.0)
        self.m2_per_unit = np.where(self._p_by_channel[:, None] >= p_by_class, m2_per_unit[:, None], 0.0)
        """As [channel, class], for the classes that the grid has: the area that is at least so obstructed."""

    def p_explosion(self, obstructed_m2: Floats, cloud_m2: Floats) -> Floats:
        """The chance that each fire is an explosion, given the area of each class under it as [class, fire]."""
        if not len(self._obstructed):
            return np.full(len(cloud_m2), _IN_THE_OPEN)
        full_m2 = np.minimum(self._full_m2, cloud_m2 / 2)
        counts = np.minimum(obstructed_m2, full_m2) / np.maximum(full_m2, 1e-300)
        return _IN_THE_OPEN + self._step_up @ counts

    def greatest_class(self, amounts: Floats) -> str:
        """The most obstructed of which there is any, given an amount of each channel."""
        p = self._p_by_channel[amounts > 0].max(initial=_IN_THE_OPEN)
        return next(name for name, p_of_class in EXPLOSION.items() if p_of_class == p)

    def reached_s(self, sampling: CloudSampling) -> list[float]:
        """The moments at which the chance starts to rise."""
        if not len(self._obstructed):
            return []
        return list(first_touch_s(sampling)[self._obstructed])


def _p_explosion(grid: Grid, channel: Channel) -> float:
    if channel.kind not in ("area", "line"):
        return _IN_THE_OPEN
    return EXPLOSION[grid.land_uses[channel.name].obstruction or "low"]
