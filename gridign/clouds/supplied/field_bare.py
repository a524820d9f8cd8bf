"""A field from a bare NumPy array, with its axes given beside it."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from gridign.errors import InputError

if TYPE_CHECKING:
    import xarray as xr

AXES_IN_ORDER = ("time_s", "z", "y", "x")


def as_array(given: object) -> object:
    """Nested lists as an array, with NaN for any values that are masked. Anything else is left as it is."""
    if isinstance(given, np.ma.MaskedArray):
        return np.ma.filled(given.astype(float), np.nan)
    if not isinstance(given, list | tuple):
        return given
    try:
        return np.array(given, float)
    except (TypeError, ValueError):
        raise InputError("should hold numbers, in rows of one length") from None


def check_shape(values: NDArray[Any], axes: dict[str, Sequence[float]]) -> None:
    """`axes` has those that were given, in the order of `AXES_IN_ORDER`."""
    if not {"x", "y"} <= set(axes):
        raise InputError("array: a bare array needs its axes: x, y and, unless it is steady, time_s")
    lengths = tuple(len(axis) for axis in axes.values())
    if values.shape != lengths:
        raise InputError(f"array: should be over ({', '.join(axes)}), with shape {lengths}, not {values.shape}")


def labelled(values: NDArray[Any], axes: dict[str, Sequence[float]]) -> "xr.DataArray":
    """As volume fractions, on axes in seconds and metres."""
    import xarray as xr

    coords = {name: (name, list(axis), {"units": "s" if name == "time_s" else "m"}) for name, axis in axes.items()}
    return xr.DataArray(values, coords, dims=list(axes), name="concentration", attrs={"units": "1"})
