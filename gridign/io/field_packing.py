"""How a field's numbers are stored, by the NetCDF User Guide: which integers are unsigned, and which are missing.

xarray unpacks values and masks a `_FillValue`. It applies neither a valid range nor NetCDF's default fill.
"""

from typing import Any, NamedTuple

import netCDF4
import numpy as np
import xarray as xr

from gridign.errors import InputError
from gridign.io.reader import as_number

_GREATEST_SIGNED_BYTE = 127


class Range(NamedTuple):
    low: float
    high: float


_EVERY_VALUE = Range(-np.inf, np.inf)


def mark_unsigned(stored: xr.Variable) -> None:
    """Before a variable is decoded: say that it is unsigned in the one way that xarray knows, if it is.

    A classic file has no unsigned types. It has `_Unsigned`, or gives bytes a valid range that goes past 127.
    """
    if stored.dtype.kind != "i":
        return
    attrs = stored.attrs
    if "_Unsigned" in attrs:
        is_unsigned = _says_unsigned(attrs)
    else:
        high = _stated_range(attrs).high
        is_unsigned = stored.dtype.itemsize == 1 and _is_whole(high) and high > _GREATEST_SIGNED_BYTE
    if not is_unsigned:
        return
    attrs["_Unsigned"] = "true"
    if "missing_value" in attrs:
        attrs["missing_value"] = (
            np.asarray(attrs["missing_value"]).astype(stored.dtype).view(f"u{stored.dtype.itemsize}")
        )


def valid_range(array: xr.DataArray) -> Range | None:
    """Of a decoded array: outside it, values are missing. None if every value is valid."""
    stored = np.dtype(array.encoding.get("dtype", float))
    valid = _stated_range(array.attrs)
    if stored.kind in "iu":
        # A range in whole numbers is of the stored integers. One in floats is of the values that they stand for.
        if all(_is_whole(end) or np.isinf(end) for end in valid):
            valid = _unpacked(_as_stored(valid, stored, array.encoding), array)
        without_fill = _unpacked(_without_default_fill(stored, array.encoding), array)
        valid = Range(max(valid.low, without_fill.low), min(valid.high, without_fill.high))
    return None if valid == _EVERY_VALUE else Range(float(valid.low), float(valid.high))


def _says_unsigned(attrs: dict[Any, Any]) -> bool:
    return str(attrs.get("_Unsigned")).lower() == "true"


def _is_whole(number: object) -> bool:
    return isinstance(number, int | np.integer)


def _stated_range(attrs: dict[Any, Any]) -> Range:
    ends = attrs.get("valid_range", (attrs.get("valid_min", -np.inf), attrs.get("valid_max", np.inf)))
    if np.shape(ends) != (2,) or np.asarray(ends).dtype.kind not in "iuf":
        raise InputError(f"its valid range should be two numbers, not {ends!r:.80}")
    return Range(*ends)


def _as_stored(stated: Range, stored: np.dtype[Any], encoding: dict[Any, Any]) -> Range:
    """With `_Unsigned`, the range is written in the signed type too: 0 to -6 in bytes means 0 to 250."""
    if not _says_unsigned(encoding):
        return stated
    count = 2 ** (8 * stored.itemsize)
    return Range(*(int(end) % count if _is_whole(end) else end for end in stated))


def _without_default_fill(stored: np.dtype[Any], encoding: dict[Any, Any]) -> Range:
    """The default fill is at the top of an unsigned type's range, and at the bottom of a signed one's.

    Bytes have none, since they have too few values to spare one.
    """
    if stored.itemsize == 1 or "_FillValue" in encoding or _says_unsigned(encoding):
        return _EVERY_VALUE
    fill = int(netCDF4.default_fillvals[f"{stored.kind}{stored.itemsize}"])
    if stored.kind == "u":
        return Range(-np.inf, fill - 1)
    return Range(fill + 1, np.inf)


def _unpacked(packed: Range, array: xr.DataArray) -> Range:
    """A range of stored integers as one of values, half a step wider so that rounding loses neither end."""
    scale = as_number(array.encoding.get("scale_factor", 1), "scale_factor")
    offset = as_number(array.encoding.get("add_offset", 0), "add_offset")
    ends = [(packed.low - 0.5) * scale + offset, (packed.high + 0.5) * scale + offset]
    return Range(*sorted(ends))  # the scale may be negative
