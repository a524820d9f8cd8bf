"""Clouds in a vector file: outlines with times, or one footprint, in the wind's frame or on the map."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from gridign.base.arrays import Bounds, Floats, Geometries
from gridign.base.geometry import LINES, POLYGONS, enclosed, parts
from gridign.base.limits import Limits
from gridign.base.plane import LOCAL, LON_LAT, Plane, apply, inverted, mover, turned
from gridign.clouds.conditions import Conditions
from gridign.clouds.supplied.base import FAR_FROM_RELEASE_M
from gridign.clouds.supplied.file_times import as_footprint, with_frames
from gridign.errors import Caution, InputError, listed
from gridign.io.files import stamp
from gridign.io.guesses import cached_with_guesses
from gridign.io.kml.placemarks import TIME_FIELDS
from gridign.io.layers import Layer, opened
from gridign.io.placing import own_crs, place
from gridign.io.reader import Features, Reader, as_number, as_text, without_hidden

_NAME_FIELDS = ("name", "layer", "label", "level")
_MISNAMED_TIME_FIELDS = ("time", "t", "time_min", "seconds")
_NEAR_RELEASE_DEG = 1


class Georeference(NamedTuple):
    """What a file and its keys say of where on the earth it lies."""

    is_stated: bool
    possible_lon_lat: Bounds | None
    """Its extent, if it is in a format that should hold lon and lat but often holds metres."""

    @classmethod
    def of(cls, layer: Layer, reader: Reader) -> "Georeference":
        is_stated = layer.origin is not None or (layer.crs or reader.crs or LOCAL) != LOCAL
        may_be_lon_lat = own_crs(layer, reader) == LON_LAT
        return cls(is_stated, reader.extent if may_be_lon_lat else None)

    def is_on_map(self, conditions: Conditions) -> bool:
        """Numbers that may be lon and lat are taken as such if they then lie by the release."""
        if self.is_stated:
            return True
        if self.possible_lon_lat is None or conditions.plane.crs == LOCAL:
            return False
        (release,) = mover(conditions.plane.crs, LON_LAT)(np.array([conditions.at]))
        corners = np.reshape(self.possible_lon_lat, (2, 2))
        return bool(np.abs(corners - release).max() < _NEAR_RELEASE_DEG)


def read_georeference(layer: Layer, limits: Limits) -> Georeference:
    """A screening asks in every release and weather, so the file is opened again only if it has changed."""
    return _read_georeference(layer, limits, stamp(layer.file))


@cached_with_guesses(maxsize=256)
def _read_georeference(layer: Layer, limits: Limits, version: object) -> Georeference:
    with opened(layer, None, limits) as reader:
        return Georeference.of(layer, reader)


class FoundOutlines(NamedTuple):
    """The outlines that were picked from a file, with x downwind of the release and y to its left."""

    geometry: Geometries
    names: list[str]
    times: list[object] | None
    """As the file has them, if it does."""
    to_plane: Floats | None
    """For outlines that were on the map, the matrix that puts them back there."""
    cautions: list[Caution]
    north_deg: float = 0.0
    """How far true north lies clockwise of the plane's y, at the release."""

    @property
    def from_deg(self) -> float:
        """For outlines that were on the map, the wind for which they were drawn."""
        assert self.to_plane is not None
        downwind_east, downwind_north = self.to_plane[:, 0]
        return float((np.degrees(np.arctan2(-downwind_east, -downwind_north)) - self.north_deg) % 360)

    def by_time(self) -> dict[float, BaseGeometry]:
        """One frame for each time."""
        times_s = np.array([as_number(value, "time_s") for value in self.times or []])
        names = np.array(self.names)
        frames = {}
        for time_s in np.unique(times_s):
            now = times_s == time_s
            _check_one_contour(self.geometry[now], names[now].tolist())
            frames[float(time_s)] = _area_within(self.geometry[now])
        return frames

    def as_one(self) -> BaseGeometry:
        """One footprint."""
        if len(set(self.names)) > 1:
            raise _several_outlines(self.names)
        return _area_within(self.geometry)


