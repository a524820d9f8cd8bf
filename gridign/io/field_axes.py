"""Which dimensions of a concentration field are time, x, y and z; and their values in seconds and metres."""

import re
from collections.abc import Hashable, Mapping, Sequence
from typing import Literal, NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from gridign.base.arrays import Floats, Ints
from gridign.errors import Caution, InputError, listed
from gridign.io.field_units import METRES_PER_UNIT, SECONDS_PER_UNIT, by_pattern
from gridign.io.guesses import note_guess
from gridign.io.reader import HUGE

Role = Literal["time", "x", "y", "z"]

FULL_TURN_DEG = 360
_NEEDED_ROLES: tuple[Role, ...] = ("time", "x", "y")
_ROLE_BY_CF_AXIS: dict[str, Role] = {"T": "time", "X": "x", "Y": "y", "Z": "z"}
_ROLE_BY_NAME: dict[str, Role] = {
    r"t|times?|time_\w+|\w+_time|zeit|temps|step": "time",
    r"x|x[c_]\w*|i|lon|longitude|east\w*|downwind\w*|along\w*|west_east|projection_x_coordinate": "x",
    r"y|y[c_]\w*|j|lat|latitude|north\w*|cross\w*|across\w*|south_north|projection_y_coordinate": "y",
    r"z|z[c_]\w*|k|height\w*|alt\w*|lev\w*|elev\w*|bottom_top": "z",
}
_ROLE_BY_UNITS: dict[str, Role] = {r"degrees?[_ ]?e(ast)?": "x", r"degrees?[_ ]?n(orth)?": "y"}
_NAMES_OF_LONGITUDE = ("lon", "long", "longitude")
_SINCE_A_DATE = re.compile(r" since \s*\d+-\d")

# NumPy's letters for kinds of data.
_DATES = "M"
_DURATIONS = "m"
_NUMBERS = "iuf"


class Rising(NamedTuple):
    """An axis, sorted."""

    values: Floats
    order: Ints
    """Where each value is in the file."""


class _Axis(NamedTuple):
    role: Role
    coordinate: xr.DataArray


def find_axes(array: xr.DataArray, needed: Sequence[Role] = _NEEDED_ROLES) -> dict[Role, xr.DataArray]:
    """The coordinate that has each role. Any other dimension must be of length 1."""
    axes: dict[Role, xr.DataArray] = {}
    for dimension, size in array.sizes.items():
        coordinates = _coordinates_along(array, dimension)
        axis = _first_with_a_role(coordinates)
        if axis is not None and axis.role not in axes:
            axes[axis.role] = axis.coordinate
        elif size > 1:
            cause = "it has no coordinate values"
            if coordinates:
                cause = "give its coordinate an axis attribute (T, X, Y or Z)"
            raise InputError(f"cannot tell what dimension '{dimension}' is: {cause}")
    for role in needed:
        if role not in axes:
            raise InputError(f"has no {role} axis; its dimensions are: {listed(array.dims)}")
    return axes


def _coordinates_along(array: xr.DataArray, dimension: Hashable) -> list[xr.DataArray]:
    """Those that could be its axis, the likeliest first: one with units, and then the one that bears its name."""
    along = [
        coordinate
        for coordinate in array.coords.values()
        if coordinate.dims == (dimension,) and coordinate.dtype.kind in _NUMBERS + _DURATIONS + _DATES
    ]
    return sorted(along, key=lambda coordinate: ("units" not in coordinate.attrs, coordinate.name != dimension))


def _first_with_a_role(coordinates: list[xr.DataArray]) -> _Axis | None:
    for coordinate in coordinates:
        role = _role(coordinate)
        if role is not None:
            return _Axis(role, coordinate)
    return None


