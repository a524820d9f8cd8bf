"""One task of a screening, as a worker does it."""

import copy
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from shapely.geometry.base import BaseGeometry

from gridign.base.arrays import Floats
from gridign.base.checked import Period
from gridign.clouds.interface import Track
from gridign.errors import ScenarioError
from gridign.grid.cells import Window
from gridign.harm.immediate import ImmediateFire
from gridign.harm.places import HarmAtPlaces
from gridign.ignition.heights import CloudByHeight
from gridign.ignition.resolution import Resolution
from gridign.ignition.response import Timeline, Timelines
from gridign.physics.fuels import Fuel
from gridign.runs.mixture import Mixture
from gridign.runs.placed_release import Sweeps
from gridign.runs.prepared_site import PreparedSite
from gridign.runs.scenario import Expected, Scenario, evaluate
from gridign.runs.screening.thinning import thinned
from gridign.runs.stagger import first_of_fan, places_in
from gridign.runs.weighted_sum import HarmSum, IgnitionSum, delayed_harm_at_places, hazard_to_keep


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
    sweeps: Sweeps
    tracks: dict[int, Mixture[Track | int]]
    """By the cloud's number. Each part is a track, or its place among the bulky ones."""


class Task(NamedTuple):
    release_number: int
    release_name: str
    fuel: Fuel | None
    p_immediate: float
    immediate_harm_radius_m: float | None
    points: Floats
    north_deg: Floats
    shares: Floats
    """For each point, its share of the whole release."""
    pieces: list[BaseGeometry]
    """For each point, where its sweeps start."""
    turns: Floats
    """For each point, the share of a weather's `turn_deg` by which its sweeps are turned."""
    fires_a_point: int
    weathers: list[WeatherTask]
    resolution: Resolution
    window: Window
    kept_share: float
    """Of its hazard tables, if they are kept."""

    @property
    def scenario_count(self) -> int:
        return len(self.points) * sum(len(weather.sweeps.weights) for weather in self.weathers)


@dataclass(kw_only=True)
class TaskSum:
    """A task's scenarios added up, given that the release happens. The last axis of `by_...` is `Expected`."""

    by_wind: Floats
    """As [weather, direction, figure], weighted by the points' shares."""
    by_point: Floats
    """As [point, figure], weighted by the winds."""
    ignitions: IgnitionSum
    harm: HarmSum
    at_places: HarmAtPlaces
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
        at_places=site.places.unharmed(),
    )
    if task.immediate_harm_radius_m and task.p_immediate:
        _add_immediate_fires(workshop, task, total)
    kept: list[Timeline] = []
    for weather in task.weathers:
        with _naming(task, weather):
            mixtures = {number: sent.converted(partial(_cloud, workshop)) for number, sent in weather.tracks.items()}
        for point in range(len(task.points)):
            kept += _add_point(workshop, task, weather, mixtures, point, total)
    if workshop.keep_hazard:
        total.hazard = Timelines.of(thinned(kept, task.kept_share))
    return total


def _add_immediate_fires(workshop: Workshop, task: Task, total: TaskSum) -> None:
    """They are the same in every wind, so each is worked once by day and once by night."""
    for period in dict.fromkeys(weather.period for weather in task.weathers):
        weathers = [weather for weather in task.weathers if weather.period == period]
        period_weight = sum(weather.sweeps.weights.sum() for weather in weathers)
        by_point = np.zeros_like(total.by_point)
        for point, share in enumerate(task.shares):
            weight = share * period_weight / task.fires_a_point
            for at in places_in(task.pieces[point], task.points[point], task.fires_a_point):
                with _naming(task, weathers[0]):
                    fire = _immediate_fire(workshop, task, at, period, task.immediate_harm_radius_m)
                    total.harm.add_immediate(fire, weight)
                    total.at_places = total.at_places.plus(workshop.site.places.of_immediate_fire(fire, period), weight)
                by_point[point] += _figures_of(fire) / task.fires_a_point
        total.by_point += period_weight * by_point
        for weather in weathers:
            total.by_wind[weather.number, np.unique(weather.sweeps.direction)] += task.shares @ by_point


def _immediate_fire(
    workshop: Workshop, task: Task, at: Floats, period: Period, radius_m: float | None
) -> ImmediateFire:
    return workshop.site.immediate_fire(
        probability=task.p_immediate, radius_m=radius_m, at=at, period=period, window=task.window
    )


def _figures_of(fire: ImmediateFire) -> Floats:
    """What it adds to a scenario's `Expected`."""
    nothing = Expected(*np.zeros(len(Expected._fields)))
    harm = fire.expected
    return np.array(
        nothing._replace(
            fatalities_onsite=harm.deaths_onsite,
            fatalities_offsite=harm.deaths_offsite,
            fatalities_immediate=harm.deaths,
            fatalities_immediate_offsite=harm.deaths_offsite,
        )
    )


def _add_point(
    workshop: Workshop,
    task: Task,
    weather: WeatherTask,
    mixtures: dict[int, Mixture[CloudByHeight]],
    point: int,
    total: TaskSum,
) -> list[Timeline]:
    """Add the delayed fires of one point in every sweep of one weather. Returns the hazard, if it is to be kept."""
    site, sweeps = workshop.site, weather.sweeps
    share = task.shares[point]
    places = places_in(task.pieces[point], task.points[point], len(sweeps.weights))
    from_deg = (sweeps.from_deg + task.turns[point] * sweeps.turn_deg) % 360
    sweeps_a_direction = np.bincount(sweeps.direction)
    # Its chance counts here, and its harm is added apart.
    immediate = _immediate_fire(workshop, task, task.points[point], weather.period, radius_m=None)

    kept = []
    for sweep, (direction, wind_weight) in enumerate(zip(sweeps.direction, sweeps.weights, strict=True)):
        first = first_of_fan(task.turns[point], sweep, sweeps.fan_stride)
        scenario = Scenario(
            at=places[sweep],
            from_deg=from_deg[sweep],
            period=weather.period,
            fuel=task.fuel,
            mixture=mixtures[sweeps.cloud_number[point, sweep]].thinned(sweeps.fan_stride, first),
            immediate=immediate,
            window=task.window,
            north_deg=task.north_deg[point],
        )
        with _naming(task, weather, scenario.from_deg):
            outcome = evaluate(site, scenario, task.resolution)
            total.ignitions.add(site, outcome, share * wind_weight)
            total.harm.add_delayed(outcome, share * wind_weight)
            total.at_places = total.at_places.plus(delayed_harm_at_places(site, outcome), share * wind_weight)
            if workshop.keep_hazard:
                kept += hazard_to_keep(site, outcome, share * wind_weight, deaths_apart=True)
        figures = np.array(outcome.expected)
        total.by_wind[weather.number, direction] += share * figures / sweeps_a_direction[direction]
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
