"""A cloud from a file: NetCDF, a table of ellipses or of footprints, or outlines in any vector format."""

from collections.abc import Hashable
from dataclasses import KW_ONLY
from functools import lru_cache
from pathlib import Path
from typing import Any, Literal

import numpy as np
import shapely

from gridign.base.arrays import Floats
from gridign.base.checked import Bearing, NonNegative, Positive, checked, stated
from gridign.base.geometry import enclosed, parts
from gridign.base.plane import LOCAL, LON_LAT, Plane, apply, inverted, mover, turned
from gridign.clouds.interface import Conditions, Track
from gridign.clouds.supplied.field import Field
from gridign.clouds.supplied.shapes import Ellipses, Footprint, Outlines, Supplied
from gridign.errors import InputError, listed, located
from gridign.io.files import stamp
from gridign.io.layers import Layer, opened, own_crs, place
from gridign.io.reader import Features, Reader, as_number, as_text, name_key
from gridign.io.tables import SUFFIXES as TABLES
from gridign.io.tables import Table, read_table

_NETCDF = (".nc", ".nc4", ".cdf", ".netcdf", ".h5")
_SHARED = {"file", "rich", "concentration", "depth_m", "frame"}
_ELLIPSE = ("back_m", "front_m", "half_width_m")
_NAME_FIELDS = ("name", "layer", "label", "level")


