"""Hourly records of the wind, sorted into a study's weathers and directions."""

import re
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, Annotated, NamedTuple

import numpy as np
from pydantic import Field

from gridign.base.arrays import Bools, Floats
from gridign.base.checked import checked, one_of
from gridign.errors import Caution, InputError, listed
from gridign.inputs.winds.sectors import WindTally, read_bearing_deg, sector_shares, with_undirected
from gridign.io.objects import TableOrFile
from gridign.io.tables import Table, column_key, read_table
from gridign.physics.weather import Weather


class _SpeedUnit(NamedTuple):
    in_m_s: float
    spellings: str
    """A pattern for the ways in which a column's name shows the unit."""


_SPEED_UNITS = {
    "wind_m_s": _SpeedUnit(1.0, r"m_s|ms|mps|m_s_1"),
    "wind_knots": _SpeedUnit(1852 / 3600, r"knots?|kts?|kn|sknt"),  # a nautical mile is 1852 m
    "wind_km_h": _SpeedUnit(1 / 3.6, r"km_hr?|kmh|kph"),
    "wind_mph": _SpeedUnit(0.44704, r"mph"),  # a mile is 1609.344 m
}
_LOWEST_GAP_CODE = 99
"""In the column's own unit. Stations write 99, 999.9 or -9900 where they have no speed."""
_NO_DIRECTION = ("vrb", "var", "variable", "calm", "m", "missing")
_DOUBTFUL_SHARE = 0.1
"""Records get a warning if more than this share of their hours lack a speed or a direction."""

_USUAL_STEPS_DEG = (45, 30, 22.5, 10, 5)
"""Steps in which directions are recorded, the widest first."""
_ROUNDING_DEG = 0.51
"""A compass point such as 22.5 degrees is often written to the nearest degree."""
_SHARE_ON_STEP = 0.98
"""A step is recognised if more than this share of the hours lie on it, so that a few stray ones do not hide it."""
_FEWEST_TELLING_DIRECTIONS = 4
"""Fewer different directions than this say nothing of how they were recorded."""

_TIE_M_S = 1e-9
_LAST_RESORT_M_S = 1e9
"""Added to the gap in speed for a weather of no weight, which then gets an hour only if no other can."""
_LEAST_WEIGHT = 1e-300
"""Lets weathers of no weight share an hour evenly, without dividing by zero."""

_CLOCK_TIME = re.compile(
    r"(?:^|[\sT])(?P<hour>\d\d?):(?P<minute>\d\d)(?::[\d.]+)?\s*(?P<am_or_pm>[AaPp](?=\.?[Mm]))?",
)
"""Such as 14:00, 2:00 pm or 2020-03-01T14:00:00."""
_BARE_TIME = re.compile(r"(?P<hour>\d\d?)(?P<minute>\d\d)?")
"""Such as 14 or 1400."""

if TYPE_CHECKING:
    _DayHours = Sequence[float]
else:
    _Hour = Annotated[float, Field(strict=True, ge=0, le=24)]
    _DayHours = tuple[_Hour, _Hour]


@dataclass(frozen=True)
class _Hours:
    """The records, one entry an hour. Each hour is calm, directed, variable, or without a speed."""

    speed_m_s: Floats
    from_deg: Floats
    has_speed: Bools

    @property
    def calm(self) -> Bools:
        return self.has_speed & (self.speed_m_s == 0)

    @property
    def directed(self) -> Bools:
        has_direction = (self.from_deg >= 0) & (self.from_deg <= 360)
        return self.has_speed & ~self.calm & has_direction

    @property
    def variable(self) -> Bools:
        return self.has_speed & ~self.calm & ~self.directed


