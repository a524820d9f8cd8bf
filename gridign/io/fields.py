"""Concentration fields in NetCDF or xarray, as other programs write them."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import xarray as xr

from gridign.base.arrays import Floats
from gridign.errors import InputError, listed, look_up
from gridign.io.files import read_bytes
from gridign.io.reader import as_number

_BATCH_VALUES = 4_000_000
_SENT_BYTES = 200e6
_NAMES = {
    "time": r"t|times?|time_\w+|\w+_time|zeit|temps|step",
    "x": r"x|x[c_]\w*|i|lon|longitude|east\w*|downwind\w*|along\w*|west_east|projection_x_coordinate",
    "y": r"y|y[c_]\w*|j|lat|latitude|north\w*|cross\w*|across\w*|south_north|projection_y_coordinate",
    "z": r"z|z[c_]\w*|k|height\w*|alt\w*|lev\w*|elev\w*|bottom_top",
}
_SECONDS = {
    r"ns|nanoseconds?": 1e-9,
    r"us|microseconds?": 1e-6,
    r"ms|msecs?|milliseconds?": 1e-3,
    r"s|secs?|seconds?": 1.0,
    r"mins?|minutes?": 60.0,
    r"h|hrs?|hours?": 3600.0,
    r"d|days?": 86_400.0,
}
_METRES = {
    r"m|met(er|re)s?": 1.0,
    r"km|kilomet(er|re)s?": 1e3,
    r"cm|centimet(er|re)s?": 1e-2,
    r"mm|millimet(er|re)s?": 1e-3,
    r"ft|feet|foot": 0.3048,
    r"us_survey_f(oo|ee)t": 1200 / 3937,
    r"yd|yards?": 0.9144,
}
_CONCENTRATIONS = {  # written without spaces, and with every "per" as /
    r"1|-|1\.0|fraction|(vol(ume)?|mole?)_?fraction|mole?/mole?|m3/m3|v/v|vol/vol": ("volume", 1.0),
    r"%|percent|%_?(v/v|vol\w*|byvolume)|vol\.?_?(%|percent)|mol%|0\.01|1e-0?2": ("volume", 1e-2),
    r"ppmv?|1e-0?6|umol/mol": ("volume", 1e-6),
    r"ppbv?|1e-0?9|nmol/mol": ("volume", 1e-9),
    r"kg/kg|g/g|mass_?fraction": ("mass", 1.0),
    r"g/kg": ("mass", 1e-3),
    r"mg/kg|ppmw": ("mass", 1e-6),
    r"kg/m3|g/l": ("density", 1.0),
    r"g/m3|mg/l": ("density", 1e-3),
    r"mg/m3": ("density", 1e-6),
    r"ug/m3": ("density", 1e-9),
    r"%_?l[ef]l": ("lfl", 1e-2),
}


def _find(table: dict[str, Any], text: str) -> Any:
    return next((value for pattern, value in table.items() if re.fullmatch(pattern, text.strip().lower())), None)


def open_field(source: Path | bytes, variable: str | None) -> xr.DataArray:
    """The concentration variable of a file, not yet read."""
    try:
        if isinstance(source, bytes):
            file = netCDF4.Dataset("cloud", memory=source)
        else:
            read_bytes(source, 1)
            file = netCDF4.Dataset(source.absolute())
            stored = sum(
                entry.size * entry.dtype.itemsize for entry in file.variables.values() if entry.dtype is not str
            )
            if file.data_model.startswith("NETCDF3") and source.stat().st_size < stored:
                raise OSError("it is cut short")  # the library would give zeros for what is missing
        store = xr.backends.NetCDF4DataStore(file)
        dataset = xr.open_dataset(store, decode_times=False, decode_timedelta=False, cache=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read as NetCDF: {getattr(error, 'strerror', None) or error}") from None
    dataset = dataset.set_coords([name for name, entry in dataset.data_vars.items() if entry.ndim <= 1])
    fields = {str(name): entry for name, entry in dataset.data_vars.items() if entry.ndim >= 3}
    if variable is not None:
        return look_up(fields, variable, "variable")
    likely = (
        [name for name in fields if re.search(r"conc|^c$", name, re.IGNORECASE)] if len(fields) > 1 else list(fields)
    )
    if len(likely) != 1:
        raise InputError(
            f"choose the concentration with variable = ...; those over time, y and x are: {listed(fields)}"
        )
    return fields[likely[0]]


def _role(coordinate: xr.DataArray) -> str | None:
    attrs, units = coordinate.attrs, str(coordinate.attrs.get("units", "")).lower()
    by_axis = {"T": "time", "X": "x", "Y": "y", "Z": "z"}.get(str(attrs.get("axis", "")).upper())
    if by_axis:
        return by_axis
    if coordinate.dtype.kind in "mM" or " since " in units or _find(_SECONDS, units):
        return "time"
    roles = {pattern: role for role, pattern in _NAMES.items()}
    names = (attrs.get("standard_name", ""), coordinate.name, attrs.get("long_name", ""))
    found = (_find(roles, re.sub(r"\W+", "_", str(name))) for name in names)
    return next(filter(None, found), "z" if "positive" in attrs else None)


class FieldReader:
    """Frames in order of time, on rising axes in seconds and metres, in the file's unit of concentration."""

    def __init__(self, array: xr.DataArray, path: Path | None = None) -> None:
        self.notes: list[str] = []
        self._array, self._path = array, path
        self._dims: dict[str, Any] = {}
        axes = self._find_axes()
        if array.dtype.kind not in "biuf":
            raise InputError(f"'{array.name}' should hold numbers")
        named, units = str(axes["x"].name).lower(), str(axes["x"].attrs.get("units", ""))
        self.geographic = "degree" in units or named in ("lon", "long", "longitude")
        self.is_compass, self.has_length_unit = named.startswith("east"), bool(units)
        scale_x, scale_y = (1.0 if self.geographic else self._factor(axes[axis], _METRES, "metres") for axis in "xy")
        turn = 360 * (self.geographic and axes["x"].values.min() > 180)
        self.times, self._time_order = _rising(self._seconds(axes["time"]), axes["time"].name)
        self.x, self._x_order = _rising(axes["x"].values * scale_x - turn, axes["x"].name)
        self.y, self._y_order = _rising(axes["y"].values * scale_y, axes["y"].name)
        self.z = np.zeros(0)
        if "z" in axes:
            self.z = axes["z"].values * float(self._factor(axes["z"], _METRES, "metres") if axes["z"].size > 1 else 1)
        self.units = str(array.attrs.get("units", array.attrs.get("unit", ""))).strip()
        self.attrs, self.name = array.attrs, array.name
        mapping = array.coords.get(array.attrs.get("grid_mapping", array.encoding.get("grid_mapping")))
        self.crs = None if mapping is None else _crs(mapping.attrs)
        self._valid = _valid_range(array)

    def _find_axes(self) -> dict[str, xr.DataArray]:
        axes: dict[str, xr.DataArray] = {}
        for dim, size in self._array.sizes.items():
            along = [
                entry for entry in self._array.coords.values() if entry.dims == (dim,) and entry.dtype.kind in "iufmM"
            ]
            named = [
                (role, entry)
                for entry in sorted(along, key=lambda e: ("units" not in e.attrs, e.name != dim))
                if (role := _role(entry))
            ]
            if named and named[0][0] not in axes:
                axes[named[0][0]], self._dims[named[0][0]] = named[0][1], dim
            elif size > 1:
                cause = (
                    "give its coordinate an axis attribute (T, X, Y or Z)" if along else "it has no coordinate values"
                )
                raise InputError(f"cannot tell what dimension '{dim}' is: {cause}")
        for role in ("time", "x", "y"):
            if role not in axes:
                raise InputError(f"has no {role} axis; its dimensions are: {listed(self._array.dims)}")
        return axes

    def _factor(self, axis: xr.DataArray, table: dict[str, float], default: str) -> float:
        units = str(axis.attrs.get("units", "")).split(" since ")[0]
        if not units:
            units = str(axis.name).rpartition("_")[2] if "_" in str(axis.name) else ""
            if _find(table, units) is None:
                self.notes.append(f"axis '{axis.name}' has no units, and was taken to be in {default}")
                return 1.0
        factor = _find(table, units)
        if factor is None:
            raise InputError(f"axis '{axis.name}' has units '{units}', which are not known; use {default}")
        return float(factor)

    def _seconds(self, axis: xr.DataArray) -> Floats:
        """Dates count from the first frame."""
        values = axis.values
        if values.dtype.kind in "mM":
            return (values - values.min() if values.dtype.kind == "M" else values) / np.timedelta64(1, "s")
        dated = re.search(r" since \s*\d+-\d", str(axis.attrs.get("units", "")))
        if values.min() < 0 and not dated:
            raise InputError(f"axis '{axis.name}' should count from the release, and has {values.min():g}")
        return (values - values.min() if dated else values).astype(float) * self._factor(axis, _SECONDS, "seconds")

    def measure(self) -> tuple[str, float]:
        """Whether values are by volume, mass, density or share of the LFL, and their factor to SI."""
        text = self.units.lower().replace("µ", "u").replace("μ", "u").replace("³", "3")
        text = re.sub(r"\^|\*\*", "", text)
        text = re.sub(r"[ .*](kg|g|mol|l)-1$", r"/\1", re.sub(r"[ .*]?m-3$", "/m3", text)).replace(" ", "")
        found = _find(_CONCENTRATIONS, text)
        if found is None:
            given = f"units '{self.units}', which are not known" if self.units else "no units"
            raise InputError(f"'{self.name}' has {given}; set units to 1, %, ppm, kg kg-1 or kg m-3")
        named = f"{self.name} {self.attrs.get('standard_name', '')} {self.attrs.get('long_name', '')}"
        for kind, pattern in (
            ("mass", r"mass[ _-]?(frac|mix)"),
            ("lfl", r"(fraction|percent|%)[ _]of[ _](the )?l[ef]l"),
        ):
            if found[0] == "volume" and re.search(pattern, named, re.IGNORECASE):
                return kind, found[1]
        return found[0], found[1]

    def frames(self, level: int, first: int = 0, stop: int | None = None) -> Iterator[Any]:
        """Frames as [y, x] at one level of z, read a few at a time. Missing values are NaN."""
        order = self._time_order[first:stop]
        fixed = {dim: 0 for dim in self._array.dims if dim not in self._dims.values()}
        array = self._array.variable.isel(fixed | ({self._dims["z"]: level} if "z" in self._dims else {}))
        wanted = [array.dims.index(self._dims[role]) for role in ("time", "y", "x")]
        batch = max(_BATCH_VALUES // (len(self.x) * len(self.y)), 1)
        for start in range(0, len(order), batch):
            try:
                block = array.isel({self._dims["time"]: _as_slice(order[start : start + batch])}).values
            except (OSError, RuntimeError, TypeError) as error:
                raise InputError(f"cannot be read as NetCDF: {error}") from None
            if self._valid:
                block = np.where((block >= self._valid[0]) & (block <= self._valid[1]), block, np.nan)
            yield from block.transpose(wanted)[:, _as_slice(self._y_order)][:, :, _as_slice(self._x_order)]

    def __getstate__(self) -> dict[str, Any]:
        """A worker may have no disk in common with us, so the file travels with the reader unless it is huge."""
        if self._path is None:
            return vars(self)
        huge = self._path.stat().st_size > _SENT_BYTES
        return vars(self) | {"_array": self._path.absolute() if huge else read_bytes(self._path)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if isinstance(state["_array"], bytes | Path):
            self._array = open_field(state["_array"], str(self.name))


def _crs(mapping: dict[Any, Any]) -> str:
    import pyproj

    try:
        return str(pyproj.CRS.from_cf(mapping).to_wkt())
    except (pyproj.exceptions.CRSError, KeyError):
        raise InputError("its grid_mapping is not a CRS that can be read") from None


def _valid_range(array: xr.DataArray) -> tuple[float, float] | None:
    """Outside it, values are missing. xarray applies neither CF's valid range nor NetCDF's default fill."""
    attrs, encoding = array.attrs, array.encoding
    low, high = attrs.get("valid_range", (attrs.get("valid_min", -np.inf), attrs.get("valid_max", np.inf)))
    stored = np.dtype(encoding.get("dtype", float))
    if stored.kind in "iu" and "_FillValue" not in encoding:
        fill = int(netCDF4.default_fillvals[stored.str[1:]])
        low, high = (low, min(high, fill - 1)) if stored.kind == "u" else (max(low, fill + 1), high)
    if (low, high) == (-np.inf, np.inf):
        return None
    if stored.kind in "iu" and not any(
        isinstance(end, float | np.floating) and np.isfinite(end) for end in (low, high)
    ):
        scale, offset = (
            as_number(encoding.get(key, same), key) for key, same in (("scale_factor", 1), ("add_offset", 0))
        )
        low, high = sorted(((float(low) - 0.5) * scale + offset, (float(high) + 0.5) * scale + offset))
    return float(low), float(high)


def _rising(values: Any, name: object) -> tuple[Floats, Any]:
    order = np.argsort(values)
    rising = np.asarray(values, float)[order]
    if len(rising) < 2 or not (np.abs(rising) < 1e15).all() or not (np.diff(rising) > 0).all():
        raise InputError(f"axis '{name}' should have two or more finite values, all different")
    return rising, order


def _as_slice(order: Any) -> Any:
    if (np.diff(order) == 1).all():
        return slice(order[0], order[-1] + 1)
    return order
