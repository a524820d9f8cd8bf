"""Concentration fields in NetCDF or xarray, as other programs write them, read a few frames at a time.

`field_axes` works out the axes, `field_units` the units, and `field_packing` which values are missing.
"""

import re
from collections.abc import Hashable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import netCDF4
import numpy as np
import xarray as xr

from gridign.base.arrays import Floats, Ints
from gridign.errors import Caution, InputError, listed, look_up
from gridign.io.checksums import checksum_of_bytes
from gridign.io.field_axes import Rising, find_axes, in_metres, in_seconds, is_longitude, rising, unbroken, units_of
from gridign.io.field_crs import crs_of
from gridign.io.field_packing import mark_unsigned, valid_range
from gridign.io.field_units import Measure, is_basis_unstated, measure_of
from gridign.io.files import read_bytes
from gridign.io.guesses import note_guess
from gridign.io.in_memory import InMemory
from gridign.io.netcdf import open_netcdf
from gridign.io.reader import as_number
from gridign.io.readings import changed, held_still, note, version_of

MISSING_FROM = 1e30
"""NetCDF's default fill for a float is past this."""
_BATCH_VALUES = 4_000_000
"""About how many values are read from the file at once."""
_LARGEST_SENT_BYTES = 200e6
_PLAN_DIMENSIONS = 2
_CORNER_ATTRIBUTES = ("origin_x", "origin_y", "rotation_angle")
_NAME_OF_A_CONCENTRATION = re.compile(r"conc|^c$", re.IGNORECASE)
_VERSION = "gridign_version_of_file"
"""The key, in the encoding of an array, of the version of the file that was opened for it."""


class Corner(NamedTuple):
    """Where the 0, 0 of a field's axes lies in a map projection, as PALM's global attributes give it."""

    x: float
    y: float
    rotation_deg: float
    """Of its y axis, clockwise from the projection's north."""


def open_field(source: Path | bytes | InMemory, variable: str | None) -> xr.DataArray:
    """The concentration variable of a file, of a file's content or of an xarray object, not yet read."""
    if isinstance(source, InMemory):
        return concentration_in(source.content, variable)
    if isinstance(source, bytes):
        return _concentration(_open_dataset(source), variable)
    with held_still(source) as version:
        array = _concentration(_open_dataset(source), variable)
    note(source, version)
    array.encoding[_VERSION] = version
    return array


def concentration_in(given: xr.DataArray | xr.Dataset, variable: str | None) -> xr.DataArray:
    """The concentration variable of a Dataset. A DataArray is its own."""
    if isinstance(given, xr.Dataset):
        return _concentration(given, variable)
    return given if variable is None else look_up({str(given.name): given}, variable, "variable")


def _concentration(dataset: xr.Dataset, variable: str | None) -> xr.DataArray:
    # Some programs store the axes as plain variables.
    dataset = dataset.set_coords([name for name, entry in dataset.data_vars.items() if entry.ndim <= 1])
    array = _chosen({str(name): entry for name, entry in dataset.data_vars.items()}, variable)
    return array.assign_attrs({key: dataset.attrs[key] for key in _CORNER_ATTRIBUTES if key in dataset.attrs})


def _chosen(arrays: dict[str, xr.DataArray], variable: str | None) -> xr.DataArray:
    if variable is not None:
        return look_up(arrays, variable, "variable")
    # One over y and x alone is a steady field only in a file that has nothing more: it may be the terrain.
    fields = [name for name, array in arrays.items() if array.ndim > _PLAN_DIMENSIONS] or list(arrays)
    if len(fields) == 1:
        return arrays[fields[0]]
    likely = [name for name in fields if _NAME_OF_A_CONCENTRATION.search(name)]
    if len(likely) != 1:
        raise InputError(f"choose the concentration with variable = ...; those over y and x are: {listed(fields)}")
    note_guess(f"of {len(fields)} variables, '{likely[0]}' was taken for the gas; name another with variable")
    return arrays[likely[0]]


