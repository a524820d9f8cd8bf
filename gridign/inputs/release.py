"""A loss of containment: where, of what, how often, and what cloud it makes."""

from dataclasses import KW_ONLY, replace
from typing import Annotated, Any, Literal

import numpy as np
import shapely
from pydantic import Discriminator, Field, Tag

from gridign.base.arrays import Floats
from gridign.base.checked import Fraction, Name, NonNegative, Number, Period, Positive, checked, name_or
from gridign.base.geometry import parts
from gridign.base.limits import Limits
from gridign.base.plane import LOCAL, LON_LAT, Place, Plane, mover
from gridign.clouds.interface import Conditions, Edge
from gridign.clouds.registry import AnyCloud
from gridign.errors import InputError, located, look_up
from gridign.io.layers import Selection, Shape, opened, own_crs, read_shape
from gridign.physics.fuels import Fuel, Limit, find_fuel
from gridign.physics.weather import Weather
from gridign.published.by_name import estimate, keys
from gridign.published.method import METHODS

Immediate = Annotated[
    Annotated[Fraction, Tag("<number>")] | Annotated[str, Tag("<method>")],
    Discriminator(lambda given: "<method>" if isinstance(given, str) else "<number>"),
]


@checked
class Release(Place):
    """At a point; or, for a screening, anywhere along a `route` or within an `area`."""

    name: Name
    _: KW_ONLY
    cloud: AnyCloud
    fuel: Annotated[str | Fuel, name_or("Fuel")] | None = None
    lfl: Limit | None = None
    ufl: Limit | None = None
    lfl_fraction: Annotated[float, Field(strict=True, ge=1e-3, le=1)] = 1.0
    edge_fraction: Fraction = 0.2
    edge_width_m: NonNegative | None = None
    immediate: Immediate = 0.0
    """A probability, or the name of a published method."""
    immediate_harm_radius_m: Annotated[float, Field(strict=True, ge=0, le=1e5)] | None = None
    frequency_per_year: NonNegative | None = None
    period: Period | None = None
    route: Shape | None = None
    frequency_per_km_year: NonNegative | None = None
    area: Shape | None = None
    spacing_m: Positive = 50.0
    # The rest feed the published methods.
    rate_kg_s: Positive | None = None
    mass_kg: Positive | None = None
    temperature_c: Number | None = None
    pressure_barg: Number | None = None
    phase: Literal["gas", "liquid"] = "gas"
    unit: Literal["process", "storage", "loading", "road-tanker", "tank-wagon"] | None = None
    barriers: Literal[0, 1, 2, 3] | None = None
    hot_cause: bool = False
    curve: Annotated[str | int, name_or("int")] | None = None

    def __post_init__(self) -> None:
        spread = [key for key in ("route", "area", "x", "y", "lon", "lat") if getattr(self, key) is not None]
        if self.route is None and self.area is None:
            self.check_place()
        elif len(spread) > 1:
            raise InputError(f"give only one of {spread[0]} and {spread[1]}")
        if self.frequency_per_km_year is not None and (self.route is None or self.frequency_per_year is not None):
            raise InputError("frequency_per_km_year goes with a route, and in place of frequency_per_year")
        with located("fuel"):
            fuel = find_fuel(self.fuel) if isinstance(self.fuel, str) else self.fuel
            limits = {key: getattr(self, key) for key in ("lfl", "ufl") if getattr(self, key) is not None}
            vars(self).update(fuel=replace(fuel or Fuel(), **limits) if limits else fuel)
        if self.curve is not None:
            estimate("ukooa", {"curve": self.curve, "rate_kg_s": 1})
        self.immediate_ignition()

    @property
    def gas(self) -> Fuel | None:
        return self.fuel if isinstance(self.fuel, Fuel) else None

    @property
    def edge(self) -> Edge:
        return Edge(self.edge_fraction, self.edge_width_m)

    def known(self) -> dict[str, Any]:
        """All that the release and its fuel can tell a published method."""
        size = next(
            (s for s in (self, self.cloud) if getattr(s, "rate_kg_s", None) or getattr(s, "mass_kg", None)), None
        )
        found = {key: getattr(size, key, None) for key in ("rate_kg_s", "mass_kg")}
        found |= {
            key: getattr(self.gas, key, None)
            for key in ("group", "autoignition_c", "mie_mj", "flash_point_c", "substance")
        }
        found |= {
            key: getattr(self, key)
            for key in ("temperature_c", "pressure_barg", "phase", "unit", "barriers", "hot_cause")
        }
        found["curve"] = self.curve or f"large-plant-{self.phase}"
        found["fuel"] = self.gas and self.gas.name
        return {key: value for key, value in found.items() if value is not None}

    def estimate(self, method: str, **more: Any) -> dict[str, Any]:
        """A published method, with its inputs from here."""
        given = {key: value for key, value in (self.known() | more).items() if key in keys(method)}
        if method == "purple-book" and self.unit in ("process", "storage", "loading"):
            given["unit"] = "stationary"
        return estimate(method, given)

    def immediate_ignition(self) -> tuple[float, list[str]]:
        """Its probability, and the method's warnings."""
        if not isinstance(self.immediate, str):
            return self.immediate, []
        with located("immediate"):
            methods = {name: name for name, entry in METHODS.items() if entry.means == "immediate"}
            found = self.estimate(look_up(methods, self.immediate, "method of immediate ignition"))
        return found["p"], found["warnings"]

    def conditions(self, weather: Weather, at: Floats, plane: Plane, limits: Limits) -> Conditions:
        return Conditions(weather, self.gas, self.lfl_fraction, self.name, (float(at[0]), float(at[1])), plane, limits)

    def centre(self, site_crs: str | None, limits: Limits) -> Place:
        """A point on which to centre the plane."""
        shape = self.route or self.area
        if shape is None:
            return self
        if not isinstance(shape, Selection):
            return Place(x=shape.centroid.x, y=shape.centroid.y)
        if shape.is_drawing:
            return shape.origin or Place(x=0, y=0)
        with opened(shape, next(iter(shape.where or {}), None), limits) as reader:
            crs = None if site_crs == LOCAL else own_crs(shape, reader)
            extent = reader.extent or shapely.total_bounds(reader.read(None, []).geometry)
        middle = np.reshape(extent, (2, 2)).mean(axis=0, keepdims=True)
        if crs in (None, LOCAL):
            return Place(x=middle[0, 0], y=middle[0, 1])
        lon, lat = mover(crs or "", LON_LAT)(middle)[0]
        return Place(lon=lon, lat=lat)

    def positions(self, plane: Plane, limits: Limits) -> tuple[Floats, Floats, float | None]:
        """The points that stand for it, each one's share, and its frequency in all."""
        if self.route is None and self.area is None:
            return plane.locate(self)[None], np.ones(1), self.frequency_per_year
        with located("route" if self.route else "area"):
            shape = read_shape(self.route or self.area, plane, limits, 1 if self.route else 2)
            count = shape.length / self.spacing_m if self.route else shape.envelope.area / self.spacing_m**2
            limits.check("max_scenarios", count, "the number of release points", "use a larger spacing_m")
        points, sizes = (_along if self.route else _over)(shape, self.spacing_m)
        per_km = self.frequency_per_km_year
        frequency = self.frequency_per_year if per_km is None else per_km * shape.length / 1e3
        return shapely.get_coordinates(points), sizes / sizes.sum(), frequency


def _along(route: Any, spacing_m: float) -> tuple[Any, Floats]:
    points, lengths = [], []
    for line in parts(shapely.line_merge(route), 1)[0]:
        count = max(int(np.ceil(line.length / spacing_m - 1e-9)), 1)
        points.append(shapely.line_interpolate_point(line, (np.arange(count) + 0.5) / count, normalized=True))
        lengths += [line.length / count] * count
    return np.concatenate(points), np.array(lengths)


def _over(area: Any, spacing_m: float) -> tuple[Any, Floats]:
    west, south, east, north = area.bounds
    x, y = np.meshgrid(np.arange(west, east, spacing_m), np.arange(south, north, spacing_m))
    squares = shapely.intersection(shapely.box(x, y, x + spacing_m, y + spacing_m).ravel(), area)
    squares = squares[shapely.area(squares) > 1e-6 * min(spacing_m**2, area.area)]
    centres = shapely.centroid(squares)
    return np.where(shapely.intersects(squares, centres), centres, shapely.point_on_surface(squares)), shapely.area(
        squares
    )
