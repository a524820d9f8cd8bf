"""NumPy's values as Python's, so that one set of checks serves both and inputs hold only plain values."""

from collections.abc import Iterator
from typing import Any

_ALREADY_NATIVE = frozenset({type(None), bool, int, float, str})
_MOST_DIMENSIONS = 2  # no key holds more than a list of pairs


def native(given: Any) -> Any:
    """The same value, with Python's numbers, text and lists in place of NumPy's at any depth.

    Arrays are known by their methods. That takes in pandas' columns too, and spares importing NumPy.
    """
    kind = type(given)
    if kind in _ALREADY_NATIVE:
        return given
    if kind in (list, tuple):  # not their subclasses, since a named tuple would lose its names
        return kind([native(entry) for entry in given])
    if isinstance(given, dict):
        return {native(key): native(entry) for key, entry in given.items()}
    if hasattr(kind, "__geo_interface__"):  # as a list, a GeoSeries would lose its CRS
        return given
    if hasattr(kind, "dtype") and hasattr(kind, "item"):
        return _from_array(given)
    if isinstance(given, Iterator):
        return [native(entry) for entry in given]
    return given


def _from_array(array: Any) -> Any:
    is_list = hasattr(array, "tolist") and array.ndim <= _MOST_DIMENSIONS
    if array.ndim > 0 and not is_list:  # a field of concentration, say
        return array
    if array.dtype.kind in "mM":
        # A date or a duration would come out as a bare count of nanoseconds, and pass for seconds.
        array = array.astype(str)
    values = array.tolist() if is_list else array.item()
    return native(values) if array.dtype.kind == "O" else values
