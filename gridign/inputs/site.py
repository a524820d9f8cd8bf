"""A site: its ground, its surveyed sources and its people, before any of it is put on a grid."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, field
from functools import cached_property
from typing import Annotated, Any

from pydantic import Field

from gridign.base.checked import Fraction, Many, Name, checked, unique
from gridign.base.geometry import Geometry
from gridign.base.limits import Limits
from gridign.base.plane import LOCAL, LON_LAT, Crs, Place, Plane, is_geographic
from gridign.errors import InputError, located, look_up
from gridign.inputs.land_use import LandUse, LandUseName, built_in_land_uses, land_use
from gridign.inputs.maps import SKIP, Map
from gridign.inputs.population import Population
from gridign.inputs.sources import Surveyed
from gridign.io.layers import Shape, opened, own_crs

CellSize = Annotated[float, Field(strict=True, ge=1e-6, le=1e4)]


@checked
class Isolation:
    """Gas detection that shuts down every source that has `isolated_after_s`."""

    detectors: Annotated[Many[Place], Field(min_length=1)]
    fails_on_demand: Fraction

    def __post_init__(self) -> None:
        for detector in self.detectors:
            detector.check_place()


@checked
class Site:
    """`features` are pairs of shapely geometry and land use. They lie on top of `maps`, the smaller on the larger."""

    features: Many[tuple[Geometry, LandUseName]] = ()
    _: KW_ONLY
    background: LandUseName
    cell_m: CellSize = 5.0
    crs: Crs | None = None
    """Of every x and y: "local" for plain metres, or such as "EPSG:27700". By default that of the first map."""
    boundary: Shape | None = None
    maps: Many[Map] = ()
    land_uses: Many[LandUse] = ()
    """Those that maps name, beside the built-in ones."""
    library: Many[LandUse] = ()
    """More that may be named. A result lists these only if they are used."""
    sources: Many[Surveyed] = ()
    isolation: Isolation | None = None
    population: Many[Population] = ()
    populated_areas: dict[Name, Shape] = field(default_factory=dict)
    limits: Limits = field(default_factory=Limits)

    def __post_init__(self) -> None:
        for period in ("day", "night"):
            unique([source.name for source in self.sources if source.period in (None, period)], "surveyed sources")
        self.named_land_uses()
        with located("background"):
            if self.land_use(self.background).has_zones or not self.land_use(self.background).on_areas:
                raise InputError("cannot be a zone or a line, since it has no end")

    def _mentions(self) -> list[tuple[str, LandUse | str]]:
        mentions: list[tuple[str, LandUse | str]] = [("land_uses", use) for use in self.land_uses]
        mentions += [("background", self.background), *(("features", use) for _, use in self.features)]
        for entry in self.maps:
            mentions += [(f"{entry.file}: classes", use) for use in (entry.use, *entry.entries().values()) if use]
        return [(where, use) for where, use in mentions if not (isinstance(use, str) and use.strip().lower() == SKIP)]

    def land_use(self, given: LandUse | str) -> LandUse:
        """By name: the site's own before the built-in ones."""
        if isinstance(given, LandUse):
            return given
        return land_use(look_up(self._known, given.strip().casefold(), "land use"))

    def knows(self, name: str) -> bool:
        return name.strip().casefold() in self._known

    @cached_property
    def _known(self) -> dict[str, Any]:
        own = (*self.library, *(use for _, use in self._mentions() if isinstance(use, LandUse)))
        return {name: name for name in built_in_land_uses()} | {use.name.strip().casefold(): use for use in own}

    def named_land_uses(self) -> list[LandUse]:
        """Every land use that the site names."""
        found: dict[str, LandUse] = {}
        for where, given in {id(use): (where, use) for where, use in self._mentions()}.values():
            with located(where):
                use = self.land_use(given)
            if found.setdefault(use.name.casefold(), use) != use:
                raise InputError(f"two different land uses are named '{use.name}'")
        return list(found.values())

    def has_people(self, met: Iterable[LandUse]) -> bool:
        """Whether any population is given, in the site or in the land uses that its maps turned out to hold."""
        return bool(self.population) or any(use.people_per_ha is not None for use in (*self.named_land_uses(), *met))

    def plane(self, centre: Place) -> Plane:
        """The working plane, true to scale and to north at a point."""
        crs = self.crs or next(filter(None, map(self._crs_of, self.maps)), LOCAL if centre.lon is None else LON_LAT)
        if self.crs is None and is_geographic(crs) and centre.x is not None:
            raise InputError(
                'the map is in lon/lat, so give lon and lat; if it is in metres, set the site\'s crs = "local"'
            )
        return Plane.centred(crs, centre)

    def _crs_of(self, entry: Map) -> str | None:
        if entry.crs or entry.suffix == ".dxf":
            return entry.crs
        with opened(entry, entry.key_field, self.limits) as reader:
            return own_crs(entry, reader)
