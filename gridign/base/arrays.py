"""Names for the array types that the package passes around."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]
Geometries = NDArray[np.object_]
IntervalSet = tuple[Ints, Floats, Floats]
"""Point, start and end, as the kernels take them."""
Bounds = tuple[float, float, float, float]
"""West, south, east, north."""


def floats(values: Any) -> Floats:
    """A writable, contiguous float64 array: the one layout that the kernels are compiled for."""
    return np.require(values, np.float64, ["C", "W", "E"])
