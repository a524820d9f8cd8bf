"""The block of cells on which a layer is solved, and the ground, buildings and walls that they hold."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Bools, Bounds, Floats
from gridign.clouds.relief import Relief, ReliefCells
from gridign.kernels.layer.state import CLOSED, NO_WALL
from gridign.kernels.layer.step import Bed

_GROWTH = 0.25
"""Of a block's length: how much it gains at a side that the gas nears."""
_LEAST_GROWTH = 16
"""In cells."""


class Block(NamedTuple):
    """Its outermost columns and rows, counted from the cell whose middle is the release."""

    west: int
    south: int
    east: int
    north: int

    @classmethod
    def round_release(cls, cells: int) -> "Block":
        return cls(-cells, -cells, cells, cells)

    @property
    def shape(self) -> tuple[int, int]:
        return self.north - self.south + 1, self.east - self.west + 1

    def axes(self, cell_m: float) -> tuple[Floats, Floats]:
        """The x and y of its cells' middles, from the release."""
        return cell_m * np.arange(self.west, self.east + 1.0), cell_m * np.arange(self.south, self.north + 1.0)

    def bounds(self, cell_m: float, at: tuple[float, float]) -> Bounds:
        """On the plane, for a release at a point."""
        x, y = at
        return (
            x + (self.west - 0.5) * cell_m,
            y + (self.south - 0.5) * cell_m,
            x + (self.east + 0.5) * cell_m,
            y + (self.north + 0.5) * cell_m,
        )

    def within(self, larger: "Block") -> tuple[slice, slice]:
        """Its rows and columns in the arrays of a block that holds it."""
        rows = slice(self.south - larger.south, self.north - larger.south + 1)
        columns = slice(self.west - larger.west, self.east - larger.west + 1)
        return rows, columns

    def part_round(self, is_wanted: Bools) -> "Block | None":
        """The least block that holds some of its cells; None if there are none."""
        rows = np.flatnonzero(is_wanted.any(axis=1))
        if not len(rows):
            return None
        columns = np.flatnonzero(is_wanted.any(axis=0))
        return Block(
            west=self.west + int(columns[0]),
            south=self.south + int(rows[0]),
            east=self.west + int(columns[-1]),
            north=self.south + int(rows[-1]),
        )

    def widened(self, cells: int) -> "Block":
        return Block(self.west - cells, self.south - cells, self.east + cells, self.north + cells)

    def joined(self, other: "Block") -> "Block":
        """The least block that holds both."""
        return Block(
            west=min(self.west, other.west),
            south=min(self.south, other.south),
            east=max(self.east, other.east),
            north=max(self.north, other.north),
        )

    def grown_to_hold(self, needed: "Block") -> "Block":
        """Itself, with room to spare on each side that the other passes."""
        more_rows, more_columns = (max(math.ceil(_GROWTH * length), _LEAST_GROWTH) for length in self.shape)
        return Block(
            west=needed.west - more_columns if needed.west < self.west else self.west,
            south=needed.south - more_rows if needed.south < self.south else self.south,
            east=needed.east + more_columns if needed.east > self.east else self.east,
            north=needed.north + more_rows if needed.north > self.north else self.north,
        )


@dataclass(frozen=True, kw_only=True)
class Ground:
    """What lies round one release, on cells of one size."""

    cell_m: float
    relief: Relief | None = None
    """None for flat, open ground."""
    at: tuple[float, float] = (0.0, 0.0)
    """The release point, on the relief's plane."""
    walls_hold: bool = True

    def relief_on(self, block: Block) -> ReliefCells | None:
        if self.relief is None:
            return None
        return self.relief.on_cells(block.bounds(self.cell_m, self.at), self.cell_m)

    def bed(self, block: Block, cells: ReliefCells | None) -> Bed:
        """From `relief_on` the same block."""
        if cells is None:
            return Bed.open(self.cell_m, np.zeros(block.shape))
        z = cells.ground_m
        west_walls_m = cells.wall_x_m if self.walls_hold else np.zeros_like(cells.wall_x_m)
        south_walls_m = cells.wall_y_m if self.walls_hold else np.zeros_like(cells.wall_y_m)
        return Bed(
            dx=self.cell_m,
            z=z,
            west_crest=_west_crests(z, cells.is_building, west_walls_m),
            south_crest=_west_crests(z.T, cells.is_building.T, south_walls_m.T).T,
        )


def _west_crests(z: Floats, is_building: Bools, walls_m: Floats) -> Floats:
    """A wall stands on the ground halfway between two cells. `walls_m` has a column more than the cells have."""
    wall_m = walls_m[:, 1:-1]
    top = (z[:, :-1] + z[:, 1:]) / 2 + wall_m
    higher_ground = np.maximum(z[:, :-1], z[:, 1:])
    between = np.where(wall_m > 0, np.maximum(top, higher_ground), NO_WALL)
    between[is_building[:, :-1] | is_building[:, 1:]] = CLOSED
    return np.pad(between, ((0, 0), (1, 0)), constant_values=NO_WALL)
