"""A release made ready: its points on the plane, how often it meets each wind, and its clouds."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from gridign.base.arrays import Bounds, Floats, Ints
from gridign.base.plane import Plane, bounds_of
from gridign.errors import InputError, located
from gridign.ignition.heights import CloudByHeight
from gridign.inputs.release import Release
from gridign.inputs.site import Site
from gridign.inputs.winds import Winds
from gridign.physics.weather import Weather

_NEVER = -1
"""In place of a cloud, for a wind in which the release does not happen."""


@dataclass(frozen=True, kw_only=True)
class PlacedRelease:
    release: Release
    points: Floats
    shares: Floats
    """For each point, its share of the release."""
    frequency_per_year: float | None
    weights: Floats
    """As [weather, direction]. They add up to 1."""
    clouds: list[CloudByHeight]
    cloud_number: Ints
    """As [point, weather, direction]: which of `clouds` it makes."""
    extent: Floats
    """The south-west and north-east corners of all that it can burn, from the release point."""

    @property
    def scenario_count(self) -> int:
        return len(self.points) * int(np.count_nonzero(self.weights))

    @property
    def weather_numbers(self) -> list[int]:
        """Of the weathers in which it can happen."""
        return [int(number) for number in np.flatnonzero(self.weights.any(axis=1))]

    def clouds_in(self, weather: int) -> list[CloudByHeight]:
        """One, unless the cloud depends on its place or direction."""
        numbers = np.unique(self.cloud_number[:, weather, self.weights[weather] > 0])
        return [self.clouds[number] for number in numbers]

    def bounds(self, points: Floats) -> Bounds:
        """Round all that it can burn from some of its points."""
        return bounds_of((points[:, None] + self.extent).reshape(-1, 2))


class ReleasePlacer:
    """Places the releases of one study. A cloud that several of them share is computed once."""

    def __init__(self, site: Site, plane: Plane, weathers: Sequence[Weather], winds: Winds) -> None:
        self._limits = site.limits
        self._plane = plane
        self._weathers = weathers
        self._winds = winds
        self._clouds: dict[Hashable, CloudByHeight] = {}
        self._scenario_count = 0
        uses = (*site.named_land_uses(), *site.library)
        self.grid_heights_m = {source.height_m for use in uses for source in use.sources if source.height_m}

    def place_all(self, releases: Sequence[Release]) -> list[PlacedRelease]:
        return [self.place(release) for release in releases]

    def place(self, release: Release) -> PlacedRelease:
        with located(f"release '{release.name}'"):
            points, shares, frequency_per_year = release.positions(self._plane, self._limits)
            weights = self._weights(release)
            self._scenario_count += len(points) * int(np.count_nonzero(weights))
            remedy = "use fewer directions or points"
            self._limits.check("max_scenarios", self._scenario_count, "the number of scenarios", remedy)
            clouds, cloud_number = self._clouds_of(release, points, weights)
        return PlacedRelease(
            release=release,
            points=points,
            shares=shares,
            frequency_per_year=frequency_per_year,
            weights=weights,
            clouds=clouds,
            cloud_number=np.broadcast_to(cloud_number, (len(points), *weights.shape)),
            extent=self._extent(release, points[0], clouds, cloud_number),
        )

    def _weights(self, release: Release) -> Floats:
        can_happen = np.array([release.period in (None, weather.period) for weather in self._weathers])
        weights = np.where(can_happen[:, None], self._winds.weights, 0.0)
        if not weights.sum():
            raise InputError(f"happens only by {release.period}, and no weather is by {release.period}")
        return weights / weights.sum()

    def _clouds_of(self, release: Release, points: Floats, weights: Floats) -> tuple[list[CloudByHeight], Ints]:
        """Its clouds, and which it makes as [point, weather, direction]. One point stands for all where it can."""
        first_conditions = release.conditions(self._weathers[0], points[0], self._plane, self._limits)
        places = points if release.cloud.depends_on_place(first_conditions) else points[:1]
        by_direction = release.cloud.depends_on_direction(first_conditions)

        clouds: list[CloudByHeight] = []
        cloud_number = np.full((len(places), *weights.shape), _NEVER)
        for place, weather in np.ndindex(len(places), len(self._weathers)):
            blowing = np.flatnonzero(weights[weather])
            if not len(blowing):
                continue
            for directions in blowing[:, None] if by_direction else [blowing]:
                from_deg = float(self._winds.directions[directions[0]])
                cloud = self._cloud(release, replace(self._weathers[weather], from_deg=from_deg), places[place])
                if len(points) > 1 and cloud.ground.anchor is not None:
                    raise InputError(
                        'its cloud is fixed to the map, so it cannot move with a route or area: set frame = "wind"'
                    )
                cloud_number[place, weather, directions] = len(clouds)
                clouds.append(cloud)
        return clouds, cloud_number

    def _cloud(self, release: Release, weather: Weather, at: Floats) -> CloudByHeight:
        conditions = release.conditions(weather, at, self._plane, self._limits)
        key = release.cloud.key(conditions)
        if key not in self._clouds:
            with located(f"weather '{weather.label}'"):
                self._clouds[key] = CloudByHeight(release.cloud.track(conditions), self.grid_heights_m)
        return self._clouds[key]

    def _extent(self, release: Release, at: Floats, clouds: list[CloudByHeight], cloud_number: Ints) -> Floats:
        radius_m = release.immediate_harm_radius_m or 0
        all_bounds = []
        for number, cloud in enumerate(clouds):
            directions_deg = self._winds.directions[(cloud_number == number).any(axis=(0, 1))]
            all_bounds.append(cloud.bounds(at, directions_deg, radius_m))
        return np.reshape(bounds_of(np.reshape(all_bounds, (-1, 2))), (2, 2)) - at
