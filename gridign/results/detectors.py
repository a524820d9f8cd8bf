"""The rule for warning about gas detectors that can shut nothing down."""

import numpy as np

from gridign.base.arrays import Bools, Floats
from gridign.errors import Caution, listed

_MOST_LISTED = 8


def on_unreached_detectors(positions: Floats, is_reached: Bools) -> list[Caution]:
    """`positions` are rows of x and y on the plane, and `is_reached` says which of them any cloud ever covers."""
    # Users know a detector by its place in their list, and not by where it is on the plane.
    numbers = np.flatnonzero(np.logical_not(is_reached)) + 1
    if not len(numbers):
        return []
    if len(numbers) == len(positions):
        text = "no cloud reaches any gas detector, so no source is ever shut down: check their places"
    else:
        noun = "detector" if len(numbers) == 1 else "detectors"
        text = f"no cloud reaches gas {noun} {listed(numbers, _MOST_LISTED)} of {len(positions)}: check the coordinates"
    return [Caution("detector-out-of-reach", text)]
