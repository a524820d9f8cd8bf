"""Walls, bunds and buildings, which stand in the way of a shallow-layer cloud."""

import math
import re
from dataclasses import KW_ONLY

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from gridign.base.arrays import Bounds, Floats, Geometries
from gridign.base.checked import Name, Positive, checked
from gridign.base.degrees import check_not_degrees
from gridign.base.geometry import LINES, POLYGONS, enclosed, made_valid, parts
from gridign.base.limits import Limits
from gridign.base.plane import Plane
from gridign.base.units import M_PER_FOOT
from gridign.errors import Caution, InputError, located
from gridign.io.guesses import note_guess
from gridign.io.layers import Selection, Shape, opened, selected
from gridign.io.osm.tags import SOLID_FIELD
from gridign.io.reader import as_text

_HEIGHT = re.compile(r"(?P<number>\d+(?:[.,]\d+)?)\s*(?:(?P<feet>ft|feet|foot|')|(?P<metres>m))?", re.IGNORECASE)
_NAMES_FEET = re.compile(r"(^|[\W_])(ft|feet)($|[\W_])", re.IGNORECASE)
_HIGHEST_WALL_M = 50
"""A higher one is taken for a slip, such as millimetres, or a level above the sea."""


@checked
class Wall:
    """Walls or bunds that heavy gas cannot pass until it is deeper than they are high.

    Parameters
    ----------
    name : str
        For messages, and for a variant to refer to.
    line : shapely geometry, GeoDataFrame or path
        Where they stand. An area stands for its outline. A table such as `{ file = ..., where = ... }` picks features.
    height_m : float, optional
        Their height above the ground, in m. With `height_field`, it is for those that have none of their own.
    height_field : str, optional
        The attribute that holds each one's height above the ground: in metres, or as text such as "6 ft".
    """

    name: Name
    line: Shape
    _: KW_ONLY
    height_m: Positive | None = None
    height_field: str | None = None

    def __post_init__(self) -> None:
        if self.height_m is None and self.height_field is None:
            raise InputError("give height_m, height_field or both")
        if self.height_m is not None:
            with located("height_m"):
                _check_height(self.height_m)
        if not isinstance(self.line, Selection):
            if self.height_field is not None:
                raise InputError("height_field needs a file or a GeoDataFrame: give height_m")
        elif self.line.is_osm and not self.line.where:
            raise InputError('line: pick the walls of an extract, as with where = { barrier = "wall" }')

    def read(self, plane: Plane, limits: Limits, cautions: list[Caution]) -> tuple[Geometries, Floats]:
        """Its lines on the `plane`, and the height of each in m, within the `limits`. Doubts go in `cautions`."""
        with located(f"wall '{self.name}'"):
            if isinstance(self.line, Selection):
                shapes, heights_m = self._of_file(self.line, plane, limits, cautions)
            else:
                shapes = _on_plane(self.line, f"wall '{self.name}'", plane, cautions)
                heights_m = np.array([self.height_m])
            lines, shape_of_line = parts(shapes, LINES)
            areas, shape_of_area = parts(shapes, POLYGONS)
            if not len(lines) and not len(areas):
                raise InputError("holds no line or area")
        return np.concatenate([lines, shapely.boundary(areas)]), heights_m[
            np.concatenate([shape_of_line, shape_of_area])
        ]

    def _of_file(
        self, line: Selection, plane: Plane, limits: Limits, cautions: list[Caution]
    ) -> tuple[Geometries, Floats]:
        field = self.height_field
        with opened(line, line.key_field or field, limits) as reader:
            features = selected(line, reader, plane, fields=[field] if field else [])
            cautions.extend(caution.about(line.file.name) for caution in features.cautions)
            if field is None:
                return features.geometry, np.full(len(features.geometry), self.height_m)
            features = features.take(shapely.get_dimensions(features.geometry) >= LINES)
            with located(field):
                heights_m = np.array([_height_m(as_text(value), field) for value in features.fields[field]])
                return features.geometry, self._with_blanks_filled(heights_m)

    def _with_blanks_filled(self, heights_m: Floats) -> Floats:
        is_blank = np.isnan(heights_m)
        if not is_blank.any():
            return heights_m
        if self.height_m is None:
            raise InputError(f"is empty in {is_blank.sum()} of {len(heights_m)} features: give a height_m for those")
        note_guess(f"{is_blank.sum()} walls have no {self.height_field}, so they were given height_m")
        return np.where(is_blank, self.height_m, heights_m)


def _height_m(text: str, field: str) -> float:
    """NaN for none. A bare number is in metres, unless the field has a name such as "height_ft"."""
    if not text.strip():
        return math.nan
    found = _HEIGHT.fullmatch(text.strip())
    if found is None:
        raise InputError(f"should be a height, such as 1.8 or 6 ft, not '{text}'")
    height_m = float(found["number"].replace(",", "."))
    if found["feet"] or (_NAMES_FEET.search(field) and not found["metres"]):
        note_guess(f"heights in feet in {field} were converted")
        height_m *= M_PER_FOOT
    _check_height(height_m)
    return height_m


def _check_height(height_m: float) -> None:
    if height_m > _HIGHEST_WALL_M:
        raise InputError(f"{height_m:g} m is too high for a wall: give its height above the ground, in metres")


def read_buildings(given: Shape, plane: Plane, bounds: Bounds, limits: Limits, cautions: list[Caution]) -> Geometries:
    """The footprints that a site's `buildings` stands for: at least those that meet some bounds of the plane."""
    with located("buildings"):
        if not isinstance(given, Selection):
            return footprints(_on_plane(given, "buildings", plane, cautions), is_drawn=False)
        is_by_tags = given.is_osm and not given.where
        with opened(given, given.key_field, limits) as reader:
            features = selected(given, reader, plane, bounds, [SOLID_FIELD] if is_by_tags else [])
        if is_by_tags:
            features = features.take(features.fields[SOLID_FIELD])
        cautions.extend(caution.about(given.file.name) for caution in features.cautions)
        return footprints(features.geometry, is_drawn=given.is_cad)


def footprints(shapes: Geometries, is_drawn: bool) -> Geometries:
    """The areas among some shapes, and those within closed lines. In a drawing, loose lines may enclose one too."""
    within_lines = enclosed(parts(shapes, LINES).shapes, join=is_drawn).areas
    return parts(np.concatenate([shapes, within_lines]), POLYGONS).shapes


def _on_plane(given: BaseGeometry, key: str, plane: Plane, cautions: list[Caution]) -> Geometries:
    cautions.extend(caution.about(key) for caution in check_not_degrees(given, plane.site_crs))
    return made_valid(np.array([plane.project(given)]))
