"""How often each weather blows from each direction: as listed, from a wind rose, or from hourly records."""

import re
from collections.abc import Sequence
from dataclasses import KW_ONLY
from typing import Annotated, NamedTuple

import numpy as np
from pydantic import Field

from gridign.base.arrays import Bools, Floats
from gridign.base.checked import Fraction, checked, one_of
from gridign.errors import InputError, listed, located
from gridign.io.files import LocalFile
from gridign.io.tables import Table, column_key, read_table
from gridign.physics.weather import Weather

_COMPASS = "n nne ne ene e ese se sse s ssw sw wsw w wnw nw nnw".split()  # noqa: SIM905
_SPEEDS = {  # the factor to m/s, and how a column's name shows the unit
    "wind_m_s": (1.0, r"m_s|ms|mps|m_s_1"),
    "wind_knots": (1852 / 3600, r"knots?|kts?|kn|sknt"),
    "wind_km_h": (1 / 3.6, r"km_hr?|kmh|kph"),
    "wind_mph": (0.44704, r"mph"),
}
_NO_DIRECTION = ("vrb", "var", "variable", "calm", "m", "missing")
_Hour = Annotated[float, Field(strict=True, ge=0, le=24)]


class Winds(NamedTuple):
    directions: Floats
    weights: Floats
    """As [weather, direction]; they add up to 1."""
    account: str
    notes: list[str]


def _spread(centres: Floats, width: float, count: int) -> Floats:
    """The share of each sector that falls to each of `count` even directions, as [sector, direction]."""
    step = 360 / count
    offset = ((np.arange(count) * step - centres[:, None] + 180) % 360 - 180)[..., None] + [-360, 0, 360]
    return (np.minimum(offset + step / 2, width / 2) - np.maximum(offset - step / 2, -width / 2)).clip(min=0).sum(
        axis=-1
    ) / width


def _shared_out(weights: Floats, undirected: Floats) -> Floats:
    """Add calms to each weather in proportion to its other hours, or else to all hours, or else evenly."""
    overall = weights.sum(axis=0) if weights.any() else np.ones(weights.shape[1])
    pattern = np.where(weights.any(axis=1, keepdims=True), weights, overall)
    return weights + undirected[:, None] * pattern / pattern.sum(axis=1, keepdims=True)


def _bearing(table: Table, cell: str, row: int, column: str) -> float:
    if cell.casefold() in _COMPASS:
        return 22.5 * _COMPASS.index(cell.casefold())
    return table.number(cell.removesuffix("°"), row, column)


