"""What fields and morphing outlines share: at any time, a surface that is positive in the cloud."""

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from gridign.base.arrays import Bounds, Floats
from gridign.clouds.interface import Edge, Track
from gridign.clouds.intervals import History, Intervals, above
from gridign.clouds.surfaces import Surface

FAR_OUTSIDE_M = -1e9
"""The depth of every point while there is no cloud. It is finite, so that it can be interpolated."""
_NODES = 20_000


@dataclass(frozen=True, eq=False)
class SurfaceTrack(Track):
    """A track of any shape, whose outline and core are found on nodes."""

    @abstractmethod
    def _excess(self, time_s: float, x: Floats, y: Floats) -> Floats:
        """A value that is positive in the cloud, and smooth across its outline."""

    @abstractmethod
    def _bounds_at(self, time_s: float) -> Bounds | None:
        """Bounds round the cloud, or None if there is surely no cloud."""

    @abstractmethod
    def _moments(self) -> Floats:
        """Times close enough together for the distance to the outline to be linear between them."""

    def outline(self, time_s: float) -> BaseGeometry:
        surface = self._surface_at(time_s)
        if surface is None:
            return shapely.Polygon()
        return surface.outline()

    def core(self, x: Floats, y: Floats, edge: Edge) -> Intervals:
        (in_core,) = above(self._depths_past_edge(x, y, edge), [0.0])
        return in_core

    def _core_moments(self) -> Floats:
        """The same as `_moments`, unless a track knows that fewer will serve for its core."""
        return self._moments()

    def _depths_past_edge(self, x: Floats, y: Floats, edge: Edge) -> History:
        for time_s in self._core_moments():
            surface = self._surface_at(time_s)
            if surface is None:
                yield time_s, np.full(len(x), FAR_OUTSIDE_M)
            else:
                depth = surface.depth()
                yield time_s, depth.at(x, y, falls_away=True) - edge.width(depth.values.max())

    def _surface_at(self, time_s: float) -> Surface | None:
        """The excess on nodes round the cloud, or None if there is no cloud."""
        bounds = self._bounds_at(time_s)
        if bounds is None:
            return None
        surface = Surface.sampled(lambda x, y: self._excess(time_s, x, y), bounds, _NODES)
        return surface if surface.values.max() > 0 else None
