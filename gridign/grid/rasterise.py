"""From the site's shapes to the exact amounts in cells. kernels/raster.py explains the method."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from gridign.base.arrays import Bools, Floats, Geometries, Ints, floats
from gridign.base.checked import Period
from gridign.base.geometry import LINES, POLYGONS, clipped, cut_by, edges, parts
from gridign.grid.cells import Channel, ChannelKind, Grid, Window
from gridign.grid.occupants import occupants_of
from gridign.grid.patches import CellPieces, patches_by_entry
from gridign.grid.resample import resample
from gridign.grid.site_geometry import SiteGeometry
from gridign.inputs.land_use import LandUse
from gridign.inputs.site import Site
from gridign.kernels import raster

_DUST = 1e-10
"""Less than this share of a cell is what rounding leaves where the two sides of a ring cancel."""
_USUAL_ENTRIES_PER_PIECE = 4  # only a first guess at the room needed


def grid_of(site: Site, geometry: SiteGeometry, window: Window) -> Grid:
    """A site on a window's cells: its shapes, and its source maps."""
    source_maps = [resample(source, geometry.plane, window, site.limits) for source in site.source_maps]
    return replace(rasterise(geometry, window), source_maps=source_maps)


def rasterise(geometry: SiteGeometry, window: Window) -> Grid:
    """The exact amount of each channel in each cell of a window."""
    outlines = _Outlines(window, geometry.boundary, geometry.background)
    outlines.add("area", geometry.areas, [use.name for use in geometry.uses])
    _add_zones(outlines, geometry)
    _add_lines(outlines, geometry)
    _add_onsite_background(outlines, geometry)
    _add_people(outlines, geometry)
    _add_populated_areas(outlines, geometry)
    _add_occupants(outlines, geometry)

    channels = outlines.channels
    all_edges = outlines.all_edges()
    is_area = np.array([channel.kind == "area" for channel in channels])
    is_line = np.array([channel.kind == "line" for channel in channels])
    dust = _dust(all_edges, channels)
    pieces = _pieces(all_edges.segments, window)
    additions = _additions(all_edges, pieces, window)
    strips = _strips(additions, is_area, dust, window)

    cell_pieces = CellPieces(
        cell=pieces.cell,
        channel=additions.channel,
        ends=pieces.ends.clip(0, 1),  # which rounding may pass
        density=np.where(is_line[additions.channel], additions.own, all_edges.density[pieces.edge]),
    )
    patch_start, patches = patches_by_entry(
        cell_pieces, is_area=is_area, is_line=is_line, dust=dust, strips=strips, window=window
    )
    return Grid(
        window=window,
        channels=channels,
        land_uses=_land_uses(geometry, channels),
        **strips._asdict(),
        patch_start=patch_start,
        patches=patches,
    )


class _Edges(NamedTuple):
    """Straight edges of outlines and lines. Each array has an entry for each edge."""

    segments: Floats
    """Rows of x0, y0, x1, y1 on the plane."""
    channel: Ints
    density: Floats
    """The channel's amount per m of a line, or per m2 of an area: negative if that lies to the edge's right."""
    is_line: Bools


