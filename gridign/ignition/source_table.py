"""Every source on a grid, for one period and one fuel, reduced to the few numbers that the kernels need."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

import numpy as np
import shapely

from gridign.base.arrays import Floats, Ints
from gridign.base.checked import Period
from gridign.errors import InputError, located
from gridign.grid.cells import Channel, Grid
from gridign.grid.site_geometry import SiteGeometry
from gridign.inputs.land_use import SURVEYED, LandUse
from gridign.inputs.site import Site
from gridign.inputs.sources import Scattered, Source, Steady, Surveyed, Zone
from gridign.inputs.uncertain import Lognormal, Range, best
from gridign.physics.fuels import Fuel
from gridign.published.factors import CONTROL


class Setting(NamedTuple):
    """Sources in one setting share their exposure intervals."""

    height_m: float = 0.0
    air_changes_per_h: float | None = None


@dataclass(frozen=True)
class Term:
    """One source in one channel of the grid, or one surveyed source."""

    source: Source
    kind: Literal["scattered", "steady", "zone", "surveyed"]
    land_use: str
    onsite: bool
    amount: float
    """Sources, or for a steady source ignitions a second, per unit of its channel. If surveyed, `present`."""
    p: float = 1.0
    a: float = 1.0
    lambda_per_s: float = math.inf
    channel: int = -1
    at: tuple[float, float] = (0.0, 0.0)
    given: float | Range | Lognormal = math.nan
    """The density as the user gave it."""
    control: float = 1.0
    outline: Any = None
    """Of a certain zone, which meets the cloud at its own edge and not at a cell's."""

    @property
    def density(self) -> float:
        """Control acts on p; but on the number of continuous sources, which light whatever their p."""
        on_p = self.kind == "scattered" and not math.isinf(self.lambda_per_s)
        return self.amount if on_p else self.amount * self.control if self.control else 0.0

    @property
    def potential(self) -> float:
        return min(self.p * self.control, 1.0)

    @property
    def contact(self) -> float:
        """The chance that one source lights the cloud at first contact."""
        return float(self.p > 0) if math.isinf(self.lambda_per_s) else self.a * self.potential

    @property
    def rate(self) -> float:
        """k = lambda p."""
        return 0.0 if math.isinf(self.lambda_per_s) else self.lambda_per_s * self.potential

    @property
    def gain(self) -> float:
        """The hazard a second from one source that has only just become flammable."""
        return 1.0 if self.kind == "steady" else (1 - self.contact) * self.rate

    @property
    def setting(self) -> Setting:
        return Setting(self.source.height_m or 0.0, self.source.air_changes_per_h)


class AreaGroup(NamedTuple):
    """The terms of one setting that lie on the grid, as indices."""

    touching: Ints
    decaying: Ints
    """Sorted by channel."""
    first_row: Ints
    """Where each channel starts in `decaying`."""
    channels: tuple[int, ...]


