"""Clouds in a table: an ellipse for each time, or a footprint for each release and weather."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely

from gridign.base.arrays import Floats
from gridign.clouds.conditions import Conditions
from gridign.errors import InputError
from gridign.io.cells import is_gap
from gridign.io.files import stamp
from gridign.io.guesses import cached_with_guesses, note_guess
from gridign.io.in_memory import InMemory
from gridign.io.reader import name_key
from gridign.io.tables import Table, read_table

_ELLIPSE_COLUMNS = ("back_m", "front_m", "half_width_m")
_TIMING_COLUMNS = ("duration_s", "speed_m_s")
_CHOOSING_COLUMNS = ("release", "weather")
_LARGEST_M = 1e7
_FOOTPRINT_CORNERS = 360


class Ellipse(NamedTuple):
    """A footprint on the wind's axis, as one row gives it."""

    back_m: float
    front_m: float
    half_width_m: float

    @property
    def is_empty(self) -> bool:
        return self.back_m == self.front_m or self.half_width_m == 0

    def polygon(self) -> shapely.Polygon:
        back_m, front_m, half_width_m = self
        if not (-_LARGEST_M < back_m <= front_m < _LARGEST_M and 0 <= half_width_m < _LARGEST_M):
            raise InputError("back_m should not be past front_m (upwind is negative), nor half_width_m negative")
        angle = np.linspace(0, 2 * np.pi, _FOOTPRINT_CORNERS, endpoint=False)
        x = (back_m + front_m + (front_m - back_m) * np.cos(angle)) / 2
        y = half_width_m * np.sin(angle)
        return shapely.Polygon(np.column_stack([x, y]))


class CloudTable:
    """A table of clouds, with its rows sorted by the release and the weather that they are for."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._chosen_by = [name for name in _CHOOSING_COLUMNS if name in table]
        columns = [table.index(name) for name in self._chosen_by]
        self._rows_by_names: dict[tuple[str, ...], list[int]] = {}
        for row, cells in enumerate(table.rows):
            names = tuple(name_key(cells[column]) for column in columns)
            self._rows_by_names.setdefault(names, []).append(row)

    @property
    def is_summary(self) -> bool:
        """Whether releases or weathers have rows of their own."""
        return bool(self._chosen_by)

    @property
    def holds_footprints(self) -> bool:
        return "time_s" not in self._table or "duration_s" in self._table

    def rows_for(self, conditions: Conditions) -> list[int]:
        """The rows of one release in one weather: exactly one, in a table of footprints."""
        self._check_columns()
        wanted = {"release": conditions.release, "weather": conditions.weather.label}
        rows = self._rows_by_names.get(tuple(name_key(wanted[name]) for name in self._chosen_by), [])
        pair = f"release '{conditions.release}' in weather '{conditions.weather.label}'"
        if self.holds_footprints and len(rows) != 1:
            raise InputError(f"has {len(rows) or 'no'} rows for {pair}; it needs one")
        if not rows:
            raise InputError(f"has no rows for {pair}")
        return rows

    def _check_columns(self) -> None:
        table = self._table
        for name, key, with_unit in zip(table.names, table.keys, table.keys_with_units, strict=True):
            if key.startswith(("duration", "speed")) and {key, with_unit}.isdisjoint(_TIMING_COLUMNS):
                raise InputError(f"column '{name}' would not be read: it should be duration_s or speed_m_s")
        for key in ("time_s", *_ELLIPSE_COLUMNS, *_TIMING_COLUMNS):
            if key in table:
                table.check_unit(key, key)
        if self.holds_footprints and len(self._chosen_by) < len(_CHOOSING_COLUMNS):
            raise InputError("needs time_s (for ellipses), or release, weather and duration_s (for footprints)")

    def line_of(self, row: int) -> str:
        """Where a row is in the file, for a message."""
        return f"line {self._table.lines[row]}"

    def ellipse_columns(self, rows: list[int]) -> dict[str, Floats]:
        """Some rows, as the arguments of `Ellipses`."""
        columns = {name: self._table.numbers(name)[rows] for name in ("time_s", *_ELLIPSE_COLUMNS)}
        for name in ("time_s", "half_width_m"):
            if columns[name].min() < 0:
                lowest = rows[columns[name].argmin()]
                raise InputError(f"{self.line_of(lowest)}, {name}: should not be negative")
        return columns

    def footprint_timing(self, row: int) -> dict[str, float]:
        """The duration and the speed, as far as a row gives them."""
        given = [name for name in _TIMING_COLUMNS if name in self._table and not is_gap(self._cell(row, name))]
        return {name: self._number(row, name) for name in given}

    def footprint_ellipse(self, row: int) -> Ellipse:
        """A dispersion program leaves a row blank where the gas never reaches the concentration."""
        if all(is_gap(self._cell(row, name)) for name in _ELLIPSE_COLUMNS):
            note_guess(f"{self.line_of(row)} has no distances, so it was taken as no cloud", self._table.file_name)
            return Ellipse(back_m=0, front_m=0, half_width_m=0)
        return Ellipse(**{name: self._number(row, name) for name in _ELLIPSE_COLUMNS})

    def _cell(self, row: int, name: str) -> str:
        return self._table.rows[row][self._table.index(name)]

    def _number(self, row: int, name: str) -> float:
        return self._table.number(self._cell(row, name), row, name)


def read_cloud_table(path: Path | InMemory, sheet: str | None) -> CloudTable:
    """A screening asks for one table in every release and weather, so it is read again only if it has changed."""
    return _read(path.absolute() if isinstance(path, Path) else path, sheet, stamp(path))


@cached_with_guesses(maxsize=16)
def _read(path: Path | InMemory, sheet: str | None, version: object) -> CloudTable:
    return CloudTable(read_table(path, _ELLIPSE_COLUMNS, sheet))
