"""The sample points under one cloud, and ways to have more of them where they are needed."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gridign.base.arrays import Bounds, Floats, Ints, floats
from gridign.base.plane import apply
from gridign.grid.cells import Grid, Window
from gridign.kernels import lattice
from gridign.kernels import points as kernels
from gridign.kernels.records import CellContents

MOST_CUTS = 64
_CORNERS = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
_SPARE_ROOM = 1.5
"""For squares that turn out to give several points. If it is not enough, the kernel is run again."""


@dataclass(frozen=True, kw_only=True)
class SamplePoints:
    """Each array has an entry for each point."""

    x: Floats
    """In the track's frame."""
    y: Floats
    area_m2: Floats
    """The ground that each stands for: none, for one that is only a line's or a population's."""
    cell: Ints
    """In the window's map."""
    contents: CellContents
    _sampled: lattice.Squares
    _points: kernels.Points
    _cuts: Ints
    _placer: "Placer"

    @classmethod
    def over(cls, hull: Floats, split: int, grid: Grid, window: Window, to_track: Floats) -> "SamplePoints":
        """In every square that a hull touches. The hull is in squares, of which `split` go along a cell."""
        placer = Placer(grid, window, to_track)
        squares = placer.squares_of(lattice_under(hull, split, window))
        return placer.place(squares)

    @property
    def totals(self) -> Floats:
        """How much of each channel the points stand for."""
        totals, _ = self._tally
        return totals

    @property
    def most_by_channel(self) -> Floats:
        """The most of each channel that any one point stands for."""
        _, most = self._tally
        return most

    @cached_property
    def _tally(self) -> tuple[Floats, Floats]:
        totals, most = np.zeros((2, len(self._placer.grid.channels)))
        lattice.tally(self.contents, totals, most)
        return totals, most

    def weighted_totals(self, weights: Floats) -> Floats:
        """As `totals`, with each point counted by its weight."""
        totals, most = np.zeros((2, len(self._placer.grid.channels)))
        lattice.tally(self.contents._replace(size_m2=weights * self.contents.size_m2), totals, most)
        return totals

    def held(self, per_unit: Floats) -> Floats:
        """What each point stands for as [measure, point], given a unit of each channel as [channel, measure]."""
        held = np.zeros((per_unit.shape[1], len(self.x)))
        lattice.add_held(self.contents, floats(per_unit), held)
        return held

    def corners(self, which: Ints) -> tuple[Floats, Floats]:
        """The x and y of the corners of some points' squares, in the track's frame, as [corner, point]."""
        squares, layout = self._squares, self._placer.layout
        map_row, map_column = np.divmod(squares.cell[which], layout.width)
        east, north = _CORNERS.T[:, :, None]
        x = layout.corner_column + map_column + (squares.column[which] + east) / squares.split[which]
        y = layout.corner_row + map_row + (squares.row[which] + north) / squares.split[which]
        in_track_frame = apply(self._placer.cells_to_track, np.stack([x, y], axis=-1))
        return floats(in_track_frame[..., 0]), floats(in_track_frame[..., 1])

    def with_at_least(self, points_by_channel: Floats) -> "SamplePoints":
        """With the squares of scarce channels cut finer, so that a hut or a road is not left to a point or two."""
        if not lattice.is_any_scarce(points_by_channel, *self._tally):
            return self
        cuts = np.empty(len(self.x), np.int32)
        if lattice.cut_the_scarce(self.contents, points_by_channel, MOST_CUTS, self.totals, cuts):
            return self.cut(cuts)
        return self

    def with_at_least_for(self, held: Floats, least_points: int) -> "SamplePoints":
        """The same for something that is no channel, given how much of it each point holds."""
        if not held.any():
            return self
        cuts = np.sqrt(least_points * held / held.sum()).round().clip(1, MOST_CUTS).astype(np.int32)
        return self.cut(cuts) if cuts.max() > 1 else self

    def cut(self, cuts: Ints) -> "SamplePoints":
        """With each point's square divided into cuts x cuts."""
        # The lines in a square each have a point, and the square must be sampled again only once.
        points = self._points
        is_new_square = np.ones(len(self.x), bool)
        if self._placer.grid.is_line.any():
            is_new_square[1:] = (
                (np.diff(points.parent) != 0) | (np.diff(points.column) != 0) | (np.diff(points.row) != 0)
            )
        if is_new_square.all():
            return self._placer.place(self._squares, cuts)
        firsts = np.flatnonzero(is_new_square)
        squares = lattice.Squares._make(column[firsts] for column in self._squares)
        return self._placer.place(squares, np.maximum.reduceat(cuts, firsts))

    @cached_property
    def _squares(self) -> lattice.Squares:
        """Each point's own."""
        return lattice.Squares(
            cell=self.cell,
            split=(self._sampled.split * self._cuts)[self._points.parent],
            column=self._points.column,
            row=self._points.row,
            first_entry=self.contents.first_entry,
            stop_entry=self.contents.stop_entry,
        )

    @property
    def parent(self) -> Ints:
        """For each point, which of the squares that were given to `Placer.place` it lies in."""
        return self._points.parent

    @property
    def side_m(self) -> Floats:
        """Of each point's square."""
        return self._placer.layout.cell_m / self._squares.split


