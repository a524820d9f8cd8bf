"""Any map file, brought onto the plane: the choice of reader, the CRS, the window, and repairs."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import KW_ONLY, dataclass
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import shapely
from pydantic import BeforeValidator, Discriminator, Tag, WithJsonSchema

from gridign.base.arrays import Bounds, Floats, Geometries
from gridign.base.checked import Number, Positive, checked
from gridign.base.geometry import Geometry, clipped, enclosed, made_valid, parts
from gridign.base.limits import Limits
from gridign.base.plane import (
    LOCAL,
    LON_LAT,
    Crs,
    Place,
    Plane,
    apply,
    border,
    bounds_of,
    crs_label,
    is_geographic,
    mover,
    turned,
)
from gridign.errors import InputError, listed, located
from gridign.io.files import LocalFile, unpacked
from gridign.io.reader import Features, Reader, as_text

RASTERS = (".tif", ".tiff", ".asc")
OSM = (".osm", ".pbf")
_AROUND_M = 5_000
_KEPT_M = 20_000  # features are kept whole this far past the window; further out they may not survive projection


@checked
class Layer:
    """A map file, and how to place it."""

    file: LocalFile
    _: KW_ONLY
    layer: str | None = None
    crs: Crs | None = None
    """Overrides the file's own."""
    metres_per_unit: Positive | None = None
    origin: Place | None = None
    """Where a drawing's 0, 0 is."""
    rotation_deg: Number | None = None
    """The bearing of a drawing's y axis, clockwise from true north."""

    @property
    def suffix(self) -> str:
        return self.file.suffix.lower()

    @property
    def is_drawing(self) -> bool:
        return any(key is not None for key in (self.metres_per_unit, self.origin, self.rotation_deg))


@contextmanager
def opened(layer: Layer, key_field: str | None, limits: Limits) -> Iterator[Reader]:
    """The right reader. Each is imported only when a study needs it."""
    with located(layer.file), ExitStack() as stack:
        files = [layer.file]
        if layer.suffix in (".zip", ".kmz"):
            files = stack.enter_context(unpacked(layer.file, limits))
        yield _reader(files, layer, key_field, limits)


def _reader(files: list[Path], layer: Layer, key_field: str | None, limits: Limits) -> Reader:
    if layer.suffix in RASTERS:
        from gridign.io.rasters import RasterReader

        return RasterReader(layer.file, limits)
    if layer.suffix == ".dxf":
        from gridign.io.drawings import DrawingReader

        return DrawingReader(layer.file, limits)
    if layer.suffix in OSM:
        from gridign.io.osm import OsmReader

        return OsmReader(layer.file, layer.layer, limits)
    from gridign.io.vectors import SUFFIXES, VectorReader

    files = sorted(file for file in files if file.suffix.lower() in set(SUFFIXES) - set(OSM))
    if not files:
        raise InputError(f"is not a map that can be read; use {listed([*SUFFIXES, '.kmz', '.dxf', *RASTERS])} or a zip")
    return VectorReader([f for f in files if f.suffix.lower() == ".shp"] or files, layer.layer, key_field, limits)


def _fits_degrees(extent: Bounds | None) -> bool:
    return extent is None or (max(map(abs, extent[::2])) <= 360 and max(map(abs, extent[1::2])) <= 90)


def is_tiny(extent: Bounds | None) -> bool:
    """Whether, as metres, the whole file would be about the size of a table top."""
    return extent is not None and _fits_degrees(extent) and 0 < max(extent[2] - extent[0], extent[3] - extent[1]) < 2


def extent_text(extent: Bounds | None) -> str:
    return "x {0:.7g} to {2:.7g}, y {1:.7g} to {3:.7g}".format(*extent) if extent else "unknown"


def own_crs(layer: Layer, reader: Reader) -> str | None:
    """The CRS that the study or the file gives, if any."""
    if layer.is_drawing:
        return None
    return layer.crs or reader.crs or (LON_LAT if reader.presumed_lon_lat and _fits_degrees(reader.extent) else None)


def _crs(layer: Layer, reader: Reader, plane: Plane, notes: list[str]) -> str:
    crs, extent = own_crs(layer, reader), f"its coordinates ({extent_text(reader.extent)})"
    if plane.crs == LOCAL and not (layer.crs or reader.crs):
        crs = LOCAL
    if crs is None:
        if is_geographic(plane.site_crs):
            raise InputError(f'has no CRS, and {extent} do not say which: give it one, such as crs = "EPSG:27700"')
        crs = plane.site_crs
        notes.append(f"has no CRS, so it was taken to be in the site's ({crs_label(crs)})")
    if plane.crs == LOCAL and crs != LOCAL:
        raise InputError(f"is in {crs_label(crs)}, but the site is in plain metres: remove the site's crs, or name it")
    if is_geographic(crs) and not _fits_degrees(reader.extent):
        raise InputError(f"{extent} are not lon/lat: give the right crs, or see whether lon and lat are swapped")
    if not is_geographic(crs) and is_tiny(reader.extent):
        raise InputError(f"{extent} look like degrees, not {crs_label(crs)}: give the right crs")
    return crs


def _drawing_affine(layer: Layer, reader: Reader, plane: Plane) -> Floats:
    if layer.metres_per_unit is None:
        header = getattr(reader, "header_unit", "no unit")
        raise InputError(f"needs metres_per_unit. It spans {extent_text(reader.extent)}; its header says {header}")
    if layer.crs not in (None, LOCAL):
        raise InputError("give either crs, or metres_per_unit with origin and rotation_deg")
    if layer.origin is None and plane.crs != LOCAL:
        raise InputError("needs an origin, such as origin = { lon = 4.3, lat = 51.9 }, or a crs, to place it")
    affine = turned(
        np.zeros(2) if layer.origin is None else plane.locate(layer.origin), 270 + (layer.rotation_deg or 0)
    )
    affine[:, :2] *= layer.metres_per_unit
    return affine


