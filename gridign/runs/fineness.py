"""How finely a release must be swept: the spacing of its points, and the sweeps within each direction of the wind.

The risk at a house is a sum over the sweeps whose cloud passes over it. One pass more or less is an error of one in so
many, so the rule is that there are enough passes. Points and directions both bring passes, and share the work.

Where a cloud is narrower than the angle between two sweeps, the ground between them is missed, and the contours of risk
round a point look like petals.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from gridign.base.geometry import LINES, POINTS, POLYGONS
from gridign.errors import Caution
from gridign.ignition.heights import CloudByHeight
from gridign.inputs.release_points import cut, fewest_pieces, most_pieces
from gridign.inputs.winds.screening import SECTOR_DEG

_PASSES_BY_A_ROUTE = 100
_PASSES_BY_AN_AREA = 300
"""More, since an area's error gathers all round the cloud's outline, and a route's only where the two cross."""
_MOST_FOR_LENGTH_BY_A_ROUTE = 2.5
_MOST_FOR_LENGTH_BY_AN_AREA = 12
"""The greatest factors on those for a long cloud that turns with the wind. They were found by trial."""
PASSES_ROUND_A_POINT = 10
"""Of a narrow cloud, over a house near the end of its reach. Nearer in there are more."""
_NARROW_DEG = 5 * SECTOR_DEG
"""A wider cloud passes five times or more with one sweep a sector."""
_NEAR_THE_END = 0.8
"""Of the reach."""
_OF_A_FAN_ROUND_A_POINT = 1400
_OF_A_FAN_BY_A_ROUTE_OR_AREA = 10_000
"""How many clouds of a fan are laid on the grid in one weather, over all its sweeps, if there are that many."""
_MOST_IN_A_SECTOR = 100
_ROUND_NUMBERS = (1, 1.25, 1.6, 2, 2.5, 3.2, 4, 5, 6.4, 8)
"""A spacing is one of these times a power of ten, so that a slight change to a cloud moves no point."""
_LEAST_SPACING_M = 0.01
_STEP = 1.25
"""From one plan to the next coarser."""
_ROUNDING = 1e-9


class CloudSize(NamedTuple):
    """Of all the ground that a cloud sweeps, or that a fire burns."""

    width_m: float
    """Its mean width, across its length."""
    length_m: float
    reach_m: float
    """From the release."""
    angle_deg: float
    """That it fills near the end of its reach, as seen from the release."""

    @classmethod
    def of(cls, cloud: CloudByHeight) -> "CloudSize":
        """The cloud must not be empty."""
        hull = shapely.Polygon(cloud.hull)
        length_m = 2 * shapely.minimum_bounding_radius(hull)
        # The hull of a bent or forked cloud is wider than the cloud.
        width_m = min(hull.area / length_m, 2 * cloud.inradius_m or math.inf)
        reach_m = float(np.hypot(*cloud.hull.T).max())
        circle = shapely.Point(0, 0).buffer(_NEAR_THE_END * reach_m).exterior
        # A small cloud that lies far off is wholly beyond that circle.
        arc_m = circle.intersection(hull).length or width_m
        return cls(width_m=width_m, length_m=length_m, reach_m=reach_m, angle_deg=360 * arc_m / circle.length)

    @classmethod
    def of_disc(cls, radius_m: float) -> "CloudSize":
        return cls(width_m=math.pi / 2 * radius_m, length_m=2 * radius_m, reach_m=radius_m, angle_deg=360)


class ReleaseInWeather(NamedTuple):
    """The size of its cloud, and the directions in which the wind takes it."""

    size: CloudSize | None
    """None if there is no cloud."""
    share: float
    """Of the release's frequency."""
    directions: int
    effective_directions: float
    """As many equally likely directions as would smooth as well as these do: 1 over the sum of their shares squared."""
    step_deg: float | None
    """The least angle between two directions; None if there is only one."""
    in_sectors: bool
    parts: int = 1
    """The most clouds that its mixture has."""
    fan_size: int = 1
    """The greatest number that divides the size of each of its fans; 1 if any of its mixtures is no fan."""
    follows_relief: bool = False
    """Whether its cloud is solved afresh at each place."""

    def sweeps_in_a_sector(self, coarsening: float = 1.0) -> int:
        """For a release at one point: enough that its cloud leaves no gaps between them."""
        if self.size is None or not self.in_sectors or self.size.angle_deg >= _NARROW_DEG:
            return 1
        passes_of_one = self.size.angle_deg / SECTOR_DEG
        return _whole(min(PASSES_ROUND_A_POINT / passes_of_one, _MOST_IN_A_SECTOR) / coarsening)

    def fan_stride(self, points: int, sweeps: int) -> int:
        """One in how many of a fan of clouds each sweep can take, with so many sweeps for each point and direction."""
        wanted = _OF_A_FAN_ROUND_A_POINT if points == 1 else _OF_A_FAN_BY_A_ROUTE_OR_AREA
        spare = self.fan_size * points * sweeps * self.effective_directions / wanted
        strides = [stride for stride in range(1, self.fan_size + 1) if self.fan_size % stride == 0]
        return max(stride for stride in strides if stride <= max(spare, 1))

    def clouds_laid(self, points: int, sweeps: int) -> int:
        """On the grid, over all those sweeps, if none is stopped."""
        return points * sweeps * self.directions * self.parts // self.fan_stride(points, sweeps)

    def coarsening_for_share(self, coarsening: float) -> float:
        """The errors of several weathers partly cancel, so each of them can be coarser by a route or an area."""
        return coarsening / math.sqrt(self.share)

    @property
    def is_spread_over_sectors(self) -> bool:
        """Whether its sweeps leave the middles of their sectors."""
        return self.sweeps_in_a_sector() > 1


