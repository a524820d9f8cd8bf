"""The hazard distances of a prepared study, which need its clouds but no sweep."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from gridign.base.arrays import Floats
from gridign.base.plane import apply
from gridign.clouds.interface import Track, hull_of
from gridign.results.hazard_distances import HazardDistance
from gridign.runs.prepare import Preparation

_PROBES_A_SIDE = 200
_TO_NEIGHBOURS = np.array([[1, 0], [0, 1], [-1, 0], [0, -1]])


def hazard_distances(preparation: Preparation) -> Iterator[HazardDistance]:
    """Where a release has several clouds in one weather, the distances are round them all."""
    rim_of = cache(_rim)  # releases share tracks
    for placed in preparation.placed:
        for number in placed.weather_numbers:
            clouds = placed.clouds_in(number)
            tracks = [cloud.ground for cloud in clouds]
            names = {"release": placed.release.name, "weather": preparation.weathers[number].label}
            from_release = [
                apply(cloud.ground.anchor, rim_of(cloud.ground)) - cloud.released_at(placed.points[0])
                for cloud in clouds
                if cloud.ground.anchor is not None
            ]
            if from_release:
                reach_m = np.linalg.norm(np.concatenate(from_release), axis=1).max(initial=0)
                yield HazardDistance(**names, reach_m=float(reach_m), upwind_m=None, width_m=None)
                continue
            downwind_m, across_m = np.concatenate([rim_of(track) for track in tracks]).T
            yield HazardDistance(
                **names,
                reach_m=max(track.reach() or float(rim_of(track)[:, 0].max(initial=0)) for track in tracks),
                upwind_m=abs(float(downwind_m.min(initial=0))),
                width_m=float(np.ptp(across_m)) if len(across_m) else 0.0,
            )


def _rim(track: Track) -> Floats:
    """A tight convex ring round all that a cloud sweeps, in its own frame.

    The hull of a track that knows its reach is tight already. Any other's is made of rectangles, so it is probed.
    """
    if track.reach() is not None or not len(track.hull):
        return track.hull
    west, south, east, north = track.bounds
    lattice = np.meshgrid(np.linspace(west, east, _PROBES_A_SIDE), np.linspace(south, north, _PROBES_A_SIDE))
    x, y = (axis.ravel() for axis in lattice)
    covered = np.unique(track.exposure(x, y).inside.point)
    inner_rim = hull_of(np.column_stack([x[covered], y[covered]]))
    if not len(inner_rim):
        return track.hull  # a streak too thin for the probes
    # The outline is somewhere before the next probe, and a hazard distance should not fall short.
    spacing_m = np.array([east - west, north - south]) / (_PROBES_A_SIDE - 1)
    next_probes = (inner_rim[:, None] + _TO_NEIGHBOURS * spacing_m).reshape(-1, 2)
    return hull_of(np.clip(next_probes, [west, south], [east, north]))
