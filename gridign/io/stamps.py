"""The date and time of each row of a record, however they are written, and the zone that the file says they are in."""

import datetime
import re
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Floats
from gridign.errors import InputError
from gridign.io.cells import column_key
from gridign.io.guesses import note_guess
from gridign.io.stations import station_of
from gridign.io.tables import Table

_TIME_COLUMN = re.compile(
    r"(date_?time|time(_?stamp)?|valid(_time)?|ob_(end_)?time|mess_datum|uhrzeit|hour|hh)(_(utc|gmt|lst|local|hh_?mm).*)?"
)
_DATE_COLUMN = re.compile(r"(date|datum|yyyymmdd)(_(utc|gmt|lst|local|yy|mm|dd).*)?")
_PARTS_OF_A_STAMP = (("year", "yy", "yyyy"), ("month", "mm", "mo"), ("day", "dd", "dy"), ("hour", "hh", "hr"))
_MINUTE_COLUMNS = (["minute"], ["mm"], ["mn"])
_USUALLY_UTC = ("mess_datum", "ob_end_time", "ob_time", "valid_time")
"""The columns of DWD, of the Met Office's MIDAS and of ERA5, whose files do not say so."""
_FIRST_COLUMNS_OF_NDBC = ["#YY", "MM", "DD", "hh"]

_OFFSET = r"(?P<sign>[+-])(?P<hours>\d\d?)(?::?(?P<minutes>\d\d))?"
_NAMED_ZONE = re.compile(rf"(?<![A-Za-z])(?:UTC|GMT|UT)(?![A-Za-z])(?: ?{_OFFSET})?", re.IGNORECASE)
_ZONE_COLUMN = re.compile(r"time_?zone|tz")
_ZONE_OF_ALL_TIMES = re.compile(r"(?i)\b(time ?zone|time(stamp)?s?|dates)\b.*(\b(are|is|in) |[:=,] ?)(UTC|GMT).*")
_NOT_UTC = re.compile(r"(?i)(?<![a-z])(local|not|LST|BST|summer|daylight)(?![a-z])")
_ZONE_AFTER_TIME = re.compile(rf"\s*(?:Z|UTC|GMT)?\s*(?:{_OFFSET})?")
_COMPACT_STAMP = re.compile(r"(?P<date>\d{8})[T:_ ]?(?P<hour>\d\d)(?::?(?P<minute>\d\d)(?::?\d\d)?)?(?P<rest>\D.*)?")
"""Such as 2018091500, 20180101:0000 or 20200301T140000Z."""
_CLOCK_TIME = re.compile(
    r"(?:(?P<date>.*?)[\sT])??(?P<hour>\d\d?)(?:[:h](?P<minute>\d\d)(?::[\d.]+)?|(?=\s*[AaPp]\.?[Mm]\b))"
    r"(?:\s*(?P<am_or_pm>[AaPp])\.?[Mm]\.?)?(?P<rest>.*)"
)
"""Such as 14:00, 14h00, 2 pm or 2020-03-01T14:00:00."""
_BARE_TIME = re.compile(r"(?:(?P<date>\S+[-/.]\d+)[\sT])?(?P<hour>\d\d?)(?P<minute>\d\d)?(?P<rest>\s*(?:Z|UTC|GMT))?")
"""Such as 14, 1400 or 2020-03-01 14."""

_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)|(\d{4})(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4}|\d\d)")
_WITH_NAME_OF_MONTH = ("%d %b %Y", "%d %B %Y", "%d %b %y", "%b %d %Y", "%B %d %Y")
_CENTURY = 2000
"""For a year of two digits. The sun is the same in any."""


class Stamps(NamedTuple):
    """When each row was recorded, as it is written."""

    column: str
    time_h: Floats
    """Since midnight, from 0 to 24."""
    dates: np.ndarray | None
    """As datetime64; None unless every row has one."""
    dates_are_doubtful: bool
    """Whether nothing tells the day from the month, as in 01/02/2020."""
    utc_offset_h: Floats | None
    """How far each is ahead of UTC, if the file says."""
    usually_utc: bool
    """Whether the columns are those of a service that records in UTC."""

    @property
    def moments(self) -> np.ndarray | None:
        """The date and the time together, as datetime64."""
        return None if self.dates is None else self.dates + as_timedelta(self.time_h)