@checked
class Observations:
    """Hourly records of the wind. Each key but `file` and `day_hours` names a column.

    Each hour goes to its period, and then to the weather of the nearest speed. Stability is not inferred.

    Parameters
    ----------
    file
        A table with a row for each hour: a file or a DataFrame.
    from_deg
        The column of where the wind comes from: degrees clockwise from true north, or compass points.
    wind_m_s, wind_knots, wind_km_h, wind_mph
        The column of the wind speed at 10 m. Give exactly one, by the column's unit.
    time
        The column of the local time, needed if the weathers differ by day and night. By default one named "time".
    day_hours
        The hours of the clock at which the day and the night begin. By default (6, 18).
    """

    file: TableOrFile
    _: KW_ONLY
    from_deg: str
    wind_m_s: str | None = None
    wind_knots: str | None = None
    wind_km_h: str | None = None
    wind_mph: str | None = None
    time: str | None = None
    day_hours: _DayHours = (6.0, 18.0)

    def __post_init__(self) -> None:
        self._check_speed_unit()
        dawn_h, dusk_h = self.day_hours
        if not dawn_h < dusk_h:
            raise InputError("day_hours should be the first hour of the day and then of the night, such as [6, 18]")

    def winds(self, weathers: Sequence[Weather], count: int) -> WindTally:
        """The hours that fall to each weather, in each of `count` even directions."""
        table = read_table(self.file, [self.from_deg, self._speed_column])
        hours = self._read_hours(table)
        if not hours.directed.any():
            raise InputError("has no hour with both a wind speed and a direction")

        shares = _weather_shares(hours.speed_m_s, weathers, self._in_period(table, hours, weathers))
        directed_hours = self._by_direction(hours, shares, count)
        undirected_hours = shares[:, hours.calm | hours.variable].sum(axis=1)
        weights = with_undirected(directed_hours, undirected_hours)

        account = self._account(hours)
        cautions = []
        if (hours.variable | ~hours.has_speed).mean() > _DOUBTFUL_SHARE:
            cautions.append(Caution("wind-records-incomplete", account))
        for weather, by_direction in zip(weathers, weights, strict=True):
            if not by_direction.any():
                cautions.append(Caution("weather-without-hours", f"no hour falls to weather '{weather.label}'"))
        return WindTally(weights, account, cautions)

    @property
    def _speed_key(self) -> str:
        return one_of(self, *_SPEED_UNITS)

    @property
    def _speed_column(self) -> str:
        return getattr(self, self._speed_key)

    def _check_speed_unit(self) -> None:
        """Refuse a column whose name shows another unit than its key does."""
        key = self._speed_key
        column = self._speed_column
        for other_key, unit in _SPEED_UNITS.items():
            if other_key != key and re.search(rf"(^|_)({unit.spellings})(_|$)", column_key(column)):
                raise InputError(f"{key}: the column '{column}' seems to be in another unit; use {other_key}")

    def _read_hours(self, table: Table) -> _Hours:
        unit = _SPEED_UNITS[self._speed_key]
        speed_m_s = table.numbers(self._speed_column, blanks=True, words=("m", "missing", "calm")) * unit.in_m_s
        says_calm = [cell.casefold() == "calm" for cell in table.text(self._speed_column)]
        speed_m_s[says_calm] = 0
        has_speed = (speed_m_s >= 0) & (speed_m_s < _LOWEST_GAP_CODE * unit.in_m_s)

        from_deg = np.full(len(speed_m_s), np.nan)
        for row, cell in enumerate(table.text(self.from_deg)):
            if not table.is_blank(cell) and cell.casefold() not in _NO_DIRECTION:
                from_deg[row] = read_bearing_deg(table, cell, row, self.from_deg)
        return _Hours(speed_m_s, from_deg, has_speed)

    def _in_period(self, table: Table, hours: _Hours, weathers: Sequence[Weather]) -> Bools:
        """Whether each hour is in each weather's period, as [weather, hour]. Weathers of one period get every hour."""
        if len({weather.period for weather in weathers}) <= 1:
            return np.ones((len(weathers), len(hours.speed_m_s)), bool)
        is_day = self._is_day(table, hours.has_speed)
        return np.array([is_day if weather.period == "day" else ~is_day for weather in weathers])

    def _is_day(self, table: Table, has_speed: Bools) -> Bools:
        if not self.time and "time" not in table:
            raise InputError(
                "the weathers differ by day and night, so name the column of "
                f"the hour with time = ...: {listed(table.names, 8)}"
            )
        column = self.time or "time"
        cells = _with_leading_zeros(table.text(column))
        clock_h = np.zeros(len(cells))
        for row in np.flatnonzero(has_speed):  # an hour that is left out need not have a time
            clock_h[row] = _hour_of_day(cells[row], f"line {table.lines[row]}, {column}")
        dawn_h, dusk_h = self.day_hours
        return (clock_h >= dawn_h) & (clock_h < dusk_h)

    def _by_direction(self, hours: _Hours, shares: Floats, direction_count: int) -> Floats:
        """The hours that have a direction, as [weather, direction]. Each is spread over the step of its record."""
        directed = hours.directed
        from_deg = hours.from_deg[directed]
        centres_deg, sector_of_hour = np.unique(from_deg % 360, return_inverse=True)
        step_deg = 1.0
        if len(centres_deg) >= _FEWEST_TELLING_DIRECTIONS:
            if from_deg.max() <= 36:
                raise InputError(f"{self.from_deg}: no direction is over 36; it should be in degrees, not tens of them")
            step_deg = _recording_step_deg(from_deg)
        by_sector = np.array([np.bincount(sector_of_hour, share[directed], len(centres_deg)) for share in shares])
        return by_sector @ sector_shares(centres_deg, step_deg, direction_count)

    def _account(self, hours: _Hours) -> str:
        return (
            f"{self.file.name}: {len(hours.speed_m_s):,} hours, of which {hours.calm.sum():,} calm "
            f"and {hours.variable.sum():,} with no direction were shared out, "
            f"and {(~hours.has_speed).sum():,} with no speed were left out"
        )


