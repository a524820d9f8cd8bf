"""Add up the sums of a screening's tasks, each by its release's frequency."""

from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Floats
from gridign.grid.tiles import TiledMap
from gridign.harm import fn
from gridign.ignition.response import Timelines
from gridign.runs.prepare import Preparation
from gridign.runs.scenario import Expected
from gridign.runs.screening.work import Task, TaskSum
from gridign.runs.weighted_sum import IgnitionSum


class Spot(NamedTuple):
    """One point of a route or an area, and the figures if the release were there."""

    release: str
    x: float
    y: float
    expected: Expected[float]


class Totals:
    def __init__(self, preparation: Preparation) -> None:
        self._preparation = preparation
        given = [placed.frequency_per_year for placed in preparation.placed]
        self.frequency_per_year = np.array([np.nan if each is None else each for each in given])
        self.is_yearly = None not in given
        # With a frequency missing, yearly totals are unknown, and shares of the whole treat every release alike.
        self.importance = self.frequency_per_year if self.is_yearly else np.ones(len(given))

        self.weights = np.array([placed.weights for placed in preparation.placed])
        """As [release, weather, direction]."""
        self._figures = np.zeros((*self.weights.shape, len(Expected._fields)))
        self.ignitions = [IgnitionSum.empty(preparation.prepared_site) for _ in given]
        window = preparation.grid.window
        self.fire_map = TiledMap(window.cell_m) if preparation.is_tiled else np.zeros((window.ny, window.nx))
        """How often each cell is in a fire."""
        self.p_by_deaths = fn.no_fires()
        self.at_places = [preparation.prepared_site.places.unharmed() for _ in given]
        """For each release, given that it happens."""
        self.spots: list[Spot] = []
        self.hazard: list[Timelines] = []

    def add(self, task: Task, total: TaskSum) -> None:
        number = task.release_number
        importance = self.importance[number]
        self._figures[number] += total.by_wind
        for weather in task.weathers:
            swept = total.by_wind[weather.number, weather.sweeps.direction[0]]
            self._figures[number, weather.number, list(weather.sweeps.also_for)] += swept
        self.ignitions[number].merge(total.ignitions)
        if isinstance(self.fire_map, TiledMap):
            self.fire_map.add(total.harm.fire_map, task.window, importance)
        else:
            self.fire_map[task.window.within(self._preparation.grid.window)] += importance * total.harm.fire_map
        self.p_by_deaths = fn.added(self.p_by_deaths, importance * total.harm.p_by_deaths)
        self.at_places[number] = self.at_places[number].plus(total.at_places)
        release = self._preparation.placed[number].release
        if release.route or release.area:
            for (x, y), figures in zip(task.points, total.by_point, strict=True):
                self.spots.append(Spot(release=release.name, x=x, y=y, expected=Expected(*figures)))
        if total.hazard is not None:
            self.hazard.append(total.hazard.weighted(importance))

    def by_scenario(self) -> Expected[Floats]:
        """Each as [release, weather, direction]; NaN where the release does not happen."""
        figures = np.where(self.weights[..., None] > 0, self._figures, np.nan)
        return Expected(*np.moveaxis(figures, -1, 0))

    def by_release(self) -> Expected[Floats]:
        """Each weighted over the winds."""
        return Expected(*np.einsum("rwd,rwdf->fr", self.weights, self._figures))
