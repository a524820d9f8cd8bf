"""The one interface to every cloud: a Cloud is what a user describes, and its Track is where its gas is, and when.

A new kind of cloud subclasses `Cloud`. Its `track` returns one of the tracks in `gridign.clouds.tracks`, and its
`depends_on` may say which conditions that track depends on, so that a screening can reuse it.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import NamedTuple, TypedDict

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from gridign.base.arrays import Bounds, Floats, Ints
from gridign.base.checked import checked
from gridign.base.plane import bounds_of
from gridign.base.units import S_PER_H
from gridign.clouds.conditions import EVERYTHING, Conditions, DependsOn, Rich
from gridign.clouds.intervals import History, Intervals, above, history_of_visits
from gridign.errors import Caution

LOW_SOURCE_M = 3.0
"""Under a cloud of unknown depth, a source up to this height counts as on the ground."""
FULL_GROWN = 0.99
"""A cloud has its greatest size once it has this share of its greatest area."""
STILL_THERE = Caution("cloud-cut-short", "the cloud is still there in its last frame, so the answer is a lower bound")
_BOUNDS_MARGIN_M = 1e-6
"""Keeps a point on the hull within the bounds, whatever the rounding."""


class Exposure(NamedTuple):
    """When some points are in the cloud, and when they are in flammable gas: in the cloud and not over-rich."""

    inside: Intervals
    flammable: Intervals

    @classmethod
    def joined(cls, parts: Sequence["Exposure"]) -> "Exposure":
        """One from several, no two of which share a point."""
        inside = Intervals.joined([part.inside for part in parts])
        return cls(inside, Intervals.joined([part.flammable for part in parts]))

    def of_points(self, numbers: Ints) -> "Exposure":
        """With its points renumbered, where they were picked from among more. The numbers must rise."""
        return Exposure(*(part._replace(point=numbers[part.point].astype(np.int32)) for part in self))


class Points(NamedTuple):
    """In a track's frame, each with its own height."""

    x: Floats
    y: Floats
    z: Floats

    def take(self, which: Ints) -> "Points":
        return Points(self.x[which], self.y[which], self.z[which])


class GasAtPoints(NamedTuple):
    """What `Track.exposure` and `Track.history` give, for points that are not all at one height."""

    exposure: Exposure
    history: Callable[[], History]


AtOwnHeights = Callable[["Track", Points], GasAtPoints]
"""It is given the track at the ground. `tracks/own_heights.py` has the usual ones."""


class Edge(NamedTuple):
    """How far in from the outline the edge of a cloud reaches: a share of the way to its middle, or a fixed width."""

    fraction: float = 0.2
    width_m: float | None = None

    def width(self, depth: Floats | float) -> Floats:
        """The edge's width in metres, for a cloud whose innermost point is `depth` metres inside its outline."""
        if self.width_m is None:
            return self.fraction * np.asarray(depth)
        return np.full(np.shape(depth), float(self.width_m))


class Peak(NamedTuple):
    """A cloud's greatest area, and the time at which it first has the share `FULL_GROWN` of that."""

    area_m2: float
    time_s: float


class Rival(NamedTuple):
    """A cloud that was passed over although it holds more of the release, and the caution that says so.

    A single run adds that cloud's probability of ignition to the caution.
    """

    cloud: "Cloud"
    caution: Caution


class GroundKeys(TypedDict, total=False):
    """The fields of a built-in track that it has at the ground, and that its slices aloft do without."""

    aloft: "Callable[[float], Track]"
    at_own_heights: AtOwnHeights
    description: str
    cautions: tuple[Caution, ...]
    rival: Rival | None
    flammable_mass: Callable[[Floats], Floats]


