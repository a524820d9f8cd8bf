"""Names for the array types that the package passes around."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]
Geometries = NDArray[np.object_]
"""Of shapely geometry."""
IntervalSet = tuple[Ints, Floats, Floats]
"""The point, start and end of each interval of time, as the kernels take them."""
Bounds = tuple[float, float, float, float]
"""A rectangle: west, south, east, north."""


def floats(values: ArrayLike) -> Floats:
    """A plain, writable, contiguous float64 array, copied only if need be.

    Numba compiles a kernel afresh for each layout of its arguments, so every caller keeps to this one.
    """
    if type(values) is np.ndarray and values.dtype == np.float64 and values.flags.carray:
        return values  # `require` is slow to find that out
    return np.require(values, np.float64, ["C_CONTIGUOUS", "WRITEABLE", "ENSUREARRAY"])


def end_to_end(lengths: Ints) -> tuple[Ints, Ints]:
    """For runs of these lengths laid end to end: the run that each entry is in, and how far into it."""
    run = np.repeat(np.arange(len(lengths)), lengths)
    return run, np.arange(len(run)) - (np.cumsum(lengths) - lengths)[run]


def from_nearest(values: Floats, is_missing: Bools) -> Floats:
    """Values as [..., row, column], with those of the missing cells taken from the nearest that is not missing."""
    if not is_missing.any() or is_missing.all():
        return values
    from scipy.ndimage import distance_transform_edt

    rows, columns = distance_transform_edt(is_missing, return_distances=False, return_indices=True)
    return np.ascontiguousarray(values[..., rows, columns])
