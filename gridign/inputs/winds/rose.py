"""A wind rose, read into a study's weathers and directions."""

import re
from collections.abc import Sequence
from dataclasses import KW_ONLY
from itertools import compress
from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Bools, Floats, Ints
from gridign.base.checked import PERIODS, Fraction, checked
from gridign.errors import Caution, InputError
from gridign.inputs.winds.sectors import WindTally, read_bearing_deg, sector_shares, with_undirected
from gridign.io.objects import TableOrFile
from gridign.io.tables import Table, read_table
from gridign.physics.weather import Weather

_CALM_LABELS = ("calm", "calms")
_TOTAL_LABELS = ("total", "all", "sum")
_LABEL_COLUMNS = ("from_deg", "period", "sector")
_OTHER_COLUMNS = (*_LABEL_COLUMNS, *_TOTAL_LABELS, "notes", "note", "remarks", "comment", "")
"""Columns that belong to no weather."""
_UNEVENNESS_DEG = 1.01
"""Even sectors whose centres are written to the nearest degree differ in width by up to a degree."""


class _Rows(NamedTuple):
    """What each row of a wind rose is: a sector, the calms, or a total of other rows."""

    from_deg: Floats
    """The centre of a sector; 0 for the other rows."""
    is_calm: Bools
    is_total: Bools
    periods: list[str] | None
    """None if the rose has no `period` column."""

    def of_period(self, period: str) -> Bools:
        """The sectors and calms that count for a weather of this period."""
        if self.periods is None:
            return ~self.is_total
        return ~self.is_total & (np.array(self.periods) == period)


@checked
class WindRose:
    """A table with a row for each sector, in `from_deg`, and a column for each weather.

    Parameters
    ----------
    file
        The table, as a file or a DataFrame. Its column `from_deg` holds degrees clockwise from true north, compass
        points or "calm". A weather's column has its name or, where there is a `period` column, its class, such as D5.
        A calm weather needs none, and then takes the calms of its period from the other columns.
        The figures may be in any one unit, and an empty cell is zero.
    day_share
        The share of the year that is day, from 0 to 1. Give it if the day and night figures each add up to a whole.
        By default the figures count as they stand.
    sheet
        The sheet to read, of a workbook. By default the first that has a `from_deg` column.
    """

    file: TableOrFile
    _: KW_ONLY
    day_share: Fraction | None = None
    sheet: str | None = None

    def winds(self, weathers: Sequence[Weather], count: int) -> WindTally:
        """The figures of each weather, in each of `count` even directions."""
        table = read_table(self.file, ["from_deg"], self.sheet)
        _check_all_or_none_in_per_cent(table)
        rows = _read_rows(table)
        weights = np.zeros((len(weathers), count))
        calms = np.zeros(len(weathers))
        times_used = np.zeros((len(table.rows), len(table.names)), int)

        takes_calms = np.array([weather.is_calm and _column_of(weather, table) not in table for weather in weathers])

        for index, weather in enumerate(weathers):
            if takes_calms[index]:
                continue
            column = _column_of(weather, table)
            figures = _read_figures(table, column)
            own_rows = rows.of_period(weather.period)
            sectors = own_rows & ~rows.is_calm
            centres_deg = rows.from_deg[sectors]
            _check_even(centres_deg, weather)
            weights[index] = figures[sectors] @ sector_shares(centres_deg, 360 / len(centres_deg), count)
            calms[index] = figures[own_rows & rows.is_calm].sum()
            times_used[own_rows, table.index(column)] += 1

        _check_each_figure_counts_once(table, times_used, rows.is_total)
        if not weights.any():
            raise InputError("has no figures")

        cautions = []
        if _has_calms_left_out(table, rows, weathers, calms):
            left_out = Caution("calms-left-out", "its calms are in no weather's column, so they were left out")
            cautions.append(left_out.about(self.file.name))
        calms = _handed_to_calm_weathers(calms, weathers, takes_calms)
        weights = with_undirected(weights, calms)
        for weather in compress(weathers, takes_calms & (calms == 0)):
            text = f"{self.file.name} has no column for weather '{weather.label}', and no calms by {weather.period}"
            cautions.append(Caution("weather-without-hours", text))
        if self.day_share is not None:
            weights = _scaled_to_day_share(weights, weathers, self.day_share)
        return WindTally(weights, f"{self.file.name}: a wind rose of {len(centres_deg)} sectors", cautions)


