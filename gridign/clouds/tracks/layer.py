"""A solved shallow layer, as a field whose outline is known closely."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from gridign.base.arrays import Floats
from gridign.clouds.interface import hull_of
from gridign.clouds.layer.solution import LEAST_DEPTH_M, Solution
from gridign.clouds.surfaces import Surface
from gridign.clouds.tracks.field import JUST_UNDER, FieldTrack
from gridign.clouds.tracks.field_frames import FieldFrames


@dataclass(frozen=True, eq=False, kw_only=True)
class LayerTrack(FieldTrack):
    """Over relief its frame is the plane's own, moved to the release, and its `anchor` says so."""

    solution: Solution
    to_fraction: Callable[[Floats], Floats]
    """From the fuel's share of the volume as it left the source, to its mole fraction."""
    height_m: float = 0.0
    is_calm: bool = False

    @classmethod
    def of(
        cls,
        solution: Solution,
        to_fraction: Callable[[Floats], Floats],
        height_m: float = 0.0,
        *,
        lfl: float,
        **keys: Any,
    ) -> "LayerTrack":
        """At one height. The `keys` are any other fields of a track."""
        x, y = solution.block.axes(solution.cell_m)
        read = partial(solution.shares, height_m=height_m)
        frames = FieldFrames(times_s=solution.times_s, x=x, y=y, read=read, to_fraction=to_fraction, lfl=lfl)
        return cls(frames, solution=solution, to_fraction=to_fraction, height_m=height_m, lfl=lfl, **keys)

    def at_height(self, height_m: float) -> "LayerTrack":
        if height_m <= LEAST_DEPTH_M:
            return self
        return self.of(
            self.solution,
            self.to_fraction,
            height_m,
            lfl=self.lfl,
            ufl=self.ufl,
            anchor=self.anchor,
            is_calm=self.is_calm,
        )

    @property
    def follows_relief(self) -> bool:
        return self.solution.relief is not None

    @cached_property
    def highest(self) -> Surface:
        """The highest volume fraction at each node, at any time."""
        shares = np.zeros(self.solution.block.shape)
        for frame in self.solution.shares(height_m=self.height_m):
            np.maximum(shares, frame, out=shares)
        return Surface(self.to_fraction(shares), self.frames.x, self.frames.y)

    @cached_property
    def swept(self) -> BaseGeometry:
        """The ground that it covers at some time."""
        return self.highest._replace(values=self.highest.values - self.lfl * JUST_UNDER).outline()

    @cached_property
    def hull(self) -> Floats:
        return hull_of(shapely.get_coordinates(self.swept))

    def reach(self) -> float:
        """In a calm or over relief the gas may go any way, so this is its greatest distance from the release."""
        x, y = self.hull.T
        if self.is_calm or self.anchor is not None:
            return float(np.hypot(x, y).max(initial=0))
        return float(x.max(initial=0))
