"""Placing releases: working out their clouds, and choosing their points and sweeps."""

import math
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from gridign.base.arrays import Floats, Geometries
from gridign.base.geometry import POINTS
from gridign.base.plane import Plane
from gridign.clouds.conditions import Conditions
from gridign.clouds.interface import LOW_SOURCE_M, Cloud, Track
from gridign.clouds.relief import Relief
from gridign.errors import Caution, InputError, located
from gridign.ignition.heights import CloudByHeight
from gridign.inputs.release import Release
from gridign.inputs.release_points import cut
from gridign.inputs.site import Site
from gridign.inputs.winds import Winds
from gridign.inputs.winds.screening import SECTOR_DEG
from gridign.physics.weather import Weather
from gridign.runs.budget import affordable_plans
from gridign.runs.fineness import CloudSize, Plan, ReleaseInWeather, SweepNeeds
from gridign.runs.mixture import Mixture, Part, Stopping
from gridign.runs.placed_release import PlacedRelease, Sweeps, clouds_of
from gridign.runs.release_extent import extent_of
from gridign.runs.solving import Solvers, ToSolve

_MOST_HEIGHTS_TO_PLAN_FOR = 16
"""Of high surveyed sources. Among more, so many are taken evenly, from the lowest up."""
_TRIAL_PLACES = 4
"""About how many places are tried to find the size of a cloud that depends on its place."""


class Reuse(NamedTuple):
    """For a caller that prepares many like scenarios, and puts other sources on each grid afterwards."""

    tracks: dict[Hashable, Track]
    """Those that are known already, by their clouds' keys. New ones are added."""
    more_heights_m: Sequence[float] = ()
    """At which it will put sources on the grid."""


class _Dependence(NamedTuple):
    """What makes the cloud of a release differ, in one weather."""

    by_place: bool
    by_direction: bool
    follows_relief: bool

    @property
    def lies_one_way(self) -> bool:
        """Whether it lies on the map in the same way, wherever the wind is said to come from."""
        return self.follows_relief and not self.by_direction


class _Setting(NamedTuple):
    """What is known of a release before any of its clouds is worked out."""

    shape: BaseGeometry
    shape_cautions: list[Caution]
    weights: Floats
    trial_places: Floats
    dependence: dict[int, _Dependence]
    """By the number of each weather in which it can happen."""


