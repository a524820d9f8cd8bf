"""All that the engine needs of a site. A screening sends it once to each worker."""

from collections.abc import Hashable, Iterable

import numpy as np

from gridign.base.arrays import Floats, Ints
from gridign.base.checked import Period
from gridign.grid.cells import Grid, Window
from gridign.grid.site_geometry import SiteGeometry
from gridign.harm.explosion import Obstruction
from gridign.harm.flash_fire import HarmPerUnit
from gridign.harm.immediate import ImmediateFire
from gridign.harm.places import NamedPlaces
from gridign.ignition.source_groups import SourceGroup, source_groups
from gridign.ignition.source_table import Detection, SourceTable
from gridign.inputs.site import Site
from gridign.physics.fuels import Fuel


class PreparedSite:
    """A grid, with its sources for each period and fuel that is needed, and its people for each period."""

    def __init__(
        self, site: Site, geometry: SiteGeometry, grid: Grid, needed: Iterable[tuple[Period, Fuel | None]]
    ) -> None:
        self.grid = grid
        self.obstruction = Obstruction(grid, site.full_obstruction_m2)
        self.places = NamedPlaces(grid, geometry.receptors, list(geometry.populated))
        self.detector_count = len(geometry.detectors)
        detection = Detection(geometry.detectors, 1 - site.isolation.fails_on_demand if site.isolation else 0)
        self._tables = {
            (period, fuel): SourceTable(
                source_groups(site, geometry, grid, period, fuel), len(grid.channels), detection
            )
            for period, fuel in dict.fromkeys(needed)
        }
        self.periods = list(dict.fromkeys(period for period, _ in self._tables))
        self._harm_per_unit = {period: HarmPerUnit(grid, period) for period in self.periods}
        self._harm_and_obstruction_per_unit = {
            period: np.hstack([harm.by_channel_and_measure, self.obstruction.m2_per_unit])
            for period, harm in self._harm_per_unit.items()
        }

        distinct = {_identity(group): group for table in self.tables for group in table.groups}
        self.groups = list(distinct.values())
        """Each source group once, however many of the tables it is in."""
        number = {identity: number for number, identity in enumerate(distinct)}
        self._group_numbers = {
            key: np.array([number[_identity(group)] for group in table.groups], int)
            for key, table in self._tables.items()
        }

    @property
    def tables(self) -> list[SourceTable]:
        return list(self._tables.values())

    def sources(self, period: Period, fuel: Fuel | None) -> SourceTable:
        return self._tables[period, fuel]

    def group_numbers(self, period: Period, fuel: Fuel | None) -> Ints:
        """For each row of that table, its place in `groups`."""
        return self._group_numbers[period, fuel]

    def harm_per_unit(self, period: Period) -> HarmPerUnit:
        return self._harm_per_unit[period]

    def harm_and_obstruction_per_unit(self, period: Period) -> Floats:
        """As [channel, measure]: the measures of `Harm`, and then the area of each class of obstruction."""
        return self._harm_and_obstruction_per_unit[period]

    def immediate_fire(
        self, *, probability: float, radius_m: float | None, at: Floats, period: Period, window: Window
    ) -> ImmediateFire:
        return ImmediateFire(
            probability=probability,
            at=at,
            radius_m=radius_m,
            grid=self.grid,
            harm_per_unit=self.harm_per_unit(period),
            window=window,
        )


def _identity(group: SourceGroup) -> Hashable:
    """The density is compared as text, since a surveyed source's is NaN."""
    return group.source, group.land_use, group.onsite, repr(group.density)
