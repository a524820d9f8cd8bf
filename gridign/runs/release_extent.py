"""The ground that a release can burn, in all its sweeps."""

import math

import numpy as np

from gridign.base.arrays import Floats, Ints
from gridign.base.plane import bounds_of
from gridign.ignition.heights import CloudByHeight
from gridign.inputs.release import Release
from gridign.inputs.winds.screening import SECTOR_DEG
from gridign.runs.mixture import Mixture
from gridign.runs.placed_release import Sweeps

_ACROSS_A_SECTOR_DEG = np.linspace(-SECTOR_DEG / 2, SECTOR_DEG / 2, 6)
_BULGE = 2e-4
"""Of its reach: how far a cloud can stick out between two of those directions, which is 1 - cos(1 degree)."""
_BETWEEN_TRIALS = 0.1
"""Of its reach: room for a stopped cloud to stick out beyond those of the trial durations."""


def extent_of(
    release: Release,
    at: Floats,
    north_deg: Floats,
    mixtures: list[Mixture[CloudByHeight]],
    by_weather: dict[int, Sweeps],
    directions_deg: Floats,
) -> Floats:
    """The south-west and north-east corners, from the release point. `directions_deg` are those of the results."""
    # North turns along a route, which moves a cloud by at most that angle times its reach.
    middle_north_deg = (north_deg.min() + north_deg.max()) / 2
    swing = math.radians(north_deg.max() - middle_north_deg)
    radius_m = release.immediate_harm_radius_m or 0
    corners = []
    for sweeps in by_weather.values():
        for number, which in _sweeps_by_cloud(sweeps.cloud_number).items():
            from_deg = sweeps.from_deg[which]
            bulge = 0.0
            if sweeps.turn_deg:
                middles_deg = directions_deg[np.unique(sweeps.direction[which])]
                from_deg = (middles_deg[:, None] + _ACROSS_A_SECTOR_DEG).ravel()
                bulge = _BULGE
            for cloud, spare in _clouds_to_hold(mixtures[number]):
                margin_m = (bulge + spare + swing) * np.hypot(*cloud.hull.T).max(initial=0)
                own_at = cloud.released_at(at)
                own_corners = np.reshape(cloud.bounds(own_at, from_deg + middle_north_deg, radius_m), (2, 2))
                corners.append(np.reshape(bounds_of(own_corners, margin_m), (2, 2)) - own_at)
    return np.reshape(bounds_of(np.concatenate(corners)), (2, 2))


def _clouds_to_hold(mixture: Mixture[CloudByHeight]) -> list[tuple[CloudByHeight, float]]:
    """Each with the room to leave round it, as a share of its reach."""
    if mixture.stopping is not None and all(cloud.ground.follows_relief for cloud in mixture.clouds):
        # Each trial would be a solution. Less gas runs the same way, and a result warns if it should leave the grid.
        return [(cloud, _BETWEEN_TRIALS) for cloud in mixture.clouds]
    clouds = [(cloud, 0.0) for cloud in mixture.clouds]
    if mixture.stopping is not None:
        gone_s = max(cloud.ground.breaks[-1] for cloud in mixture.clouds)
        clouds += [(cloud, _BETWEEN_TRIALS) for cloud in mixture.stopping.trial_clouds(gone_s)]
    return clouds


def _sweeps_by_cloud(cloud_number: Ints) -> dict[int, list[int]]:
    """For each cloud, the sweeps in which some point makes it."""
    is_same_at_every_point = cloud_number[0, 0] == cloud_number[-1, 0]
    by_cloud: dict[int, list[int]] = {}
    for (_, sweep), number in np.ndenumerate(cloud_number[:1] if is_same_at_every_point else cloud_number):
        by_cloud.setdefault(int(number), []).append(sweep)
    return by_cloud
