"""The cloud cover and the ceiling of a record, which its Pasquill classes need."""

from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Floats
from gridign.errors import InputError
from gridign.inputs.winds.record_wind import MISSING
from gridign.io.tables import Table


class _CoverUnit(NamedTuple):
    overcast: float
    obscured: float
    """The greatest figure that is no gap. Fog that hides the sky is 9 oktas, which DWD gives as 113 %."""


COVER_UNITS = {
    "cloud_tenths": _CoverUnit(overcast=10, obscured=10),
    "cloud_oktas": _CoverUnit(overcast=8, obscured=9),
    "cloud_percent": _CoverUnit(overcast=100, obscured=113),
    "cloud_fraction": _CoverUnit(overcast=1, obscured=1.01),
}
CEILING_UNITS_M = {"ceiling_m": 1.0, "ceiling_ft": 0.3048}

_USUAL_COVER = {
    "TotCld (tenths)": "cloud_tenths",  # TMY3
    "Total Sky Cover": "cloud_tenths",  # EPW
    "cloud_cover_total": "cloud_percent",  # DWD
    "Wolkenbedeckung": "cloud_percent",
}
_USUAL_CEILINGS = ("CeilHgt (m)", "Ceiling Height")
_COVER_OF_KNMI = "N"
_LOWEST_GAP_CODE = 99
_NO_CEILING_REPORTED = 99999
"""In EPW and TMY files. Their 77777 and 88888 are skies with no ceiling or with cirrus, and rightly read as high."""


class Column(NamedTuple):
    """A column, and the key of `Observations` that gives its unit."""

    name: str
    key: str


def usual_cover(table: Table) -> Column | None:
    """The total cloud cover, in the files whose unit for it is known."""
    for name, key in _USUAL_COVER.items():
        if name in table:
            return Column(name, key)
    if table.keys.count(_COVER_OF_KNMI.lower()) == 1 and "octants" in " ".join(table.said_of(_COVER_OF_KNMI)):
        return Column(_COVER_OF_KNMI, "cloud_oktas")
    return None


def usual_ceiling(table: Table) -> Column | None:
    """The ceiling of a TMY3 or EPW file."""
    return next((Column(name, "ceiling_m") for name in _USUAL_CEILINGS if name in table), None)


def read_cover_tenths(table: Table, column: Column) -> Floats:
    """In whole tenths, with NaN for the gaps."""
    unit = COVER_UNITS[column.key]
    figures = table.numbers(column.name, blanks=True, words=MISSING, letters=True, percent=True)
    has_sign = np.array([cell.endswith("%") for cell in table.text(column.name)])
    figures[has_sign] *= unit.overcast

    is_cover = (figures >= 0) & (figures <= unit.obscured)
    too_great = (figures > unit.obscured) & (figures < _LOWEST_GAP_CODE)
    if too_great.any():
        row = too_great.argmax()
        raise InputError(f"line {table.lines[row]}, {column.name}: {figures[row]:g} is too much for {column.key}")
    cover = figures[is_cover]
    if unit.overcast > 1 and (cover <= 1).all() and (cover % 1).any():
        raise InputError(f"{column.name}: no cover is over 1; use cloud_fraction")

    tenths = np.floor(10 * figures / unit.overcast + 0.5)
    return np.where(is_cover, np.minimum(tenths, 10), np.nan)


def read_ceilings_m(table: Table, column: Column | None) -> Floats:
    """With NaN where there is none."""
    if column is None:
        return np.full(len(table.rows), np.nan)
    figures = table.numbers(column.name, blanks=True, words=MISSING, letters=True)
    is_height = (figures >= 0) & (figures < _NO_CEILING_REPORTED)
    return np.where(is_height, figures * CEILING_UNITS_M[column.key], np.nan)