@checked
class Observations:
    """Hourly records. Each key names a column."""

    file: LocalFile
    _: KW_ONLY
    from_deg: str
    wind_m_s: str | None = None
    wind_knots: str | None = None
    wind_km_h: str | None = None
    wind_mph: str | None = None
    time: str | None = None
    day_hours: tuple[_Hour, _Hour] = (6.0, 18.0)

    def __post_init__(self) -> None:
        key = one_of(self, *_SPEEDS)
        for other, (_, pattern) in _SPEEDS.items():
            if other != key and re.search(rf"(^|_)({pattern})(_|$)", column_key(getattr(self, key))):
                raise InputError(f"{key}: the column '{getattr(self, key)}' seems to be in another unit; use {other}")
        if not self.day_hours[0] < self.day_hours[1]:
            raise InputError("day_hours should be the first hour of the day and then of the night, such as [6, 18]")

    def winds(self, weathers: Sequence[Weather], count: int) -> tuple[Floats, str, list[str]]:
        key = one_of(self, *_SPEEDS)
        table = read_table(self.file, [self.from_deg, getattr(self, key)])
        speed = table.numbers(getattr(self, key), blanks=True, words=("m", "missing", "calm")) * _SPEEDS[key][0]
        speed[[cell.casefold() == "calm" for cell in table.text(getattr(self, key))]] = 0
        bearing = np.array(
            [
                np.nan
                if table.is_blank(cell) or cell.casefold() in _NO_DIRECTION
                else _bearing(table, cell, row, self.from_deg)
                for row, cell in enumerate(table.text(self.from_deg))
            ]
        )
        known = (speed >= 0) & (speed < 99 * _SPEEDS[key][0])  # 99, 999.9 and -9900 are codes for a gap
        calm, directed = known & (speed == 0), known & (speed > 0) & (bearing >= 0) & (bearing <= 360)
        if not directed.any():
            raise InputError("has no hour with both a wind speed and a direction")
        shares = self._shares(table, weathers, speed, known)
        values, index = np.unique(bearing[directed] % 360, return_inverse=True)
        if len(values) > 3 and bearing[directed].max() <= 36:
            raise InputError(f"{self.from_deg}: no direction is over 36; it should be in degrees, not tens of them")
        off = {step: np.abs((bearing[directed] + step / 2) % step - step / 2) for step in (45, 30, 22.5, 10, 5)}
        step = next((step for step in off if len(values) > 3 and (off[step] < 0.51).mean() > 0.98), 1)
        by_value = np.array([np.bincount(index, row[directed], len(values)) for row in shares])
        weights = _shared_out(by_value @ _spread(values, step, count), shares[:, known & ~directed].sum(axis=1))
        account = (
            f"{self.file.name}: {len(speed):,} hours, of which {calm.sum():,} "
            f"calm and {(known & ~calm & ~directed).sum():,} "
            f"with no direction were shared out, and {(~known).sum():,} with no speed were left out"
        )
        notes = [account] * bool((~(calm | directed)).mean() > 0.1)
        notes += [
            f"no hour falls to weather '{w.label}'" for w, row in zip(weathers, weights, strict=True) if not row.any()
        ]
        return weights, account, notes

    def _shares(self, table: Table, weathers: Sequence[Weather], speed: Floats, known: Bools) -> Floats:
        """As [weather, hour]: by period, then by the nearest speed. Weathers that tie share by their weights."""
        gap = np.abs(np.nan_to_num(speed) - np.array([[weather.wind_m_s] for weather in weathers]))
        if len({weather.period for weather in weathers}) > 1:
            by_day = self._by_day(table, known)
            gap[np.array([by_day != (weather.period == "day") for weather in weathers])] = np.inf
        weight = np.array([[weather.weight] for weather in weathers])
        gap[weight[:, 0] == 0] = 1e9 + gap[weight[:, 0] == 0]
        nearest = (gap <= gap.min(axis=0) + 1e-9) * (weight + 1e-300)
        return nearest / nearest.sum(axis=0)

    def _by_day(self, table: Table, known: Bools) -> Bools:
        column = self.time or ("time" if "time" in table else None)
        if column is None:
            raise InputError(
                "the weathers differ by day and night, so name the column of "
                f"the hour with time = ...: {listed(table.names, 8)}"
            )
        hours = np.zeros(len(known))
        for row in np.flatnonzero(known):
            hours[row] = _hour(table.rows[row][table.index(column)], f"line {table.lines[row]}, {column}")
        return (hours >= self.day_hours[0]) & (hours < self.day_hours[1])


def _hour(text: str, where: str) -> float:
    if re.search(r"(Z|UTC|GMT)$", text):
        raise InputError(f"{where}: '{text}' is in UTC, and day and night need the local time")
    found = re.search(r"(?:^|[\sT])(\d\d?):(\d\d)(?::[\d.]+)?\s*([AaPp](?=\.?[Mm]))?", text) or re.fullmatch(
        r"(\d\d?)(\d\d)?()", text
    )
    if not found or int(found[1]) > 24 or int(found[2] or 0) > 59:
        raise InputError(f"{where}: should hold a time of day such as 14:00, not '{text}'")
    hour = int(found[1]) % 12 + 12 * (found[3] in "Pp") if found[3] else int(found[1]) % 24
    return hour + int(found[2] or 0) / 60


