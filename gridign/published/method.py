"""What every published method shares: its entry in the list of methods, and checks on its arguments."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from gridign.base.arrays import Floats
from gridign.errors import InputError, ModelWarning

F = TypeVar("F", bound=Callable[..., Any])
Values = float | Floats
"""A float for scalar arguments, an array for arrays."""


@dataclass(frozen=True)
class Method:
    name: str
    function: Callable[..., Any]
    means: str
    """Which probability it gives: immediate, delayed, total or explosion."""
    citation: str


METHODS: dict[str, Method] = {}


def method(means: str, citation: str) -> Callable[[F], F]:
    """List a function as a method, under its own name with hyphens."""

    def enter(function: F) -> F:
        name = function.__name__.replace("_", "-")
        METHODS[name] = Method(name, function, means, citation)
        return function

    return enter


def number(key: str, value: ArrayLike | None, low: float = 0, high: float = np.inf, *, finite: bool = True) -> Floats:
    """An argument as an array, refused if it is missing or outside low..high."""
    if value is None:
        raise InputError(f"{key} is required")
    array = np.asarray(value)
    if array.dtype.kind not in "iuf":
        raise InputError(f"{key} should be a number, not {value!r}")
    bad = ~((array >= low) & (array <= high)) | (finite & np.isinf(array))
    if bad.any():
        span = f"from {low:g} to {high:g}" if high < np.inf else f"of at least {low:g}"
        raise InputError(f"{key} should be a {'finite ' * finite}number {span}, not {array[bad].flat[0]:g}")
    return array.astype(float)


def flag(key: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{key} should be true or false, not {value!r}")
    return bool(value)


def warn_if(outside: Any, message: str) -> None:
    if np.any(outside):
        warnings.warn(message, ModelWarning, stacklevel=3)


def plain(values: ArrayLike) -> Values:
    array = np.asarray(values, float)
    return float(array) if array.ndim == 0 else array


def probability(values: ArrayLike) -> Values:
    """A result capped to 0..1."""
    return plain(np.clip(values, 0, 1) + 0.0)
