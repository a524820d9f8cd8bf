"""Concentration fields in NetCDF or xarray, as other programs write them, read a few frames at a time.

`field_axes` works out the axes, and `field_units` the units.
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
from gridign.io.field_axes import find_axes, in_metres, in_seconds, is_longitude, rising, units_of
from gridign.io.field_crs import crs_of
from gridign.io.field_units import Measure, measure_of
from gridign.io.files import read_bytes
from gridign.io.in_memory import InMemory
from gridign.io.reader import as_number
from gridign.io.readings import changed, held_still, note, version_of

_BATCH_VALUES = 4_000_000
"""About how many values are read from the file at once."""
_LARGEST_SENT_BYTES = 200e6
_LEAST_DIMENSIONS = 3  # time, y and x
_NAME_OF_A_CONCENTRATION = re.compile(r"conc|^c$", re.IGNORECASE)
_VERSION = "gridign_version_of_file"
"""The key, in the encoding of an array, of the version of the file that was opened for it."""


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
    fields = {str(name): entry for name, entry in dataset.data_vars.items() if entry.ndim >= _LEAST_DIMENSIONS}
    if variable is not None:
        return look_up(fields, variable, "variable")

    likely = list(fields)
    if len(likely) > 1:
        likely = [name for name in fields if _NAME_OF_A_CONCENTRATION.search(name)]
    if len(likely) != 1:
        raise InputError(
            f"choose the concentration with variable = ...; those over time, y and x are: {listed(fields)}"
        )
    return fields[likely[0]]


def _open_dataset(source: Path | bytes) -> xr.Dataset:
    try:
        file = netCDF4.Dataset("cloud", memory=source) if isinstance(source, bytes) else _open_whole(source)
        store = xr.backends.NetCDF4DataStore(file)
        return xr.open_dataset(store, decode_times=False, decode_timedelta=False, cache=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read as NetCDF: {getattr(error, 'strerror', None) or error}") from None


def _open_whole(path: Path) -> netCDF4.Dataset:
    """A file that is not cut short. The library would give zeros for what is missing from a classic one."""
    file = netCDF4.Dataset(path.absolute())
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
        In s, from the release.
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
    cautions
        Cautions about what had to be assumed.
    """

    def __init__(self, array: xr.DataArray, path: Path | None = None) -> None:
        self.cautions: list[Caution] = []
        self._array = array
        self._source: Path | bytes | None = path.absolute() if path else None
        """The file that the frames are read from, or its content."""
        self._version = array.encoding.get(_VERSION)
        axes = find_axes(array)
        if array.dtype.kind not in "biuf":  # boolean, signed, unsigned or floating
            raise InputError(f"'{array.name}' should hold numbers")
        self._dimensions = {role: axis.dims[0] for role, axis in axes.items()}

        x_name = str(axes["x"].name).lower()
        x_units = units_of(axes["x"])
        self.geographic = is_longitude(axes["x"])
        self.is_compass = x_name.startswith("east")
        self.has_length_unit = bool(x_units)

        x, y = self._horizontal(axes["x"], axes["y"])
        self.times, self._time_order = rising(in_seconds(axes["time"], self.cautions), axes["time"].name)
        self.x, self._x_order = rising(x, axes["x"].name)
        self.y, self._y_order = rising(y, axes["y"].name)
        self.z = self._heights(axes.get("z"))

        self.name = array.name
        self.attrs = array.attrs
        self.units = str(array.attrs.get("units", array.attrs.get("unit", ""))).strip()
        self.crs = crs_of(array)
        self._valid = _valid_range(array)

    def _horizontal(self, x: xr.DataArray, y: xr.DataArray) -> tuple[Floats, Floats]:
        if not self.geographic:
            return in_metres(x, self.cautions), in_metres(y, self.cautions)
        lon = x.values.astype(float)
        lat = y.values.astype(float)
        if lon.min() > 180:  # counted from 0 to 360
            lon = lon - 360
        return lon, lat

    def _heights(self, z: xr.DataArray | None) -> Floats:
        if z is None:
            return np.zeros(0)
        if z.size <= 1:  # the only level is used whatever its height, so its unit is not worth an error
            return z.values.astype(float)
        return in_metres(z, self.cautions)

    def measure(self) -> Measure:
        """Whether values are by volume, mass, density or share of the LFL, and their factor to SI."""
        description = f"{self.name} {self.attrs.get('standard_name', '')} {self.attrs.get('long_name', '')}"
        measure = measure_of(self.units, description)
        if measure is None:
            given = f"units '{self.units}', which are not known" if self.units else "no units"
            raise InputError(f"'{self.name}' has {given}; set units to 1, %, ppm, kg kg-1 or kg m-3")
        return measure

    def frames(self, level: int, first: int = 0, stop: int | None = None) -> Iterator[Floats]:
        """Frames as [y, x] at one level of z, from `first` up to `stop`. Missing values are NaN."""
        variable = self._at_level(level)
        time_y_x = [variable.dims.index(self._dimensions[role]) for role in ("time", "y", "x")]
        rows = _as_slice(self._y_order)
        columns = _as_slice(self._x_order)
        wanted = self._time_order[first:stop]
        frames_per_batch = max(_BATCH_VALUES // (len(self.x) * len(self.y)), 1)
        for start in range(0, len(wanted), frames_per_batch):
            batch = self._read(variable, wanted[start : start + frames_per_batch]).transpose(time_y_x)
            # One axis at a time, since two arrays of indices in one subscript would be paired off.
            yield from batch[:, rows][:, :, columns]

    def _at_level(self, level: int) -> xr.Variable:
        """The field with only time, y and x left."""
        picked: dict[Hashable, int] = {
            dimension: 0 for dimension in self._array.dims if dimension not in self._dimensions.values()
        }
        if "z" in self._dimensions:
            picked[self._dimensions["z"]] = level
        return self._array.variable.isel(picked)

    def _read(self, variable: xr.Variable, frames: Ints) -> Floats:
        try:
            values = variable.isel({self._dimensions["time"]: _as_slice(frames)}).values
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


class _Range(NamedTuple):
    low: float
    high: float


def _valid_range(array: xr.DataArray) -> _Range | None:
    """Outside it, values are missing. xarray applies neither CF's valid range nor NetCDF's default fill."""
    low = array.attrs.get("valid_min", -np.inf)
    high = array.attrs.get("valid_max", np.inf)
    low, high = array.attrs.get("valid_range", (low, high))

    stored = np.dtype(array.encoding.get("dtype", float))
    is_stored_as_integers = stored.kind in "iu"
    if is_stored_as_integers and "_FillValue" not in array.encoding:
        # The default fill is at the top of an unsigned type's range, and at the bottom of a signed one's.
        fill = int(netCDF4.default_fillvals[f"{stored.kind}{stored.itemsize}"])
        if stored.kind == "u":
            high = min(high, fill - 1)
        else:
            low = max(low, fill + 1)
    if (low, high) == (-np.inf, np.inf):
        return None

    # A range in whole numbers is of the stored integers. One in floats is of the values that they stand for.
    is_in_floats = any(isinstance(end, float | np.floating) and np.isfinite(end) for end in (low, high))
    valid = _Range(float(low), float(high))
    if is_stored_as_integers and not is_in_floats:
        return _unpacked(valid, array)
    return valid


def _unpacked(packed: _Range, array: xr.DataArray) -> _Range:
    """A range of stored integers as one of values, half a step wider so that rounding loses neither end."""
    scale = as_number(array.encoding.get("scale_factor", 1), "scale_factor")
    offset = as_number(array.encoding.get("add_offset", 0), "add_offset")
    ends = [(packed.low - 0.5) * scale + offset, (packed.high + 0.5) * scale + offset]
    return _Range(*sorted(ends))  # the scale may be negative