def _open_dataset(source: Path | bytes) -> xr.Dataset:
    try:
        file = open_netcdf(source) if isinstance(source, bytes) else _open_whole(source)
        stored = xr.open_dataset(xr.backends.NetCDF4DataStore(file), decode_cf=False, cache=False)
        for variable in stored.variables.values():
            if variable.ndim >= _PLAN_DIMENSIONS:
                mark_unsigned(variable)
        return xr.decode_cf(stored, decode_times=False, decode_timedelta=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read as NetCDF: {getattr(error, 'strerror', None) or error}") from None


def _open_whole(path: Path) -> netCDF4.Dataset:
    """A file that is not cut short. The library would give zeros for what is missing from a classic one."""
    file = open_netcdf(path)
    numeric = [entry for entry in file.variables.values() if entry.dtype is not str]
    stored_bytes = sum(entry.size * entry.dtype.itemsize for entry in numeric)
    is_uncompressed = file.data_model.startswith("NETCDF3")
    if is_uncompressed and path.stat().st_size < stored_bytes:
        raise OSError("it is cut short")
    return file


class FieldReader:
    """Frames in order of time, on rising axes in seconds and metres, in the file's unit of concentration.

    Attributes
    ----------
    times
        In s, from the release. A steady field has only 0.
    x, y
        In m; or in degrees, where `geographic`.
    z
        In m, in the file's order; empty for a field with no height axis.
    geographic
        Whether x and y are lon and lat.
    is_compass
        Whether x is named for the east, which hints that the field is not in the wind's frame.
    has_length_unit
        Whether x has units of its own, as against those of a CRS.
    units, name, attrs
        Those of the concentration.
    crs
        From its grid mapping, if it has one.
    corner
        Where its axes count from, if it says.
    cautions
        Cautions about what had to be assumed.
    """

    def __init__(self, array: xr.DataArray, path: Path | None = None) -> None:
        self.cautions: list[Caution] = []
        self._array = array
        self._source: Path | bytes | None = path.absolute() if path else None
        """The file that the frames are read from, or its content."""
        self._version = array.encoding.get(_VERSION)
        axes = find_axes(array, needed=("x", "y"))
        if array.dtype.kind not in "biuf":  # boolean, signed, unsigned or floating
            raise InputError(f"'{array.name}' should hold numbers")
        self._dimensions = {role: axis.dims[0] for role, axis in axes.items()}

        x_name = str(axes["x"].name).lower()
        x_units = units_of(axes["x"])
        self.geographic = is_longitude(axes["x"])
        self.is_compass = x_name.startswith("east")
        self.has_length_unit = bool(x_units)

        x, y = self._horizontal(axes["x"], axes["y"])
        self.times, self._time_order = self._times(axes.get("time"))
        self.x, self._x_order = rising(x, axes["x"].name)
        self.y, self._y_order = rising(y, axes["y"].name)
        self.z = self._heights(axes.get("z"))
        self._levels = np.arange(len(self.z))
        """Where each of `z` is in the file."""

        self.name = array.name
        self.attrs = array.attrs
        self.units = str(array.attrs.get("units", array.attrs.get("unit", ""))).strip()
        self.crs = crs_of(array, axes["x"].name)
        self.corner = self._corner()
        self._valid = valid_range(array)

    @property
    def is_steady(self) -> bool:
        """Whether it has one time, or none."""
        return len(self.times) == 1

    def _times(self, time: xr.DataArray | None) -> Rising:
        if time is None or time.size == 1:
            return Rising(np.zeros(1), np.zeros(1, int))
        return rising(in_seconds(time, self.cautions), time.name)

    def _horizontal(self, x: xr.DataArray, y: xr.DataArray) -> tuple[Floats, Floats]:
        if not self.geographic:
            return in_metres(x, self.cautions), in_metres(y, self.cautions)
        return unbroken(x.values.astype(float)), y.values.astype(float)

    def _corner(self) -> Corner | None:
        if self.geographic or not {"origin_x", "origin_y"} <= set(self.attrs):
            return None
        corner = Corner(*(as_number(self.attrs.get(key, 0), key) for key in _CORNER_ATTRIBUTES))
        from_zero = np.hypot(self.x[0], self.y[0])
        from_corner = np.hypot(self.x[0] - corner.x, self.y[0] - corner.y)
        has_corner_added = from_corner < from_zero
        return None if has_corner_added else corner

    def _heights(self, z: xr.DataArray | None) -> Floats:
        if z is None:
            return np.zeros(0)
        if z.size <= 1:  # the only level is used whatever its height, so its unit is not worth an error
            return z.values.astype(float)
        return in_metres(z, self.cautions)

    def drop_the_ground(self) -> None:
        """Pass over any levels at or under 0 m that have no values. PALM has one, which lies within the ground."""
        in_the_ground = [level for level in np.flatnonzero(self.z <= 0).tolist() if not self.has_values(level)]
        if len(in_the_ground) in (0, len(self.z)):
            return
        highest_m = self.z[in_the_ground].max()
        self.z = np.delete(self.z, in_the_ground)
        self._levels = np.delete(self._levels, in_the_ground)
        note_guess(f"it has no values at {highest_m:g} m, so that level was taken to be solid ground and passed over")

    def has_values(self, level: int) -> bool:
        """Whether any value at one level of z is not missing."""
        return any((np.abs(frame) < MISSING_FROM).any() for frame in self.frames(level))

    def measure(self) -> Measure:
        """Whether values are by volume, mass, density or share of the LFL, and their factor to SI."""
        description = f"{self.name} {self.attrs.get('standard_name', '')} {self.attrs.get('long_name', '')}"
        measure = measure_of(self.units, description)
        if measure is None:
            given = f"units '{self.units}', which are not known" if self.units else "no units"
            raise InputError(f"'{self.name}' has {given}; set units to 1, %, ppm, kg kg-1, kg m-3 or mol m-3")
        if measure != measure_of(self.units, ""):
            basis = "by mass" if measure.kind == "mass" else "a share of the LFL"
            note_guess(f"from the names of '{self.name}', its units '{self.units}' were taken to be {basis}")
        elif is_basis_unstated(self.units, description):
            note_guess(f"its units '{self.units}' were taken to be by volume; if by mass, set units to kg kg-1")
        return measure

    def frames(self, level: int, first: int = 0, stop: int | None = None) -> Iterator[Floats]:
        """Frames as [y, x] at one level of z, from `first` up to `stop`. Missing values are NaN."""
        variable = self._at_level(level)
        in_order = [self._dimensions[role] for role in ("time", "y", "x") if role in self._dimensions]
        time_y_x = [variable.dims.index(dimension) for dimension in in_order]
        rows = _as_slice(self._y_order)
        columns = _as_slice(self._x_order)
        wanted = self._time_order[first:stop]
        frames_per_batch = max(_BATCH_VALUES // (len(self.x) * len(self.y)), 1)
        for start in range(0, len(wanted), frames_per_batch):
            batch = self._read(variable, wanted[start : start + frames_per_batch]).transpose(time_y_x)
            batch = batch.reshape(-1, len(self.y), len(self.x))  # a steady field may have no time axis
            # One axis at a time, since two arrays of indices in one subscript would be paired off.
            yield from batch[:, rows][:, :, columns]

    def _at_level(self, level: int) -> xr.Variable:
        """The field with only time, y and x left."""
        picked: dict[Hashable, int] = {
            dimension: 0 for dimension in self._array.dims if dimension not in self._dimensions.values()
        }
        if "z" in self._dimensions:
            picked[self._dimensions["z"]] = self._levels[level]
        return self._array.variable.isel(picked)

    def _read(self, variable: xr.Variable, frames: Ints) -> Floats:
        if "time" in self._dimensions:
            variable = variable.isel({self._dimensions["time"]: _as_slice(frames)})
        try:
            values = variable.values
        except (OSError, RuntimeError, TypeError) as error:
            raise InputError(f"cannot be read as NetCDF: {error}") from None
        finally:
            self._check_unchanged()
        if self._valid is None:
            return values
        is_valid = (values >= self._valid.low) & (values <= self._valid.high)
        return np.where(is_valid, values, np.nan)

    def _check_unchanged(self) -> None:
        """Frames may be read long after the file was opened and its checksum was taken."""
        if isinstance(self._source, Path) and self._version and version_of(self._source) != self._version:
            raise changed(self._source)

    def __getstate__(self) -> dict[str, Any]:
        """A worker may have no disk in common with us, so the file travels with the reader unless it is huge."""
        if self._source is None:
            return vars(self)
        return vars(self) | {"_array": None, "_source": self._source_to_send()}

    def _source_to_send(self) -> Path | bytes | None:
        self._check_unchanged()
        if not isinstance(self._source, Path) or self._source.stat().st_size > _LARGEST_SENT_BYTES:
            return self._source
        content = read_bytes(self._source)
        if self._version and checksum_of_bytes(content) != dict(self._version)[self._source.name]:
            raise changed(self._source)
        return content

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if self._source is not None:
            self._array = open_field(self._source, str(self.name))


def _as_slice(order: Ints) -> slice | Ints:
    """Indices as a slice where they run in order, since a slice is read and picked much faster."""
    if (np.diff(order) == 1).all():
        return slice(order[0], order[-1] + 1)
    return order
