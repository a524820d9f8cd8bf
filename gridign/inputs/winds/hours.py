"""The hours of a wind record, and how they are sorted into a study's weathers and directions."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gridign.base.arrays import Bools, Floats
from gridign.errors import Caution
from gridign.inputs.winds.sectors import WindTally, sector_shares, with_undirected
from gridign.physics.stability import CLASSES
from gridign.physics.weather import CALM_UNDER_M_S, Weather

_DOUBTFUL_SHARE = 0.1
"""Records get a warning if more than this share of their hours lack a speed or a direction."""

_USUAL_STEPS_DEG = (45, 30, 22.5, 10, 5)
"""Steps in which directions are recorded, the widest first."""
_ROUNDING_DEG = 0.51
"""A compass point such as 22.5 degrees is often written to the nearest degree."""
_SHARE_ON_STEP = 0.98
"""A step is recognised if more than this share of the hours lie on it, so that a few stray ones do not hide it."""
FEWEST_TELLING_DIRECTIONS = 4
"""Fewer different directions than this say nothing of how they were recorded."""

_TIE = 1e-9
_LEAST_WEIGHT = 1e-300
"""Lets weathers of no weight share an hour evenly, without dividing by zero."""


@dataclass(frozen=True)
class Hours:
    """A record in SI units, with an entry for each report that has a speed. Each is calm, directed or variable."""

    speed_m_s: Floats
    from_deg: Floats
    """NaN where there is no direction."""
    duration_h: Floats
    """1, or less where several reports share an hour."""
    is_day: Bools | None
    """None unless day and night were asked for."""
    stability: Floats
    """The place of the Pasquill class in CLASSES; NaN where it is not known."""
    without_speed_h: int
    """The hours that were left out."""

    @property
    def calm(self) -> Bools:
        return self.speed_m_s == 0

    @property
    def directed(self) -> Bools:
        return ~self.calm & ~np.isnan(self.from_deg)

    @property
    def variable(self) -> Bools:
        return ~self.calm & np.isnan(self.from_deg)

    @property
    def total_h(self) -> float:
        """With those that were left out."""
        return float(self.duration_h.sum()) + self.without_speed_h

    def count_h(self, which: Bools) -> float:
        """The time that some of the reports stand for."""
        return float(self.duration_h[which].sum())


def tally(hours: Hours, weathers: Sequence[Weather], direction_count: int, file_name: str) -> WindTally:
    """The hours that fall to each weather, in each of some even directions."""
    by_weather_h = weather_shares(hours, weathers) * hours.duration_h
    directed_h = _by_direction(hours, by_weather_h, direction_count)
    weights = with_undirected(directed_h, by_weather_h[:, ~hours.directed].sum(axis=1))

    counts = f"{file_name}: {_counts(hours)}"
    cautions = []
    if hours.count_h(hours.variable) + hours.without_speed_h > _DOUBTFUL_SHARE * hours.total_h:
        cautions.append(Caution("wind-records-incomplete", counts))
    for weather, by_direction in zip(weathers, weights, strict=True):
        if not by_direction.any():
            cautions.append(Caution("weather-without-hours", f"no hour falls to weather '{weather.label}'"))
    cautions += _on_calm_weathers(hours, weathers, by_weather_h)

    mean_m_s = np.average(hours.speed_m_s, weights=hours.duration_h)
    of_weather = {weather.label: own.sum() for weather, own in zip(weathers, weights, strict=True)}
    account = f"{counts}. Mean speed {mean_m_s:.1f} m/s. {_classes(hours)}. Weights: {_in_per_cent(of_weather)}"
    return WindTally(weights, account, cautions)


def _on_calm_weathers(hours: Hours, weathers: Sequence[Weather], by_weather_h: Floats) -> list[Caution]:
    """Where a period lacks either kind of weather, calms and winds cannot be kept apart."""
    is_calm_weather = np.array([weather.is_calm for weather in weathers])
    if not is_calm_weather.any():
        return []
    is_calm_hour = hours.speed_m_s < CALM_UNDER_M_S
    cautions = []
    if windy_h := by_weather_h[is_calm_weather][:, ~is_calm_hour].sum():
        text = f"{windy_h:,.0f} hours of wind fall to a calm weather: give each period a weather with a wind"
        cautions.append(Caution("winds-taken-as-calm", text))
    if calm_h := by_weather_h[~is_calm_weather][:, is_calm_hour].sum():
        text = f"{calm_h:,.0f} calm hours fall to a weather with a wind: give each period a calm weather"
        cautions.append(Caution("calms-taken-as-wind", text))
    return cautions


def weather_shares(hours: Hours, weathers: Sequence[Weather]) -> Floats:
    """The share of each report that goes to each weather, as [weather, report].

    It goes to its period; then to a calm weather if it is calm, and to another if it is not; then to the nearest class,
    and then to the nearest speed. Weathers that tie share it by their weights, and one of no weight gets it only if no
    other can.
    """
    weight = np.array([[weather.weight] for weather in weathers])
    weather_class = np.array([[CLASSES.index(weather.stability)] for weather in weathers])
    weather_m_s = np.array([[weather.wind_m_s] for weather in weathers])

    is_candidate = np.ones((len(weathers), len(hours.speed_m_s)), bool)
    if hours.is_day is not None:
        by_day = np.array([[weather.period == "day"] for weather in weathers])
        is_candidate = _nearest(is_candidate, by_day != hours.is_day)
    is_candidate = _nearest(is_candidate, weight == 0)
    is_candidate = _nearest(is_candidate, (weather_m_s < CALM_UNDER_M_S) != (hours.speed_m_s < CALM_UNDER_M_S))
    is_candidate = _nearest(is_candidate, np.nan_to_num(np.abs(hours.stability - weather_class)))
    is_candidate = _nearest(is_candidate, np.abs(hours.speed_m_s - weather_m_s))

    claim = np.where(is_candidate, weight + _LEAST_WEIGHT, 0.0)
    return claim / claim.sum(axis=0)


def _nearest(is_candidate: Bools, gap: Floats | Bools) -> Bools:
    """Those of each report's candidates that have the least gap."""
    gap = np.where(is_candidate, gap, np.inf)
    return gap <= gap.min(axis=0) + _TIE


