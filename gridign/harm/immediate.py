"""A release that lights at once, and burns all that is within a radius of it."""

import numpy as np

from gridign.base.arrays import Bools, Floats
from gridign.base.plane import turned
from gridign.clouds.tracks.ellipse import still_disc
from gridign.grid.cells import Grid, Window
from gridign.harm.flash_fire import Fires, Harm, HarmPerUnit, amounts_in_cloud
from gridign.ignition.heights import CloudByHeight
from gridign.ignition.resolution import Resolution
from gridign.ignition.sampling import CloudSampling
from gridign.ignition.time_steps import TimeSteps

_BEFORE_AND_DURING_S = (-1.0, 0.5)
"""Two times in the life of `still_disc`."""
_ANY_DIRECTION_DEG = 270


class ImmediateFire:
    """With no radius, its harm is not counted. `window` is the extent of the map that it is added to."""

    def __init__(
        self,
        *,
        probability: float,
        at: Floats,
        radius_m: float | None,
        grid: Grid,
        harm_per_unit: HarmPerUnit,
        window: Window,
    ) -> None:
        self.probability = probability
        self._at = at
        self._radius_m = radius_m
        self._disc: CloudSampling | None = None
        burnt = np.zeros((len(grid.channels), 1))
        if radius_m and probability:
            # The fire is sampled as if it were a cloud that stands still.
            disc = CloudByHeight(still_disc(radius_m))
            self._disc = CloudSampling(grid, disc, turned(at, _ANY_DIRECTION_DEG), window, Resolution().least_points)
            burnt = amounts_in_cloud(self._disc, TimeSteps(np.array(_BEFORE_AND_DURING_S)))[:, 1:]
        self.burnt = burnt[:, 0]
        """How much of each channel is in the fire."""
        self.fires = Fires(np.array([probability]), harm_per_unit.of(burnt))
        self.expected: Harm[float] = self.fires.expected()

    def covers(self, xy: Floats) -> Bools:
        """For some points of the plane, whether each is in the fire."""
        if not self._radius_m:
            return np.zeros(len(xy), bool)
        distance_m: Floats = np.linalg.norm(xy - self._at, axis=1)
        return distance_m <= self._radius_m

    def add_to_map(self, weight: float, by_cell: Floats) -> None:
        """Add each cell's chance of being in the fire, times a weight."""
        if self._disc is None:
            return
        burning = self._disc.outdoors.inside.point
        points = self._disc.points
        p_per_m2 = weight * self.probability / self._disc.window.cell_m**2
        np.add.at(by_cell, points.cell[burning], p_per_m2 * points.area_m2[burning])
