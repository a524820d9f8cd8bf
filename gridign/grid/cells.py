"""Cells that hold the exact amount of everything on the ground, stored as runs of like cells along each row."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np
import shapely

from gridign.base.arrays import Bools, Bounds, Floats, Geometries, Ints, floats
from gridign.base.geometry import clipped, edges, parts
from gridign.base.limits import Limits
from gridign.grid.site_geometry import Ground
from gridign.inputs.land_use import LandUse
from gridign.kernels import raster
from gridign.published.factors import EXPLOSION

_DUST = 1e-10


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
    run_column: Ints
    entry_start: Ints
    entry_channel: Ints
    entry_amount: Floats

    @cached_property
    def explosion(self) -> Floats:
        """For each channel, the chance that a cloud which lights over it explodes."""
        uses = [self.land_uses[name] if kind in ("area", "line") else None for kind, name, _ in self.channels]
        return np.array([EXPLOSION[(use and use.obstruction) or "low"] for use in uses])

    def by_run(self, weights: Any) -> Any:
        """For each run, the sum over channels of amount times weight."""
        run = np.repeat(np.arange(len(self.run_column)), np.diff(self.entry_start))
        return np.bincount(run, self.entry_amount * weights[self.entry_channel], len(self.run_column))

    def spread(self, by_run: Any, window: Window | None = None) -> Any:
        """A value for each run, as an array of cells [y, x]."""
        rows, columns = (window or self.window).within(self.window)
        first, stop = self.row_start[rows.start], self.row_start[rows.stop]
        ends = np.append(self.run_column[first + 1 : stop], 0)
        ends = np.where(ends == 0, self.window.nx, ends).clip(columns.start, columns.stop)
        lengths = ends - self.run_column[first:stop].clip(columns.start, columns.stop)
        return np.repeat(by_run[first:stop], lengths).reshape(rows.stop - rows.start, -1)

    def amounts(self, channel: Channel) -> Floats:
        """One channel as an array of cells."""
        return self.spread(self.by_run(np.array([other == channel for other in self.channels], float)))

    def main_land_use(self, names: list[str], window: Window | None = None) -> Ints:
        """For each cell, the index in `names` of a line that crosses it, else of the land use that has most of it."""
        most, main = np.zeros(len(self.run_column)), np.zeros(len(self.run_column), np.int16)
        for name in self.land_uses:
            weights = [{"area": 1, "line": 1e9}.get(kind, 0) * (use == name) for kind, use, _ in self.channels]
            share = self.by_run(np.array(weights, float))
            main[share > most], most = names.index(name), np.maximum(most, share)
        return self.spread(main, window)


class _Edges:
    """The outlines and lines of every channel, gathered for the kernel."""

    def __init__(self, ground: Ground, window: Window) -> None:
        self.window, self.boundary = window, ground.boundary
        self.index = {Channel("area", ground.background.name): 0}
        self.rows: list[tuple[Floats, Ints, Floats, Bools]] = []

    def add(self, kind: Any, geometry: Geometries, names: list[str], weights: Any = 1.0, fenced: bool = True) -> None:
        geometry, weights = clipped(geometry, self.window.bounds), np.broadcast_to(weights, len(names))
        sides = [(False, geometry)]
        if fenced and self.boundary is not None:
            shapely.prepare(self.boundary)
            meets, outside = shapely.intersects(self.boundary, geometry), geometry.copy()
            inside = np.full(len(geometry), shapely.Polygon())
            inside[meets] = shapely.intersection(geometry[meets], self.boundary)
            outside[meets] = shapely.difference(geometry[meets], self.boundary)
            sides = [(False, outside), (True, inside)]
        for onsite, shapes in sides:
            lines, owner = parts(shapes, 1 if kind == "line" else 2)
            sign = np.ones(len(lines))
            if kind != "line":
                lines, polygon = shapely.get_rings(lines, return_index=True)
                is_shell = np.diff(polygon, prepend=-1) > 0
                owner, sign = owner[polygon], np.where(shapely.is_ccw(lines) == is_shell, 1.0, -1.0)
            channel = np.zeros(len(names), np.int32)
            for i in np.unique(owner).tolist():
                channel[i] = self.index.setdefault(Channel(kind, names[i], onsite), len(self.index))
            found, line = edges(lines)
            self.rows.append(
                (found, channel[owner[line]], (weights[owner] * sign)[line], np.full(len(line), kind == "line"))
            )


def rasterise(ground: Ground, window: Window) -> Grid:
    gathered, uses = _Edges(ground, window), ground.uses
    gathered.add("area", ground.areas, [use.name for use in uses])
    zones = [index for index, use in enumerate(uses) if use.has_zones and ground.areas[index].area > 0]
    gathered.add("zone", ground.areas[zones], [uses[i].name for i in zones], 1 / shapely.area(ground.areas[zones]))
    gathered.add(
        "line", np.array([line for line, _, _ in ground.lines], object), [use.name for _, use, _ in ground.lines]
    )
    if ground.boundary is not None:
        near = ground.areas[shapely.intersects(ground.boundary, ground.areas)]
        gathered.add("area", np.array([ground.boundary.difference(shapely.union_all(near))]), [ground.background.name])
    for polygons, by_period in ground.people:
        for period, density in by_period.items():
            gathered.add("people", polygons, [period] * len(polygons), density)
    gathered.add("populated", np.array(list(ground.populated.values()), object), list(ground.populated), fenced=False)
    land_uses = {use.name: use for use in (ground.background, *uses, *(use for _, use, _ in ground.lines))}
    channels = list(gathered.index)
    met = {name: use for name, use in land_uses.items() if any(channel.name == name for channel in channels)}
    segments, channel, weight, is_line = (np.concatenate(column) for column in zip(*gathered.rows, strict=True))
    return Grid(window, channels, met, *_runs(segments, channel, weight, is_line, channels, window))


def _runs(
    segments: Floats, channel: Ints, weight: Floats, is_line: Bools, channels: list[Channel], window: Window
) -> tuple[Ints, Ints, Ints, Ints, Floats]:
    nx, ny = window.nx, window.ny
    segments = floats(np.clip(segments / window.cell_m - [window.column, window.row] * 2, 0, [nx, ny] * 2))
    size = int(np.abs(np.floor(segments[:, 2:]) - np.floor(segments[:, :2])).sum()) + len(segments)
    cell, edge, pieces = np.empty(size, np.int64), np.empty(size, np.int32), np.empty((size, 3))
    size = raster.split_edges(segments, nx, ny, cell, edge, pieces)
    order = np.argsort(cell[:size], kind="stable")
    cell, edge, pieces = cell[order], edge[order], pieces[order]
    own = np.where(is_line[edge], pieces[:, 2] / window.cell_m, pieces[:, 0]) * weight[edge]
    carried = pieces[:, 1] * (weight * ~is_line)[edge]
    dust = np.full(len(channels), _DUST)
    for index, entry in enumerate(channels):
        if entry.kind in ("zone", "people"):
            dust[index] *= np.abs(weight[channel == index]).max()
    is_ground = np.array([entry.kind == "area" for entry in channels])
    row_start, run_column, entry_start = (np.empty(n, np.int32) for n in (ny + 1, 2 * size + ny, 2 * size + ny + 1))
    entries = 4 * size + ny
    while True:
        out = row_start, run_column, entry_start, np.empty(entries, np.int32), np.empty(entries)
        runs, entries = raster.sum_rows(cell, channel[edge], own, carried, is_ground, dust, nx, *out)
        if entries <= len(out[-1]):
            return row_start, run_column[:runs], entry_start[: runs + 1], out[3][:entries], out[4][:entries]