@checked
class File(Supplied, Layer):
    """The file's kind comes from its name, and for a table from its columns."""

    _: KW_ONLY
    frame: Literal["wind", "map"] | None = None
    """By default the map's where the file is georeferenced, else the wind's."""
    variable: str | None = None
    height_m: NonNegative | None = None
    units: str | None = None
    name: str | None = None
    """Picks outlines whose name holds this text."""
    duration_s: Positive | None = None
    speed_m_s: Positive | None = None
    from_deg: Bearing | None = None
    """The wind for which georeferenced outlines were drawn; by default judged from where they lie."""

    def key(self, conditions: Conditions) -> Hashable:
        weather, shared = conditions.weather, (self, conditions.given_fuel, conditions.lfl_fraction)
        if self.suffix in _NETCDF:
            return shared, weather.air_k, self.frame != "wind" and conditions.at * bool(self.frame or self.crs)
        if self.suffix not in TABLES:
            return shared, weather.wind_m_s, conditions.at
        return (shared, conditions.release, weather.label, weather.wind_m_s) if self.is_summary else shared

    @property
    def is_summary(self) -> bool:
        """Whether the file has its own rows for each release and weather."""
        with located(self.file):
            return self.suffix in TABLES and (
                "release" in _table(stamp(self.file)) or "weather" in _table(stamp(self.file))
            )

    def track(self, conditions: Conditions) -> Track:
        with located(self.file):
            read = self._netcdf if self.suffix in _NETCDF else self._rows if self.suffix in TABLES else self._vectors
            track = read(conditions)
        track.description = f"{self.file.name}: {track.description}"
        track.notes = [f"{self.file.name}: {note}" for note in track.notes]
        return track

    def _keys(self, kind: str, *own: str, used: tuple[str, ...] = ()) -> dict[str, Any]:
        """The keys to hand on. One that this kind of file has no use for is an error."""
        for key in set(stated(self)) - _SHARED - set(own) - set(used):
            raise InputError(f"{key} does not apply to {kind}")
        return {key: getattr(self, key) for key in ("rich", "concentration", "depth_m", *own)}

    def _netcdf(self, conditions: Conditions) -> Track:
        from gridign.io.fields import FieldReader, open_field

        keys = self._keys("a NetCDF field", "frame", "crs", "height_m", "units", used=("variable",))
        return Field(FieldReader(open_field(self.file, self.variable), self.file), **keys).track(conditions)

    def _rows(self, conditions: Conditions) -> Track:
        table = _table(stamp(self.file))
        if self.frame == "map":
            raise InputError("a table of ellipses is always in the wind's frame")
        for name, key in zip(table.names, table.keys, strict=True):
            if key.startswith(("duration", "speed")) and key not in ("duration_s", "speed_m_s"):
                raise InputError(f"column '{name}' would not be read: it should be duration_s or speed_m_s")
        is_footprints = "time_s" not in table or "duration_s" in table
        if is_footprints and not ("release" in table and "weather" in table):
            raise InputError("needs time_s (for ellipses), or release, weather and duration_s (for footprints)")
        own = {"release": conditions.release, "weather": conditions.weather.label}
        rows = _rows_by_pair(stamp(self.file)).get(tuple(name_key(own[key]) for key in own if key in table), [])
        if not rows or (is_footprints and len(rows) > 1):
            pair = "release '{release}' in weather '{weather}'".format(**own)
            raise InputError(f"has {len(rows) or 'no'} rows for {pair}" + "; it needs one" * is_footprints)
        if is_footprints:
            return self._footprint(table, rows[0], conditions)
        columns: dict[str, Any] = {name: table.numbers(name)[rows] for name in ("time_s", *_ELLIPSE)}
        for name in ("time_s", "half_width_m"):
            if columns[name].min() < 0:
                raise InputError(f"line {table.lines[rows[columns[name].argmin()]]}, {name}: should not be negative")
        return Ellipses(**columns, **self._keys("a table of ellipses")).track(conditions)

    def _footprint(self, table: Table, row: int, conditions: Conditions) -> Track:
        keys = self._keys("a table of footprints", "duration_s", "speed_m_s")
        for name in ("duration_s", "speed_m_s"):
            if name in table and (cell := table.rows[row][table.index(name)]):
                keys[name] = table.number(cell, row, name)
        back, front, width = (table.number(table.rows[row][table.index(name)], row, name) for name in _ELLIPSE)
        with located(f"line {table.lines[row]}"):
            if not (-1e7 < back <= front < 1e7 and 0 <= width < 1e7):
                raise InputError("back_m should not be past front_m (upwind is negative), nor half_width_m negative")
            if back == front or width == 0:
                keys["duration_s"] = 1.0  # no cloud in this weather
            angle = np.linspace(0, 2 * np.pi, 360, endpoint=False)
            rim = np.column_stack([(back + front + (front - back) * np.cos(angle)) / 2, width * np.sin(angle)])
            return Footprint(shapely.Polygon(rim), **keys).track(conditions)

    def _vectors(self, conditions: Conditions) -> Track:
        with opened(self, None, conditions.limits) as reader:
            on_map = self._is_on_map(reader, conditions)
            fields = [name for name in ("time_s", *_NAME_FIELDS) if reader.has(name)]
            for name in ("time", "t", "time_min", "seconds") if "time_s" not in fields else ():
                if reader.has(name):
                    raise InputError(f"has a field '{name}': if it is each outline's time, name it time_s")
            found = place(self, reader, conditions.plane if on_map else Plane(), None, fields).features
        found, names = self._picked(found)
        anchor = self._frame_on_map(found, conditions) if on_map else None
        if anchor is not None:
            found.geometry = shapely.transform(found.geometry, lambda xy: apply(inverted(anchor), xy))
        if np.abs(shapely.get_coordinates(found.geometry)).min(axis=0).max() > 20_000:
            raise InputError('lies far from the release: check its crs, and whether frame should be "wind" or "map"')
        used = ("name", "layer", "crs", "metres_per_unit", "origin", "rotation_deg", "from_deg")
        cloud: Supplied
        if "time_s" in found.fields:
            times = np.array([as_number(value, "time_s") for value in found.fields["time_s"]])
            for t in np.unique(times):
                _check_one_level(found.geometry[times == t], np.array(names)[times == t])
            outlines = {float(t): _area(found.geometry[times == t]) for t in np.unique(times)}
            cloud = Outlines(outlines, **self._keys("outlines with a time_s", used=used))
        elif len(set(names)) > 1:
            raise _several(names)
        else:
            cloud = Footprint(_area(found.geometry), **self._keys("a footprint", "duration_s", "speed_m_s", used=used))
        track = cloud.track(conditions)
        track.anchor, track.notes = None if self.frame == "wind" else anchor, found.notes + track.notes
        return track

    def _is_on_map(self, reader: Reader, conditions: Conditions) -> bool:
        if self.frame == "map" or self.origin or (self.crs or reader.crs or LOCAL) != LOCAL:
            return True
        if conditions.plane.crs == LOCAL or own_crs(self, reader) != LON_LAT or reader.extent is None:
            return False
        release = mover(conditions.plane.crs, LON_LAT)(np.array([conditions.at]))[0]
        return bool(np.abs(np.reshape(reader.extent, (2, 2)) - release).max() < 1)

    def _picked(self, found: Features) -> tuple[Features, list[str]]:
        """The outlines that `name` picks, and their names. A point with a time is a cloud of no size."""
        timed = [bool(as_text(value)) for value in found.fields.get("time_s", [None] * len(found.geometry))]
        found = found.take((shapely.get_dimensions(found.geometry) > 0) | np.array(timed, bool))
        if not len(found.geometry):
            raise InputError("holds no outline")
        field = next((name for name in _NAME_FIELDS if any(map(as_text, found.fields.get(name, [])))), None)
        names = [as_text(value) for value in found.fields[field]] if field else [""] * len(found.geometry)
        wanted = (self.name or "").strip().casefold()
        keep = [name.casefold() == wanted for name in names] if wanted else [True] * len(names)
        keep = keep if any(keep) else [wanted in name.casefold() for name in names]
        if not any(keep):
            raise InputError(f"no outline's name holds '{self.name}'; the names are: {listed(dict.fromkeys(names))}")
        return found.take(keep), [name for name, kept in zip(names, keep, strict=True) if kept]

    def _frame_on_map(self, found: Features, conditions: Conditions) -> Floats:
        at = np.array(conditions.at)
        if self.from_deg is not None:
            return turned(at, self.from_deg)
        east, north = at - shapely.get_coordinates(shapely.GeometryCollection(list(found.geometry)).centroid)[0]
        return turned(at, float(np.degrees(np.arctan2(east, north))))


