"""One task of a screening, as a worker does it."""

import copy
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Floats, Ints
from gridign.base.checked import Period
from gridign.clouds.interface import Track
from gridign.errors import ScenarioError
from gridign.grid.cells import Window
from gridign.ignition.heights import CloudByHeight
from gridign.ignition.resolution import Resolution
from gridign.ignition.response import Timeline, Timelines
from gridign.physics.fuels import Fuel
from gridign.runs.prepared_site import PreparedSite
from gridign.runs.scenario import Expected, Scenario, evaluate
from gridign.runs.weighted_sum import HarmSum, IgnitionSum, hazard_to_keep


@dataclass(frozen=True, kw_only=True)
class Workshop:
    """What every task needs. Each worker gets it once."""

    site: PreparedSite
    grid_heights_m: set[float]
    directions_deg: Floats
    weather_count: int
    bulky_tracks: list[Track]
    """Those too large to send with each task."""
    keep_hazard: bool


class WeatherTask(NamedTuple):
    """The part of a task that is in one weather."""

    number: int
    label: str
    period: Period
    weights: Floats
    """For each direction."""
    tracks: dict[int, Track | int]
    """By number: a track, or its place among the bulky ones."""
    track_number: Ints
    """As [point, direction]."""


class Task(NamedTuple):
    release_number: int
    release_name: str
    fuel: Fuel | None
    p_immediate: float
    immediate_harm_radius_m: float | None
    points: Floats
    shares: Floats
    """For each point, its share of the whole release."""
    weathers: list[WeatherTask]
    resolution: Resolution
    window: Window

    @property
    def scenario_count(self) -> int:
        return len(self.points) * sum(int(np.count_nonzero(weather.weights)) for weather in self.weathers)


@dataclass(kw_only=True)
class TaskSum:
    """A task's scenarios added up, given that the release happens. The last axis of `by_...` is `Expected`."""

    by_wind: Floats
    """As [weather, direction, figure], weighted by the points' shares."""
    by_point: Floats
    """As [point, figure], weighted by the winds."""
    ignitions: IgnitionSum
    harm: HarmSum
    hazard: Timelines | None = None
    """If it is kept: with a row for each group of the prepared site."""


def work(workshop: Workshop, task: Task) -> TaskSum:
    site = workshop.site
    figure_count = len(Expected._fields)
    total = TaskSum(
        by_wind=np.zeros((workshop.weather_count, len(workshop.directions_deg), figure_count)),
        by_point=np.zeros((len(task.points), figure_count)),
        ignitions=IgnitionSum.empty(site),
        harm=HarmSum.empty(task.window),
    )
    kept: list[Timeline] = []
    for weather in task.weathers:
        with _naming(task, weather):
            clouds = {number: _cloud(workshop, track) for number, track in weather.tracks.items()}
        for point in range(len(task.points)):
            kept += _add_point(workshop, task, weather, clouds, point, total)
    if workshop.keep_hazard:
        total.hazard = Timelines.of(kept)
    return total


def _add_point(
    workshop: Workshop, task: Task, weather: WeatherTask, clouds: dict[int, CloudByHeight], point: int, total: TaskSum
) -> list[Timeline]:
    """Add one point in every direction of one weather. Returns the hazard, if it is to be kept."""
    site = workshop.site
    at, share = task.points[point], task.shares[point]
    with _naming(task, weather):
        immediate = site.immediate_fire(
            probability=task.p_immediate,
            radius_m=task.immediate_harm_radius_m,
            at=at,
            period=weather.period,
            window=task.window,
        )
        total.harm.add_immediate(immediate, share * weather.weights.sum())

    kept = []
    for direction in np.flatnonzero(weather.weights):
        scenario = Scenario(
            at=at,
            from_deg=workshop.directions_deg[direction],
            period=weather.period,
            fuel=task.fuel,
            cloud=clouds[weather.track_number[point, direction]],
            immediate=immediate,
            window=task.window,
        )
        wind_weight = weather.weights[direction]
        with _naming(task, weather, scenario.from_deg):
            outcome = evaluate(site, scenario, task.resolution)
            total.ignitions.add(site, outcome, share * wind_weight)
            total.harm.add_delayed(outcome, share * wind_weight)
            if workshop.keep_hazard:
                kept += hazard_to_keep(site, outcome, share * wind_weight)
        figures = np.array(outcome.expected)
        total.by_wind[weather.number, direction] += share * figures
        total.by_point[point] += wind_weight * figures
    return kept


def _cloud(workshop: Workshop, track: Track | int) -> CloudByHeight:
    if isinstance(track, int):
        track = workshop.bulky_tracks[track]
    # A copy, so that the track's working tables are freed with the task.
    return CloudByHeight(copy.copy(track), workshop.grid_heights_m)


@contextmanager
def _naming(task: Task, weather: WeatherTask, from_deg: float | None = None) -> Iterator[None]:
    """Say which scenario a failure was in."""
    try:
        yield
    except Exception as error:
        where = f"release '{task.release_name}' in weather '{weather.label}'"
        if from_deg is not None:
            where += f" from {from_deg:g} degrees"
        raise ScenarioError(f"{where}: {type(error).__name__}: {error}") from error