class ReleasePlacer:
    """Places the releases of one study. A cloud that several of them share is computed once.

    With `solvers`, the clouds that follow the relief are solved by them, and shelved.
    """

    def __init__(
        self,
        site: Site,
        plane: Plane,
        weathers: Sequence[Weather],
        winds: Winds,
        reuse: Reuse | None = None,
        relief: Relief | None = None,
        solvers: Solvers | None = None,
    ) -> None:
        self._tracks, more_heights_m = reuse or Reuse({})
        self._limits = site.limits
        self._has_detectors = site.isolation is not None
        self._plane = plane
        self._relief = relief
        self._solvers = solvers
        self._weathers = weathers
        self._winds = winds
        self._clouds: dict[Hashable, CloudByHeight] = {}
        uses = (*site.named_land_uses(), *site.library)
        self.grid_heights_m = {source.height_m for use in uses for source in use.sources if source.height_m}
        self.grid_heights_m |= {source.height_m for source in site.source_maps if source.height_m}
        self.grid_heights_m.update(more_heights_m)
        surveyed_m = {source.height_m or 0.0 for source in site.sources}
        high_m = sorted(height_m for height_m in surveyed_m if height_m > LOW_SOURCE_M)
        self._high_surveyed_m = high_m[:: max(math.ceil(len(high_m) / _MOST_HEIGHTS_TO_PLAN_FOR), 1)]

    def place_all(self, releases: Sequence[Release], like: Sequence[PlacedRelease] = ()) -> list[PlacedRelease]:
        """Each as finely as its clouds need, so far as the study can afford it; or as its namesake in `like` is."""
        settings = [self._setting(release) for release in releases]
        trial_places = [setting.trial_places[:1] for setting in settings]
        self._solve_over_relief(releases, settings, trial_places, as_trial=True)
        each_needs = [self._needs(*each) for each in zip(releases, settings, strict=True)]
        self._check_before_cutting(releases, each_needs)
        chosen = {placed.release.name: placed.plan for placed in like if placed.release.given_spacing_m is None}
        to_match = [chosen.get(release.name) for release in releases]
        plans = affordable_plans(each_needs, self._limits.max_scenarios, to_match)
        branch_count = 0
        has_branches = any(plan.branch_count > plan.scenario_count for plan in plans)
        counted = "the number of scenarios, with each branch counted," if has_branches else "the number of scenarios"
        for release, plan in zip(releases, plans, strict=True):
            branch_count += plan.branch_count
            with _naming(release):
                self._limits.check("max_scenarios", branch_count, counted, "use fewer directions or points")
        if self._relief is not None:
            each_points = [
                cut(setting.shape, plan.spacing_m).middles for setting, plan in zip(settings, plans, strict=True)
            ]
            self._solve_over_relief(releases, settings, each_points, as_trial=False)
        return [self._place(*each) for each in zip(releases, settings, each_needs, plans, strict=True)]

    def _solve_over_relief(
        self, releases: Sequence[Release], settings: list[_Setting], each_places: list[Floats], *, as_trial: bool
    ) -> None:
        """All at once, so that the workers can share them."""
        if self._solvers is None:
            return
        wanted: dict[Hashable, ToSolve] = {}
        for release, setting, places in zip(releases, settings, each_places, strict=True):
            for asked in self._over_relief(release, setting, places, as_trial):
                wanted.setdefault(asked.cloud.key(asked.conditions), asked)
        self._tracks |= self._solvers.tracks({key: asked for key, asked in wanted.items() if key not in self._tracks})

    def _over_relief(self, release: Release, setting: _Setting, places: Floats, as_trial: bool) -> Iterator[ToSolve]:
        for number, dependence in setting.dependence.items():
            if not dependence.follows_relief:
                continue
            from_deg = self._directions_deg(setting, number, as_trial=as_trial)
            for at, weather in product(places, self._turned(number, from_deg, dependence)):
                conditions = self._conditions(release, weather, at)
                where = (f"release '{release.name}'", f"weather '{weather.label}'")
                for probability, cloud, _ in release.cloud.alternatives(conditions):
                    if probability and cloud.follows_relief(conditions):
                        yield ToSolve(cloud, conditions, where)

    def _check_before_cutting(self, releases: Sequence[Release], each_needs: list[SweepNeeds]) -> None:
        """Cutting an area into millions of squares takes gigabytes, so what is sure to be refused is refused first."""
        fewest = 0
        for release, needs in zip(releases, each_needs, strict=True):
            fewest += needs.fewest_branches_of_area()
            with _naming(release):
                what = "the number of scenarios, at the least,"
                self._limits.check("max_scenarios", fewest, what, "use fewer directions or points")

    def _setting(self, release: Release) -> _Setting:
        shape_cautions: list[Caution] = []
        with _naming(release):
            shape = release.shape_on(self._plane, self._limits, shape_cautions)
            if release.given_spacing_m:
                release.check_spacing(shape, self._limits)
            weights = self._weights(release)
            places = _trial_places(shape)
            numbers = np.flatnonzero(weights.any(axis=1)).tolist()
            dependence = {number: self._dependence(release, self._weathers[number], places[0]) for number in numbers}
        return _Setting(shape, shape_cautions, weights, places, dependence)

    def _dependence(self, release: Release, weather: Weather, at: Floats) -> _Dependence:
        """A release that is stopped may come to another model than the whole of it does."""
        conditions = self._conditions(release, weather, at)
        clouds = [release.cloud]
        if self._relief is not None and self._can_stop(release):
            clouds += filter(None, [release.cloud.stopped_at(release.stops_after_detection_s or 0.0)])
        with located(f"weather '{weather.label}'") if self._relief else nullcontext():
            follow_relief = [cloud.follows_relief(conditions) for cloud in clouds]
            only_some_do = any(follow_relief) and not all(follow_relief)
            return _Dependence(
                by_place=any(cloud.depends_on_place(conditions) for cloud in clouds),
                by_direction=only_some_do or any(cloud.depends_on_direction(conditions) for cloud in clouds),
                follows_relief=any(follow_relief),
            )

    def _directions_deg(self, setting: _Setting, weather: int, *, as_trial: bool) -> Floats:
        """Those that have a weight. Over relief, one is enough to find about how large the cloud is."""
        from_deg = self._winds.directions[setting.weights[weather] > 0]
        return from_deg[:1] if as_trial and setting.dependence[weather].follows_relief else from_deg

    def _needs(self, release: Release, setting: _Setting) -> SweepNeeds:
        shape, shape_cautions, weights, places, dependence = setting
        trial_mixtures = {}
        with _naming(release):
            for number in dependence:
                from_deg = self._directions_deg(setting, number, as_trial=True)
                tried = places[:1] if dependence[number].follows_relief else places  # each would take a solution
                mixtures = self._mixtures_at(release, number, tried, from_deg, dependence[number])
                trial_mixtures[number] = mixtures.ravel().tolist()

        trial_clouds = [cloud for each in trial_mixtures.values() for cloud in clouds_of(each)]
        is_fixed_to_map = any(cloud.ground.anchor is not None for cloud in trial_clouds)
        follows_relief = any(each.follows_relief for each in dependence.values())
        is_point = shapely.get_dimensions(shape) == POINTS
        can_light_at_once = release.immediate_ignition().probability > 0
        return SweepNeeds(
            shape=shape,
            shape_cautions=tuple(shape_cautions),
            spacing_m=release.spacing_m,
            is_spacing_given=bool(is_point or is_fixed_to_map or follows_relief or release.given_spacing_m),
            weathers={
                number: self._in_weather(number, weights[number], each, dependence[number])
                for number, each in trial_mixtures.items()
            },
            fire_radius_m=release.immediate_harm_radius_m if can_light_at_once else None,
            by_place=any(each.by_place for each in dependence.values()),
            by_direction=any(each.by_direction for each in dependence.values()),
            can_be_stopped=self._can_stop(release),
        )

    def _can_stop(self, release: Release) -> bool:
        return release.stops_after_detection_s is not None and self._has_detectors

    def _weights(self, release: Release) -> Floats:
        can_happen = np.array([release.period in (None, weather.period) for weather in self._weathers])
        weights = np.where(can_happen[:, None], self._winds.weights, 0.0)
        if not weights.sum():
            raise InputError(f"happens only by {release.period}, and no weather is by {release.period}")
        return weights / weights.sum()

    def _in_weather(
        self, weather: int, weights: Floats, mixtures: list[Mixture[CloudByHeight]], dependence: _Dependence
    ) -> ReleaseInWeather:
        """The narrowest of its clouds decides. One that is fixed to the map lies the same way in every wind."""
        clouds = clouds_of(mixtures)
        sizes = [CloudSize.of(cloud) for cloud in clouds if len(cloud.hull) and not _stays_put(cloud)]
        if dependence.follows_relief:
            sizes = [size._replace(angle_deg=360) for size in sizes]  # the ground leads it: one sweep a direction
        elif all(mixture.is_fan for mixture in mixtures):
            sizes = [size._replace(angle_deg=360) for size in sizes]  # together they leave no gaps between directions
        else:
            sizes = self._with_jets_aloft(sizes, clouds)
        shares = weights / weights.sum()
        steps_deg = np.diff(self._winds.directions[weights > 0])
        return ReleaseInWeather(
            size=min(sizes, key=lambda size: size.width_m, default=None),
            share=float(weights.sum()),
            directions=1 if dependence.lies_one_way else int(np.count_nonzero(weights)),
            effective_directions=round(1 / float(shares @ shares), 6),
            step_deg=float(steps_deg.min()) if len(steps_deg) else None,
            in_sectors=weather in self._winds.in_sectors,
            parts=max(len(mixture.parts) for mixture in mixtures),
            fan_size=_fan_size(mixtures),
            follows_relief=dependence.follows_relief,
        )

    def _with_jets_aloft(self, sizes: list[CloudSize], clouds: list[CloudByHeight]) -> list[CloudSize]:
        """A jet may pass a high surveyed source as a narrow streak, whatever lies below. That too needs its passes."""
        jets = [cloud.ground.aloft for cloud in clouds if cloud.ground.is_plan_view and cloud.ground.aloft]
        slices = [aloft(height_m) for aloft in jets for height_m in self._high_surveyed_m]
        aloft_sizes = [CloudSize.of(CloudByHeight(track)) for track in slices if len(track.hull)]
        if not aloft_sizes:
            return sizes
        angle_deg = min(size.angle_deg for size in (*sizes, *aloft_sizes))
        return [size._replace(angle_deg=angle_deg) for size in sizes or aloft_sizes]

    def _place(self, release: Release, setting: _Setting, needs: SweepNeeds, plan: Plan) -> PlacedRelease:
        pieces, points, shares = cut(needs.shape, plan.spacing_m)
        if not needs.is_staggered:
            pieces = shapely.points(points)
        north_deg = self._plane.north_deg(points)
        mixtures: list[Mixture[CloudByHeight]] = []
        with _naming(release):
            sweeps = {
                number: self._sweeps(release, setting, needs, number, count, points, mixtures)
                for number, count in plan.sweeps.items()
            }
            if len(points) > 1 and any(map(_stays_put, clouds_of(mixtures))):
                raise InputError(
                    'its cloud is fixed to the map, so it cannot move with a route or area: set frame = "wind"'
                )
            extent = extent_of(release, points[0], north_deg, mixtures, sweeps, self._winds.directions)
        about_points = shapely.bounds(pieces).reshape(-1, 2, 2) - points[:, None]
        stagger = np.array([about_points[:, 0].min(axis=0), about_points[:, 1].max(axis=0)])
        return PlacedRelease(
            release=release,
            needs=needs,
            plan=plan,
            points=points,
            north_deg=north_deg,
            shares=shares,
            pieces=pieces,
            frequency_per_year=release.frequency_over(needs.shape),
            weights=setting.weights,
            sweeps=sweeps,
            mixtures=mixtures,
            extent=extent + stagger,
        )

    def _sweeps(
        self,
        release: Release,
        setting: _Setting,
        needs: SweepNeeds,
        weather: int,
        count: int,
        points: Floats,
        mixtures: list[Mixture[CloudByHeight]],
    ) -> Sweeps:
        """`count` in each direction that has a weight. Their clouds are added to `mixtures`."""
        weights, dependence = setting.weights[weather], setting.dependence[weather]
        with_weight = np.flatnonzero(weights)
        direction = np.repeat(with_weight, count)
        from_deg = self._winds.directions[direction]
        turn_deg = 0.0
        if needs.weathers[weather].is_spread_over_sectors:
            step_deg = SECTOR_DEG / count
            from_middle_deg = step_deg * (np.arange(count) - (count - 1) / 2)
            from_deg = (from_deg + np.tile(from_middle_deg, len(with_weight))) % 360
            if len(points) > 1 and not dependence.by_direction:
                turn_deg = step_deg

        own = self._mixtures_at(release, weather, points, from_deg, dependence)
        cloud_number = len(mixtures) + np.arange(own.size).reshape(own.shape)
        mixtures.extend(own.ravel().tolist())
        # The trial mixtures need not have had the same sizes as these.
        in_weather = needs.weathers[weather]._replace(fan_size=_fan_size(own.ravel()))
        if dependence.lies_one_way and not any(map(_turns_with_the_wind, clouds_of(own.ravel()))):
            return Sweeps(
                direction=direction[:1],
                from_deg=from_deg[:1],
                weights=weights.sum(keepdims=True),
                turn_deg=0.0,
                cloud_number=cloud_number,
                also_for=tuple(with_weight[1:].tolist()),
            )
        return Sweeps(
            direction=direction,
            from_deg=from_deg,
            weights=weights[direction] / count,
            turn_deg=turn_deg,
            cloud_number=np.broadcast_to(cloud_number, (len(points), len(direction))),
            fan_stride=in_weather.fan_stride(len(points), count),
        )

    def _mixtures_at(
        self, release: Release, weather: int, places: Floats, from_deg: Floats, dependence: _Dependence
    ) -> Geometries:
        """As [place, direction]. The first place or direction stands for all, where it can."""
        places = places if dependence.by_place else places[:1]
        weathers = self._turned(weather, from_deg, dependence)
        return np.array([[self._mixture(release, each, at) for each in weathers] for at in places], object)

    def _turned(self, weather: int, from_deg: Floats, dependence: _Dependence) -> list[Weather]:
        """A weather from each of the directions that need a cloud of their own."""
        from_deg = from_deg if dependence.by_direction else from_deg[:1]
        return [replace(self._weathers[weather], from_deg=float(each)) for each in from_deg]

    def _conditions(self, release: Release, weather: Weather, at: Floats) -> Conditions:
        return release.conditions(weather, at, self._plane, self._limits, self._relief)

    def _mixture(self, release: Release, weather: Weather, at: Floats) -> Mixture[CloudByHeight]:
        conditions = self._conditions(release, weather, at)
        with located(f"weather '{weather.label}'"):
            alternatives = release.cloud.alternatives(conditions)
            parts = tuple(Part(p, self._cloud(cloud, conditions), label) for p, cloud, label in alternatives if p)
        if release.stops_after_detection_s is None or not self._can_stop(release):
            return Mixture(parts)
        stopping = Stopping(
            after_detection_s=release.stops_after_detection_s,
            cloud=release.cloud,
            conditions=conditions,
            grid_heights_m=self.grid_heights_m,
        )
        return Mixture(parts, stopping)

    def _cloud(self, cloud: Cloud, conditions: Conditions) -> CloudByHeight:
        key = cloud.key(conditions)
        if key not in self._tracks:
            self._tracks[key] = cloud.track(conditions)
        if key not in self._clouds:
            self._clouds[key] = CloudByHeight(self._tracks[key], self.grid_heights_m)
        return self._clouds[key]


def _turns_with_the_wind(cloud: CloudByHeight) -> bool:
    return cloud.ground.anchor is None and len(cloud.hull) > 0


def _stays_put(cloud: CloudByHeight) -> bool:
    """Whether it lies at one place on the map, wherever its release is."""
    return cloud.ground.anchor is not None and not cloud.ground.follows_relief


def _fan_size(mixtures: Iterable[Mixture[CloudByHeight]]) -> int:
    return math.gcd(*(len(mixture.parts) if mixture.is_fan else 1 for mixture in mixtures))


def _trial_places(shape: BaseGeometry) -> Floats:
    """A few points from one end of a shape to the other."""
    middles = cut(shape, shape.length / _TRIAL_PLACES).middles
    return middles[:: max(len(middles) // _TRIAL_PLACES, 1)]


def _naming(release: Release) -> AbstractContextManager[None]:
    return located(f"release '{release.name}'")