@dataclass(frozen=True, eq=False, kw_only=True)
class Track(ABC):
    """A cloud in one weather, in its own frame: x downwind of the release and y to the left, in metres.

    Releases share tracks, so a track is built whole and never changed. What it works out for itself is cached, and
    what is first worked out on a shallow copy goes away with that copy.
    """

    lfl: float = 1.0
    """The volume fraction at its outline."""
    ufl: float = np.inf
    """Infinite where over-rich gas counts as flammable."""
    aloft: "Callable[[float], Track] | None" = None
    """Gives the same cloud at a height in metres, if its depth is known."""
    at_own_heights: AtOwnHeights | None = None
    """Gives what `aloft` would, for points at many heights at once. Without it, each height is sliced."""
    is_plan_view: bool = False
    """Whether it is all that lies under `LOW_SOURCE_M`, seen from above. If so, the ground itself is `aloft(0)`."""
    known_to_m: float = np.inf
    """The greatest height that `aloft` can speak for."""
    anchor: Floats | None = None
    """For a cloud fixed to the map, whatever the wind: the matrix from its frame to the plane."""
    description: str = ""
    cautions: tuple[Caution, ...] = ()
    indoor_caution: Caution | None = None
    """A caution that applies only if there are indoor sources."""
    rival: Rival | None = None
    flammable_mass: Callable[[Floats], Floats] | None = None
    """Gives `flammable_mass_kg`, for a model that knows more of its gas than the track does."""
    history_steps: int = 1
    """The straight pieces in which `history` follows the concentration through one visit of the cloud."""

    @property
    @abstractmethod
    def breaks(self) -> Floats:
        """Its start, any times at which its pace changes, and its end, in seconds."""

    @property
    @abstractmethod
    def hull(self) -> Floats:
        """Rows of x and y: a closed convex ring round all that it sweeps. Empty if there is no cloud."""

    @property
    @abstractmethod
    def inradius(self) -> float:
        """About the radius, in metres, of the largest circle that it ever holds."""

    @abstractmethod
    def exposure(self, x: Floats, y: Floats) -> Exposure:
        """When each point is in the cloud, and when it is flammable."""

    @abstractmethod
    def core(self, x: Floats, y: Floats, edge: Edge) -> Intervals:
        """When each point is further inside than the edge."""

    @abstractmethod
    def concentration(self, x: Floats, y: Floats, time_s: Floats | float) -> Floats:
        """The volume fraction at points that are in the cloud at a time, which may differ from point to point."""

    @abstractmethod
    def outline(self, time_s: float) -> BaseGeometry:
        """The area in the cloud at a time."""

    @property
    def follows_relief(self) -> bool:
        """Whether it was solved over the site's relief. Its `anchor` is then at its own release point."""
        return False

    @cached_property
    def bounds(self) -> Bounds:
        """The bounds of the hull, which must not be empty."""
        return bounds_of(self.hull, _BOUNDS_MARGIN_M)

    def peak(self) -> Peak | None:
        """Its greatest area and when it gets there, where these are known exactly."""
        return None

    def reach(self) -> float | None:
        """The furthest x that it covers, where that is known exactly."""
        return None

    def flammable_mass_kg(self, times_s: Floats) -> Floats:
        """The fuel in gas that is at or over `lfl`, over-rich gas included, at each time. NaN where that is unknown."""
        if self.flammable_mass is None:
            return np.full(len(times_s), np.nan)
        return self.flammable_mass(np.asarray(times_s, float))

    def history(self, x: Floats, y: Floats) -> History:
        """The concentration at each point over time. By default there is no gas outside the outline."""
        return self.history_during(self.exposure(x, y).inside, x, y)

    def history_during(self, visits: Intervals, x: Floats, y: Floats) -> History:
        """With clean air at all other times. The points must be in the cloud during the visits."""

        def fraction_at(points: Ints, time_s: Floats) -> Floats:
            return self.concentration(x[points], y[points], time_s)

        return history_of_visits(visits, len(x), fraction_at, first_s=self.breaks[0], steps=self.history_steps)

    def indoors(self, x: Floats, y: Floats, air_changes_per_h: Floats | float) -> Exposure:
        """The exposure of a room at each point."""
        return self.rooms_in(GasAtPoints(self.exposure(x, y), lambda: self.history(x, y)), air_changes_per_h)

    def rooms_in(self, gas: GasAtPoints, air_changes_per_h: Floats | float) -> Exposure:
        """The exposure of a room in some of its gas, which counts only while the cloud is over it."""
        room = self.exposure_from(gas.history(), air_changes_per_h / S_PER_H)
        under_cloud = gas.exposure.inside
        return Exposure(room.inside.within(under_cloud), room.flammable.within(under_cloud))

    def exposure_from(self, history: History, air_changes_per_s: Floats | float | None = None) -> Exposure:
        """When a history of concentration is over the LFL, and when it is also not over the UFL."""
        if self.ufl == np.inf:
            (inside,) = above(history, [self.lfl], air_changes_per_s)
            return Exposure(inside, inside)
        just_over_ufl = np.nextafter(self.ufl, np.inf)  # gas exactly at the UFL is flammable
        inside, over_rich = above(history, [self.lfl, just_over_ufl], air_changes_per_s)
        return Exposure(inside, inside.without(over_rich))


