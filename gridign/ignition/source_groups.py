"""From the user's sources to the rows of the hazard table: mu in SI units, and the p, a and lambda of eq. 4."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import takewhile
from typing import Literal, NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from gridign.base.arrays import Floats
from gridign.base.checked import Period
from gridign.base.units import S_PER_MIN
from gridign.errors import InputError, located
from gridign.grid.cells import Channel, Grid, MapCells
from gridign.grid.site_geometry import SiteGeometry
from gridign.ignition.equations import Behaviour, as_one_chance, duty_cycle
from gridign.inputs.items import item
from gridign.inputs.land_use import SURVEYED, LandUse
from gridign.inputs.site import Site
from gridign.inputs.source_map import SOURCE_MAPS
from gridign.inputs.sources import Scattered, Source, Steady, Surveyed, Zone
from gridign.inputs.uncertain import Lognormal, Range, best
from gridign.physics.fuels import Fuel
from gridign.published.factors import CONTROL, efficiency, hot_surface, rate_per_s

_CONTINUOUS = Behaviour(p=1.0, a=1.0, lambda_per_s=math.inf)
_NO_ITEMS = Behaviour(p=0.0, a=0.0, lambda_per_s=0.0)
"""Of a steady source, which is a rate and does not obey eq. 4."""
AS_GOOD_AS_CONTINUOUS_PER_S = 1e12
"""A faster source lights within rounding error of first contact."""
_OUTLINE_POINTS_PER_CELL = 4


class Setting(NamedTuple):
    """Where a source meets the gas. Sources in one setting share their exposure."""

    height_m: float | None = None
    """With none, it stands on the ground; but a jet meets it at any height under 3 m."""
    air_changes_per_h: float | None = None


@dataclass(frozen=True, kw_only=True)
class SourceGroup:
    """One type of source in one channel of the grid, a source map on one side of the boundary, or a surveyed one."""

    source: Source
    kind: Literal["scattered", "steady", "zone", "surveyed"]
    land_use: str
    origin: str
    """The land use that first lists the source, of which its own may be an heir."""
    onsite: bool
    given_mu: float
    """For each unit of its channel, before ignition control: sources if scattered, and ignitions a second if steady.

    For a zone, the hazard of the whole polygon. For a surveyed source, the chance that it is there. For a source
    map, a factor on the amounts of its `cells`.
    """
    given_behaviour: Behaviour
    """Before ignition control. For a source map, NaN stands for whatever its `cells` give."""
    control: float = 1.0
    """The land use's factor for ignition control."""
    density: float | Range | Lognormal = math.nan
    """As the user gave it, in the user's unit."""
    channel: int = -1
    """None of the grid's, for a source map or a surveyed source."""
    at: tuple[float, float] = (0.0, 0.0)
    """Of a surveyed source, on the plane."""
    outline: BaseGeometry | None = None
    """Of a certain zone, which meets the cloud at its own edge and not at a cell's."""
    cells: MapCells | None = None
    """Of a source map."""

    @property
    def mu(self) -> float:
        """Control acts on p where it can. Continuous sources light whatever their p, so it acts on their number."""
        if self.kind == "scattered" and not self.given_behaviour.is_continuous:
            return self.given_mu
        if self.control == 0:  # even a certain zone, whose hazard is infinite
            return 0.0
        return self.given_mu * self.control

    @property
    def p(self) -> float:
        return min(self.given_behaviour.p * self.control, 1.0)

    @property
    def behaviour(self) -> Behaviour:
        """For eq. 4: after ignition control, and with a finite lambda."""
        if self.given_behaviour.is_continuous:
            return as_one_chance(self.given_behaviour)
        return self.given_behaviour._replace(p=self.p)

    @property
    def setting(self) -> Setting:
        return Setting(self.source.height_m, self.source.air_changes_per_h)


def source_groups(
    site: Site, geometry: SiteGeometry, grid: Grid, period: Period, fuel: Fuel | None
) -> list[SourceGroup]:
    """Every source that acts by day or by night: those on the grid, and then the surveyed ones."""
    groups: list[SourceGroup] = []
    for index, channel in enumerate(grid.channels):
        if channel.kind in ("area", "line", "zone"):
            groups += _in_channel(grid.land_uses[channel.name], channel, index, period, fuel)
    for cells in grid.source_maps:
        if cells.source.period in (None, period):
            groups += [_mapped(cells, onsite) for onsite in (False, True) if grid.ground_channels(onsite)]
    for source, (x, y) in zip(site.sources, geometry.sources.tolist(), strict=True):
        if source.period in (None, period):
            groups.append(_surveyed(source, x, y, geometry, fuel))
    for group in groups:
        if group.source.isolated_after_s is not None and site.isolation is None:
            name = group.source.name
            raise InputError(f"source '{name}' has isolated_after_s, so the site needs isolation.detectors")
    return [_with_outline(group, geometry, grid) if math.isinf(group.mu) else group for group in groups]


