"""The fuel in the flammable part of a field: its density times the sum of c dV, over the nodes at or over the LFL."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from gridign.base.arrays import Floats
from gridign.errors import InputError

_MOST_FRAMES = 64
"""Every level of a frame must be read for its mass, which the rest of a run does not need."""


@dataclass(frozen=True, eq=False, kw_only=True)
class FieldMass:
    """Called with times in seconds, it gives the mass in kg at each: linear between frames, and NaN where unknown."""

    times_s: Floats
    x: Floats
    y: Floats
    heights_m: Floats
    """Of each level, in the field's own order."""
    depth_m: float | None
    read: Callable[[int, int], Floats]
    """Gives the volume fractions as [y, x], at a level and in a frame."""
    lfl: float
    fuel_kg_m3: float
    """Of the pure gas, at the air's temperature."""

    def __call__(self, times_s: Floats) -> Floats:
        first = max(np.searchsorted(self.times_s, times_s.min(), side="right") - 1, 0)
        last = min(np.searchsorted(self.times_s, times_s.max()), len(self.times_s) - 1)
        frames = np.unique(np.linspace(first, last, _MOST_FRAMES).round().astype(int))
        try:
            masses_kg = [self._mass_kg(frame) for frame in frames]
        except InputError:  # a fault in a level that no source meets must not cost the run
            return np.full(len(times_s), np.nan)
        return np.interp(times_s, self.times_s[frames], masses_kg, left=0, right=0)

    def _mass_kg(self, frame: int) -> float:
        upward = np.argsort(self.heights_m)
        fuel_m2 = np.array([self._fuel_m2(level, frame) for level in upward])
        if fuel_m2[-1] and self.depth_m is None:
            return np.nan  # it is flammable at its highest level, and may go on above
        heights_m = self.heights_m[upward]
        top_m = self.depth_m or heights_m[-1]
        # Each level stands for the layer from halfway to the one below, to halfway to the one above.
        edges_m = np.concatenate([[0], (heights_m[:-1] + heights_m[1:]) / 2, [top_m]]).clip(0, top_m)
        return self.fuel_kg_m3 * float(fuel_m2 @ np.diff(edges_m))

    def _fuel_m2(self, level: int, frame: int) -> float:
        """The sum of c dA."""
        fraction = self.read(level, frame)
        return float(_widths_m(self.y) @ np.where(fraction >= self.lfl, fraction, 0) @ _widths_m(self.x))


def _widths_m(axis: Floats) -> Floats:
    """By the trapezoidal rule, since a field ends at its outermost nodes."""
    return np.diff(np.concatenate([axis[:1], (axis[:-1] + axis[1:]) / 2, axis[-1:]]))
