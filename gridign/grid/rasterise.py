"""From shapes to the exact amounts in cells."""

from typing import Any

import numpy as np
import shapely

from gridign.base.arrays import Bools, Floats, Geometries, Ints, floats
from gridign.base.geometry import clipped, edges, parts
from gridign.grid.cells import Channel, Grid, Window
from gridign.grid.site_geometry import SiteGeometry
from gridign.kernels import raster

_DUST = 1e-10


class _Edges:
    """The outlines and lines of every channel, gathered for the kernel."""

    def __init__(self, ground: SiteGeometry, window: Window) -> None:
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


def rasterise(ground: SiteGeometry, window: Window) -> Grid:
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
    row_start, strip_column, entry_start = (np.empty(n, np.int32) for n in (ny + 1, 2 * size + ny, 2 * size + ny + 1))
    entries = 4 * size + ny
    while True:
        out = row_start, strip_column, entry_start, np.empty(entries, np.int32), np.empty(entries)
        runs, entries = raster.sum_rows(cell, channel[edge], own, carried, is_ground, dust, nx, *out)
        if entries <= len(out[-1]):
            return row_start, strip_column[:runs], entry_start[: runs + 1], out[3][:entries], out[4][:entries]