def hull_of(points: Floats) -> Floats:
    """The closed convex ring round rows of x and y; empty if they enclose no area."""
    # GEOS can go wrong on a thin set with repeated points. np.unique takes several times as long to drop them.
    in_order = np.sort(points[:, 0] + 1j * points[:, 1])
    distinct = np.append(in_order[:1], in_order[1:][in_order[1:] != in_order[:-1]])
    if len(distinct) > 2:
        hull = shapely.convex_hull(shapely.linestrings(distinct.real, distinct.imag))
        if hull.area > 0:
            return shapely.get_coordinates(hull)
    return np.empty((0, 2))


class Alternative(NamedTuple):
    """One of the clouds of a mixture, of which just one happens."""

    probability: float
    cloud: "Cloud"
    label: str = ""
    """Tells it from the others in a result, such as "towards 30°"."""


@checked
class Cloud(ABC):
    """A cloud as the user describes it."""

    _: KW_ONLY
    rich: Rich | None = None
    """Whether a source's clock runs in gas over the UFL. Each kind of cloud has its own default."""

    def __init_subclass__(cls, **keys: object) -> None:
        """What a parent's track depends on says nothing of a track that overrides it."""
        super().__init_subclass__(**keys)
        nearest = next(vars(kind) for kind in cls.__mro__ if "track" in vars(kind) or "depends_on" in vars(kind))
        if "depends_on" not in nearest:
            cls.depends_on = Cloud.depends_on  # type: ignore[method-assign]

    @abstractmethod
    def track(self, conditions: Conditions) -> Track:
        """Where its gas is, and when, in these conditions."""

    def alternatives(self, conditions: Conditions) -> Sequence[Alternative]:
        """The clouds that it may turn out to be in these conditions, with chances that add up to 1. By default, itself.

        Runs and screenings take the weighted mean over their tracks, and never ask for the mixture's own. Its
        `depends_on` must cover them all. Dozens that are equally likely are taken as a fan: they should go in order
        round the compass, and a screening shares them out among its sweeps.
        """
        return [Alternative(1.0, self)]

    def stopped_at(self, time_s: float) -> "Cloud | None":
        """The same cloud, from a release that ends by `time_s`. None for a sudden or a supplied cloud.

        If the release has ended by then anyway, the cloud that is returned should equal this one.
        """
        return None

    def depends_on(self, conditions: Conditions) -> DependsOn:
        """Which of the conditions its track depends on.

        A cloud that does not say is taken to depend on them all, so that it is never reused where it does not hold.
        """
        return EVERYTHING

    def depends_on_place(self, conditions: Conditions) -> bool:
        """Whether the track, in its own frame, differs from one release point to another."""
        return DependsOn.PLACE in self.depends_on(conditions)

    def depends_on_direction(self, conditions: Conditions) -> bool:
        """Whether the track, in its own frame, differs from one wind direction to another."""
        return DependsOn.WIND_DIRECTION in self.depends_on(conditions)

    def follows_relief(self, conditions: Conditions) -> bool:
        """Whether it says that the site's relief makes its track differ from one release point to another."""
        depends_on = self.depends_on(conditions)
        return depends_on != EVERYTHING and (DependsOn.RELIEF | DependsOn.PLACE) in depends_on

    def key(self, conditions: Conditions) -> Hashable:
        """Equal only for clouds and conditions that give the same track."""
        return _hashable(self), conditions.values_of(self.depends_on(conditions))


class _ThisOne:
    """Stands in a key for one cloud and no copy of it. It holds the cloud, so that no other can come to have its id."""

    def __init__(self, cloud: Cloud) -> None:
        self.cloud = cloud

    def __hash__(self) -> int:
        return id(self.cloud)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _ThisOne) and other.cloud is self.cloud


def _hashable(cloud: Cloud) -> Hashable:
    try:
        hash(cloud)
    except TypeError:  # it holds an array or a dict
        return _ThisOne(cloud)
    return cloud
