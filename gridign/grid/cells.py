"""Cells that hold the exact amount of everything on the site, stored as strips of like cells along each row."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple, TypeVar

import numpy as np
import shapely
from numpy.typing import NDArray

from gridign.base.arrays import Bools, Bounds, Floats, Ints
from gridign.base.checked import Period
from gridign.base.limits import Limits
from gridign.base.plane import bounds_of
from gridign.base.units import M2_PER_HA
from gridign.errors import Caution
from gridign.inputs.land_use import LandUse
from gridign.inputs.source_map import SourceMap

Value = TypeVar("Value", bound=np.generic)
ChannelKind = Literal["area", "line", "zone", "people", "populated", "occupants"]

_SPARE_CELLS = 1  # on each side of the bounds that a window is built around
_PROMINENCE = {"area": 1.0, "line": 1e9}
"""How much a channel counts towards a cell's main land use. Any line outweighs all the areas."""


class Channel(NamedTuple):
    """One thing of which a cell holds an amount. Amounts are per m2 of the cell.

    kind        name               the amount is
    area        a land use         its area, in m2
    line        a land use         its length, in m
    zone        a land use         the share of the polygon that lies here, for a chance that is given by polygon
    people      a period           the people of a population map who would die in a fire
    populated   a populated area   its area, in m2
    occupants   a populated area   those in it who would die in a fire. The other channels count them too
    """

    kind: ChannelKind
    name: str
    onsite: bool = False
    """Whether it is the part inside the site's boundary."""
    period: Period | None = None
    """For occupants: when they are there."""


class Window(NamedTuple):
    """A block of nx by ny cells. Cell edges lie on multiples of the cell size, so every window of a study lines up.

    `column` and `row` are those of its south-west cell, counted from the plane's origin.
    """

    column: int
    row: int
    nx: int
    ny: int
    cell_m: float

    @classmethod
    def around(cls, bounds: Bounds, cell_m: float, limits: Limits | None = None, hint: str = "") -> "Window":
        """The cells that cover some bounds, with a margin. `hint` starts the advice given where there are too many."""
        west, south, east, north = bounds
        column = math.floor(west / cell_m) - _SPARE_CELLS
        row = math.floor(south / cell_m) - _SPARE_CELLS
        nx = math.ceil(east / cell_m) + _SPARE_CELLS - column
        ny = math.ceil(north / cell_m) + _SPARE_CELLS - row
        if limits:
            what = f"the number of cells over {east - west:,.0f} x {north - south:,.0f} m"
            limits.check("max_cells", nx * ny, what, f"{hint}use a larger site.cell_m")
        return cls(column=column, row=row, nx=nx, ny=ny, cell_m=cell_m)

    @property
    def bounds(self) -> Bounds:
        """Its outer edges on the plane."""
        west, east = self.column * self.cell_m, (self.column + self.nx) * self.cell_m
        south, north = self.row * self.cell_m, (self.row + self.ny) * self.cell_m
        return west, south, east, north

    @property
    def inner_bounds(self) -> Bounds:
        """Without the margin that `around` gave it. The kernels take it that a cloud lies within these."""
        return bounds_of(np.reshape(self.bounds, (2, 2)), -_SPARE_CELLS * self.cell_m)

    @property
    def x(self) -> Floats:
        """The middle of each column, on the plane."""
        return (self.column + 0.5 + np.arange(self.nx)) * self.cell_m

    @property
    def y(self) -> Floats:
        """The middle of each row, on the plane."""
        return (self.row + 0.5 + np.arange(self.ny)) * self.cell_m

    def cells(self, xy: Floats) -> Ints:
        """The flat index, row * nx + column, of the cell of each point. A point outside gets the nearest cell."""
        plane_column, plane_row = np.floor(xy / self.cell_m).astype(int).T
        column = (plane_column - self.column).clip(0, self.nx - 1)
        row = (plane_row - self.row).clip(0, self.ny - 1)
        return row * self.nx + column

    def holds(self, x: float, y: float) -> bool:
        """Whether a point of the plane is on its cells."""
        west, south, east, north = self.bounds
        return west <= x <= east and south <= y <= north

    def within(self, outer: "Window") -> tuple[slice, slice]:
        """The rows and the columns that it takes up in a window that holds it."""
        row, column = self.row - outer.row, self.column - outer.column
        return slice(row, row + self.ny), slice(column, column + self.nx)

    def cropped_to(self, bounds: Bounds) -> "Window":
        """Those of its cells that are in or beside some bounds, which must meet it."""
        around = Window.around(bounds, self.cell_m)
        column = max(self.column, around.column)
        row = max(self.row, around.row)
        nx = min(self.column + self.nx, around.column + around.nx) - column
        ny = min(self.row + self.ny, around.row + around.ny) - row
        return Window(column=column, row=row, nx=nx, ny=ny, cell_m=self.cell_m)