def _several(names: Any) -> InputError:
    return InputError(
        f"holds several outlines; pick one by part of its name, with name = ...: {listed(dict.fromkeys(names))}"
    )


def _check_one_level(geometry: Any, names: Any) -> None:
    """Outlines of one time are pieces of one frame, unless they differ in name and overlap, as contours do."""
    areas = [_area(geometry[names == name]) for name in np.unique(names)]
    if len(areas) > 1 and shapely.area(areas).sum() - shapely.union_all(areas).area > shapely.area(areas).min() / 2:
        raise _several(names)


def _area(geometry: Any) -> Any:
    if not shapely.get_dimensions(geometry).any():
        return shapely.GeometryCollection(list(geometry)).centroid
    faces, unclosed = enclosed(parts(geometry, 1)[0])
    if unclosed:
        raise InputError("has an outline that is not closed")
    return shapely.union_all(np.concatenate([parts(geometry, 2)[0], faces]))


@lru_cache(maxsize=16)
def _table(key: tuple[str, int, int, int]) -> Table:
    return read_table(Path(key[0]), _ELLIPSE)


@lru_cache(maxsize=16)
def _rows_by_pair(key: tuple[str, int, int, int]) -> dict[tuple[str, ...], list[int]]:
    table = _table(key)
    columns = [table.index(name) for name in ("release", "weather") if name in table]
    rows: dict[tuple[str, ...], list[int]] = {}
    for row, cells in enumerate(table.rows):
        rows.setdefault(tuple(name_key(cells[column]) for column in columns), []).append(row)
    return rows