class _Outlines:
    """Gathers the edges of every channel, and numbers the channels as it meets them."""

    def __init__(self, window: Window, boundary: BaseGeometry | None, background: LandUse) -> None:
        self._bounds = window.bounds
        self._boundary = boundary
        self._numbers = {Channel("area", background.name): raster.BACKGROUND}
        self._batches: list[_Edges] = []

    @property
    def channels(self) -> list[Channel]:
        return list(self._numbers)

    def all_edges(self) -> _Edges:
        return _Edges._make(np.concatenate(column) for column in zip(*self._batches, strict=True))

    def add(
        self,
        kind: ChannelKind,
        shapes: Geometries,
        names: list[str],
        density: Floats | float = 1.0,
        split_at_boundary: bool = True,
        period: Period | None = None,
    ) -> None:
        """Add shapes, each to the channel of its name, with the amount that each has per m2 or per m."""
        shapes = clipped(shapes, self._bounds)
        densities = np.broadcast_to(density, len(names))
        if split_at_boundary and self._boundary is not None:
            outside, inside = _split(shapes, self._boundary)
            self._add_side(kind, outside, names, densities, onsite=False, period=period)
            self._add_side(kind, inside, names, densities, onsite=True, period=period)
        else:
            self._add_side(kind, shapes, names, densities, onsite=False, period=period)

    def _add_side(
        self,
        kind: ChannelKind,
        shapes: Geometries,
        names: list[str],
        densities: Floats,
        onsite: bool,
        period: Period | None,
    ) -> None:
        if kind == "line":
            lines, owner = parts(shapes, LINES)
            sign = np.ones(len(lines))
        else:
            lines, owner, sign = _signed_rings(shapes)

        # A shape with nothing on this side makes no channel.
        channel = np.zeros(len(names), np.int32)
        for index in np.unique(owner).tolist():
            own = Channel(kind=kind, name=names[index], onsite=onsite, period=period)
            channel[index] = self._numbers.setdefault(own, len(self._numbers))

        segments, line = edges(lines)
        self._batches.append(
            _Edges(
                segments=segments,
                channel=channel[owner][line],
                density=(densities[owner] * sign)[line],
                is_line=np.full(len(segments), kind == "line"),
            )
        )


def _split(shapes: Geometries, boundary: BaseGeometry) -> tuple[Geometries, Geometries]:
    """What lies outside the site's boundary of each shape, and what lies inside."""
    shapely.prepare(boundary)
    meets = shapely.intersects(boundary, shapes)
    outside = shapes.copy()
    outside[meets] = cut_by(shapely.difference, shapes[meets], boundary)
    inside = np.full(len(shapes), shapely.Polygon())
    inside[meets] = cut_by(shapely.intersection, shapes[meets], boundary)
    return outside, inside


def _signed_rings(shapes: Geometries) -> tuple[Geometries, Ints, Floats]:
    """Every ring, the shape that it is from, and the sign that makes a shell add and a hole take away."""
    polygons, owner = parts(shapes, POLYGONS)
    rings, polygon = shapely.get_rings(polygons, return_index=True)
    is_shell = np.diff(polygon, prepend=-1) > 0  # a polygon's first ring
    # The kernel counts the area within an anticlockwise ring as positive.
    sign = np.where(shapely.is_ccw(rings) == is_shell, 1.0, -1.0)
    return rings, owner[polygon], sign


def _add_zones(outlines: _Outlines, geometry: SiteGeometry) -> None:
    """Each zone counts as one in all, spread evenly over what shows of it."""
    indices = [index for index, use in enumerate(geometry.uses) if use.has_zones and geometry.areas[index].area > 0]
    zones = geometry.areas[indices]
    outlines.add("zone", zones, [geometry.uses[index].name for index in indices], density=1 / shapely.area(zones))


def _add_lines(outlines: _Outlines, geometry: SiteGeometry) -> None:
    lines = geometry.lines
    outlines.add("line", np.array([line.shape for line in lines], object), [line.use.name for line in lines])


def _add_onsite_background(outlines: _Outlines, geometry: SiteGeometry) -> None:
    """The kernel gives all that is left over to the background off site, so the part on site must be drawn."""
    if geometry.boundary is None:
        return
    mapped = geometry.areas[shapely.intersects(geometry.boundary, geometry.areas)]
    unmapped = geometry.boundary.difference(shapely.union_all(mapped))
    outlines.add("area", np.array([unmapped]), [geometry.background.name])


def _add_people(outlines: _Outlines, geometry: SiteGeometry) -> None:
    for people in geometry.people:
        for period, deaths_per_m2 in people.deaths_per_m2.items():
            outlines.add("people", people.polygons, [period] * len(people.polygons), density=deaths_per_m2)


def _add_populated_areas(outlines: _Outlines, geometry: SiteGeometry) -> None:
    shapes = np.array(list(geometry.populated.values()), object)
    outlines.add("populated", shapes, list(geometry.populated), split_at_boundary=False)