def _role(coordinate: xr.DataArray) -> Role | None:
    """By the surest sign that it has: CF's axis attribute, its units, its names, or which way is up."""
    attrs = coordinate.attrs
    cf_axis = str(attrs.get("axis", "")).upper()
    if cf_axis in _ROLE_BY_CF_AXIS:
        return _ROLE_BY_CF_AXIS[cf_axis]

    units = units_of(coordinate).lower()
    has_unit_of_time = " since " in units or by_pattern(SECONDS_PER_UNIT, units) is not None
    if has_unit_of_time or coordinate.dtype.kind in _DATES + _DURATIONS:
        return "time"
    if role := by_pattern(_ROLE_BY_UNITS, units):
        return role

    for name in (attrs.get("standard_name", ""), coordinate.name, attrs.get("long_name", "")):
        role = by_pattern(_ROLE_BY_NAME, re.sub(r"\W+", "_", str(name)))
        if role is not None:
            return role
    return "z" if "positive" in attrs else None


def units_of(axis: xr.DataArray) -> str:
    """As the file gives them; empty if it does not."""
    return str(axis.attrs.get("units", ""))


def is_longitude(x: xr.DataArray) -> bool:
    """Whether an x axis is in degrees."""
    return "degree" in units_of(x).lower() or str(x.name).lower() in _NAMES_OF_LONGITUDE


def unbroken(lon: Floats) -> Floats:
    """Longitudes that do not jump from 360 to 0 at Greenwich, or from 180 to -180 on the other side."""
    eastward = np.sort(lon)
    jumps = np.flatnonzero(np.diff(eastward) > FULL_TURN_DEG / 2)
    if not len(jumps):
        return lon
    return np.where(lon > eastward[jumps[0]], lon - FULL_TURN_DEG, lon)


def in_metres(axis: xr.DataArray, cautions: list[Caution]) -> Floats:
    """An axis of length. A caution is added if its unit has to be assumed."""
    return axis.values * _factor(axis, METRES_PER_UNIT, "metres", cautions)


def in_seconds(axis: xr.DataArray, cautions: list[Caution]) -> Floats:
    """An axis of time, from the release. Dates count from the first frame."""
    values = axis.values
    one_second = np.timedelta64(1, "s")
    if values.dtype.kind == _DATES or _SINCE_A_DATE.search(units_of(axis)):
        note_guess("its times are dates, so the release was taken to be at the first of them")
    if values.dtype.kind == _DATES:
        return (values - values.min()) / one_second
    if values.dtype.kind == _DURATIONS:
        return values / one_second
    if _SINCE_A_DATE.search(units_of(axis)):
        values = values - values.min()
    elif values.min() < 0:
        raise InputError(f"axis '{axis.name}' should count from the release, and has {values.min():g}")
    return values.astype(float) * _factor(axis, SECONDS_PER_UNIT, "seconds", cautions)


def _factor(axis: xr.DataArray, per_unit: Mapping[str, float], si_unit: str, cautions: list[Caution]) -> float:
    """What takes an axis to the SI unit: by its units, or else by the end of a name such as `x_km`."""
    units, _, _ = units_of(axis).partition(" since ")
    if units:
        factor = by_pattern(per_unit, units)
        if factor is None:
            raise InputError(f"axis '{axis.name}' has units '{units}', which are not known; use {si_unit}")
        return factor

    _, underscore, ending = str(axis.name).rpartition("_")
    factor = by_pattern(per_unit, ending) if underscore else None
    if factor is None:
        text = f"axis '{axis.name}' has no units, and was taken to be in {si_unit}"
        cautions.append(Caution("axis-units-assumed", text))
        return 1.0
    return factor


def rising(values: ArrayLike, name: Hashable) -> Rising:
    """The axis `name` in rising order."""
    order = np.argsort(values)
    in_order = np.asarray(values, float)[order]
    is_usable = len(in_order) >= 2 and (np.abs(in_order) < HUGE).all() and (np.diff(in_order) > 0).all()
    if not is_usable:
        raise InputError(f"axis '{name}' should have two or more finite values, all different")
    return Rising(in_order, order)
