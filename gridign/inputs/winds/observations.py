"""Hourly records of the wind, as a study describes them."""

from collections.abc import Sequence
from dataclasses import KW_ONLY
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field

from gridign.base.checked import Positive, checked, keys_set, one_of, together
from gridign.base.plane import Plane
from gridign.errors import InputError
from gridign.inputs.winds.hours import Hours, tally
from gridign.inputs.winds.record_sky import CEILING_UNITS_M, COVER_UNITS
from gridign.inputs.winds.record_wind import SPEED_UNITS, check_name_fits_key, on_the_climate
from gridign.inputs.winds.sectors import WindTally
from gridign.io.guesses import guesses_about
from gridign.io.objects import TableOrFile
from gridign.io.stations import is_epw
from gridign.physics.weather import Weather

if TYPE_CHECKING:
    _DayHours = Sequence[float]
else:
    _Hour = Annotated[float, Field(strict=True, ge=0, le=24)]
    _DayHours = tuple[_Hour, _Hour]


@checked
class Observations:
    """Hourly records of the wind.

    Each hour goes to its period, then to the weather of the nearest Pasquill class if the record has cloud cover, and
    then to that of the nearest speed.

    Parameters
    ----------
    file
        A table with a row for each report: a text file, a workbook or a DataFrame. An EPW file needs no other key.
    from_deg
        The column of where the wind comes from: degrees clockwise from true north, or compass points.
    wind_m_s, wind_knots, wind_km_h, wind_mph
        The column of the wind speed at 10 m. Give exactly one, by the column's unit.
    u_m_s, v_m_s
        In place of a direction and a speed: the columns of the wind towards the east and towards the north.
    speed_scale
        Multiplies the speeds, such as 0.1 for tenths. By default the unit is as the file states it, or else the key's.
    direction_scale
        Multiplies the directions, such as 10 for tens of degrees. By default as the file states, or else 1.
    time
        The column of the time, with or without the date. By default one with a usual name, such as "time".
    date
        The column of the date, if `time` has none. By default one with a usual name, such as "date".
    times_in
        Whether the times are "utc" or "local". By default as the file states, or else local.
    utc_offset_h
        How far local time is ahead of UTC, such as -5 in New York.
    day_hours
        The hours of the local clock at which the day and the night begin, by default (6, 18); or "sun", for sunrise
        and sunset. The sun also decides by default if the times are in UTC and there is no `utc_offset_h`.
    lon, lat
        The station's place, in degrees, for the sun's height. By default as the file states, or else the site's.
    cloud_tenths, cloud_oktas, cloud_percent, cloud_fraction
        The column of the total cloud cover, by its unit. By default that of a TMY3, EPW, KNMI or DWD file.
    ceiling_m, ceiling_ft
        The column of the cloud's ceiling, by its unit. By default that of a TMY3 or EPW file, or else 1,000 m.
    by_class
        False sorts the hours by period and speed alone, although the record has cloud cover.
    sheet
        The sheet to read, of a workbook. By default the first that has the columns.
    """

    file: TableOrFile
    _: KW_ONLY
    from_deg: str | None = None
    wind_m_s: str | None = None
    wind_knots: str | None = None
    wind_km_h: str | None = None
    wind_mph: str | None = None
    u_m_s: str | None = None
    v_m_s: str | None = None
    speed_scale: Positive | None = None
    direction_scale: Positive | None = None
    time: str | None = None
    date: str | None = None
    times_in: Literal["utc", "local"] | None = None
    utc_offset_h: Annotated[float, Field(strict=True, ge=-12, le=14)] | None = None
    day_hours: _DayHours | Literal["sun"] = (6.0, 18.0)
    lon: Annotated[float, Field(strict=True, ge=-180, le=180)] | None = None
    lat: Annotated[float, Field(strict=True, ge=-90, le=90)] | None = None
    cloud_tenths: str | None = None
    cloud_oktas: str | None = None
    cloud_percent: str | None = None
    cloud_fraction: str | None = None
    ceiling_m: str | None = None
    ceiling_ft: str | None = None
    by_class: Annotated[bool, Field(strict=True)] = True
    sheet: str | None = None

    def __post_init__(self) -> None:
        self._check_wind_columns()
        together(self, "lon", "lat")
        for rivals in (COVER_UNITS, CEILING_UNITS_M):
            if keys_set(self, *rivals):
                one_of(self, *rivals)
        if not isinstance(self.day_hours, str) and not self.day_hours[0] < self.day_hours[1]:
            raise InputError("day_hours should be the first hour of the day and then of the night, such as [6, 18]")

    def _check_wind_columns(self) -> None:
        polar_keys = keys_set(self, "from_deg", *SPEED_UNITS, "direction_scale")
        if together(self, "u_m_s", "v_m_s"):
            if polar_keys:
                raise InputError(f"give either u_m_s and v_m_s, or {polar_keys[0]}")
        elif polar_keys or not is_epw(self.file):
            if self.from_deg is None:
                raise InputError("give from_deg and a speed such as wind_m_s, or else u_m_s and v_m_s")
            speed_key = one_of(self, *SPEED_UNITS)
            if self.speed_scale is None:
                check_name_fits_key(getattr(self, speed_key), speed_key)

    def hours(self, weathers: Sequence[Weather], plane: Plane | None = None) -> Hours:
        """The record's hours, with their periods and their classes as far as these weathers differ in those.

        `plane` is the site's, for the sun's height.
        """
        from gridign.inputs.winds.record import Record  # slow to import, for its many patterns of dates and times

        by_period = len({weather.period for weather in weathers}) > 1
        by_class = self.by_class and len({weather.stability for weather in weathers}) > 1
        with guesses_about(self.file):
            return Record(self, plane).hours(by_period, by_class)

    def winds(self, weathers: Sequence[Weather], count: int, plane: Plane | None = None) -> WindTally:
        """The hours that fall to each weather, in each of `count` even directions. `plane` is as for `hours`."""
        hours = self.hours(weathers, plane)
        on_climate = [caution.about(self.file.name) for caution in on_the_climate(hours)]
        found = tally(hours, weathers, count, self.file.name)
        return found._replace(cautions=on_climate + found.cautions)
