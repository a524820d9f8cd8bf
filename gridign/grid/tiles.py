"""Maps of ground that fills little of its bounding box, such as a pipeline's, kept as square tiles of cells."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from gridign.base.arrays import Floats
from gridign.grid.cells import Window

TILE_CELLS = 64
"""Along each side of a tile. Their edges lie on multiples of this, counted from the plane's origin."""
_OVERVIEW_CELLS = 1000
"""About the most along a side of an overview."""

Tile = tuple[int, int]
"""Its column and row among the tiles."""


def tiles_meeting(window: Window) -> Iterator[Tile]:
    """Those that hold any of a window's cells."""
    columns = range(window.column // TILE_CELLS, (window.column + window.nx - 1) // TILE_CELLS + 1)
    rows = range(window.row // TILE_CELLS, (window.row + window.ny - 1) // TILE_CELLS + 1)
    return product(columns, rows)


def overview_of(window: Window) -> Window:
    """The same ground, in cells that each hold a whole number of the window's."""
    factor = -(-max(window.nx, window.ny) // _OVERVIEW_CELLS)
    column, row = window.column // factor, window.row // factor
    nx = (window.column + window.nx - 1) // factor + 1 - column
    ny = (window.row + window.ny - 1) // factor + 1 - row
    return Window(column=column, row=row, nx=nx, ny=ny, cell_m=factor * window.cell_m)


class TiledMap:
    """A sum of maps. It is 0 wherever it has no tile."""

    def __init__(self, cell_m: float) -> None:
        self._cell_m = cell_m
        self.tiles: dict[Tile, Floats] = {}
        """Each as [y, x]."""

    def window_of(self, tile: Tile) -> Window:
        column, row = tile
        return Window(column * TILE_CELLS, row * TILE_CELLS, TILE_CELLS, TILE_CELLS, self._cell_m)

    def add(self, values: Floats, window: Window, weight: float) -> None:
        """Add a map of a window's cells, times a weight."""
        for tile in tiles_meeting(window):
            own = self.window_of(tile)
            shared = _shared_cells(own, window)
            part = values[shared.within(window)]
            if part.any():
                self.held(tile)[shared.within(own)] += weight * part

    def held(self, tile: Tile) -> Floats:
        """A tile's values, which start at 0."""
        if tile not in self.tiles:
            self.tiles[tile] = np.zeros((TILE_CELLS, TILE_CELLS))
        return self.tiles[tile]

    def greatest_in(self, overview: Window) -> Floats:
        """For each larger cell, as [y, x], the greatest value within it."""
        greatest = np.zeros(overview.ny * overview.nx)
        for tile, values in self.tiles.items():
            own = self.window_of(tile)
            rows, columns = np.nonzero(values)
            middles = np.column_stack([own.x[columns], own.y[rows]])
            np.maximum.at(greatest, overview.cells(middles), values[rows, columns])
        return greatest.reshape(overview.ny, overview.nx)


def _shared_cells(one: Window, other: Window) -> Window:
    column, row = max(one.column, other.column), max(one.row, other.row)
    nx = min(one.column + one.nx, other.column + other.nx) - column
    ny = min(one.row + one.ny, other.row + other.ny) - row
    return Window(column=column, row=row, nx=nx, ny=ny, cell_m=one.cell_m)
