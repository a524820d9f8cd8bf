"""Surveyed sources and releases from a table or a point layer: one entry a row."""

import dataclasses
from collections.abc import Iterator
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import shapely

from gridign.base.checked import build
from gridign.base.limits import Limits
from gridign.base.plane import LOCAL, LON_LAT, mover
from gridign.clouds.registry import MODELS
from gridign.errors import InputError, listed, located, suggestion
from gridign.io.files import local_file
from gridign.io.layers import Layer, is_tiny, opened, own_crs
from gridign.io.reader import as_text
from gridign.io.tables import SUFFIXES, Table, column_key, read_table

_TEXT = {"name", "type", "strength", "period", "fuel", "phase", "unit", "model", "cloud_file", "rich", "curve"}
_ALIASES = {
    "longitude": "lon",
    "long": "lon",
    "latitude": "lat",
    "x_m": "x",
    "y_m": "y",
    "easting": "x",
    "northing": "y",
}
_CLOUD_KEYS = {field.name for model in MODELS.values() for field in dataclasses.fields(model)}


class Row(dict[str, Any]):
    """An entry's keys, and the row of a file that they came from."""

    def __init__(self, keys: dict[str, Any], where: str, file: Path) -> None:
        super().__init__(keys)
        self.where, self.file = where, file


def expand(entry: dict[str, Any], kind: type, site_crs: Any, limits: Limits, notes: list[str]) -> Iterator[Row]:
    """One entry for each row. The entry's other keys fill the cells that are empty."""
    defaults, site_crs = dict(entry), LOCAL if str(site_crs).strip().lower() == LOCAL else site_crs
    renamed = defaults.pop("columns", {})
    with located("columns"):
        renamed = {column_key(column): key for key, column in build(dict[str, str], renamed).items()}
    layer: Layer = build(Layer, {key: defaults.pop(key) for key in ("file", "layer", "crs") if key in defaults})
    known = {field.name for field in dataclasses.fields(kind)} - {"cloud", "route", "area"}
    if "immediate" in known:
        known |= _CLOUD_KEYS | {"cloud_file"}
    with located(layer.file):
        table, places = _table(layer, renamed) if layer.suffix in SUFFIXES else _points(layer, site_crs, limits)
        keys = _keys(table, known, renamed, layer.file, notes)
        for row, line in enumerate(table.lines):
            cells = {
                key: _value(table, row, key, column)
                for key, column in keys.items()
                if table.rows[row][table.names.index(column)]
            }
            if places:
                cells = {key: value for key, value in cells.items() if key not in ("x", "y", "lon", "lat")}
                cells |= places[row]
            elif layer.crs not in (None, LOCAL) and "x" in cells and "y" in cells:
                cells |= _lon_lat(layer.crs or "", cells.pop("x"), cells.pop("y"))
            given = defaults | {"name": f"{defaults.get('name', layer.file.stem)} {row + 1}"} | cells
            where = f"{'feature' if places else 'line'} {line}"
            if column_key(given["name"]) in ("total", "totals", "sum", "all", "grand_total"):
                raise InputError(f"{where}: '{given['name']}' looks like a sum of the other rows; remove or rename it")
            yield Row(
                _with_cloud(given, cells) if "immediate" in known else given, f"{layer.file}: {where}", layer.file
            )


def _table(layer: Layer, renamed: dict[str, str]) -> tuple[Table, list[dict[str, float]]]:
    if renamed:
        return read_table(layer.file, list(renamed)), []
    for needs in (
        ("x", "y"),
        ("lon", "lat"),
        ("long", "lat"),
        ("longitude", "latitude"),
        ("x_m", "y_m"),
        ("easting", "northing"),
    ):
        try:
            return read_table(layer.file, needs), []
        except InputError as error:
            if not str(error).startswith("has no column"):
                raise
    return read_table(layer.file, ["name"]), []