@dataclass(frozen=True, kw_only=True, eq=False)
class MapCells:
    """A source map on the grid. A cell's sources are in one piece, or in several if p, a or lambda changes within it.

    Each array has an entry for each piece. Only what differs from place to place is here: a key that is one number
    is None, and is left to the source group.
    """

    source: SourceMap
    window: Window
    """The part of the grid's that the map reaches."""
    covered: shapely.Geometry
    """Where on the plane it is given, as far as the grid goes."""
    cell: Ints
    """In `window`, and in order."""
    amount: Floats
    """The piece's share of its cell, times its mu_per_ha if that is a map."""
    p: Floats | None = None
    a: Floats | None = None
    lambda_per_min: Floats | None = None
    cautions: list[Caution]

    @classmethod
    def without_sources(cls, source: SourceMap, window: Window, cautions: list[Caution]) -> "MapCells":
        """For a map that lies wholly outside a window."""
        nothing = np.empty(0)
        return cls(
            source=source,
            window=window._replace(nx=1, ny=1),
            covered=shapely.Polygon(),
            cell=np.empty(0, int),
            amount=nothing,
            p=nothing,
            a=nothing,
            lambda_per_min=nothing,
            cautions=cautions,
        )

    @property
    def cell_count(self) -> int:
        return self.window.nx * self.window.ny

    @property
    def as_given(self) -> dict[str, object]:
        arrays = {key: getattr(self, key) for key in ("cell", "amount", "p", "a", "lambda_per_min")}
        return {"name": self.source.name} | {key: array for key, array in arrays.items() if array is not None}

    def by_piece(self, key: str) -> Floats:
        """p, a or lambda_per_min, whether or not it is one number."""
        varying = getattr(self, key)
        return np.full(len(self.cell), getattr(self.source, key), float) if varying is None else varying

    def sum_by_cell(self, by_piece: Floats) -> Floats:
        """With one more cell at the end, which stands for all that is outside the window and holds nothing."""
        return np.bincount(self.cell, by_piece, minlength=self.cell_count + 1).astype(float, copy=False)

    @cached_property
    def prominence(self) -> Floats:
        """For each cell, as `sum_by_cell` has them: roughly in proportion to the hazard of a minute in the gas."""
        chances = np.minimum(self.by_piece("a") + self.by_piece("lambda_per_min"), 1)
        return self.sum_by_cell(self.amount * self.by_piece("p") * chances)


