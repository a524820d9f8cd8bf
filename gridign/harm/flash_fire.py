"""What a fire at each moment would burn: area, people, and how congested the ground under the cloud is."""

from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Floats, Ints
from gridign.base.checked import Period
from gridign.grid.cells import Grid, Window
from gridign.ignition.accumulate import Sweep
from gridign.ignition.sampling import Encounter, circle
from gridign.kernels import hazard as kernels
from gridign.published.factors import EXPLOSION

DEATHS = 10 ** (np.arange(-10, 51) / 10)
"""The values of N at which an FN curve is given."""
PEOPLE = ("all", "onsite", "offsite")


class Stakes(NamedTuple):
    """For each unit of each channel; or, after `over`, in the cloud at each time."""

    area: Floats
    offsite_area: Floats
    deaths_onsite: Floats
    deaths_offsite: Floats

    @classmethod
    def of(cls, grid: Grid, period: Period) -> "Stakes":
        area, deaths = np.zeros(len(grid.channels)), np.zeros(len(grid.channels))
        for index, (kind, name, _) in enumerate(grid.channels):
            if kind == "area":
                use = grid.land_uses[name]
                area[index], deaths[index] = 1, (use.people(period) or 0) / 1e4 * use.lethality
            elif kind == "people":
                deaths[index] = name == period
        onsite = np.array([channel.onsite for channel in grid.channels])
        return cls(area, area * ~onsite, deaths * onsite, deaths * ~onsite)

    def over(self, covered: Floats) -> "Stakes":
        return Stakes(*np.array(self) @ covered)

    def measures(self) -> Floats:
        """As [time, measure]: one ignition, its area, its area off site, and its deaths."""
        return np.column_stack(
            [np.ones(len(self.area)), self.area, self.offsite_area, self.deaths_onsite + self.deaths_offsite]
        )

    def fn(self, weight: Floats) -> Floats:
        """The chance of at least so many deaths, as [PEOPLE, DEATHS]."""
        groups = (self.deaths_onsite + self.deaths_offsite, self.deaths_onsite, self.deaths_offsite)
        return np.array([at_least(deaths, weight, DEATHS) for deaths in groups])


def at_least(values: Floats, weight: Floats, levels: Floats) -> Floats:
    """The weight of the values that are at or over each level."""
    return np.bincount(levels.searchsorted(values, "right"), weight, len(levels) + 1)[::-1].cumsum()[-2::-1]


def covered(encounter: Encounter, times: Floats, index: Ints) -> Floats:
    """The amount of each channel in the cloud, as [channel, time]."""
    inside = encounter.outdoors.inside
    return encounter.point_area * kernels.cover(inside, encounter.ground, times, index, len(encounter.grid.channels))


def marks(encounter: Encounter, canvey: bool = True) -> list[float]:
    """When the cloud reaches each obstructed land use; and each populated area, and a tenth of the most of it."""
    grid, inside = encounter.grid, encounter.outdoors.inside
    populated = np.array([canvey and channel.kind == "populated" for channel in grid.channels])
    marked, first = (grid.explosion > EXPLOSION["low"]) | populated, np.full(len(grid.channels), np.inf)
    if marked.any():
        kernels.first_touch(inside, encounter.ground, first)
    if not populated.any() or not inside.size:
        return first[marked].tolist()
    times = np.linspace(inside.start.min() - 1e-6, inside.end.max(), 20_000)
    cover = covered(encounter, times, kernels.index_steps(times))[populated]
    tenth = np.argmax(cover >= 0.1 * cover.max(axis=1, keepdims=True), axis=1)
    return [*first[marked].tolist(), *times[tenth[tenth > 1]].tolist()]


def swept(sweep: Sweep) -> Floats:
    """The amount of each channel that the cloud has touched so far, as [channel, time]."""
    encounter, times = sweep.encounter, sweep.hazard.times
    touched = np.zeros((len(encounter.grid.channels), len(times)))
    kernels.touch(encounter.outdoors.inside, encounter.ground, times, sweep.index, touched)
    return encounter.point_area * np.cumsum(touched, axis=1)


def explosion(by_channel: Floats, cover: Floats) -> Floats:
    """At each time, the chance that an ignition is an explosion, by the most obstructed land use under the cloud."""
    return ((cover > 0) * by_channel[:, None]).max(axis=0, initial=EXPLOSION["low"])


def add_fire(encounter: Encounter, times: Floats, index: Ints, weight: Floats, out: Floats) -> None:
    """Add each cell's chance of being in the fire, given the weight of ignition at each time."""
    kernels.map_fire(encounter.outdoors.inside, times, index, weight / encounter.split**2, encounter.cell, out)


def immediate_fire(
    grid: Grid, stakes: Stakes, at: Floats, radius_m: float, window: Window, chance: float, out: Floats
) -> Stakes:
    """What lies within the radius, as at one time. Adds the fire's chance to a map."""
    disc, times = circle(grid, at, radius_m, window), np.array([-1.0, 0.5])
    index = kernels.index_steps(times)
    add_fire(disc, times, index, np.array([0, chance]), out)
    return stakes.over(covered(disc, times, index)[:, 1:])


def canvey(cover: Floats, weight: Floats) -> tuple[float, float, float]:
    """Edge/edge, central or no ignition over an area, given that the cloud reaches it unlit; NaN if it cannot."""
    over = cover > 0
    unlit = 1 - weight[: np.argmax(over)].sum()
    if not over.any() or unlit < 1e-12:
        return np.nan, np.nan, np.nan
    early = np.arange(len(cover)) < np.argmax(cover >= 0.1 * cover.max())
    edge, central = weight[over & early].sum() / unlit, weight[over & ~early].sum() / unlit
    return edge, central, max(1 - edge - central, 0)
