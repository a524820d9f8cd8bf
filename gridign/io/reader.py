"""What every reader of maps offers."""

import math
import re
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import shapely

from gridign.base.arrays import Bounds, Geometries
from gridign.base.limits import Limits
from gridign.errors import InputError, listed


@dataclass
class Features:
    """Geometry with attributes."""

    geometry: Geometries
    fields: dict[str, list[Any]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def near(self, window: Bounds | None, limits: Limits) -> "Features":
        """Those whose extents meet a window, and those with no shape, which are counted later."""
        found = self
        if window is not None:
            boxes = shapely.bounds(self.geometry).reshape(-1, 4)
            found = self.take(~((boxes[:, :2] > window[2:]) | (boxes[:, 2:] < window[:2])).any(axis=1))
        vertices = shapely.get_num_coordinates(found.geometry).sum()
        limits.check("max_vertices", vertices, "the number of vertices", "simplify the map")
        return found

    def take(self, keep: Any) -> "Features":
        index = np.flatnonzero(keep).tolist()
        fields = {name: [values[i] for i in index] for name, values in self.fields.items()}
        return Features(self.geometry[index], fields, self.notes)


class Reader(ABC):
    """An open map file."""

    crs: str | None = None
    """As the file declares it."""
    presumed_lon_lat = False
    """GeoJSON without a `crs` member is lon/lat by its standard, but often holds metres."""
    layer = ""
    extent: Bounds | None = None
    field_names: Sequence[str] = ()

    around: Bounds | None = None
    """Well outside the window. A closed line can hold the window without crossing it, so lines are sought to here."""

    @abstractmethod
    def read(self, window: Bounds | None, fields: Sequence[str]) -> Features:
        """The features whose extents meet a window, in the file's own coordinates."""

    def has(self, name: str) -> bool:
        return match(name, self.field_names) is not None

    def require(self, fields: Sequence[str]) -> None:
        for name in fields:
            if not self.has(name):
                raise InputError(f"has no field '{name}'; its fields are: {listed(self.field_names)}")


def match(name: str, names: Sequence[str]) -> str | None:
    """A field or layer, whatever its letter case."""
    return name if name in names else next((other for other in names if other.casefold() == name.casefold()), None)


def as_text(value: Any) -> str:
    """An attribute as a class: 121, 121.0 and "121 " are one class, and no value is the empty text."""
    if isinstance(value, float):
        return "" if math.isnan(value) else str(int(value)) if value.is_integer() else str(value)
    return "" if value is None else str(value).strip()


def name_key(name: str) -> str:
    """For matching a name, whatever its letter case, spacing and way of writing accents."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def as_number(value: Any, name: str) -> float:
    """An attribute as a finite number."""
    try:
        number = float(value)
    except (TypeError, ValueError):
        number = math.nan
    if isinstance(value, str) and re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", value.strip()):
        raise InputError(f"{name}: the text '{value}' could be {number:g} or {number * 1000:g}; store it as a number")
    if isinstance(value, bool) or not abs(number) < 1e15:
        raise InputError(f"{name}: should be a number in every feature, not {as_text(value) or 'empty'}")
    return number