def _points(layer: Layer, site_crs: Any, limits: Limits) -> tuple[Table, list[dict[str, float]]]:
    with opened(layer, None, limits) as reader:
        names = list(reader.field_names)
        crs, found = layer.crs or reader.crs if site_crs == LOCAL else own_crs(layer, reader), reader.read(None, names)
    if site_crs == LOCAL and is_tiny(reader.extent):
        raise InputError("its coordinates look like degrees, but the site is in plain metres")
    if not len(found.geometry) or (shapely.get_num_coordinates(found.geometry) != 1).any():
        raise InputError("every feature should be one point")
    points = shapely.get_coordinates(found.geometry).tolist()
    places = [{"x": x, "y": y} if crs in (None, LOCAL) else _lon_lat(crs or "", x, y) for x, y in points]
    rows = [[as_text(found.fields[name][row]) for name in names] for row in range(len(points))]
    return Table(names, rows, list(range(1, len(rows) + 1)), ","), places


def _lon_lat(crs: str, x: float, y: float) -> dict[str, float]:
    return dict(
        zip(("lon", "lat"), mover(crs, LON_LAT)(shapely.get_coordinates(shapely.Point(x, y)))[0].tolist(), strict=True)
    )


def _keys(table: Table, known: set[str], renamed: dict[str, str], file: Path, notes: list[str]) -> dict[str, str]:
    """The column of each key. One that looks like a misspelt key is an error, since its values would be lost."""
    keys, unused = {}, []
    for column, name in zip(table.names, table.keys, strict=True):
        key = renamed.get(name, _ALIASES.get(name, name))
        if key in keys:
            raise InputError(f"has two columns for {key}")
        if key in known and "%" in column:
            raise InputError(f"column '{column}' is in per cent, and {key} should be a fraction")
        if key in known:
            keys[key] = column
        elif name in renamed:
            raise InputError(f"columns: unknown key '{key}'; {suggestion(key, known)}")
        elif key.startswith(("x_", "y_")):
            raise InputError(f"column '{column}': x and y should be in the unit of the site's CRS, and named x and y")
        elif near := get_close_matches(key, known, 1, 0.8) or [
            k for k in sorted(known) if len(key) > 4 and k.startswith(key)
        ]:
            raise InputError(f"column '{column}' is not a key; did you mean {near[0]}? Rename it, or map it in columns")
        elif column and any(row[table.names.index(column)] for row in table.rows):
            unused.append(column)
    for column in set(renamed) - set(table.keys):
        raise InputError(f"has no column '{column}'; its columns are: {listed(table.names)}")
    notes += [f"{file.name}: these columns were not used: {listed(unused)}"] * bool(unused)
    return keys


def _value(table: Table, row: int, key: str, column: str) -> Any:
    cell = table.rows[row][table.names.index(column)]
    if key == "hot_cause":
        return {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}.get(cell.lower(), cell)
    if key in ("period", "strength", "phase", "unit", "rich"):
        return cell.lower()
    if key == "name":
        return " ".join(cell.split())
    if key in _TEXT or (key == "immediate" and cell[0].isalpha()):
        return cell
    number = table.number(cell, row, column)
    return int(number) if key == "barriers" and number in range(4) else number


def _with_cloud(given: dict[str, Any], cells: dict[str, Any]) -> dict[str, Any]:
    """Move the cloud's own columns into its table."""
    cloud = given.get("cloud", {})
    if not isinstance(cloud, dict):
        return given
    if "cloud_file" in cells:
        cloud = {key: value for key, value in cloud.items() if "file" in cloud} | {
            "file": local_file(given.pop("cloud_file")).absolute()
        }
    elif "model" in cells and "file" in cloud:
        cloud = {}
    own = _CLOUD_KEYS - {"rate_kg_s", "mass_kg"} if "file" in cloud else _CLOUD_KEYS
    cloud = cloud | {key: given.pop(key) for key in own if key in cells}
    return given | {"cloud": cloud}