class Plan(NamedTuple):
    """How finely a release is swept."""

    spacing_m: float
    sweeps: dict[int, int]
    """By the weather's number: how many there are for each point and direction."""
    fires: int
    """At how many places about each point the immediate fire is worked."""
    point_count: int
    scenario_count: int
    branch_count: int
    """The most that its scenarios can have in all. It is what `max_scenarios` limits, as each takes a sweep's time."""
    coarsening: float
    """How many times fewer passes were aimed at than the rule asks for."""

    @property
    def cost(self) -> int:
        """A fire takes about as long as a sweep."""
        return self.scenario_count + self.point_count * self.fires


@dataclass(frozen=True, kw_only=True)
class SweepNeeds:
    """All that decides how finely a release is swept. The site is no part of it, so variants of the site agree."""

    shape: BaseGeometry
    shape_cautions: tuple[Caution, ...] = ()
    """From reading it."""
    spacing_m: float
    """As given; or else the most that is chosen, unless `max_scenarios` forces more."""
    is_spacing_given: bool
    weathers: dict[int, ReleaseInWeather]
    """By number."""
    fire_radius_m: float | None
    by_place: bool
    by_direction: bool
    """Whether the cloud differs from place to place, and from direction to direction, in any weather."""
    can_be_stopped: bool = False
    """Each of its clouds may then make two branches."""

    @property
    def follows_relief(self) -> bool:
        return any(in_weather.follows_relief for in_weather in self.weathers.values())

    @property
    def is_staggered(self) -> bool:
        """Whether the sweeps of a point start from different places about it, as if the points were closer."""
        return not self.is_spacing_given and not self.by_place

    def plan(self, coarsening: float = 1.0, spacing_m: float | None = None) -> Plan:
        """With so many times fewer passes than the rule asks for; and at a spacing, if that is already settled."""
        spacings_m = self._spacings_m(coarsening) if spacing_m is None else [spacing_m]
        return min((self._plan_at(each, coarsening) for each in spacings_m), key=lambda plan: plan.cost)

    def plainest(self) -> Plan:
        """One sweep for each point and direction, at `spacing_m`."""
        return self._plan_at(self.spacing_m, math.inf)

    def fewest_branches_of_area(self) -> int:
        """What no plan can go below, for an area with a given spacing, and otherwise 0. Nothing is cut to find it."""
        if not self.is_spacing_given or shapely.get_dimensions(self.shape) != POLYGONS:
            return 0
        return self._plan_at(self.spacing_m, math.inf, fewest_pieces(self.shape, self.spacing_m)).branch_count

    def ever_coarser(self) -> Iterator[Plan]:
        """From the plan that the rule asks for, through the plainest, to one with as few points as there can be."""
        plainest = self.plainest()
        for step in count():
            plan = self.plan(_STEP**step)
            yield plan
            if plan.cost <= plainest.cost:
                break
        spacing_m = self.spacing_m
        while not self.is_spacing_given and spacing_m < self.shape.length:
            spacing_m *= _STEP
            yield self._plan_at(spacing_m, math.inf)

    def _spacings_m(self, coarsening: float) -> list[float]:
        """Those at which some weather needs just one sweep a direction. Smaller clouds make do with more sweeps."""
        if self.is_spacing_given:
            return [self.spacing_m]
        clouds = [in_weather for in_weather in self.weathers.values() if in_weather.size]
        if self.is_staggered:
            wanted_m = [
                self._spacing_for(each.size, each.effective_directions, each.coarsening_for_share(coarsening))
                for each in clouds
            ]
        else:
            sizes = [self._fire, *(in_weather.size for in_weather in clouds)]
            wanted_m = [min(self._spacing_for(size, 1, coarsening) for size in sizes)]
        return sorted({_rounded_down(each) for each in wanted_m or [self.spacing_m]}, reverse=True)

    @cached_property
    def _given_points(self) -> int:
        if shapely.get_dimensions(self.shape) == POLYGONS:
            return len(cut(self.shape, self.spacing_m).shares)
        return most_pieces(self.shape, self.spacing_m)

    def _plan_at(self, spacing_m: float, coarsening: float, points: int | None = None) -> Plan:
        sweeps = {
            number: self._sweeps(in_weather, spacing_m, coarsening) for number, in_weather in self.weathers.items()
        }
        fires = self._sweeps_for_passes(self._fire, 1, spacing_m, coarsening) if self.is_staggered else 1
        if points is None:
            points = self._given_points if self.is_spacing_given else most_pieces(self.shape, spacing_m)
        sweeps_a_point = sum(sweeps[number] * in_weather.directions for number, in_weather in self.weathers.items())
        clouds = sum(in_weather.clouds_laid(points, sweeps[number]) for number, in_weather in self.weathers.items())
        return Plan(
            spacing_m=spacing_m,
            sweeps=sweeps,
            fires=fires,
            point_count=points,
            scenario_count=points * sweeps_a_point,
            branch_count=2 * clouds if self.can_be_stopped else clouds,
            coarsening=coarsening,
        )

    def _sweeps(self, in_weather: ReleaseInWeather, spacing_m: float, coarsening: float) -> int:
        in_a_sector = in_weather.sweeps_in_a_sector(coarsening)
        if shapely.get_dimensions(self.shape) == POINTS:
            return in_a_sector
        for_passes = self._sweeps_for_passes(
            in_weather.size, in_weather.effective_directions, spacing_m, in_weather.coarsening_for_share(coarsening)
        )
        if not self.is_staggered:
            # From points that stay put, more sweeps can only fill the gaps between each point's own directions.
            for_passes = min(for_passes, in_a_sector)
        if self.by_direction:
            # The points share their tracks, and so cannot fill the gaps between one another's directions.
            return max(for_passes, in_a_sector)
        return for_passes

    @property
    def _fire(self) -> CloudSize | None:
        return CloudSize.of_disc(self.fire_radius_m) if self.fire_radius_m else None

    def _sweeps_for_passes(self, size: CloudSize | None, directions: float, spacing_m: float, coarsening: float) -> int:
        """How many sweeps of each point and direction give enough passes."""
        if size is None:
            return 1
        chord_m, area_m2 = self._within_reach(size, directions)
        passes_of_one = directions * max(chord_m / spacing_m, area_m2 / spacing_m**2)
        return _whole(self._passes_wanted(size, directions) / coarsening / passes_of_one)

    def _spacing_for(self, size: CloudSize | None, directions: float, coarsening: float) -> float:
        """The spacing at which `_sweeps_for_passes` is just 1, but no more than `spacing_m`."""
        if size is None:
            return self.spacing_m
        chord_m, area_m2 = self._within_reach(size, directions)
        share = directions * coarsening / self._passes_wanted(size, directions)
        return min(max(share * chord_m, math.sqrt(share * area_m2), _LEAST_SPACING_M), self.spacing_m)

    def _within_reach(self, size: CloudSize, directions: float) -> tuple[float, float]:
        """The length and the area of the shape from which, in an average wind, the cloud passes over a given house."""
        swept_m2 = size.width_m * size.length_m
        chord_m = min(size.width_m, self.shape.length)
        if directions > 1:
            # The swept area is then shared among the houses to both sides, as far as the cloud reaches.
            chord_m = min(chord_m, swept_m2 / (2 * size.reach_m))
        if shapely.get_dimensions(self.shape) == LINES:
            return chord_m, 0.0
        breadth_m = 2 * self.shape.area / self.shape.length
        return min(chord_m, math.sqrt(self.shape.area)), min(swept_m2, self.shape.area, 2 * size.width_m * breadth_m)

    def _passes_wanted(self, size: CloudSize, directions: float) -> float:
        """A long cloud that turns lies across the points at random. Its errors cancel less, so it needs more."""
        elongation = max(math.pi / 4 * size.length_m / size.width_m, 1) if directions > 1 else 1  # 1 for a disc
        if shapely.get_dimensions(self.shape) == LINES:
            return _PASSES_BY_A_ROUTE * min(elongation, _MOST_FOR_LENGTH_BY_A_ROUTE)
        return _PASSES_BY_AN_AREA * min(elongation**2, _MOST_FOR_LENGTH_BY_AN_AREA)


def _whole(number: float) -> int:
    return max(math.ceil(number - _ROUNDING), 1)


def _rounded_down(length_m: float) -> float:
    decade = 10.0 ** math.floor(math.log10(length_m) + _ROUNDING)
    return max(number * decade for number in _ROUND_NUMBERS if number * decade <= length_m * (1 + 10 * _ROUNDING))