def read_outlines(
    layer: Layer,
    conditions: Conditions,
    *,
    said_on_map: bool,
    name: str | None,
    from_deg: float | None,
    is_timed_by_keys: bool,
) -> FoundOutlines:
    """Read a file's outlines. `name` and `from_deg` are as in `File`; `is_timed_by_keys` is for a footprint's keys."""
    with opened(layer, None, conditions.limits) as reader:
        is_on_map = said_on_map or Georeference.of(layer, reader).is_on_map(conditions)
        _check_time_field(reader)
        fields = [field for field in ("time_s", *_NAME_FIELDS) if reader.has(field)]
        if reader.has_times and not reader.has("time_s"):
            fields += [field for field in TIME_FIELDS if reader.has(field)]
        plane = conditions.plane if is_on_map else Plane()
        features = place(layer, reader, plane, None, [*fields, *reader.hiding_fields]).features
        features = without_hidden(_picked(_only_outlines(features), name))
        if reader.has_times and not reader.has("time_s"):
            features = as_footprint(features) if is_timed_by_keys else with_frames(features)

    geometry = features.geometry
    to_plane = None
    release = np.array(conditions.at)
    north_deg = plane.north_deg_at(release)
    if is_on_map:
        to_plane = _wind_frame(geometry, release, None if from_deg is None else from_deg + north_deg)
        from_plane = inverted(to_plane)
        geometry = shapely.transform(geometry, lambda xy: apply(from_plane, xy))
    nearest_by_axis_m = np.abs(shapely.get_coordinates(geometry)).min(axis=0)
    if nearest_by_axis_m.max() > FAR_FROM_RELEASE_M:
        raise InputError('lies far from the release: check its crs, and whether frame should be "wind" or "map"')
    return FoundOutlines(
        geometry=geometry,
        names=_names_of(features),
        times=features.fields.get("time_s"),
        to_plane=to_plane,
        north_deg=north_deg,
        cautions=features.cautions,
    )


def _check_time_field(reader: Reader) -> None:
    """Outlines whose times were overlooked would be merged into one footprint."""
    if reader.has("time_s"):
        return
    for field in _MISNAMED_TIME_FIELDS:
        if reader.has(field):
            raise InputError(f"has a field '{field}': if it is each outline's time, name it time_s")


def _only_outlines(features: Features) -> Features:
    """Without points, such as a marker at the release. But a point with a time is a cloud of no size."""
    keep = shapely.get_dimensions(features.geometry) > 0
    if "time_s" in features.fields:
        keep |= np.array([bool(as_text(value)) for value in features.fields["time_s"]], bool)
    if not keep.any():
        raise InputError("holds no outline")
    return features.take(keep)


def _names_of(features: Features) -> list[str]:
    """From the first of the naming fields that is not blank throughout."""
    for field in _NAME_FIELDS:
        names = [as_text(value) for value in features.fields.get(field, [])]
        if any(names):
            return names
    return [""] * len(features.geometry)


def _picked(features: Features, given: str | None) -> Features:
    """The outlines with a name, or failing that with it as part of theirs."""
    names = _names_of(features)
    wanted = (given or "").strip().casefold()
    if not wanted:
        return features
    keep = [name.casefold() == wanted for name in names]
    if not any(keep):
        keep = [wanted in name.casefold() for name in names]
    if not any(keep):
        raise InputError(f"no outline's name holds '{given}'; the names are: {listed(dict.fromkeys(names))}")
    return features.take(keep)


def _wind_frame(geometry: Geometries, release: Floats, from_deg: float | None) -> Floats:
    """The matrix from the wind's frame to the plane. A wind that is not given blows toward the outlines' centroid."""
    if from_deg is None:
        (centroid,) = shapely.get_coordinates(_centroid(geometry))
        east, north = release - centroid
        from_deg = float(np.degrees(np.arctan2(east, north)))
    return turned(release, from_deg)


def _centroid(geometry: Geometries) -> BaseGeometry:
    return shapely.GeometryCollection(list(geometry)).centroid


def _several_outlines(names: Iterable[str]) -> InputError:
    return InputError(
        f"holds several outlines; pick one by part of its name, with name = ...: {listed(dict.fromkeys(names))}"
    )


def _check_one_contour(geometry: Geometries, names: list[str]) -> None:
    """Outlines of one time are pieces of one frame, unless they differ in name and overlap, as contours do."""
    if len(set(names)) == 1:
        return
    shapes = [_area_within(geometry[np.array(names) == name]) for name in sorted(set(names))]
    areas_m2 = shapely.area(shapes)
    overlap_m2 = areas_m2.sum() - shapely.union_all(shapes).area
    if overlap_m2 > areas_m2.min() / 2:
        raise _several_outlines(names)


def _area_within(geometry: Geometries) -> BaseGeometry:
    """The union of some polygons and of what closed lines enclose; or one point, if there are only points."""
    if not shapely.get_dimensions(geometry).any():
        return _centroid(geometry)
    lines, _ = parts(geometry, LINES)
    polygons, _ = parts(geometry, POLYGONS)
    faces, unclosed = enclosed(lines)
    if unclosed:
        raise InputError("has an outline that is not closed")
    return shapely.union_all(np.concatenate([polygons, faces]))