def _by_direction(hours: Hours, by_weather_h: Floats, direction_count: int) -> Floats:
    """The hours that have a direction, as [weather, direction]. Each is spread over the step of its record."""
    directed = hours.directed
    from_deg = hours.from_deg[directed]
    centres_deg, sector_of_hour = np.unique(from_deg % 360, return_inverse=True)
    step_deg = 1.0
    if len(centres_deg) >= FEWEST_TELLING_DIRECTIONS:
        step_deg = _recording_step_deg(from_deg)
    by_sector = np.array([np.bincount(sector_of_hour, own_h[directed], len(centres_deg)) for own_h in by_weather_h])
    return by_sector @ sector_shares(centres_deg, step_deg, direction_count)


def _recording_step_deg(from_deg: Floats) -> float:
    """The widest usual step on which nearly all the directions lie, or else one degree."""
    for step_deg in _USUAL_STEPS_DEG:
        off_step_deg = np.abs((from_deg + step_deg / 2) % step_deg - step_deg / 2)
        if (off_step_deg < _ROUNDING_DEG).mean() > _SHARE_ON_STEP:
            return step_deg
    return 1.0


def _counts(hours: Hours) -> str:
    return (
        f"{hours.total_h:,.0f} hours, of which {hours.count_h(hours.calm):,.0f} calm "
        f"and {hours.count_h(hours.variable):,.0f} with no direction were shared out, "
        f"and {hours.without_speed_h:,} with no speed were left out"
    )


def _classes(hours: Hours) -> str:
    is_unknown = np.isnan(hours.stability)
    if is_unknown.all():
        return "Not sorted by class"
    of_class = {letter: hours.count_h(hours.stability == place) for place, letter in enumerate(CLASSES)}
    if is_unknown.any():
        of_class["unknown"] = hours.count_h(is_unknown)
    return f"Classes: {_in_per_cent(of_class)}"


def _in_per_cent(amounts: dict[str, float]) -> str:
    total = sum(amounts.values())
    return ", ".join(f"{name} {amount / total:.1%}" for name, amount in amounts.items())