def _read_rows(table: Table) -> _Rows:
    labels = [cell.casefold() for cell in table.text("from_deg")]
    periods = None
    if "period" in table:
        periods = [cell.casefold() for cell in table.text("period")]
    from_deg = np.zeros(len(labels))
    for row, label in enumerate(labels):
        if label not in _CALM_LABELS + _TOTAL_LABELS:
            from_deg[row] = read_bearing_deg(table, label, row, "from_deg") % 360
    return _Rows(
        from_deg=from_deg,
        is_calm=np.array([label in _CALM_LABELS for label in labels]),
        is_total=np.array([label in _TOTAL_LABELS for label in labels]),
        periods=periods,
    )


def _handed_to_calm_weathers(calms: Floats, weathers: Sequence[Weather], takes_calms: Bools) -> Floats:
    """A calm weather with no column takes the calms from the columns of its period. Several share them by weight."""
    handed = calms.copy()
    for period in PERIODS:
        in_period = np.array([weather.period == period for weather in weathers])
        claims = np.where(in_period & takes_calms, [weather.weight for weather in weathers], 0.0)
        if claims.any():
            handed[in_period] = calms[in_period].sum() * claims[in_period] / claims.sum()
    return handed


def _column_of(weather: Weather, table: Table) -> str:
    """By the weather's name. With a `period` column its class will do, since day and night are then told apart."""
    if "period" in table and weather.label not in table:
        return weather.kind
    return weather.label


def _read_figures(table: Table, column: str) -> Floats:
    figures = np.nan_to_num(table.numbers(column, blanks=True, percent=True))
    if (figures < 0).any():
        raise InputError(f"line {table.lines[figures.argmin()]}, {column}: should not be negative")
    return figures


def _check_all_or_none_in_per_cent(table: Table) -> None:
    """Beside 10%, a bare 5 could be 5 % or 500 %."""
    columns = [index for index, key in enumerate(table.keys) if key not in _OTHER_COLUMNS]
    figures = [row[index] for row in table.rows for index in columns if re.search("[1-9]", row[index])]
    bare = [figure for figure in figures if not figure.endswith("%")]
    if 0 < len(bare) < len(figures):
        raise InputError(f"some figures have a % sign and some, such as '{bare[0]}', do not: write them all alike")


def _check_even(centres_deg: Floats, weather: Weather) -> None:
    """A sector's width is known only from the number of sectors, so none may be missing or repeated."""
    if len(centres_deg):
        widths_deg = np.diff(np.sort(centres_deg), append=centres_deg.min() + 360)
        if np.ptp(widths_deg) <= _UNEVENNESS_DEG:
            return
    raise InputError(
        f"from_deg should go round the compass in even sectors, once for weather '{weather.label}' ({weather.period})"
    )


def _check_each_figure_counts_once(table: Table, times_used: Ints, is_total: Bools) -> None:
    """A figure that no weather takes, or that two take, would make the weights silently wrong."""
    for column, (name, key) in enumerate(zip(table.names, table.keys, strict=True)):
        if key in _OTHER_COLUMNS:
            continue
        has_figure = np.nan_to_num(table.numbers(name, blanks=True, percent=True)) > 0
        miscounted = has_figure & ~is_total & (times_used[:, column] != 1)
        if miscounted.any():
            line = table.lines[miscounted.argmax()]
            raise InputError(
                f"line {line}, {name}: should belong to exactly one weather, by name or by class and period"
            )


def _has_calms_left_out(table: Table, rows: _Rows, weathers: Sequence[Weather], calms: Floats) -> bool:
    """Whether a row of calms holds a figure, and yet the weathers that it is for have no calms."""
    periods = {weather.period for weather in weathers}
    for row in np.flatnonzero(rows.is_calm):
        period = rows.periods[row] if rows.periods else None
        is_for_weather = [weather.period == period or period not in periods for weather in weathers]
        if _holds_figure(table, int(row)) and not calms[is_for_weather].any():
            return True
    return False


def _holds_figure(table: Table, row: int) -> bool:
    """Whether a row has a number other than zero beside its labels, even within a note."""
    cells = [cell for key, cell in zip(table.keys, table.rows[row], strict=True) if key not in _LABEL_COLUMNS]
    return any(re.search("[1-9]", cell) for cell in cells)


def _scaled_to_day_share(weights: Floats, weathers: Sequence[Weather], day_share: float) -> Floats:
    """Scale the weathers of each period so that they add up to that period's share of the year."""
    scaled = weights.copy()
    for period, share in (("day", day_share), ("night", 1 - day_share)):
        in_period = np.array([weather.period == period for weather in weathers])
        total = weights[in_period].sum()
        if total > 0:
            scaled[in_period] *= share / total
        elif share > 0:
            raise InputError(f"day_share needs figures by {period}")
    return scaled
