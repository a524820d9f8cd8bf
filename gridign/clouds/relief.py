"""The lie of the land as heavy gas meets it: the height of the ground, its buildings and its walls."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

import numpy as np
import shapely

from gridign.base.arrays import Bools, Bounds, Floats, Geometries, from_nearest
from gridign.clouds.wall_faces import wall_heights_on_faces
from gridign.errors import Caution, rounded

_IN_A_BUILDING = Caution(
    "release-in-building",
    "the release is inside a building, which is left out, so that its walls hold no gas back: "
    "move the release to where the gas leaves the building",
)
_SHUT_IN = Caution(
    "shut-in-by-buildings",
    "buildings close the gas in on every side, and it never passes over one, so the cloud may be far too small: if a "
    "lane or a gateway is narrower than the layer's cells, give a smaller cell_m; otherwise run without buildings too",
)
_STEEPEST_SLOPE = 1.0
"""The layer takes any steeper ground as this steep."""
_JOINT_CELLS = 2
"""A wall that meets a building is carried on this far along the building's outline."""


class Barriers(NamedTuple):
    """What stands in the way of the gas, on the plane."""

    buildings: Geometries = np.empty(0, object)
    """Areas."""
    walls: Geometries = np.empty(0, object)
    """Lines."""
    wall_heights_m: Floats = np.empty(0)
    """Of each wall, above the ground."""

    def near(self, bounds: Bounds) -> "Barriers":
        """Those that meet some bounds."""
        block = shapely.box(*bounds).envelope  # which is a point, if the bounds are
        is_near = shapely.intersects(block, self.walls)
        buildings = self.buildings[shapely.intersects(block, self.buildings)]
        return Barriers(buildings, self.walls[is_near], self.wall_heights_m[is_near])

    def joined(self, cell_m: float) -> "Barriers":
        """A building's cells may stop short of its outline, and gas would slip between them and a wall that it ends."""
        wall, building = shapely.STRtree(self.buildings).query(self.walls, predicate="intersects")
        outlines = shapely.boundary(self.buildings[building])
        meetings = shapely.intersection(self.walls[wall], outlines)
        joints = shapely.intersection(outlines, shapely.buffer(meetings, _JOINT_CELLS * cell_m))
        heights_m = np.concatenate([self.wall_heights_m, self.wall_heights_m[wall]])
        return Barriers(self.buildings, np.concatenate([self.walls, joints]), heights_m)


@dataclass(frozen=True, eq=False, kw_only=True)
class ReliefCells:
    """The relief on a block of square cells. Arrays are [row, column], with row 0 southmost and column 0 westmost."""

    cell_m: float
    ground_m: Floats
    """At each cell's middle. Always finite: where it is not known, it is that of the nearest cell where it is."""
    is_gap: Bools
    """Where the height of the ground is not known."""
    is_building: Bools
    wall_x_m: Floats
    """As [row, column + 1]: the height above the ground of a wall on each cell's west face, or 0."""
    wall_y_m: Floats
    """As [row + 1, column]: the same on each cell's south face."""
    cautions: tuple[Caution, ...] = ()
    """Those that hold wherever the gas goes."""

    def cautions_under(self, is_covered: Bools) -> tuple[Caution, ...]:
        """All its cautions, for a cloud whose flammable gas covers these cells at some time."""
        in_the_open = is_covered & ~self.is_building
        return (*self.cautions, *self._on_gaps(is_covered), *self._on_cliffs(in_the_open), *self._on_yards(in_the_open))

    def _on_gaps(self, is_covered: Bools) -> Iterator[Caution]:
        gap_count = np.count_nonzero(self.is_gap & is_covered)
        if gap_count:
            yield Caution(
                "elevation-gaps",
                f"the elevation has no data under {gap_count / np.count_nonzero(is_covered):.0%} of the cloud, where "
                "the ground is taken to be as high as the nearest that is known: give a raster that covers the cloud",
            )

    def _on_cliffs(self, is_covered: Bools) -> Iterator[Caution]:
        """A cliff is more often a fault of the raster than of the ground."""
        is_known = ~self.is_gap
        step_m = max(
            _highest_step_m(self.ground_m, is_known, is_covered),
            _highest_step_m(self.ground_m.T, is_known.T, is_covered.T),
        )
        if step_m > _STEEPEST_SLOPE * self.cell_m:
            yield Caution(
                "elevation-steep",
                f"the cloud meets ground that rises {rounded(step_m)} m in {self.cell_m:g} m, which is too steep for a "
                "shallow layer: check the raster's unit, and that it has no roofs, trees or gaps filled with 0",
            )

    def _on_yards(self, is_covered: Bools) -> Iterator[Caution]:
        """For gas from which no open cells lead to the edge of the block."""
        if not self.is_building.any() or not is_covered.any():
            return
        from scipy.ndimage import binary_fill_holes

        is_enclosed = binary_fill_holes(self.is_building)
        if is_enclosed[is_covered].all():
            yield _SHUT_IN

    def with_gas_at_buildings(self, values: Floats) -> Floats:
        """Values as [..., row, column], with each blocked cell given those of the nearest open cell.

        No gas flows through a building, but its sources and its people meet the gas beside it.
        """
        return from_nearest(values, self.is_building)


