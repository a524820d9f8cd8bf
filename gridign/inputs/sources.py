"""What can light a cloud: scattered, steady, zone and surveyed sources."""

import math
from dataclasses import KW_ONLY
from typing import Annotated, Any, Literal

from pydantic import Discriminator, Tag

from gridign.base.checked import (
    Fraction,
    Name,
    NonNegative,
    Number,
    Period,
    Positive,
    Rate,
    Standing,
    build,
    checked,
    name_or,
    one_of,
    together,
)
from gridign.base.plane import Place
from gridign.data import table
from gridign.errors import InputError, look_up
from gridign.inputs.uncertain import Density, Lognormal, Range
from gridign.physics.fuels import Fuel
from gridign.published import aramis_delayed
from gridign.published.factors import efficiency, hot_surface, rate_per_s

YEAR_S = 365.25 * 86_400
_INSTANT_PER_S = 1e12  # a faster source lights within rounding error of first contact


@checked
class Item:
    """A type of source, by its chance of lighting a cloud that covers it for one minute."""

    p_one_minute: Fraction
    name: str = ""
    needs_height: bool = False
    standing: Standing | None = None
    citation: str | None = None


ItemName = Annotated[str | Item, name_or("Item")]


def item(given: str | Item) -> Item:
    """A built-in type of source by name."""
    if isinstance(given, Item):
        return given
    entries = {name: entry | {"name": name} for name, entry in table("items")["item"].items()}
    return build(Item, look_up(entries, given, "type"))


@checked
class Source:
    """The keys that every source has."""

    name: Name
    _: KW_ONLY
    period: Period | None = None
    air_changes_per_h: Positive | None = None
    height_m: NonNegative | None = None
    isolated_after_s: NonNegative | None = None


@checked
class _Equipment(Source):
    """A source that obeys eq. 4, by its p, a and lambda or by a type from the library."""

    _: KW_ONLY
    type: ItemName | None = None
    p: Fraction | None = None
    strength: Literal["certain", "strong", "medium", "weak", "negligible"] | None = None
    surface_c: Number | None = None
    a: Fraction | None = None
    lambda_per_min: Rate | None = None
    lambda_per_s: Rate | None = None
    on_s: NonNegative | None = None
    off_s: NonNegative | None = None

    def _check_equipment(self) -> None:
        timing = [
            key for key in ("a", "lambda_per_min", "lambda_per_s", "on_s", "off_s") if vars(self)[key] is not None
        ]
        if one_of(self, "p", "strength", "surface_c", "type") == "type":
            if timing:
                raise InputError(f"a type sets its own timing: give only one of type and {timing[0]}")
        elif together(self, "on_s", "off_s"):
            if len(timing) > 2:
                raise InputError(f"give on_s and off_s, or {timing[0]}, but not both")
            if self.on_s == self.off_s == 0:
                raise InputError("on_s and off_s cannot both be 0")
        elif timing or self.surface_c is None:
            if self.a is None:
                raise InputError("give a and lambda_per_min (or lambda_per_s), or on_s and off_s")
            one_of(self, "lambda_per_min", "lambda_per_s")

    def behaviour(self, fuel: Fuel | None) -> tuple[float, float, float]:
        """p, a, and lambda per second."""
        if self.type is not None:
            kind = item(self.type)
            if kind.needs_height and self.height_m is None:
                raise InputError(f"a {kind.name} needs height_m, or it would light clouds that pass far beneath it")
            return 1.0, 0.0, float(rate_per_s(kind.p_one_minute))
        a, per_s = self._timing()
        return self._potential(fuel), a, math.inf if per_s > _INSTANT_PER_S else per_s

    def _potential(self, fuel: Fuel | None) -> float:
        if self.p is not None:
            return self.p
        if fuel is None:
            raise InputError("a source given by strength or surface_c needs the release's fuel")
        if self.strength is not None:
            return efficiency(self.strength, fuel.need("group"))
        return float(hot_surface(self.surface_c or 0.0, fuel.need("autoignition_c")))

    def _timing(self) -> tuple[float, float]:
        if self.on_s is not None and self.off_s is not None:  # eq. 5
            cycle = self.on_s + self.off_s
            return self.on_s / cycle, 1 / cycle if self.off_s else math.inf
        if self.a is None:  # a hot surface that is always hot has one chance
            return 1.0, 0.0
        return self.a, (self.lambda_per_min or 0.0) / 60 + (self.lambda_per_s or 0.0)