class _Stamp(NamedTuple):
    date: str
    time_h: float
    utc_offset_h: float | None


def as_timedelta(hours: Floats | float) -> np.ndarray:
    """To the nearest minute."""
    return np.asarray(np.round(hours * 60)).astype("timedelta64[m]")


def read_stamps(table: Table, rows: Sequence[int], time: str | None, date: str | None) -> Stamps | None:
    """The stamps of some rows, from the columns named or else from those with usual names. None if there are none."""
    date = date or _column_like(_DATE_COLUMN, table)
    if time is None and "time" in table:
        time = "time"
    time = time or _column_like(_TIME_COLUMN, table) or date
    parts = _columns_of_parts(table)
    if parts and (time is None or table.index(time) in parts):
        time = table.names[parts[3]]
        cells = _joined_parts(table, parts)
    elif time is None:
        return None
    else:
        cells = _with_midnights(_with_leading_zeros(table.text(time)))

    stamps = [_read_stamp(cells[row], f"line {table.lines[row]}, {time}") for row in rows]
    date_texts = [stamp.date for stamp in stamps]
    dated_by = time
    if date is not None and not any(date_texts):
        date_cells = table.text(date)
        date_texts = [date_cells[row] for row in rows]
        dated_by = date
    day_first = _is_day_first(date_texts, " ".join(table.said_of(dated_by)))
    return Stamps(
        column=time,
        time_h=np.array([stamp.time_h for stamp in stamps]),
        dates=_read_dates(date_texts, day_first is not False),
        dates_are_doubtful=day_first is None,
        utc_offset_h=_stated_offsets_h(stamps, table, time, dated_by),
        usually_utc=column_key(time) in _USUALLY_UTC or table.names[:4] == _FIRST_COLUMNS_OF_NDBC,
    )


def _column_like(pattern: re.Pattern[str], table: Table) -> str | None:
    for name in table.names:
        if any(pattern.fullmatch(column_key(each)) for each in (name, table.second_names.get(name, ""))):
            return name
    return None


def _columns_of_parts(table: Table) -> list[int]:
    """Where the year, month, day, hour and perhaps the minute are, if they stand side by side in that order."""
    for first in range(len(table.keys) - len(_PARTS_OF_A_STAMP) + 1):
        if all(key in names for key, names in zip(table.keys[first:], _PARTS_OF_A_STAMP, strict=False)):
            end = first + len(_PARTS_OF_A_STAMP)
            if table.keys[end : end + 1] in _MINUTE_COLUMNS:
                end += 1
            return list(range(first, end))
    return []


def _joined_parts(table: Table, columns: list[int]) -> list[str]:
    years, months, days, hours, *minutes = ([row[column] for row in table.rows] for column in columns)
    times = _with_leading_zeros(hours)
    if minutes:
        times = [f"{hour}:{minute:0>2}" for hour, minute in zip(hours, minutes[0], strict=True)]
    years = [str(_CENTURY + int(year)) if re.fullmatch(r"\d\d?", year) else year for year in years]
    return [f"{year}-{month}-{day} {time}" for year, month, day, time in zip(years, months, days, times, strict=True)]


def _with_leading_zeros(cells: list[str]) -> list[str]:
    """A spreadsheet saves 0015 as 15. Only the rest of the column tells that from the hour 15."""
    is_hhmm = any(re.fullmatch(r"\d{3,4}", cell) for cell in cells)
    if not is_hhmm:
        return cells
    return [cell.zfill(len("HHMM")) if cell.isdecimal() else cell for cell in cells]


def _with_midnights(cells: list[str]) -> list[str]:
    """Among dates with times, a spreadsheet gives midnight as the date alone."""
    if not any(":" in cell for cell in cells):
        return cells
    return [f"{cell} 00:00" if _YEAR_FIRST.fullmatch(cell) or _YEAR_LAST.fullmatch(cell) else cell for cell in cells]


