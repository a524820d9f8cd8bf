"""The one interface to every cloud: a Cloud is what a user gives, and its Track is where its gas is, and when."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np
import shapely

from gridign.base.arrays import Bounds, Floats
from gridign.base.checked import checked
from gridign.base.limits import Limits
from gridign.base.plane import Plane, bounds_of
from gridign.clouds.intervals import History, Intervals, above
from gridign.errors import InputError
from gridign.physics.fuels import Fuel
from gridign.physics.weather import Weather

Rich = Literal["inert", "flammable"]
LOW_SOURCE_M = 3.0
"""Under a cloud of unknown depth, a source up to this height counts as on the ground."""
_PHASES = 12
STILL_THERE = "the cloud is still there in its last frame, so the answer is a lower bound"


class Exposure(NamedTuple):
    inside: Intervals
    flammable: Intervals


class Edge(NamedTuple):
    """How far in from the outline the edge of a cloud reaches."""

    fraction: float = 0.2
    width_m: float | None = None

    def width(self, depth: Any) -> Any:
        return self.fraction * depth if self.width_m is None else self.width_m + 0 * depth


@dataclass(kw_only=True)
class Track(ABC):
    """A cloud in one weather, in its own frame: x downwind of the release and y to the left, in metres."""

    breaks: Floats = field(init=False)
    """Its start, any times at which its pace changes, and its end."""
    hull: Floats = field(init=False)
    """A closed convex ring round all that it sweeps; empty if there is nothing."""
    inradius: float = field(init=False)
    """About the radius of the largest circle that it ever holds."""
    lfl: float = 1.0
    """The concentration at its outline."""
    ufl: float = np.inf
    """Infinite where over-rich gas counts as flammable."""
    aloft: "Callable[[float], Track] | None" = None
    """The same cloud at a height, if its depth is known."""
    known_to_m: float = np.inf
    """The greatest height that `aloft` can speak for."""
    anchor: Floats | None = None
    """For a cloud fixed to the map, whatever the wind: the matrix from its frame to the plane."""
    description: str = ""
    notes: list[str] = field(default_factory=list)
    indoor_note: str | None = None
    """A warning that applies only if there are indoor sources."""
    history_steps: int = 1

    @abstractmethod
    def exposure(self, x: Floats, y: Floats) -> Exposure:
        """When each point is in the cloud, and when it is flammable."""

    @abstractmethod
    def core(self, x: Floats, y: Floats, edge: Edge) -> Intervals:
        """When each point is further inside than the edge."""

    @abstractmethod
    def concentration(self, x: Floats, y: Floats, t: Any) -> Floats:
        """The volume fraction at points that are in the cloud at time t, which may differ from point to point."""

    @abstractmethod
    def outline(self, t: float) -> Any:
        """The area in the cloud."""

    @cached_property
    def bounds(self) -> Bounds:
        """Of the hull, which must not be empty."""
        return bounds_of(self.hull, 1e-6)

    def history(self, x: Floats, y: Floats) -> History:
        """The concentration over time. By default there is no gas outside the outline."""
        inside, now, clean = self.exposure(x, y).inside, np.full(len(x), self.breaks[0]), np.zeros(len(x))
        yield now, clean
        while inside.size:
            visit, inside = inside.take(inside.is_first()), inside.take(~inside.is_first())
            for step in range(self.history_steps + 1):
                now, value = now.copy(), clean.copy()
                now[visit.point] = visit.start + (visit.end - visit.start) * (step / self.history_steps) ** 2
                value[visit.point] = self.concentration(x[visit.point], y[visit.point], now[visit.point])
                yield from [(now, clean)] * (step == 0) + [(now, value)]
            yield now, clean

    def indoors(self, x: Floats, y: Floats, air_changes_per_h: float) -> Exposure:
        """The same for a room at each point, which counts only while the cloud is over it."""
        room = self._by_level(self.history(x, y), air_changes_per_h / 3600)
        outside = self.exposure(x, y).inside
        return Exposure(room.inside.within(outside), room.flammable.within(outside))

    def _by_level(self, history: History, air_changes_per_s: float | None = None) -> Exposure:
        levels = [self.lfl, np.nextafter(self.ufl, np.inf)] if self.ufl < np.inf else [self.lfl]
        inside, *rich = above(history, levels, air_changes_per_s)
        return Exposure(inside, inside.without(rich[0]) if rich else inside)

    def peak(self) -> tuple[float, float] | None:
        """Its greatest area and the time at which it first has 99 % of that, where these are known exactly."""
        return None

    def reach(self) -> float | None:
        """The furthest x, where it is known exactly."""
        return None


def phases(times: Floats, areas: Any) -> Floats:
    """Frames at which to break a cloud's life: all of a few; of many, the largest and those round which it changes."""
    if len(times) <= 2 * _PHASES:
        return times
    change = np.cumsum(np.abs(np.diff(areas)))
    busy = np.searchsorted(change, np.linspace(0, change[-1], _PHASES))
    return times[np.unique([0, *busy, *(busy + 1), np.argmax(areas), len(times) - 1])]


def hull_of(points: Floats) -> Floats:
    hull = shapely.convex_hull(shapely.linestrings(points)) if len(points) > 2 else shapely.Polygon()
    return shapely.get_coordinates(hull) if hull.area > 0 else np.empty((0, 2))


@dataclass(frozen=True)
class Conditions:
    """What a cloud needs to know of its release."""

    weather: Weather
    given_fuel: Fuel | None = None
    lfl_fraction: float = 1.0
    release: str = ""
    at: tuple[float, float] = (0.0, 0.0)
    plane: Plane = field(default_factory=Plane)
    limits: Limits = field(default_factory=Limits)

    @property
    def fuel(self) -> Fuel:
        if self.given_fuel is None:
            raise InputError("this cloud has concentrations, so the release needs a fuel")
        return self.given_fuel

    @property
    def lfl(self) -> float:
        return float(self.fuel.need("lfl") * self.lfl_fraction)

    def ufl(self, rich: Rich) -> float:
        return float(self.fuel.need("ufl")) if rich == "inert" else np.inf


@checked
class Cloud(ABC):
    """A cloud as the user describes it."""

    _: KW_ONLY
    rich: Rich | None = None
    """Whether a source's clock runs in gas over the UFL."""

    @abstractmethod
    def track(self, conditions: Conditions) -> Track: ...

    def depends_on_place(self, conditions: Conditions) -> bool:
        """Whether the track, in its own frame, differs from one release point to another."""
        return True

    def depends_on_direction(self, conditions: Conditions) -> bool:
        """Whether the track, in its own frame, differs from one wind direction to another."""
        return True

    def key(self, conditions: Conditions) -> Hashable:
        """Equal for conditions that give the same track."""
        weather = conditions.weather
        air = weather.stability, weather.wind_m_s, weather.roughness_m, weather.terrain, weather.air_temperature_c
        return self, air, conditions.given_fuel, conditions.lfl_fraction