@checked
class Scattered(_Equipment):
    """An unknown, Poisson number of like sources, over an area or along a line."""

    _: KW_ONLY
    mu_per_ha: Density | None = None
    mu_per_m2: Density | None = None
    mu_per_km: Density | None = None
    set_on_ha: Positive | None = None
    """The size of cloud on which the density was calibrated; a cloud under a tenth of it gets a warning."""

    def __post_init__(self) -> None:
        one_of(self, "mu_per_ha", "mu_per_m2", "mu_per_km")
        self._check_equipment()

    @property
    def on_lines(self) -> bool:
        return self.mu_per_km is not None

    def density(self) -> tuple[float | Range | Lognormal, float]:
        """The density as given, and the factor that turns it into sources per m2 or per m."""
        units = {"mu_per_ha": 1e-4, "mu_per_m2": 1.0, "mu_per_km": 1e-3}
        key = one_of(self, *units)
        return getattr(self, key), units[key]


@checked
class Steady(Source):
    """Sources that renew themselves, so that hazard grows with time in the cloud: traffic, people, lightning."""

    _: KW_ONLY
    rate_per_ha_per_min: Density | None = None
    rate_per_km_per_min: Density | None = None
    strikes_per_km2_year: Density | None = None
    vehicles_per_h: Density | None = None
    speed_km_h: Positive | None = None
    type: ItemName | None = None
    """What passes, if not a `vehicle`. With no other key: the land use's people, as `person`."""

    def __post_init__(self) -> None:
        if not together(self, "vehicles_per_h", "speed_km_h"):
            one_of(self, "rate_per_ha_per_min", "rate_per_km_per_min", "strikes_per_km2_year", "type")
        else:
            one_of(self, "vehicles_per_h", "rate_per_ha_per_min", "rate_per_km_per_min", "strikes_per_km2_year")

    @property
    def on_lines(self) -> bool:
        return self.rate_per_km_per_min is not None or self.vehicles_per_h is not None

    @property
    def item(self) -> Item | None:
        return item(self.type or "vehicle") if self.type or self.vehicles_per_h is not None else None

    def density(self, people_per_ha: float | None) -> tuple[float | Range | Lognormal, float]:
        """The rate as given, and the factor that turns it into ignitions per second per m2 or per m."""
        kind = self.item
        if kind is None:
            units = {"rate_per_ha_per_min": 1e-4 / 60, "rate_per_km_per_min": 1e-3 / 60}
            units["strikes_per_km2_year"] = 1e-6 / YEAR_S
            key = one_of(self, *units)
            return getattr(self, key), units[key]
        if kind.p_one_minute == 1:
            raise InputError(f"a {kind.name} lights at once, so it has no steady rate")
        omega = float(rate_per_s(kind.p_one_minute))
        if self.vehicles_per_h is not None and self.speed_km_h is not None:
            return self.vehicles_per_h, omega / self.speed_km_h * 1e-3
        if kind.name != "person":
            raise InputError(f"type '{kind.name}' needs a density such as mu_per_ha, or vehicles_per_h and speed_km_h")
        if people_per_ha is None:
            raise InputError("people as sources need the land use's people_per_ha")
        return people_per_ha, omega * 1e-4


@checked
class Zone(Source):
    """A chance of ignition once a polygon is wholly covered, spread evenly over each polygon."""

    _: KW_ONLY
    chance: Fraction | None = None
    aramis: str | None = None
    """A zone of the ARAMIS table, in place of `chance`."""
    protection: Literal["full", "partial", "none"] | None = None

    def __post_init__(self) -> None:
        if one_of(self, "chance", "aramis") == "chance" and self.protection:
            raise InputError("protection goes with aramis")
        self.chance_by("day")

    @property
    def on_lines(self) -> bool:
        return False

    def chance_by(self, period: Period) -> float:
        return aramis_delayed(self.aramis, period, self.protection or "partial") if self.aramis else self.chance or 0.0


@checked
class Surveyed(_Equipment, Place):
    """One known item at a known point."""

    _: KW_ONLY
    present: Fraction = 1.0

    def __post_init__(self) -> None:
        self.check_place()
        self._check_equipment()


def _source_kind(given: Any) -> str:
    if not isinstance(given, dict):
        return {Steady: "<steady>", Zone: "<zone>"}.get(type(given), "<scattered>")
    if any(str(key).startswith("mu") for key in given):
        return "<scattered>"
    if {"chance", "aramis"} & set(given):
        return "<zone>"
    steady = any(str(key).startswith(("rate", "strikes", "vehicles", "speed", "type")) for key in given)
    return "<steady>" if steady else "<scattered>"


AreaSource = Annotated[
    Annotated[Scattered, Tag("<scattered>")] | Annotated[Steady, Tag("<steady>")] | Annotated[Zone, Tag("<zone>")],
    Discriminator(_source_kind),
]
"""A source that belongs to a land use. In a file, its keys say which kind it is."""
