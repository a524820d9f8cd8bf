"""The harm at named places: the chance that a receptor is in the fire, and the deaths in a populated area."""

from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Floats
from gridign.base.checked import PERIODS, Period
from gridign.grid.cells import Grid
from gridign.harm.delayed import p_in_fire
from gridign.harm.immediate import ImmediateFire
from gridign.ignition.accumulate import Sweep
from gridign.ignition.source_groups import Setting

_OUTDOORS_ON_THE_GROUND = Setting()


class HarmAtPlaces(NamedTuple):
    p_by_receptor: Floats
    """The chance of being in the fire."""
    deaths_by_area: Floats
    """Expected, in each populated area."""

    def plus(self, other: "HarmAtPlaces", weight: float = 1.0) -> "HarmAtPlaces":
        return HarmAtPlaces(
            p_by_receptor=self.p_by_receptor + weight * other.p_by_receptor,
            deaths_by_area=self.deaths_by_area + weight * other.deaths_by_area,
        )


class NamedPlaces:
    """A site's receptors, as rows of x and y on the plane, and its populated areas."""

    def __init__(self, grid: Grid, receptors: Floats, area_names: list[str]) -> None:
        self.receptors = receptors
        self._area_count = len(area_names)
        self.deaths_per_unit = {period: _deaths_per_unit(grid, area_names, period) for period in PERIODS}
        """By period, as [channel, populated area]."""

    def unharmed(self) -> HarmAtPlaces:
        return HarmAtPlaces(np.zeros(len(self.receptors)), np.zeros(self._area_count))

    def of_delayed_fires(self, sweep: Sweep, period: Period) -> HarmAtPlaces:
        """Given that there is this cloud."""
        return HarmAtPlaces(self._p_by_receptor(sweep), self._deaths_by_area(sweep, period))

    def of_immediate_fire(self, fire: ImmediateFire, period: Period) -> HarmAtPlaces:
        """Given the release."""
        return HarmAtPlaces(
            p_by_receptor=np.where(fire.covers(self.receptors), fire.probability, 0.0),
            deaths_by_area=fire.probability * (fire.burnt @ self.deaths_per_unit[period]),
        )

    def _p_by_receptor(self, sweep: Sweep) -> Floats:
        """The rise of P(t) while each is in the cloud. The cloud is asked at the very point, so no cell enters."""
        count = len(self.receptors)
        if not count:
            return np.zeros(0)
        inside = sweep.exposed.sampling.exposure_at(_OUTDOORS_ON_THE_GROUND, self.receptors).inside
        return p_in_fire(sweep, sweep.table.p_by_step, inside, count)

    def _deaths_by_area(self, sweep: Sweep, period: Period) -> Floats:
        deaths_per_unit = self.deaths_per_unit[period]
        if not deaths_per_unit.any():
            return np.zeros(self._area_count)
        sampling = sweep.exposed.sampling
        p_by_point = p_in_fire(sweep, sweep.table.p_by_step, sampling.outdoors.inside, len(sampling.points.x))
        return sampling.points.weighted_totals(p_by_point) @ deaths_per_unit


def _deaths_per_unit(grid: Grid, area_names: list[str], period: Period) -> Floats:
    """As [channel, populated area]. An area that is out of reach, or has nobody in it, has no channel."""
    per_unit = np.zeros((len(grid.channels), len(area_names)))
    for number, channel in enumerate(grid.channels):
        if channel.kind == "occupants" and channel.period == period:
            per_unit[number, area_names.index(channel.name)] = 1
    return per_unit
