"""The values that go into a published method, checked, and those that come out, capped."""

from collections.abc import Mapping
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from gridign.base.arrays import Floats
from gridign.errors import InputError, listed, look_up

Entry = TypeVar("Entry")
Values = float | Floats
"""A float for scalar arguments, an array for arrays."""

ABSOLUTE_ZERO_C = -273.15


def as_array(key: str, given: ArrayLike | None) -> Floats:
    """The argument `key` as an array, refused if it is missing or does not hold numbers."""
    if given is None:
        raise InputError(f"{key} is required")
    try:
        array = np.asarray(given)
    except ValueError:
        raise InputError(f"{key} should be a number, or an array with rows of one length, not {given!r:.80}") from None
    if array.dtype.kind not in "iuf":  # signed, unsigned or floating; not bool, complex or text
        raise InputError(f"{key} should be a number, not {given!r}")
    return array.astype(float)


def number(key: str, given: ArrayLike | None, *, low: float = 0, high: float = np.inf, finite: bool = True) -> Floats:
    """The argument `key` as an array, refused if any of it is outside low..high."""
    array = as_array(key, given)
    allowed = (array >= low) & (array <= high)  # false for NaN
    if finite:
        allowed &= np.isfinite(array)
    if allowed.all():
        return array
    kind = "a finite number" if finite else "a number"
    span = f"from {low:g} to {high:g}" if high < np.inf else f"of at least {low:g}"
    first_refused = array[~allowed].flat[0]
    raise InputError(f"{key} should be {kind} {span}, not {first_refused:g}")


def fraction(key: str, given: ArrayLike | None) -> Floats:
    """The argument `key` as an array of numbers from 0 to 1."""
    return number(key, given, high=1)


def flag(key: str, given: object) -> bool:
    """The argument `key`, which must be True or False."""
    if not isinstance(given, bool | np.bool_):
        raise InputError(f"{key} should be true or false, not {given!r}")
    return bool(given)


def choice(key: str, given: object, choices: Mapping[str, Entry]) -> Entry:
    """The entry that the argument `key` names, whatever its letter case."""
    # The type matters: as text, None would pass for the choice "none".
    if not isinstance(given, str):
        raise InputError(f"{key} should be a name, not {given!r:.80}; the choices are: {listed(choices)}")
    return look_up(choices, given, key)


def check_shapes(arrays: Mapping[str, Floats]) -> None:
    """Refuse arguments that cannot be paired off, entry by entry."""
    try:
        np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = listed(f"{key} is {array.shape}" for key, array in arrays.items() if array.ndim)
        raise InputError(f"the arrays should have shapes that broadcast together: {shapes}") from None


def plain(values: ArrayLike) -> Values:
    """A float for one value, and otherwise an array."""
    array = np.asarray(values, float)
    return float(array) if array.ndim == 0 else array


def probability(values: ArrayLike) -> Values:
    """A result capped to 0..1."""
    capped = np.clip(values, 0, 1)
    return plain(capped + 0.0)  # adding zero turns -0.0, which would print with its sign, into 0.0