def _in_channel(use: LandUse, channel: Channel, index: int, period: Period, fuel: Fuel | None) -> Iterator[SourceGroup]:
    for source in use.active(period):
        if _channel_kind(source) != channel.kind:
            continue
        kind: Literal["scattered", "steady", "zone"]
        with located(f"land use '{use.name}', source '{source.name}'"):
            if isinstance(source, Scattered):
                kind = "scattered"
                density, to_si = source.density()
                mu = best(density) * to_si
                behaviour = _behaviour(source, fuel)
            elif isinstance(source, Steady):
                kind = "steady"
                density, to_si = source.density(use.people(period))
                mu = best(density) * to_si
                behaviour = _NO_ITEMS
            else:
                kind = "zone"
                density = math.nan
                mu = _hazard_of(source.chance_by(period))
                behaviour = _CONTINUOUS
        yield SourceGroup(
            source=source,
            kind=kind,
            land_use=use.name,
            origin=origin_of_source(use, source),
            onsite=channel.onsite,
            given_mu=mu,
            given_behaviour=behaviour,
            control=CONTROL[use.control or "typical"],
            density=density,
            channel=index,
        )


def _mapped(cells: MapCells, onsite: bool) -> SourceGroup:
    source = cells.source
    density, to_si = source.density()
    p, a, lambda_per_min = (
        math.nan if key in source.varying else getattr(source, key) for key in ("p", "a", "lambda_per_min")
    )
    return SourceGroup(
        source=source,
        kind="scattered",
        land_use=SOURCE_MAPS,
        origin=SOURCE_MAPS,
        onsite=onsite,
        given_mu=best(density) * to_si,
        given_behaviour=Behaviour(p, a, lambda_per_min / S_PER_MIN),
        density=density,
        cells=cells,
    )


def behaviour_by_piece(cells: MapCells, even: Behaviour) -> tuple[Floats, Floats, Floats]:
    """p, a and lambda_per_s of each piece of a source map, given its source group's behaviour."""
    pieces = len(cells.cell)
    p = cells.by_piece("p") if math.isnan(even.p) else np.full(pieces, even.p)
    a = cells.by_piece("a") if math.isnan(even.a) else np.full(pieces, even.a)
    if math.isnan(even.lambda_per_s):
        return p, a, cells.by_piece("lambda_per_min") / S_PER_MIN
    return p, a, np.full(pieces, even.lambda_per_s)


def origin_of_source(use: LandUse, source: Source) -> str:
    """The name of the land use that first lists it."""
    heirs = takewhile(lambda ancestor: source in ancestor.sources, use.lineage)
    return list(heirs)[-1].name


def _channel_kind(source: Scattered | Steady | Zone) -> str:
    if isinstance(source, Zone):
        return "zone"
    return "line" if source.on_lines else "area"


def _hazard_of(chance: float) -> float:
    return math.inf if chance == 1 else -math.log1p(-chance)


def _surveyed(source: Surveyed, x: float, y: float, geometry: SiteGeometry, fuel: Fuel | None) -> SourceGroup:
    with located(f"source '{source.name}'"):
        behaviour = _behaviour(source, fuel)
    return SourceGroup(
        source=source,
        kind="surveyed",
        land_use=SURVEYED,
        origin=SURVEYED,
        onsite=geometry.boundary is not None and bool(shapely.intersects_xy(geometry.boundary, x, y)),
        given_mu=source.present,
        given_behaviour=behaviour,
        at=(x, y),
    )


def _behaviour(source: Scattered | Surveyed, fuel: Fuel | None) -> Behaviour:
    """p, a and lambda, from whichever keys the user chose."""
    if source.type is not None:
        kind = item(source.type)
        if kind.needs_height and source.height_m is None:
            raise InputError(f"a {kind.name} needs height_m, or it would light clouds that pass far beneath it")
        # The Purple Book's 1 - exp(-omega t) is eq. 4 with p = 1, a = 0 and lambda = omega.
        return Behaviour(p=1.0, a=0.0, lambda_per_s=float(rate_per_s(kind.p_one_minute)))

    p = _ignition_potential(source, fuel)
    if source.on_s is not None and source.off_s is not None:
        behaviour = duty_cycle(p, source.on_s, source.off_s)
    elif source.a is None:  # a surface that is always hot has one chance
        behaviour = Behaviour(p, a=1.0, lambda_per_s=0.0)
    elif source.lambda_per_min is not None:
        behaviour = Behaviour(p, source.a, source.lambda_per_min / S_PER_MIN)
    else:
        behaviour = Behaviour(p, source.a, source.lambda_per_s or 0.0)
    if behaviour.lambda_per_s > AS_GOOD_AS_CONTINUOUS_PER_S:
        return behaviour._replace(lambda_per_s=math.inf)
    return behaviour


def _ignition_potential(source: Scattered | Surveyed, fuel: Fuel | None) -> float:
    """p: as given, or for this fuel from the source's strength or its temperature."""
    if source.p is not None:
        return source.p
    if fuel is None:
        raise InputError("a source given by strength or surface_c needs the release's fuel")
    if source.strength is not None:
        return efficiency(source.strength, fuel.need("group"))
    return float(hot_surface(source.surface_c or 0.0, fuel.need("autoignition_c")))


def _with_outline(zone: SourceGroup, geometry: SiteGeometry, grid: Grid) -> SourceGroup:
    areas = shapely.union_all(geometry.areas[[use.name == zone.land_use for use in geometry.uses]])
    in_window = areas.intersection(shapely.box(*grid.window.bounds))
    return replace(zone, outline=shapely.segmentize(in_window, grid.window.cell_m / _OUTLINE_POINTS_PER_CELL))
