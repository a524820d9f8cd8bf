"""What the keys of sources, clouds, leaks, releases and weathers can hold, and in which unit."""

import dataclasses
import math
from collections.abc import Iterator
from typing import NamedTuple, get_args, get_type_hints

from pydantic.fields import FieldInfo

from gridign.results.hazard_store import DENSITY_UNITS

DENSITY_KEYS = (*DENSITY_UNITS, "scale")
"""The hazard is proportional to each of these."""
_NOT_VARIED = ("name", "file", "crs", "type")
_UNIT_BY_ENDING = {
    **DENSITY_UNITS,
    "_per_min": "min-1",
    "_per_year": "year-1",
    "_per_h": "h-1",
    "_per_s": "s-1",
    "_kg_m3": "kg m-3",
    "_kg_s": "kg s-1",
    "_km_h": "km h-1",
    "_m_s": "m s-1",
    "_barg": "bar",
    "_deg": "degree",
    "_kg": "kg",
    "_mm": "mm",
    "_ha": "ha",
    "_m2": "m2",
    "_m3": "m3",
    "_m": "m",
    "_s": "s",
    "_c": "degree_Celsius",
    "_k": "K",
    ".lon": "degree",
    ".lat": "degree",
}
"""A key's name ends in its unit. The first that fits is meant."""


class Allowed(NamedTuple):
    least: float
    most: float


def keys_of(kind: type) -> list[str]:
    """Those of a class that can be varied."""
    return [field.name for field in dataclasses.fields(kind) if field.name not in _NOT_VARIED]


def unit_of(name: str) -> str:
    """Of an input such as "cloud.mass_kg". An x or a y is in the unit of the site's CRS, which is not known here."""
    return next((unit for ending, unit in _UNIT_BY_ENDING.items() if name.endswith(ending)), "1")


def allowed_for(kind: type, key: str) -> Allowed:
    """The numbers that a key takes, from the same annotation that checks it."""
    limits = list(_limits_in(get_type_hints(kind, include_extras=True)[key]))
    lower = [getattr(limit, name) for limit in limits for name in ("ge", "gt") if hasattr(limit, name)]
    upper = [getattr(limit, name) for limit in limits for name in ("le", "lt") if hasattr(limit, name)]
    return Allowed(min(lower, default=-math.inf), max(upper, default=math.inf))


def _limits_in(annotation: object) -> Iterator[object]:
    if isinstance(annotation, FieldInfo):
        yield from annotation.metadata
    for part in get_args(annotation):
        yield from _limits_in(part)
