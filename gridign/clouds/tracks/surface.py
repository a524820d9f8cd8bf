"""What fields and morphing outlines share: at any time, a surface that is positive in the cloud."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from gridign.base.arrays import Bounds, Floats
from gridign.clouds.interface import Edge, Track
from gridign.clouds.intervals import History, Intervals, above
from gridign.clouds.surfaces import Surface

_NODES = 20_000


@dataclass
class SurfaceTrack(Track):
    @abstractmethod
    def _excess(self, t: float, x: Floats, y: Floats) -> Floats:
        """Positive in the cloud, and smooth across its outline."""

    @abstractmethod
    def _bounds(self, t: float) -> Bounds | None:
        """Round the cloud, if there may be one."""

    @abstractmethod
    def _moments(self) -> Floats:
        """Times close enough together for the distance to the outline to be linear between them."""

    def _surface(self, t: float) -> Surface | None:
        bounds = self._bounds(t)
        surface = bounds and Surface.sampled(lambda x, y: self._excess(t, x, y), bounds, _NODES)
        return surface if surface and surface.values.max() > 0 else None

    def outline(self, t: float) -> Any:
        surface = self._surface(t)
        return surface.outline() if surface else shapely.Polygon()

    def core(self, x: Floats, y: Floats, edge: Edge) -> Intervals:
        return above(self._margins(x, y, edge), [0.0])[0]

    def _margins(self, x: Floats, y: Floats, edge: Edge) -> History:
        for t in self._moments():
            surface = self._surface(t)
            if surface is None:
                yield t, np.full(len(x), -1e9)
            else:
                depth = surface.depth()
                yield t, depth.at(x, y, falls_away=True) - edge.width(depth.values.max())


def subdivided(times: Floats, pieces: Any) -> Floats:
    """Times with each gap cut into so many pieces."""
    pieces = np.broadcast_to(pieces, len(times) - 1)
    gaps = [np.linspace(a, b, n, endpoint=False) for a, b, n in zip(times[:-1], times[1:], pieces, strict=True)]
    return np.concatenate([*gaps, times[-1:]])


def gap_at(times: Floats, t: float) -> tuple[int, float]:
    """The frame before a time, and how far it is to the next."""
    n = min(max(int(np.searchsorted(times, t, side="right")) - 1, 0), len(times) - 2)
    return n, float((t - times[n]) / (times[n + 1] - times[n]))
