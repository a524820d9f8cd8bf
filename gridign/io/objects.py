"""Keys that take a file or, in its place, a DataFrame, a GeoDataFrame or an xarray object.

Objects are known by what they offer, so geopandas is never imported, and pandas and xarray only once one is given.
"""

import os
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import GetPydanticSchema
from pydantic_core import core_schema

from gridign.errors import InputError
from gridign.io.checksums import checksum_of_bytes
from gridign.io.files import local_file
from gridign.io.in_memory import InMemory, counted_name

_GEOJSON_TYPES = ("FeatureCollection", "Feature")


def is_dataframe(given: object) -> bool:
    """Whether it is a table of pandas, with geometry or without."""
    return hasattr(type(given), "columns") and hasattr(given, "to_csv")


def is_xarray(given: object) -> bool:
    """Whether it is a DataArray or a Dataset."""
    return hasattr(type(given), "coords") and hasattr(given, "dims")


def has_features(given: Any) -> bool:
    """Whether it is a GeoDataFrame or a GeoSeries, a DataFrame with a column of shapes, or GeoJSON as Python data."""
    if is_dataframe(given):
        from gridign.io.feature_objects import geometry_column

        return geometry_column(given) is not None
    if isinstance(given, Mapping):
        return given.get("type") in _GEOJSON_TYPES
    return hasattr(type(given), "__geo_interface__") or hasattr(given, "__geo_interface__")


def table_or_file(given: object) -> Path | InMemory:
    """A local file, or a DataFrame."""
    if isinstance(given, InMemory) and given.kind == "table":
        return given
    if is_dataframe(given):
        return _held_table(given)
    return _file(given, "a DataFrame")


def layer_or_file(given: Any, array_is_field: bool = False) -> Path | InMemory:
    """A local file, features, a table or an array. An array is a raster, unless it is said to be a cloud's field."""
    if isinstance(given, InMemory):
        return given
    if has_features(given):
        from gridign.io.feature_objects import held_features

        return held_features(given)
    if is_dataframe(given):
        return _held_table(given)
    if is_xarray(given):
        from gridign.io.array_objects import held_field, held_raster

        return held_field(given) if array_is_field else held_raster(given)
    return _file(given, "a GeoDataFrame, a DataFrame or a DataArray")


def _file(given: object, objects_taken: str) -> Path:
    if isinstance(given, str | os.PathLike):
        return local_file(given)
    raise InputError(f"should be a file name, not {given!r:.80}; in Python it may be {objects_taken}")


def _held_table(table: Any) -> InMemory:
    """As CSV, so that it is read by the same rules as a file. Numbers keep all their digits."""
    if table.columns.nlevels > 1:
        raise InputError("its columns have several levels of names: give each column one name")
    csv = _with_index_as_columns(table).to_csv(index=False, lineterminator="\n").encode()
    name = counted_name(table, len(table), "row")
    return InMemory(kind="table", name=name, sha256=checksum_of_bytes(csv), content=csv)


def _with_index_as_columns(table: Any) -> Any:
    """An index that has a name is a column like any other. One of dates that has none is named "time"."""
    if table.index.names == [None] and table.index.dtype.kind == "M":
        table = table.rename_axis("time")
    levels = [name for name in table.index.names if name is not None and name not in table.columns]
    return table.reset_index(levels) if levels else table


def _converted_by(convert: Callable[[object], Path | InMemory]) -> GetPydanticSchema:
    """A study file can hold only the name of a file, so that is all that its schema shows."""
    return GetPydanticSchema(
        get_pydantic_core_schema=lambda *_: core_schema.no_info_plain_validator_function(convert),
        get_pydantic_json_schema=lambda *_: {"format": "path", "type": "string"},
    )


if TYPE_CHECKING:

    class LayerOrFile:
        """A field that reads as a Path or an InMemory. See `LocalFile` for why it is a descriptor."""

        def __get__(self, instance: object, owner: object = None) -> Path | InMemory: ...

        def __set__(self, instance: object, value: Path | InMemory | Any) -> None: ...

    TableOrFile = LayerOrFile
    CloudOrFile = LayerOrFile
else:
    TableOrFile = Annotated[Any, _converted_by(table_or_file)]
    LayerOrFile = Annotated[Any, _converted_by(layer_or_file)]
    CloudOrFile = Annotated[Any, _converted_by(partial(layer_or_file, array_is_field=True))]
