"""The heights of the ground as a result keeps them, so that its maps can be drawn again without the raster."""

import base64
from typing import Any, NamedTuple

import numpy as np

from gridign.base.arrays import Bounds, Floats

_STORED = np.dtype("<u2")
_GAP = np.iinfo(_STORED).max
"""Stands for a gap. The numbers under it are even steps from the lowest ground to the highest."""


class DrawnGround(NamedTuple):
    bounds: Bounds
    heights_m: Floats
    """At the middles of even cells that fill the bounds, as [row, column] with row 0 southmost. NaN in gaps."""

    def as_json(self) -> dict[str, Any]:
        """Some of the heights must be known."""
        lowest_m, highest_m = float(np.nanmin(self.heights_m)), float(np.nanmax(self.heights_m))
        step_m = (highest_m - lowest_m) / (_GAP - 1) or 1.0
        steps = np.nan_to_num(np.round((self.heights_m - lowest_m) / step_m), nan=_GAP)
        return {
            "bounds": self.bounds,
            "shape": self.heights_m.shape,
            "lowest_m": lowest_m,
            "step_m": step_m,
            "steps": base64.b64encode(steps.astype(_STORED).tobytes()).decode(),
        }

    @classmethod
    def from_json(cls, kept: dict[str, Any]) -> "DrawnGround":
        steps = np.frombuffer(base64.b64decode(kept["steps"]), _STORED).reshape(kept["shape"])
        heights_m = np.where(steps == _GAP, np.nan, kept["lowest_m"] + kept["step_m"] * steps)
        return cls(tuple(kept["bounds"]), heights_m)
