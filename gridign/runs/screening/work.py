"""One task of a screening, as a worker does it."""

import copy
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from shapely.geometry.base import BaseGeometry

from gridign.base.arrays import Bools, Floats, Ints
from gridign.base.checked import Period
from gridign.clouds.interface import Track
from gridign.errors import ScenarioError
from gridign.grid.cells import Window
from gridign.harm.immediate import ImmediateFire
from gridign.harm.places import HarmAtPlaces
from gridign.ignition.equations import after_immediate
from gridign.ignition.heights import CloudByHeight
from gridign.ignition.resolution import Resolution
from gridign.ignition.response import Timeline, Timelines
from gridign.physics.fuels import Fuel
from gridign.runs.mixture import Mixture, Part
from gridign.runs.placed_release import Sweeps
from gridign.runs.prepared_site import PreparedSite
from gridign.runs.scenario import Expected, Scenario, evaluate
from gridign.runs.screening.thinning import thinned
from gridign.runs.stagger import first_of_fan, places_in
from gridign.runs.tabled import sums
from gridign.runs.tabled.batch import Batch, Placements
from gridign.runs.tabled.batches import FEWEST_SWEEPS, served_batches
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
        kept += _DelayedFires(workshop, task, weather, total).add(mixtures)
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


class _DelayedFires:
    """Adds those of a task in one weather to its sum. The sweeps are numbered through, point after point."""

    def __init__(self, workshop: Workshop, task: Task, weather: WeatherTask, total: TaskSum) -> None:
        self._workshop = workshop
        self._task = task
        self._weather = weather
        self._total = total
        sweeps = weather.sweeps
        count = len(sweeps.weights)
        self._point, self._of_point = np.divmod(np.arange(len(task.points) * count), count)
        self._at = np.vstack([places_in(*each, count) for each in zip(task.pieces, task.points, strict=True)])
        self._from_deg = (sweeps.from_deg[self._of_point] + task.turns[self._point] * sweeps.turn_deg) % 360
        self._weights = task.shares[self._point] * sweeps.weights[self._of_point]
        self._figures = np.zeros((len(self._point), len(Expected._fields)))
        self._kept: list[list[Timeline]] = [[] for _ in self._point]
        # Its chance counts here, and its harm is added apart.
        self._immediate = _immediate_fire(workshop, task, task.points[0], weather.period, radius_m=None)

    def add(self, mixtures: dict[int, Mixture[CloudByHeight]]) -> list[Timeline]:
        """Returns the hazard, if it is to be kept."""
        cloud_number = self._weather.sweeps.cloud_number.ravel()
        for number, mixture in mixtures.items():
            self._add_mixture(mixture, np.flatnonzero(cloud_number == number))
        self._add_figures()
        return [timeline for of_sweep in self._kept for timeline in of_sweep]

    def _add_mixture(self, mixture: Mixture[CloudByHeight], sweeps: Ints) -> None:
        """Each of its clouds is tabled if enough sweeps share it. The sweeps that are left are worked one by one."""
        if mixture.is_fan or len(sweeps) < FEWEST_SWEEPS:
            for sweep in sweeps:
                self._add_alone(mixture, sweep)
            return
        for part in mixture.parts:
            with _naming(self._task, self._weather):
                served = self._add_tabled(part, sweeps)
            for sweep in sweeps[~served]:
                self._add_alone(Mixture((part,), mixture.stopping), sweep)

    def _add_tabled(self, part: Part[CloudByHeight], sweeps: Ints) -> Bools:
        """Returns whether the table served each of the sweeps."""
        task, period = self._task, self._weather.period
        site = self._workshop.site
        from_deg_on_plane = self._from_deg[sweeps] + task.north_deg[self._point[sweeps]]
        is_served = np.zeros(len(sweeps), bool)
        for served in served_batches(
            site,
            part.cloud,
            Placements.of(self._at[sweeps], from_deg_on_plane),
            sources=site.sources(period, task.fuel),
            period=period,
            resolution=task.resolution,
            window=task.window,
        ):
            p_cloud = after_immediate(task.p_immediate, part.probability)
            self._add_batch(served.batch, sweeps[served.sweeps], served.is_served, p_cloud)
            is_served[served.sweeps] = served.is_served
        return is_served

    def _add_batch(self, batch: Batch, sweeps: Ints, is_served: Bools, p_cloud: float) -> None:
        site, total, period = self._workshop.site, self._total, self._weather.period
        served = np.flatnonzero(is_served)
        groups = site.group_numbers(period, self._task.fuel)
        weights = np.where(is_served, p_cloud * self._weights[sweeps], 0.0)
        sums.add_ignitions(total.ignitions, groups, batch, weights)
        total.ignitions.is_stood_on[groups[sums.rows_stood_on(site, batch, served)]] = True
        sums.add_harm(total.harm, batch, weights, self._task.window.cell_m)
        total.at_places = total.at_places.plus(sums.harm_at_places(site, batch, weights, period))
        self._figures[sweeps[served]] += np.column_stack(sums.delayed_figures(site, batch, p_cloud))[served]
        if self._workshop.keep_hazard:
            for own in served.tolist():
                self._kept[sweeps[own]].append(sums.hazard_of_sweep(site, groups, batch, own, weights[own]))

    def _add_alone(self, mixture: Mixture[CloudByHeight], sweep: int) -> None:
        site, task, total = self._workshop.site, self._task, self._total
        point, weight = self._point[sweep], self._weights[sweep]
        fan_stride = self._weather.sweeps.fan_stride
        scenario = Scenario(
            at=self._at[sweep],
            from_deg=self._from_deg[sweep],
            period=self._weather.period,
            fuel=task.fuel,
            mixture=mixture.thinned(fan_stride, first_of_fan(task.turns[point], self._of_point[sweep], fan_stride)),
            immediate=self._immediate,
            window=task.window,
            north_deg=task.north_deg[point],
        )
        with _naming(task, self._weather, scenario.from_deg):
            outcome = evaluate(site, scenario, task.resolution)
            total.ignitions.add(site, outcome, weight)
            total.harm.add_delayed(outcome, weight)
            total.at_places = total.at_places.plus(delayed_harm_at_places(site, outcome), weight)
            if self._workshop.keep_hazard:
                self._kept[sweep] += hazard_to_keep(site, outcome, weight, deaths_apart=True)
        self._figures[sweep] += outcome.expected

    def _add_figures(self) -> None:
        """The sweeps of one direction share it equally."""
        sweeps, total = self._weather.sweeps, self._total
        figures = self._figures.reshape(len(self._task.points), len(sweeps.weights), -1)
        total.by_point += sweeps.weights @ figures
        over_points = np.einsum("p,psf->sf", self._task.shares, figures)
        sweeps_alike = np.bincount(sweeps.direction)[sweeps.direction]
        np.add.at(total.by_wind[self._weather.number], sweeps.direction, over_points / sweeps_alike[:, None])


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
