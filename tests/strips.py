"""A cloud whose every figure has a closed form, which can be stopped, and can be a mixture."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

import gridign as gi
from gridign.clouds.conditions import DependsOn
from gridign.clouds.interface import Alternative, Cloud
from gridign.clouds.tracks.passing import PassingTrack, Region

LENGTH_M = 200
WIDTH_M = 50
"""So that it sweeps one hectare."""
SPEED_M_S = 2


def _even_fraction(x, y):
    return np.full(len(x), 0.05)


@dataclass(frozen=True)
class Strip(Cloud):
    """A front runs down a strip from the release, and each point is covered for the duration."""

    duration_s: float
    side_m: float = 0.0
    """How far the strip lies to the left of the release."""
    sides: tuple[tuple[float, float], ...] = ()
    """For a mixture: each alternative's probability and `side_m`."""

    def track(self, conditions):
        region = Region(shapely.box(0, self.side_m - WIDTH_M / 2, LENGTH_M, self.side_m + WIDTH_M / 2))
        return PassingTrack(
            region, speed_m_s=SPEED_M_S, duration_s=self.duration_s, fraction=_even_fraction, radial=False
        )

    def depends_on(self, conditions):
        return DependsOn.GAS

    def stopped_at(self, time_s):
        return replace(self, duration_s=min(time_s, self.duration_s))

    def alternatives(self, conditions):
        if not self.sides:
            return super().alternatives(conditions)
        return [Alternative(p, replace(self, side_m=side_m, sides=()), f"{side_m} m left") for p, side_m in self.sides]


def watched(site, *places, fails=0.1):
    """The site with a gas detector at each x and y."""
    detectors = [gi.Place(x=x, y=y) for x, y in places]
    return replace(site, isolation=gi.Isolation(detectors=detectors, fails_on_demand=fails))