class Terms:
    def __init__(self, terms: list[Term], channels: int, detectors: Floats, p_isolated: float) -> None:
        """Terms on the grid come before the surveyed ones."""
        self.terms, self.channels, self.detectors, self.p_isolated = terms, channels, detectors, p_isolated
        self.density, self.contact, self.rate, self.gain = (
            np.array([getattr(term, key) for term in terms], float) for key in ("density", "contact", "rate", "gain")
        )
        self.channel = np.array([term.channel for term in terms], int)
        self.at = np.reshape([term.at for term in terms], (-1, 2))
        delays = [term.source.isolated_after_s for term in terms]
        self.isolated_after_s = np.array([math.inf if delay is None else delay for delay in delays], float)
        self.on_grid = int((self.channel >= 0).sum())
        self.areas: dict[Setting, AreaGroup] = {}
        self.surveyed: dict[Setting, Ints] = {}
        # A certain zone may be cut by the boundary into two terms. One of them stands for the whole.
        certain = {(terms[row].source, terms[row].land_use): row for row in np.flatnonzero(np.isinf(self.density))}
        self.certain = list(certain.values())
        live = (self.density > 0) & np.isfinite(self.density) & ((self.contact > 0) | (self.gain > 0))
        self.settings = list(dict.fromkeys(term.setting for term in terms))
        for setting in self.settings:
            rows = np.flatnonzero(live & np.array([term.setting == setting for term in terms]))
            if (rows >= self.on_grid).any():
                self.surveyed[setting] = rows[rows >= self.on_grid]
            if (rows < self.on_grid).any():
                self.areas[setting] = self._group(rows[rows < self.on_grid])

    def _group(self, rows: Ints) -> AreaGroup:
        channels = tuple(np.unique(self.channel[rows]).tolist())
        decaying = rows[self.gain[rows] > 0]
        decaying = decaying[np.argsort(self.channel[decaying], kind="stable")]
        first_row = np.searchsorted(self.channel[decaying], np.arange(self.channels + 1))
        return AreaGroup(rows[self.contact[rows] > 0], decaying, first_row, channels)

    def changed(self, terms: list[Term]) -> "Terms":
        return Terms(terms, self.channels, self.detectors, self.p_isolated)

    def lowered(self, is_unknown: Callable[[float], bool]) -> "Terms | None":
        """With the sources at heights of which the cloud says nothing put on the ground, if there are any."""
        high = {setting.height_m for setting in self.settings if is_unknown(setting.height_m)}
        if not high:
            return None
        return self.changed(
            [
                replace(t, source=replace(t.source, height_m=0.0)) if t.setting.height_m in high else t
                for t in self.terms
            ]
        )


def make_terms(site: Site, ground: SiteGeometry, grid: Grid, period: Period, fuel: Fuel | None) -> Terms:
    terms = []
    for index, channel in enumerate(grid.channels):
        if channel.kind in ("area", "line", "zone"):
            use = grid.land_uses[channel.name]
            control = CONTROL[use.control or "typical"]
            terms += [replace(term, channel=index, control=control) for term in _on_grid(use, channel, period, fuel)]
    for source, (x, y) in zip(site.sources, ground.sources.tolist(), strict=True):
        if source.period in (None, period):
            terms.append(_surveyed(source, x, y, ground, fuel))
    terms = [replace(t, outline=_outline(t, ground, grid)) if math.isinf(t.density) else t for t in terms]
    for term in terms:
        if term.source.isolated_after_s is not None and site.isolation is None:
            raise InputError(f"source '{term.source.name}' has isolated_after_s, so the site needs isolation.detectors")
    return Terms(
        terms, len(grid.channels), ground.detectors, 1 - site.isolation.fails_on_demand if site.isolation else 0
    )


def _outline(term: Term, ground: SiteGeometry, grid: Grid) -> Any:
    areas = shapely.union_all(ground.areas[[use.name == term.land_use for use in ground.uses]])
    return shapely.segmentize(areas.intersection(shapely.box(*grid.window.bounds)), grid.window.cell_m / 4)


def _surveyed(source: Surveyed, x: float, y: float, ground: SiteGeometry, fuel: Fuel | None) -> Term:
    onsite = ground.boundary is not None and bool(shapely.intersects_xy(ground.boundary, x, y))
    with located(f"source '{source.name}'"):
        return Term(source, "surveyed", SURVEYED, onsite, source.present, *source.behaviour(fuel), at=(x, y))


def _on_grid(use: LandUse, channel: Channel, period: Period, fuel: Fuel | None) -> Iterator[Term]:
    where = use.name, channel.onsite
    for source in use.active(period):
        if channel.kind != ("zone" if isinstance(source, Zone) else "line" if source.on_lines else "area"):
            continue
        with located(f"land use '{use.name}', source '{source.name}'"):
            if isinstance(source, Scattered):
                given, unit = source.density()
                yield Term(source, "scattered", *where, best(given) * unit, *source.behaviour(fuel), given=given)
            elif isinstance(source, Steady):
                given, unit = source.density(use.people(period))
                yield Term(source, "steady", *where, best(given) * unit, 0, 0, 0, given=given)
            else:
                chance = source.chance_by(period)
                yield Term(source, "zone", *where, math.inf if chance == 1 else -math.log1p(-chance))