@dataclass(frozen=True)
class Grid:
    """What each cell of a window holds.

    Most cells are like their neighbours, so each row is stored as strips of like cells, from west to east. A strip
    has an entry for each channel that it holds any of.
    """

    window: Window
    channels: list[Channel]
    """The first is the background, off site."""
    land_uses: dict[str, LandUse]
    """Those that the channels name."""
    row_start: Ints
    """Each row's first strip, and then the number of strips."""
    strip_column: Ints
    """Each strip's first column in the window."""
    entry_start: Ints
    """Each strip's first entry, and then the number of entries."""
    entry_channel: Ints
    """Each entry's index in `channels`."""
    entry_amount: Floats
    """Each entry's amount, per m2."""
    patch_start: Ints
    """Each entry's first patch, and then the number of patches. An entry that fills its cells evenly has none."""
    patches: Floats
    """Where the others lie within their cell, as `kernels.records` describes."""
    source_maps: list[MapCells] = field(default_factory=list)
    """They differ from each cell to the next, so they are kept apart from the strips."""

    @property
    def inputs(self) -> dict[str, object]:
        """For a result to record: the land uses in reach, and the values that each source map gave."""
        inputs: dict[str, object] = {"land_uses": list(self.land_uses.values())}
        if self.source_maps:
            inputs["source_map_cells"] = [cells.as_given for cells in self.source_maps]
        return inputs

    def ground_channels(self, onsite: bool) -> tuple[int, ...]:
        """Those of the land uses that between them cover one side of the boundary."""
        numbered = enumerate(self.channels)
        return tuple(number for number, channel in numbered if channel.kind == "area" and channel.onsite == onsite)

    @cached_property
    def is_area(self) -> Bools:
        """For each channel."""
        return np.array([channel.kind == "area" for channel in self.channels])

    @cached_property
    def is_line(self) -> Bools:
        """For each channel."""
        return np.array([channel.kind == "line" for channel in self.channels])

    @cached_property
    def most_people_per_unit(self) -> Floats:
        """For each channel: by day or by night, whichever has more."""
        people = np.zeros(len(self.channels))
        for number, channel in enumerate(self.channels):
            if channel.kind == "area":
                land_use = self.land_uses[channel.name]
                people[number] = max(land_use.people("day") or 0, land_use.people("night") or 0) / M2_PER_HA
            elif channel.kind == "people":
                people[number] = 1
        return people

    def by_strip(self, per_unit: Floats) -> Floats:
        """For each strip, the sum over channels of its amount times a value per unit of that channel."""
        strips = len(self.strip_column)
        entry_strip = np.repeat(np.arange(strips), np.diff(self.entry_start))
        entry_value = self.entry_amount * per_unit[self.entry_channel]
        return np.asarray(np.bincount(entry_strip, entry_value, minlength=strips))

    def spread(self, by_strip: NDArray[Value], window: Window | None = None) -> NDArray[Value]:
        """A value for each strip as an array of cells [y, x], over the whole grid or a window within it."""
        window = window or self.window
        rows, columns = window.within(self.window)
        strips = slice(self.row_start[rows.start], self.row_start[rows.stop])
        starts = self.strip_column[strips]
        # A strip ends where the next starts, unless that one starts a new row.
        next_starts = np.append(starts[1:], 0)
        ends = np.where(next_starts == 0, self.window.nx, next_starts)
        cells_in_window = ends.clip(columns.start, columns.stop) - starts.clip(columns.start, columns.stop)
        return np.repeat(by_strip[strips], cells_in_window).reshape(window.ny, -1)

    def amounts(self, channel: Channel) -> Floats:
        """One channel as an array of cells [y, x]."""
        is_wanted = np.array([other == channel for other in self.channels], float)
        return self.spread(self.by_strip(is_wanted))

    def main_land_use(self, names: list[str], window: Window | None = None) -> Ints:
        """For each cell, the index in `names` of a line that crosses it, else of the land use that has most of it."""
        per_unit = np.array([_PROMINENCE.get(channel.kind, 0.0) for channel in self.channels])
        main = np.zeros(len(self.strip_column), np.int16)
        greatest = np.zeros(len(self.strip_column))
        for name in self.land_uses:
            is_named = np.array([channel.name == name for channel in self.channels])
            prominence = self.by_strip(np.where(is_named, per_unit, 0.0))
            main[prominence > greatest] = names.index(name)
            greatest = np.maximum(greatest, prominence)
        return self.spread(main, window)
