"""Whether a delayed ignition is an explosion: by the most obstructed land use under the cloud, after ARAMIS."""

import numpy as np

from gridign.base.arrays import Floats
from gridign.grid.cells import Channel, Grid
from gridign.harm.flash_fire import first_touch_s
from gridign.ignition.sampling import CloudSampling
from gridign.published.factors import EXPLOSION

_IN_THE_OPEN = EXPLOSION["low"]


class Obstruction:
    """How congested each channel of a grid is."""

    def __init__(self, grid: Grid) -> None:
        p_by_channel = np.array([_p_explosion(grid, channel) for channel in grid.channels])
        self._obstructed = np.flatnonzero(p_by_channel > _IN_THE_OPEN)
        self._p_explosion = p_by_channel[self._obstructed, None]

    def p_explosion(self, amounts: Floats) -> Floats:
        """The chance that an ignition is an explosion, given what is under the cloud as [channel, time]."""
        is_under_cloud = amounts[self._obstructed] > 0
        return np.where(is_under_cloud, self._p_explosion, _IN_THE_OPEN).max(axis=0, initial=_IN_THE_OPEN)

    def reached_s(self, sampling: CloudSampling) -> list[float]:
        """The moments at which that chance may jump."""
        if not len(self._obstructed):
            return []
        return list(first_touch_s(sampling)[self._obstructed])


def _p_explosion(grid: Grid, channel: Channel) -> float:
    if channel.kind not in ("area", "line"):
        return _IN_THE_OPEN
    return EXPLOSION[grid.land_uses[channel.name].obstruction or "low"]