def _add_occupants(outlines: _Outlines, geometry: SiteGeometry) -> None:
    for name, area in geometry.populated.items():
        for period, (shapes, deaths_per_m2) in occupants_of(area, geometry).items():
            names = [name] * len(shapes)
            outlines.add("occupants", shapes, names, density=deaths_per_m2, split_at_boundary=False, period=period)


def _land_uses(geometry: SiteGeometry, channels: list[Channel]) -> dict[str, LandUse]:
    """By name, the land uses that some channel names."""
    named = {channel.name for channel in channels}
    uses = [geometry.background, *geometry.uses, *(line.use for line in geometry.lines)]
    return {use.name: use for use in uses if use.name in named}


def _pieces(segments: Floats, window: Window) -> raster.Pieces:
    """Segments cut at every grid line, sorted by cell."""
    corner = [window.column, window.row]
    size = [window.nx, window.ny]
    # The shapes are already clipped, but rounding may leave an end just outside.
    in_cells = floats(np.clip(segments / window.cell_m - np.tile(corner, 2), 0, np.tile(size, 2)))

    starts, ends = np.hsplit(in_cells, 2)
    grid_lines_crossed = int(np.abs(np.floor(ends) - np.floor(starts)).sum())
    room = len(segments) + grid_lines_crossed
    pieces = raster.Pieces(
        cell=np.empty(room, np.int64),
        edge=np.empty(room, np.int32),
        own_area=np.empty(room),
        carried_area=np.empty(room),
        length=np.empty(room),
        ends=np.empty((room, 4)),
    )
    count = raster.split_edges(in_cells, window.nx, window.ny, pieces)
    order = np.argsort(pieces.cell[:count], kind="stable")
    return raster.Pieces._make(column[order] for column in pieces)


def _additions(all_edges: _Edges, pieces: raster.Pieces, window: Window) -> raster.Additions:
    """What each piece of each edge adds to its channel, per m2."""
    is_line = all_edges.is_line[pieces.edge]
    density = all_edges.density[pieces.edge]
    length_per_m2 = pieces.length / window.cell_m  # a length in cells, times cell_m, over cell_m^2
    return raster.Additions(
        cell=pieces.cell,
        channel=all_edges.channel[pieces.edge],
        own=density * np.where(is_line, length_per_m2, pieces.own_area),
        carried=np.where(is_line, 0.0, density * pieces.carried_area),
    )


def _dust(all_edges: _Edges, channels: list[Channel]) -> Floats:
    """For each channel, the amount up to which a cell is taken to hold none."""
    dust = np.full(len(channels), _DUST)
    for number, channel in enumerate(channels):
        if channel.kind in ("zone", "people", "occupants"):  # the others have a density of 1
            dust[number] *= np.abs(all_edges.density[all_edges.channel == number]).max()
    return dust


def _strips(additions: raster.Additions, is_area: Bools, dust: Floats, window: Window) -> raster.Strips:
    """The additions, summed along each row."""
    pieces = len(additions.cell)
    most_strips = 2 * pieces + window.ny  # one starts at each piece's cell, one after it, and one at each row
    room = _USUAL_ENTRIES_PER_PIECE * pieces + window.ny
    while True:  # a second time only if the entries did not fit
        strips = raster.Strips(
            row_start=np.empty(window.ny + 1, np.int32),
            strip_column=np.empty(most_strips, np.int32),
            entry_start=np.empty(most_strips + 1, np.int32),
            entry_channel=np.empty(room, np.int32),
            entry_amount=np.empty(room),
        )
        strip_count, entry_count = raster.sum_rows(additions, is_area, dust, window.nx, strips)
        if entry_count <= room:
            break
        room = entry_count
    return strips._replace(
        strip_column=strips.strip_column[:strip_count],
        entry_start=strips.entry_start[: strip_count + 1],
        entry_channel=strips.entry_channel[:entry_count],
        entry_amount=strips.entry_amount[:entry_count],
    )