@dataclass(frozen=True, kw_only=True)
class Relief:
    """A site's relief, on one plane. It is read only where it is asked for."""

    identity: str
    """Equal only for the same relief on the same plane. It alone is compared, so it stands for it in a cloud's key."""
    ground: Callable[[Floats, Floats], Floats] | None = field(default=None, compare=False)
    """Gives the height in metres at a lattice of x and y, and NaN where that is not known. None for flat ground."""
    barriers: Callable[[Bounds], Barriers] | None = field(default=None, compare=False)
    """Gives at least those that meet some bounds. None for open ground."""
    cautions: tuple[Caution, ...] = field(default=(), compare=False)

    @property
    def has_elevation(self) -> bool:
        return self.ground is not None

    def open_at(self, x: float, y: float) -> "Relief":
        """For a release at a point: without any building that holds it, from which no gas could flow."""
        if self.barriers is None or not shapely.contains_xy(self.barriers((x, y, x, y)).buildings, x, y).any():
            return self
        return replace(
            self,
            identity=f"{self.identity}, open at {x}, {y}",
            barriers=partial(_without_buildings_at, x, y, self.barriers),
            cautions=(*self.cautions, _IN_A_BUILDING),
        )

    def on_cells(self, bounds: Bounds, cell_m: float) -> ReliefCells:
        """On the cells that fill a block of the plane, whose sides are a whole number of cells long."""
        west, south, east, north = bounds
        middles_x = west + cell_m * (np.arange(round((east - west) / cell_m)) + 0.5)
        middles_y = south + cell_m * (np.arange(round((north - south) / cell_m)) + 0.5)
        x, y = np.meshgrid(middles_x, middles_y)

        ground_m = np.zeros(x.shape) if self.ground is None else self.ground(x, y)
        is_gap = np.isnan(ground_m)
        barriers = Barriers() if self.barriers is None else self.barriers(bounds).joined(cell_m)
        wall_x_m, wall_y_m = wall_heights_on_faces(
            barriers.walls, barriers.wall_heights_m, (west, south), cell_m, x.shape
        )
        return ReliefCells(
            cell_m=cell_m,
            ground_m=np.nan_to_num(from_nearest(ground_m, is_gap)),
            is_gap=is_gap,
            is_building=_is_inside(barriers.buildings, middles_x, middles_y),
            wall_x_m=wall_x_m,
            wall_y_m=wall_y_m,
            cautions=self.cautions,
        )


def _highest_step_m(ground_m: Floats, is_known: Bools, is_covered: Bools) -> float:
    """Between two neighbours in a row whose heights are known, of which at least one is covered."""
    counts = is_known[:, :-1] & is_known[:, 1:] & (is_covered[:, :-1] | is_covered[:, 1:])
    return float(np.abs(np.diff(ground_m))[counts].max(initial=0))


def _without_buildings_at(x: float, y: float, barriers: Callable[[Bounds], Barriers], bounds: Bounds) -> Barriers:
    found = barriers(bounds)
    return found._replace(buildings=found.buildings[~shapely.contains_xy(found.buildings, x, y)])


def _is_inside(areas: Geometries, middles_x: Floats, middles_y: Floats) -> Bools:
    """Which cells have their middles in any of the areas."""
    is_inside = np.zeros((len(middles_y), len(middles_x)), bool)
    for area, (west, south, east, north) in zip(areas, shapely.bounds(areas), strict=True):
        rows = slice(np.searchsorted(middles_y, south), np.searchsorted(middles_y, north, side="right"))
        columns = slice(np.searchsorted(middles_x, west), np.searchsorted(middles_x, east, side="right"))
        is_inside[rows, columns] |= shapely.intersects_xy(area, middles_x[columns], middles_y[rows, None])
    return is_inside
