"""Features from Python: a GeoDataFrame, a DataFrame with a column of shapes, or anything that speaks GeoJSON."""

import json
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import shapely
import shapely.geometry

from gridign.base.arrays import Bounds, Geometries
from gridign.base.limits import Limits
from gridign.base.plane import as_crs
from gridign.errors import InputError
from gridign.io.checksums import checksum_of_bytes
from gridign.io.in_memory import InMemory, counted_name
from gridign.io.reader import Features, Reader, match


class _Held(NamedTuple):
    features: Features
    crs: str | None
    presumed_lon_lat: bool
    """GeoJSON that states no CRS is taken as a file of it would be."""


class ObjectReader(Reader):
    """Features that were given from Python."""

    def __init__(self, held: InMemory, layer: str | None, limits: Limits) -> None:
        if layer is not None:
            raise InputError("has no layers to choose from: leave out layer")
        self._features, self.crs, self.presumed_lon_lat = held.content
        self._limits = limits
        self.field_names = list(self._features.fields)
        west, south, east, north = shapely.total_bounds(self._features.geometry).tolist()
        self.extent = (west, south, east, north)

    def read(self, bounds: Bounds | None, fields: Sequence[str]) -> Features:
        self.require(fields)
        values = {name: list(self._features.fields[match(name, self.field_names) or name]) for name in fields}
        return Features(self._features.geometry.copy(), values).near(bounds, self._limits)


def geometry_column(table: pd.DataFrame) -> Hashable | None:
    """A GeoDataFrame's active geometry; or in a plain table, the column that holds shapely geometry."""
    active = getattr(table, "active_geometry_name", None)
    if active in table.columns:
        return active
    of_shapes = [name for name, column in table.items() if _holds_shapes(column)]
    if "geometry" in of_shapes:
        return "geometry"
    if len(of_shapes) > 1:
        raise InputError("has several columns of shapes: name the one that counts 'geometry'")
    return of_shapes[0] if of_shapes else None


def _holds_shapes(column: pd.Series) -> bool:
    return column.dtype.kind == "O" and any(isinstance(value, shapely.Geometry) for value in column.dropna().head(1))


def held_features(given: Any) -> InMemory:
    """A copy of the shapes, their attributes and their CRS."""
    crs = _crs_of(given)
    if isinstance(given, pd.DataFrame):
        features = _of_table(given)
    elif isinstance(given, pd.Series):
        features = Features(_flat_shapes(_values(given)))
    else:
        geojson = given if isinstance(given, Mapping) else given.__geo_interface__
        features = _of_geojson(geojson)
        crs = crs or _crs_member(geojson)
    if not shapely.get_num_coordinates(features.geometry).any():
        raise InputError("holds no features")

    is_geojson = not isinstance(given, pd.DataFrame | pd.Series | shapely.Geometry)
    held = _Held(features, crs, presumed_lon_lat=is_geojson and crs is None)
    shapes = shapely.to_wkb(features.geometry, hex=True).tolist()
    everything = json.dumps([shapes, features.fields, held.crs, held.presumed_lon_lat], default=str)
    return InMemory(
        kind="vector",
        name=counted_name(given, len(features.geometry), "feature"),
        sha256=checksum_of_bytes(everything.encode()),
        content=held,
    )


def _crs_of(given: Any) -> str | None:
    """A GeoDataFrame's own. A plain table may carry one in its `attrs`."""
    crs = getattr(given, "crs", None)
    if crs is None or isinstance(crs, pd.Series):  # pandas shows a column as an attribute too
        crs = getattr(given, "attrs", {}).get("crs")
    return None if crs is None else as_crs(crs)


def _crs_member(geojson: Mapping[str, Any]) -> str | None:
    """The CRS that old GeoJSON names."""
    member = geojson.get("crs")
    if member is None:
        return None
    try:
        return as_crs(member["properties"]["name"])
    except (LookupError, TypeError):
        raise InputError("its crs member does not name a CRS: remove it, and give crs") from None


def _of_table(table: pd.DataFrame) -> Features:
    """An index that has a name is an attribute too, as after `dissolve`."""
    if not table.columns.is_unique:
        raise InputError(f"has two columns named '{table.columns[table.columns.duplicated()][0]}'")
    fields = {str(name): _values(table.index.get_level_values(name)) for name in table.index.names if name is not None}
    fields |= {str(name): _values(column) for name, column in table.items() if not _holds_shapes(column)}
    return Features(_flat_shapes(_values(table[geometry_column(table)])), fields)


def _values(column: pd.Series | pd.Index) -> list[Any]:
    """As Python's own values, with None for each of pandas' ways to say that there is none."""
    is_missing = np.asarray(column.isna())
    return [None if missing else value for value, missing in zip(column.tolist(), is_missing, strict=True)]


def _of_geojson(geojson: Mapping[str, Any]) -> Features:
    """From a collection of features, one feature or one geometry."""
    try:
        entries = geojson["features"] if geojson["type"] == "FeatureCollection" else [geojson]
        entries = [entry if "geometry" in entry else {"geometry": entry} for entry in entries]
        shapes = [shapely.geometry.shape(entry["geometry"]) if entry["geometry"] else None for entry in entries]
        properties = [dict(entry.get("properties") or {}) for entry in entries]
    except (LookupError, TypeError, ValueError, AttributeError, shapely.errors.ShapelyError) as error:
        raise InputError(f"is not GeoJSON that can be read: {error!r:.80}") from None
    names = dict.fromkeys(name for of_feature in properties for name in of_feature)
    fields = {str(name): [of_feature.get(name) for of_feature in properties] for name in names}
    return Features(_flat_shapes(shapes), fields)


def _flat_shapes(shapes: list[Any]) -> Geometries:
    """Without heights. A feature may have no shape."""
    for number, shape in enumerate(shapes, start=1):
        if shape is not None and not isinstance(shape, shapely.Geometry):
            raise InputError(f"feature {number}: should be shapely geometry, not {shape!r:.60}")
    geometry: Geometries = shapely.force_2d(np.array(shapes, object))
    if not np.isfinite(shapely.get_coordinates(geometry)).all():
        raise InputError("has a coordinate that is not a finite number")
    return geometry
