"""Where each channel lies within the cells that it does not fill evenly."""

from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Bools, Floats, Ints, floats
from gridign.grid.cells import Window
from gridign.kernels import patches as kernels
from gridign.kernels import records
from gridign.kernels.raster import BACKGROUND, Strips

_EVEN = 1 - 1e-9
"""A cell that holds this share of what its densest patch would give it is filled evenly."""


class CellPieces(NamedTuple):
    """Pieces of outlines and lines. Each array has an entry for each piece."""

    cell: Ints
    channel: Ints
    ends: Floats
    """Rows of x0, y0, x1, y1, from 0 to 1 across the cell."""
    density: Floats
    """Of an outline: the channel's amount per m2 to its left. Of a line: its whole amount, per m2 of the cell."""

    def take(self, which: Bools | Ints) -> "CellPieces":
        return CellPieces._make(column[which] for column in self)


class _Located(NamedTuple):
    cell: Ints
    channel: Ints
    shapes: Floats


def patches_by_entry(
    pieces: CellPieces, *, is_area: Bools, is_line: Bools, dust: Floats, strips: Strips, window: Window
) -> tuple[Ints, Floats]:
    """Each entry's first patch, and then the number of patches; and the patches, laid out as in `kernels.records`.

    `is_area`, `is_line` and `dust` are for each channel. An entry that fills its cell evenly gets no patches.
    """
    on_line = is_line[pieces.channel]
    outlines = _with_background(pieces.take(~on_line), is_area)
    of_areas = _trapezoids(outlines, dust, window)
    of_lines = _line_patches(pieces.take(on_line))
    cell = np.append(of_areas.cell, of_lines.cell)
    channel = np.append(of_areas.channel, of_lines.channel)
    shapes = np.vstack([of_areas.shapes, of_lines.shapes])

    entry, has_entry = _entries_of(cell, channel, strips, window, len(dust))
    densest = np.zeros(len(strips.entry_amount))
    np.maximum.at(densest, entry[has_entry], shapes[has_entry, records.DENSITY])
    is_uneven = is_line[strips.entry_channel] | (strips.entry_amount < _EVEN * densest)
    kept = np.flatnonzero(has_entry & is_uneven[entry])
    kept = kept[np.argsort(entry[kept], kind="stable")]
    patch_start = np.append(0, np.cumsum(np.bincount(entry[kept], minlength=len(densest))))
    return patch_start, shapes[kept]


def _with_background(outlines: CellPieces, is_area: Bools) -> CellPieces:
    """The background is what the other land uses leave, so its outlines are theirs turned inside out."""
    others = outlines.take(outlines.channel != BACKGROUND)
    areas = others.take(is_area[others.channel])
    background = areas._replace(channel=np.full_like(areas.channel, BACKGROUND), density=-areas.density)
    return CellPieces._make(np.concatenate(column) for column in zip(others, background, strict=True))


def _trapezoids(outlines: CellPieces, dust: Floats, window: Window) -> _Located:
    if not len(outlines.cell):
        return _Located(outlines.cell, outlines.channel, np.empty((0, records.DENSITY + 1)))
    row, column = np.divmod(outlines.cell, window.nx)
    place = (row * len(dust) + outlines.channel) * window.nx + column
    order = np.argsort(place, kind="stable")
    outlines = outlines.take(order)
    group_place, first_piece = np.unique(place[order], return_index=True)
    channel = outlines.channel[first_piece]
    patches = kernels.cut_into_trapezoids(
        kernels.Outlines(
            pieces=floats(np.column_stack([outlines.ends, outlines.density])),
            first_piece=np.append(first_piece, len(order)),
            opens_row=np.sign(np.diff(group_place // window.nx, prepend=-1)),
            base_density=np.where(channel == BACKGROUND, 1.0, 0.0),
            dust=dust[channel],
        )
    )
    return _Located(outlines.cell[first_piece][patches.group], channel[patches.group], patches.trapezoids)


def _line_patches(lines: CellPieces) -> _Located:
    x0, y0, x1, y1 = lines.ends.T
    shapes = np.empty((len(x0), records.DENSITY + 1))
    shapes[:, records.BOTTOM] = y0
    shapes[:, records.TOP] = y1
    shapes[:, records.LEFT_BOTTOM] = shapes[:, records.RIGHT_BOTTOM] = x0
    shapes[:, records.LEFT_TOP] = shapes[:, records.RIGHT_TOP] = x1
    shapes[:, records.DENSITY] = lines.density
    return _Located(lines.cell, lines.channel, shapes)


def _entries_of(cell: Ints, channel: Ints, strips: Strips, window: Window, channels: int) -> tuple[Ints, Bools]:
    """The entry for each cell and channel, and whether there is one: dust has none."""
    strip_row = np.repeat(np.arange(window.ny), np.diff(strips.row_start))
    strip_cell = strip_row * window.nx + strips.strip_column
    entry_keys = np.repeat(strip_cell, np.diff(strips.entry_start)) * channels + strips.entry_channel
    keys = cell * channels + channel
    entry = np.searchsorted(entry_keys, keys).clip(max=len(entry_keys) - 1)
    return entry, entry_keys[entry] == keys