@checked
class WindRose:
    """A table with a row for each sector, in `from_deg`, and a column for each weather."""

    file: LocalFile
    _: KW_ONLY
    day_share: Fraction | None = None
    """The share of the year that is day, where the day and night figures each add up to a whole."""

    def winds(self, weathers: Sequence[Weather], count: int) -> tuple[Floats, str, list[str]]:
        table = read_table(self.file, ["from_deg"])
        labels, notes = [cell.casefold() for cell in table.text("from_deg")], []
        periods = [cell.casefold() for cell in table.text("period")] if "period" in table else None
        calm, total = (
            np.array([label in ("calm", "calms") for label in labels]),
            np.array([label in ("total", "all", "sum") for label in labels]),
        )
        bearing = np.array(
            [
                0 if calm[row] or total[row] else _bearing(table, label, row, "from_deg") % 360
                for row, label in enumerate(labels)
            ]
        )
        weights, calms, used = (
            np.zeros((len(weathers), count)),
            np.zeros(len(weathers)),
            np.zeros((len(labels), len(table.names)), int),
        )
        for i, weather in enumerate(weathers):
            column = weather.label if weather.label in table or periods is None else weather.kind
            rows = ~total & (np.array(periods) == weather.period if periods else True)
            values = np.nan_to_num(table.numbers(column, blanks=True))
            if (values < 0).any():
                raise InputError(f"line {table.lines[values.argmin()]}, {column}: should not be negative")
            centres = np.sort(bearing[rows & ~calm])
            if not len(centres) or np.ptp(np.diff(centres, append=centres[0] + 360)) > 1.01:
                raise InputError(
                    "from_deg should go round the compass in even sectors, once "
                    f"for weather '{weather.label}' ({weather.period})"
                )
            weights[i] = values[rows & ~calm] @ _spread(bearing[rows & ~calm], 360 / len(centres), count)
            calms[i] = values[rows & calm].sum()
            used[rows, table.index(column)] += 1
        self._check_use(table, used, total)
        if not weights.any():
            raise InputError("has no figures")
        if (
            calm.any()
            and not calms.any()
            and any(any(map(str.strip, table.rows[row][2:])) for row in np.flatnonzero(calm))
        ):
            notes.append(f"{self.file.name}: its calms are in no weather's column, so they were left out")
        return (
            self._by_period(_shared_out(weights, calms), weathers),
            f"{self.file.name}: a wind rose of {len(centres)} sectors",
            notes,
        )

    def _check_use(self, table: Table, used: Floats, total: Bools) -> None:
        """Every figure must count exactly once, or the weights would be silently wrong."""
        for column, (name, key) in enumerate(zip(table.names, table.keys, strict=True)):
            if key not in (
                "from_deg",
                "period",
                "total",
                "all",
                "sum",
                "sector",
                "notes",
                "note",
                "remarks",
                "comment",
                "",
            ):
                figures = np.flatnonzero(
                    (np.nan_to_num(table.numbers(name, blanks=True)) > 0) & ~total & (used[:, column] != 1)
                )
                if len(figures):
                    raise InputError(
                        f"line {table.lines[figures[0]]}, {name}: should belong to "
                        "exactly one weather, by name or by class and period"
                    )

    def _by_period(self, weights: Floats, weathers: Sequence[Weather]) -> Floats:
        if self.day_share is not None:
            for period, share in (("day", self.day_share), ("night", 1 - self.day_share)):
                rows = np.array([weather.period == period for weather in weathers])
                if share and not weights[rows].sum():
                    raise InputError(f"day_share needs figures by {period}")
                weights[rows] *= share / (weights[rows].sum() or 1)
        return weights


@checked
class Screening:
    """The `[screening]` table."""

    _: KW_ONLY
    directions: Annotated[int, Field(strict=True, ge=1, le=3600)] = 36
    observations: Observations | None = None
    rose: WindRose | None = None

    def __post_init__(self) -> None:
        if self.observations and self.rose:
            raise InputError("give only one of observations and rose")

    def winds(self, weathers: Sequence[Weather]) -> Winds:
        even, record = np.arange(self.directions) * 360 / self.directions, self.observations or self.rose
        fixed = [weather for weather in weathers if weather.from_deg is not None]
        if record:
            with located(record.file):
                directions, (weights, account, notes) = even, record.winds(weathers, self.directions)
            notes += [f"{record.file.name} gives the directions, so from_deg is not used in the screening"] * bool(
                fixed
            )
        else:
            listed_deg = [(weather.from_deg or 0) % 360 for weather in fixed]
            directions, account, notes = (
                np.union1d(listed_deg, even if len(fixed) < len(weathers) else []),
                "the weathers as listed",
                [],
            )
            blows = [np.isin(directions, even if w.from_deg is None else w.from_deg % 360) for w in weathers]
            weights = np.array([weather.weight * row / row.sum() for weather, row in zip(weathers, blows, strict=True)])
        if not weights.sum():
            raise InputError("the weathers' weights are all zero")
        return Winds(directions, weights / weights.sum(), account, notes)
