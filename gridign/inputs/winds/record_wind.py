"""The speeds and directions of a record: their units, their gaps, and whether they can be a climate."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Floats
from gridign.errors import Caution, InputError
from gridign.inputs.winds.hours import FEWEST_TELLING_DIRECTIONS, Hours
from gridign.inputs.winds.sectors import read_bearing_deg
from gridign.io.cells import column_key, is_gap
from gridign.io.guesses import note_guess
from gridign.io.tables import Table
from gridign.physics.stability import KNOT_M_S


class SpeedUnit(NamedTuple):
    """A unit of speed, and how a file may show it."""

    name: str
    in_m_s: float
    spellings: str
    """A pattern for the unit within a `column_key`."""

    def is_in(self, text: str) -> bool:
        return re.search(rf"(^|_)({self.spellings})(_|$)", column_key(text)) is not None


M_S = SpeedUnit("m/s", 1.0, r"m_s(ec)?|ms|mps|met(re|er)s?_(per_)?sec(ond)?")
SPEED_UNITS = {
    "wind_m_s": M_S,
    "wind_knots": SpeedUnit("knots", KNOT_M_S, r"knots?|kts?|kn|sknt|knoten"),
    "wind_km_h": SpeedUnit("km/h", 1 / 3.6, r"km_hr?|kmh|kmph|kph|kilomet(re|er)s?_(per_)?hour"),
    "wind_mph": SpeedUnit("mph", 0.44704, r"mph|mp_h|mi_hr?|miles?_(per_)?h(ou)?r?"),  # a mile is 1609.344 m
}
"""By the key that names a column in that unit."""
_UNITS_WITHOUT_KEY = (SpeedUnit("cm/s", 0.01, r"cm_s"), SpeedUnit("ft/s", 0.3048, r"ft_s|fps"))
_OF_ALL_SPEEDS = re.compile(
    r"(^|[.;,] )[#*\s]*(note: )?(all )?(mean )?(wind ?)?(speeds?|winds?|units?)( units?)?"
    r"(( are| is)?( given| measured| recorded)? in| ?[:=(]) ?(tenths of |0[.,]1 ?)?[\w/]+( per \w+)?",
    re.IGNORECASE,
)
"""A note such as "Wind speeds are in knots" or "Units: km/h"."""
_BEAUFORT = re.compile(r"(^|_)(beaufort|bft)(_|$)")
_TENTHS = re.compile(r"(^|[(\[,]|\bin )(0[.,]1|1/10) ?(m/s|m s|k|mph)|tenths", re.IGNORECASE)
_TENS_OF_DEGREES = re.compile(r"(tens|10'?s) (of )?deg", re.IGNORECASE)
_RADIANS = re.compile(r"\brad(ians?)?\b", re.IGNORECASE)
_ZERO_IS_NO_DIRECTION = re.compile(r"\b0 ?= ?calm", re.IGNORECASE)

MISSING = ("m", "missing")
_NO_DIRECTION = ("vrb", "var", "variable", "calm", *MISSING)
_GAP_CODES = (999, 999.9, 999.99, 9999)
_SHORT_GAP_CODES = (99, 99.9, 99.99)
"""Gaps too, except in a unit as small as 0.1 m/s, where they are ordinary winds."""
_SMALL_UNIT_M_S = 0.2
_NO_WIND_M_S = 99.0
"""A speed from here up is some other code for a gap, as is a negative one."""
_VARIABLE_IN_TENS = 99

_FEWEST_TELLING_HOURS = 24
_IMPOSSIBLE_MEAN_M_S = 20.0
"""The windiest coast of Antarctica has about this."""
_USUAL_MEAN_M_S = (0.7, 12.0)


def check_name_fits_key(column: str, key: str) -> None:
    """Refuse a column whose name shows another unit than its key does."""
    for other_key, unit in SPEED_UNITS.items():
        if other_key != key and unit.is_in(column):
            raise InputError(f"{key}: the column '{column}' seems to be in another unit; use {other_key}")


def read_speeds_m_s(table: Table, column: str, unit: SpeedUnit, scale: float | None) -> Floats:
    """A column of speeds, or of one component, with NaN for its gaps. `unit` and `scale` are what the study says."""
    in_m_s = unit.in_m_s * scale if scale is not None else _stated_unit_m_s(table, column, unit)
    figures = table.numbers(column, blanks=True, words=(*MISSING, "calm"), letters=True)
    figures[[cell.casefold() == "calm" for cell in table.text(column)]] = 0

    is_code = np.isin(np.abs(figures), _GAP_CODES)
    if in_m_s > _SMALL_UNIT_M_S:
        is_code |= np.isin(np.abs(figures), _SHORT_GAP_CODES)
    return np.where(is_code, np.nan, figures * in_m_s)


def _stated_unit_m_s(table: Table, column: str, unit_of_key: SpeedUnit) -> float:
    """The unit that the file states, or else that of the key."""
    said = table.said_of(column)
    if not _units_in(said):
        said += [found[0] for note in table.notes for found in _OF_ALL_SPEEDS.finditer(note)]
    named = _units_in(said)
    if not named and any(_BEAUFORT.search(column_key(text)) for text in said):
        raise InputError(f"{column}: is on the Beaufort scale, and should be a speed")
    unit = named[0] if len(named) == 1 else unit_of_key
    if any(map(_TENTHS.search, said)):
        unit = unit._replace(name=f"0.1 {unit.name}", in_m_s=unit.in_m_s / 10)
    if unit != unit_of_key:
        note_guess(f"{column} was read in {unit.name}, as the file says; speed_scale overrules that")
    elif len(named) != 1 and (others := [each.name for each in named or _units_in(table.notes) if each != unit]):
        note_guess(f"{column} was read in {unit.name}, as its key says, though the file also speaks of {others[0]}")
    return unit.in_m_s


def _units_in(texts: Sequence[str]) -> list[SpeedUnit]:
    return [unit for unit in (*SPEED_UNITS.values(), *_UNITS_WITHOUT_KEY) if any(map(unit.is_in, texts))]


def within_reason(speed_m_s: Floats) -> Floats:
    """The speeds, with NaN for any that no wind has."""
    is_wind = (speed_m_s >= 0) & (speed_m_s < _NO_WIND_M_S)
    return np.where(is_wind, speed_m_s, np.nan)


def read_directions_deg(table: Table, column: str, scale: float | None) -> Floats:
    """Where the wind comes from, with NaN where it has no direction. `scale` is what the study says."""
    said = " ".join(table.said_of(column))
    if scale is None:
        scale = _stated_direction_scale(column, said)
    of_cell: dict[str, float] = {}
    cells = table.text(column)
    for row, cell in enumerate(cells):
        if is_gap(cell) or cell.casefold() in _NO_DIRECTION:
            of_cell[cell] = np.nan
        elif cell not in of_cell:
            of_cell[cell] = read_bearing_deg(table, cell, row, column, scale=scale, letters=True)

    from_deg = np.array([of_cell[cell] for cell in cells])
    if _ZERO_IS_NO_DIRECTION.search(said):
        from_deg[from_deg == 0] = np.nan
    from_deg[(from_deg < 0) | (from_deg.round() > 360)] = np.nan
    return from_deg


def _stated_direction_scale(column: str, said: str) -> float:
    for pattern, name, in_deg in ((_TENS_OF_DEGREES, "tens of degrees", 10.0), (_RADIANS, "radians", 180 / np.pi)):
        if pattern.search(said):
            note_guess(f"{column} was read in {name}, as the file says; direction_scale overrules that")
            return in_deg
    return 1.0


def check_in_degrees(from_deg: Floats, column: str) -> None:
    """Refuse directions that all lie in the first tenth of the compass."""
    directions_deg = np.unique(from_deg[from_deg != _VARIABLE_IN_TENS])
    if len(directions_deg) >= FEWEST_TELLING_DIRECTIONS and directions_deg.max() <= 36:
        raise InputError(
            f"{column}: no direction is over 36; it should be in degrees, not tens of them or radians. "
            "Give direction_scale = 10, or 57.3"
        )


def from_components(u_m_s: Floats, v_m_s: Floats) -> tuple[Floats, Floats]:
    """The speed and the direction, from the wind towards the east and towards the north."""
    from_deg = np.degrees(np.arctan2(-u_m_s, -v_m_s)).round(1) % 360
    return np.hypot(u_m_s, v_m_s), from_deg


def on_the_climate(hours: Hours) -> list[Caution]:
    """A mean speed that no place has is refused, and one that few have gets a warning. The unit is the likely cause."""
    if hours.duration_h.sum() < _FEWEST_TELLING_HOURS:
        return []
    mean_m_s = np.average(hours.speed_m_s, weights=hours.duration_h)
    if mean_m_s > _IMPOSSIBLE_MEAN_M_S:
        raise InputError(
            f"its mean wind speed is {mean_m_s:.3g} m/s, which no climate has. "
            "Check the unit; for tenths of it, give speed_scale = 0.1"
        )
    lowest_m_s, highest_m_s = _USUAL_MEAN_M_S
    if lowest_m_s <= mean_m_s <= highest_m_s:
        return []
    return [Caution("wind-climate-unusual", f"its mean wind speed is {mean_m_s:.3g} m/s, which few places have")]
