"""Cells that hold the exact amount of everything on the ground, stored as runs of like cells along each row."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np

from gridign.base.arrays import Bounds, Floats, Ints
from gridign.base.limits import Limits
from gridign.inputs.land_use import LandUse
from gridign.published.factors import EXPLOSION


class Channel(NamedTuple):
    """One thing of which a cell holds an amount, per m2 of the cell.

    A land use has an `area` (m2), a `line` (m) and a `zone` (its share of the polygon that it is part of). `people`
    are those of a population layer who would die in a fire, named by period. `populated` is a named area (m2).
    """

    kind: Literal["area", "line", "zone", "people", "populated"]
    name: str
    onsite: bool = False


class Window(NamedTuple):
    """A block of cells. Cell edges lie on multiples of the cell size, so every window of a study lines up."""

    column: int
    row: int
    nx: int
    ny: int
    cell_m: float

    @classmethod
    def around(cls, bounds: Bounds, cell_m: float, limits: Limits | None = None, hint: str = "") -> "Window":
        west, south = (math.floor(value / cell_m) - 1 for value in bounds[:2])
        east, north = (math.ceil(value / cell_m) + 1 for value in bounds[2:])
        if limits:
            what = f"the number of cells over {bounds[2] - bounds[0]:,.0f} x {bounds[3] - bounds[1]:,.0f} m"
            limits.check("max_cells", (east - west) * (north - south), what, f"{hint}use a larger site.cell_m")
        return cls(west, south, east - west, north - south, cell_m)

    @property
    def bounds(self) -> Bounds:
        size = self.cell_m
        return self.column * size, self.row * size, (self.column + self.nx) * size, (self.row + self.ny) * size

    @property
    def x(self) -> Floats:
        return (self.column + 0.5 + np.arange(self.nx)) * self.cell_m

    @property
    def y(self) -> Floats:
        return (self.row + 0.5 + np.arange(self.ny)) * self.cell_m

    def cells(self, xy: Floats) -> Ints:
        """The flat index of the cell of each point, or of the nearest cell."""
        column, row = (np.floor(xy / self.cell_m).astype(int) - self[:2]).T
        return row.clip(0, self.ny - 1) * self.nx + column.clip(0, self.nx - 1)

    def within(self, outer: "Window") -> tuple[slice, slice]:
        row, column = self.row - outer.row, self.column - outer.column
        return slice(row, row + self.ny), slice(column, column + self.nx)


@dataclass(frozen=True)
class Grid:
    window: Window
    channels: list[Channel]
    """The first is the background."""
    land_uses: dict[str, LandUse]
    row_start: Ints
    strip_column: Ints
    entry_start: Ints
    entry_channel: Ints
    entry_amount: Floats

    @cached_property
    def explosion(self) -> Floats:
        """For each channel, the chance that a cloud which lights over it explodes."""
        uses = [self.land_uses[name] if kind in ("area", "line") else None for kind, name, _ in self.channels]
        return np.array([EXPLOSION[(use and use.obstruction) or "low"] for use in uses])

    def by_strip(self, weights: Any) -> Any:
        """For each run, the sum over channels of amount times weight."""
        run = np.repeat(np.arange(len(self.strip_column)), np.diff(self.entry_start))
        return np.bincount(run, self.entry_amount * weights[self.entry_channel], len(self.strip_column))

    def spread(self, by_strip: Any, window: Window | None = None) -> Any:
        """A value for each run, as an array of cells [y, x]."""
        rows, columns = (window or self.window).within(self.window)
        first, stop = self.row_start[rows.start], self.row_start[rows.stop]
        ends = np.append(self.strip_column[first + 1 : stop], 0)
        ends = np.where(ends == 0, self.window.nx, ends).clip(columns.start, columns.stop)
        lengths = ends - self.strip_column[first:stop].clip(columns.start, columns.stop)
        return np.repeat(by_strip[first:stop], lengths).reshape(rows.stop - rows.start, -1)

    def amounts(self, channel: Channel) -> Floats:
        """One channel as an array of cells."""
        return self.spread(self.by_strip(np.array([other == channel for other in self.channels], float)))

    def main_land_use(self, names: list[str], window: Window | None = None) -> Ints:
        """For each cell, the index in `names` of a line that crosses it, else of the land use that has most of it."""
        most, main = np.zeros(len(self.strip_column)), np.zeros(len(self.strip_column), np.int16)
        for name in self.land_uses:
            weights = [{"area": 1, "line": 1e9}.get(kind, 0) * (use == name) for kind, use, _ in self.channels]
            share = self.by_strip(np.array(weights, float))
            main[share > most], most = names.index(name), np.maximum(most, share)
        return self.spread(main, window)