def _read_stamp(text: str, where: str) -> _Stamp:
    unreadable = f"{where}: should hold a time of day such as 14:00, not '{text}'"
    found = _COMPACT_STAMP.fullmatch(text) or _CLOCK_TIME.fullmatch(text) or _BARE_TIME.fullmatch(text)
    if found is None:
        raise InputError(unreadable)
    hour = int(found["hour"])
    minute = int(found["minute"] or 0)
    if hour > 24 or minute > 59:
        raise InputError(unreadable)

    am_or_pm = found.groupdict().get("am_or_pm")
    if am_or_pm in ("A", "a"):
        hour = hour % 12
    elif am_or_pm in ("P", "p"):
        hour = hour % 12 + 12

    rest = (found["rest"] or "").strip()
    zone = (_ZONE_AFTER_TIME.fullmatch(rest) or _NAMED_ZONE.search(rest)) if rest else None
    return _Stamp(date=found["date"] or "", time_h=hour + minute / 60, utc_offset_h=_offset_h(zone) if zone else None)


def _offset_h(zone: re.Match[str]) -> float:
    offset_h = int(zone["hours"] or 0) + int(zone["minutes"] or 0) / 60
    return -offset_h if zone["sign"] == "-" else offset_h


def _stated_offsets_h(stamps: list[_Stamp], table: Table, time: str, date: str) -> Floats | None:
    """By each stamp, as in 14:00Z, or else for them all."""
    offsets_h = [stamp.utc_offset_h for stamp in stamps]
    if None not in offsets_h:
        return np.array(offsets_h)
    if any(offset_h is not None for offset_h in offsets_h):
        raise InputError("some of its times give their offset from UTC and some do not: write them all alike")
    said_of_time = " ".join(table.said_of(time))
    zone = _NAMED_ZONE.search(said_of_time)
    is_known_as_local = _NOT_UTC.search(said_of_time) or station_of(table).utc_offset_h is not None
    if zone is None and not is_known_as_local:
        zone = _NAMED_ZONE.search(" ".join(table.said_of(date))) or _zone_of_table(table)
    return np.full(len(stamps), _offset_h(zone)) if zone else None


def _zone_of_table(table: Table) -> re.Match[str] | None:
    """From a column that gives the same zone in every row, or from a note such as "All times are UTC"."""
    statements = [found[0] for note in table.notes if (found := _ZONE_OF_ALL_TIMES.search(note))]
    column = _column_like(_ZONE_COLUMN, table)
    if column is not None and len(set(table.text(column))) == 1:
        statements.insert(0, f"{column}: {table.text(column)[0]}")
    for statement in statements:
        zone = _NAMED_ZONE.search(statement)
        if zone and not _NOT_UTC.search(statement):
            note_guess(f"its time zone was taken from '{statement:.80}'; times_in overrules that", table.file_name)
            return zone
    return None


def _is_day_first(dates: list[str], said_of_column: str) -> bool | None:
    """Of dates that end with the year. None if nothing tells."""
    year_last = [found for date in set(dates) if (found := _YEAR_LAST.match(date))]
    if not year_last or any(int(date[1]) > 12 for date in year_last):
        return True
    if any(int(date[2]) > 12 for date in year_last) or re.search(r"(?i)mm\Wdd", said_of_column):
        return False
    if re.search(r"(?i)dd\Wmm", said_of_column) or "." in year_last[0][0]:
        return True
    return None


def _read_dates(texts: list[str], day_first: bool) -> np.ndarray | None:
    read = cache(_read_date)
    dates = [read(text, day_first) for text in texts]
    return None if None in dates else np.array(dates, "datetime64[D]")


def _read_date(text: str, day_first: bool) -> datetime.date | None:
    if found := _YEAR_FIRST.match(text):
        year, month, day = (int(part) for part in found.groups() if part)
    elif found := _YEAR_LAST.match(text):
        day, month, year = map(int, found.groups())
        if not day_first:
            day, month = month, day
        if year < 100:
            year += _CENTURY
    else:
        return _read_date_in_words(text)
    with suppress(ValueError):
        return datetime.date(year, month, day)
    return None


def _read_date_in_words(text: str) -> datetime.date | None:
    words = " ".join(re.findall(r"\w+", text))
    for form in _WITH_NAME_OF_MONTH:
        with suppress(ValueError):
            return datetime.datetime.strptime(words, form).date()
    return None