@dataclass
class Placed:
    """Features on the plane, and what was understood of their file."""

    features: Features
    whole_area: Floats
    """Of each feature, in m2, before any of it was cut away."""
    layer: str
    crs: str
    extent: Bounds | None
    """On the plane; for a large map, of the part nearest the window."""


def place(layer: Layer, reader: Reader, plane: Plane, window: Bounds | None, fields: Sequence[str]) -> Placed:
    """Read the features that meet a window of the plane."""
    notes: list[str] = []
    if layer.is_drawing or (layer.suffix == ".dxf" and layer.crs in (None, LOCAL)):
        affine = _drawing_affine(layer, reader, plane)
        found = _repaired(reader.read(None, fields))
        found.geometry = shapely.transform(found.geometry, lambda xy: apply(affine, xy))
        extent = reader.extent and bounds_of(apply(affine, border(reader.extent)))
        return Placed(found, shapely.area(found.geometry), reader.layer, f"{layer.metres_per_unit:g} m a unit", extent)
    crs = _crs(layer, reader, plane, notes)
    to_file = mover(plane.crs, crs)

    def in_file(margin: float) -> Bounds | None:
        if window is None:
            return None
        there = to_file(border(bounds_of(border(window), margin)))
        if not np.isfinite(there).all():
            raise InputError(f"the release is outside the range of {crs_label(crs)}: are lon and lat swapped?")
        return bounds_of(there)

    reader.around = in_file(_AROUND_M)
    found = _repaired(reader.read(in_file(1), fields))
    found.notes = notes + found.notes
    whole = shapely.area(found.geometry)
    kept = found.geometry if window is None else clipped(found.geometry, in_file(_KEPT_M))
    found.geometry = made_valid(plane.project(kept, crs))
    whole *= shapely.area(found.geometry) / np.maximum(shapely.area(kept), 1e-300)
    return Placed(found, whole, reader.layer, crs_label(crs), _extent(reader.extent, in_file(_KEPT_M), crs, plane))


def _extent(extent: Bounds | None, near: Bounds | None, crs: str, plane: Plane) -> Bounds | None:
    if extent is None:
        return None
    ring = np.clip(border(near or extent), extent[:2], extent[2:])
    moved = np.nan_to_num(mover(crs, plane.crs)(ring), nan=2e7, posinf=2e7, neginf=-2e7)
    return bounds_of(moved)


def _repaired(found: Features) -> Features:
    invalid = ~shapely.is_valid(found.geometry)
    lost = shapely.is_missing(found.geometry)
    found.geometry = made_valid(found.geometry)
    lost |= invalid & shapely.is_empty(found.geometry)
    if (invalid & ~lost).any():
        found.notes.append(f"{(invalid & ~lost).sum()} self-crossing or invalid shapes were repaired")
    if lost.any():
        found.notes.append(f"{lost.sum()} features have no usable shape, and were left out")
    return found.take(~lost & ~shapely.is_empty(found.geometry))


@checked
class Selection(Layer):
    """Part of a map file that stands for one shape, such as a fence or a route."""

    _: KW_ONLY
    where: dict[str, str | Number] | None = None
    """Only the features whose fields have these values."""


def _as_selection(given: Any) -> Any:
    return {"file": given} if isinstance(given, str | Path) else given


Shape = Annotated[
    Annotated[Geometry, Tag("<geometry>")] | Annotated[Selection, BeforeValidator(_as_selection), Tag("<file>")],
    Discriminator(lambda given: "<geometry>" if isinstance(given, shapely.Geometry) else "<file>"),
    WithJsonSchema({"anyOf": [{"type": "string"}, {"type": "object", "required": ["file"]}]}),
]
"""Shapely geometry in the site's CRS, or a file."""


def read_shape(shape: Any, plane: Plane, limits: Limits, dimension: int, notes: list[str] | None = None) -> Any:
    """The union of a Shape's areas (2) or lines (1), on the plane."""
    if not isinstance(shape, Selection):
        return _merged(made_valid(np.array([plane.project(shape)])), dimension)
    with opened(shape, next(iter(shape.where or {}), None), limits) as reader:
        found = place(shape, reader, plane, None, list(shape.where or {})).features
        for name, value in (shape.where or {}).items():
            values = [as_text(entry) for entry in found.fields[name]]
            found = found.take([entry.casefold() == as_text(value).casefold() for entry in values])
            if not len(found.geometry):
                raise InputError(f"no feature has {name} = '{value}'; the values are: {listed(sorted(set(values)))}")
        if notes is not None:
            notes += [f"{shape.file.name}: {note}" for note in found.notes]
        return _merged(found.geometry, dimension)


def _merged(geometry: Geometries, dimension: int) -> Any:
    shapes = parts(geometry, dimension)[0]
    if dimension == 2:
        faces, unclosed = enclosed(parts(geometry, 1)[0])
        if unclosed:
            raise InputError(f"has {unclosed} lines that enclose nothing: close them, or pick features with where")
        shapes = np.concatenate([shapes, faces])
    if not len(shapes):
        raise InputError(f"holds no {'area or closed line' if dimension == 2 else 'line'}")
    return shapely.union_all(shapes)
