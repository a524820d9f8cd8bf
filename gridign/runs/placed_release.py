"""A release made ready: its points on the plane, how often it meets each wind, its sweeps and their clouds."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Bools, Bounds, Floats, Geometries, Ints
from gridign.base.plane import bounds_of
from gridign.ignition.heights import CloudByHeight
from gridign.inputs.release import Release
from gridign.runs.fineness import Plan, SweepNeeds
from gridign.runs.mixture import Mixture


class Sweeps(NamedTuple):
    """The sweeps that are made from each point of a release, in one weather."""

    direction: Ints
    """For each, the direction of the results that it counts towards."""
    from_deg: Floats
    weights: Floats
    """Each one's share of the release at that point."""
    turn_deg: float
    """The range within which each point turns them all by an angle of its own."""
    cloud_number: Ints
    """As [point, sweep]: which of the release's mixtures it makes."""
    fan_stride: int = 1
    """Each sweep takes one part in so many of a fan."""
    also_for: tuple[int, ...] = ()
    """Other directions of the results, for which its one sweep stands too: with no wind, they are all the same."""

    def take(self, which: Bools) -> "Sweeps":
        return self._replace(
            direction=self.direction[which],
            from_deg=self.from_deg[which],
            weights=self.weights[which],
            cloud_number=self.cloud_number[:, which],
        )


@dataclass(frozen=True, kw_only=True)
class PlacedRelease:
    release: Release
    needs: SweepNeeds
    plan: Plan
    points: Floats
    north_deg: Floats
    """For each point, how far true north lies clockwise of the plane's y."""
    shares: Floats
    """For each point, its share of the release."""
    pieces: Geometries
    """For each point, where its sweeps start: anywhere in its piece of the route or area, or at the point itself."""
    frequency_per_year: float | None
    weights: Floats
    """As [weather, direction]. They add up to 1."""
    sweeps: dict[int, Sweeps]
    """By the weather's number."""
    mixtures: list[Mixture[CloudByHeight]]
    extent: Floats
    """The south-west and north-east corners of all that it can burn, from the release point."""

    @property
    def clouds(self) -> list[CloudByHeight]:
        """All that it can make, if it is not stopped."""
        return clouds_of(self.mixtures)

    @property
    def sweeps_a_point(self) -> int:
        return sum(len(sweeps.weights) for sweeps in self.sweeps.values())

    @property
    def scenario_count(self) -> int:
        return len(self.points) * self.sweeps_a_point

    @property
    def branch_count(self) -> int:
        return len(self.points) * sum(self.branches_a_point(number) for number in self.sweeps)

    def branches_a_point(self, weather: int) -> int:
        """The most that its sweeps can have in all."""
        sweeps = self.sweeps[weather]
        clouds = len(sweeps.weights) * self.needs.weathers[weather].parts // sweeps.fan_stride
        return 2 * clouds if self.needs.can_be_stopped else clouds

    @property
    def weather_numbers(self) -> list[int]:
        """Of the weathers in which it can happen."""
        return list(self.sweeps)

    def clouds_in(self, weather: int) -> list[CloudByHeight]:
        """One, unless the cloud has alternatives, or depends on its place or direction."""
        cloud_number = self.sweeps[weather].cloud_number
        numbers = np.unique(cloud_number if self.needs.by_place else cloud_number[0])
        return clouds_of(self.mixtures[number] for number in numbers)

    def bounds(self, points: Floats) -> Bounds:
        """Round all that it can burn from some of its points."""
        return bounds_of((points[:, None] + self.extent).reshape(-1, 2))


def clouds_of(mixtures: Iterable[Mixture[CloudByHeight]]) -> list[CloudByHeight]:
    return [cloud for mixture in mixtures for cloud in mixture.clouds]