class Placer:
    """A grid and a cloud's frame, as the kernels take them."""

    def __init__(self, grid: Grid, window: Window, to_track: Floats) -> None:
        self.grid = grid
        self.layout = lattice.MapLayout(
            corner_column=window.column, corner_row=window.row, width=window.nx, cell_m=float(window.cell_m)
        )
        self.cells_to_track = to_track * [window.cell_m, window.cell_m, 1]
        self._entries = kernels.Entries(
            channel=grid.entry_channel,
            amount=grid.entry_amount,
            patch_start=grid.patch_start,
            patches=grid.patches,
            is_area=grid.is_area,
            is_line=grid.is_line,
        )

    def squares_of(self, under: lattice.Lattice) -> lattice.Squares:
        """Row by row, from west to east."""
        grid = self.grid
        strips = lattice.GridStrips(
            corner_column=grid.window.column,
            corner_row=grid.window.row,
            row_start=grid.row_start,
            column=grid.strip_column,
            entry_start=grid.entry_start,
            patch_start=grid.patch_start,
        )
        room = math.ceil(_SPARE_ROOM * (under.stop - under.start).sum())
        while True:
            squares = lattice.Squares.empty(room)
            count = lattice.list_squares(under, strips, self.layout, squares)
            if count <= room:
                return lattice.Squares._make(column[:count] for column in squares)
            room = count

    def place(self, squares: lattice.Squares, cuts: Ints | None = None) -> SamplePoints:
        """With each square divided into cuts x cuts, or by default left whole."""
        if cuts is None:
            cuts = np.ones(len(squares.cell), np.int32)
            room = len(cuts)
        else:
            room = int(np.square(cuts).sum())
        if self.grid.is_line.any():
            room = math.ceil(_SPARE_ROOM * room)
        while True:
            points = kernels.Points.empty(room)
            count = kernels.place_points(squares, cuts, self._entries, self.layout, self.cells_to_track, points)
            if count <= room:
                break
            room = count
        points = kernels.Points._make(column[:count] for column in points)
        contents = CellContents(
            first_entry=points.first_entry,
            stop_entry=points.stop_entry,
            size_m2=points.size_m2,
            channel=self.grid.entry_channel,
            amount=self.grid.entry_amount,
        )
        return SamplePoints(
            x=points.x,
            y=points.y,
            area_m2=points.area_m2,
            cell=points.cell,
            contents=contents,
            _sampled=squares,
            _points=points,
            _cuts=cuts,
            _placer=self,
        )


def lattice_under(hull: Floats, split: int, window: Window) -> lattice.Lattice:
    """The squares that a hull touches. The hull is in squares, of which `split` go along a cell."""
    hull = floats(hull)
    first_row = 0
    rows = 0
    if len(hull):
        west, south, east, north = lattice.bounds_of(hull)
        _check_within((west / split, south / split, east / split, north / split), window)
        first_row = math.floor(south)
        rows = math.ceil(north) - first_row
    under = lattice.Lattice(split, first_row, start=np.empty(rows, np.int64), stop=np.empty(rows, np.int64))
    lattice.span_hull(hull, under)
    return under


def _check_within(in_cells: Bounds, window: Window) -> None:
    """The kernels check no index, so a cloud that left its window would corrupt the memory."""
    west, south, east, north = in_cells
    if west < window.column or east > window.column + window.nx or south < window.row or north > window.row + window.ny:
        raise RuntimeError("the cloud leaves the cells that were laid out for it")