def _weather_shares(speed_m_s: Floats, weathers: Sequence[Weather], in_period: Bools) -> Floats:
    """The share of each hour that goes to each weather, as [weather, hour].

    An hour goes to the weather of the nearest speed in its period. Weathers that tie share it by their weights.
    """
    weather_m_s = np.array([weather.wind_m_s for weather in weathers])[:, None]
    weight = np.array([weather.weight for weather in weathers])[:, None]

    gap_m_s = np.abs(np.nan_to_num(speed_m_s) - weather_m_s)
    gap_m_s = np.where(in_period, gap_m_s, np.inf)
    gap_m_s = np.where(weight == 0, gap_m_s + _LAST_RESORT_M_S, gap_m_s)
    is_nearest = gap_m_s <= gap_m_s.min(axis=0) + _TIE_M_S

    claim = np.where(is_nearest, weight + _LEAST_WEIGHT, 0.0)
    return claim / claim.sum(axis=0)


def _recording_step_deg(from_deg: Floats) -> float:
    """The widest usual step on which nearly all the directions lie, or else one degree."""
    for step_deg in _USUAL_STEPS_DEG:
        off_step_deg = np.abs((from_deg + step_deg / 2) % step_deg - step_deg / 2)
        if (off_step_deg < _ROUNDING_DEG).mean() > _SHARE_ON_STEP:
            return step_deg
    return 1.0


def _with_leading_zeros(cells: list[str]) -> list[str]:
    """A spreadsheet saves 0015 as 15. Only the rest of the column tells that from the hour 15."""
    is_hhmm = any(re.fullmatch(r"\d{3,4}", cell) for cell in cells)
    if not is_hhmm:
        return cells
    return [cell.zfill(len("HHMM")) if cell.isdecimal() else cell for cell in cells]


def _hour_of_day(text: str, where: str) -> float:
    """The hours since midnight, from a cell that holds a local time."""
    if re.search(r"(Z|UTC|GMT)$", text):
        raise InputError(f"{where}: '{text}' is in UTC, and day and night need the local time")
    unreadable = f"{where}: should hold a time of day such as 14:00, not '{text}'"
    time = _CLOCK_TIME.search(text) or _BARE_TIME.fullmatch(text)
    if time is None:
        raise InputError(unreadable)
    hour = int(time["hour"])
    minute = int(time["minute"] or 0)
    if hour > 24 or minute > 59:
        raise InputError(unreadable)

    am_or_pm = time.groupdict().get("am_or_pm")
    if am_or_pm in ("A", "a"):
        hour = hour % 12
    elif am_or_pm in ("P", "p"):
        hour = hour % 12 + 12
    return hour % 24 + minute / 60
