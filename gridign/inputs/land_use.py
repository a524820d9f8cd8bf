"""A kind of ground: its sources, its people and how congested it is."""

from dataclasses import KW_ONLY
from functools import cache
from typing import Annotated, Any, Literal

from pydantic import Discriminator, Tag

from gridign.base.checked import (
    Fraction,
    Many,
    Name,
    NonNegative,
    Period,
    Standing,
    build,
    checked,
    name_or,
    together,
    unique,
)
from gridign.data import table
from gridign.errors import InputError, look_up
from gridign.inputs.sources import AreaSource, Scattered, Steady, Zone

SURVEYED = "surveyed"
"""The entry of a breakdown by land use that holds the surveyed sources."""
INHERITED = ("people_per_ha", "obstruction", "control", "indoor_share", "indoor_lethality")


@checked
class DayNight:
    day: NonNegative
    night: NonNegative


People = Annotated[
    Annotated[NonNegative, Tag("<number>")] | Annotated[DayNight, Tag("<periods>")],
    Discriminator(lambda given: "<periods>" if isinstance(given, dict | DayNight) else "<number>"),
]


@checked
class Shelter:
    """People outdoors in a fire die. Of the share who are indoors, `indoor_lethality` die."""

    _: KW_ONLY
    indoor_share: Fraction | None = None
    indoor_lethality: Fraction | None = None

    @property
    def lethality(self) -> float:
        return 1 - (self.indoor_share or 0.0) * (1 - (self.indoor_lethality or 0.0))


@checked
class Traits(Shelter):
    """The keys of a land use beside its sources. One that is not set comes from the land use that it extends."""

    _: KW_ONLY
    people_per_ha: People | None = None
    obstruction: Literal["low", "medium", "strong"] | None = None
    control: Literal["ideal", "excellent", "typical", "poor", "none"] | None = None
    standing: Standing | None = None
    citation: str | None = None


@checked
class LandUse(Traits):
    """A named kind of ground, or of line."""

    name: Name
    sources: Many[AreaSource] = ()
    _: KW_ONLY
    extends: Annotated[Any, name_or("LandUse", "NoneType")] = None
    """Start from another land use: keep its sources, but for those whose names are used again here."""

    def __post_init__(self) -> None:
        if self.name.strip().casefold() in (SURVEYED, "skip"):
            raise InputError(f"'{self.name}' is a reserved word, and cannot name a land use")
        if self.extends is not None:
            base = land_use(self.extends)
            own = {source.name.casefold() for source in self.sources}
            kept = tuple(source for source in base.sources if source.name.casefold() not in own)
            vars(self).update({key: getattr(base, key) for key in INHERITED if getattr(self, key) is None})
            vars(self).update(extends=base, sources=(*kept, *self.sources))
        together(self, "indoor_share", "indoor_lethality")
        for period in ("day", "night"):
            unique([source.name for source in self.active(period)], "sources")

    def active(self, period: str) -> list[Scattered | Steady | Zone]:
        return [source for source in self.sources if source.period in (None, period)]

    def people(self, period: Period) -> float | None:
        """Per hectare."""
        given = self.people_per_ha
        return getattr(given, period) if isinstance(given, DayNight) else given

    @property
    def lineage(self) -> list["LandUse"]:
        return [self, *(self.extends.lineage if isinstance(self.extends, LandUse) else [])]

    @property
    def has_zones(self) -> bool:
        return any(isinstance(source, Zone) for source in self.sources)

    @property
    def on_lines(self) -> bool:
        return any(source.on_lines for source in self.sources)

    @property
    def on_areas(self) -> bool:
        return not self.on_lines or bool(self.people_per_ha) or not all(source.on_lines for source in self.sources)


LandUseName = Annotated[str | LandUse, name_or("LandUse")]


def built_in_land_uses() -> dict[str, Any]:
    """Their tables, by name."""
    return dict(table("land_uses")["land_use"])


def land_use(given: str | LandUse) -> LandUse:
    """A built-in land use by name."""
    if isinstance(given, LandUse):
        return given
    return _built_in(look_up({name: name for name in built_in_land_uses()}, given, "land use"))


@cache
def _built_in(name: str) -> LandUse:
    entry = dict(built_in_land_uses()[name])
    return build(LandUse, {"name": name, "sources": entry.pop("source", ()), **entry})
