"""What feeds a layer, and the cells into which it comes."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Bools, Floats, Ints
from gridign.clouds.layer.ground import Block
from gridign.errors import InputError
from gridign.kernels.layer.state import NO_WALL
from gridign.kernels.layer.step import Bed

_SAMPLES_A_SIDE = 16
"""Of a cell, to find the share of it that lies in a disc."""
SHUT_OUT_CELLS = 4
"""How far from a blocked cell an open one is looked for."""


class Feed(NamedTuple):
    """Gas that comes up through a disc round the release, from time 0."""

    volume_m3: float
    """In all, with any air that it has taken in already."""
    duration_s: float
    """0 for a sudden release."""
    reduced_gravity: float
    """g_s, in m/s2."""
    radius_m: float


class Footing(NamedTuple):
    """The cells under a feed, counted from the release's."""

    rows: Ints
    columns: Ints
    shares: Floats
    """Of its volume. They add up to 1."""


def footing(radius_m: float, block: Block, bed: Bed, is_building: Bools) -> Footing:
    """A disc, by area. It stops at walls and buildings, so that no gas starts on the far side of a bund."""
    x, y = block.axes(bed.dx)
    start = _nearest_open_cell(x, y, is_building, most_m=radius_m + SHUT_OUT_CELLS * bed.dx)
    area = _share_in_disc(x, y, radius_m, bed.dx)
    area[start] = max(area[start], _SAMPLES_A_SIDE**-2)  # the disc may miss every sample, or be all under a building
    rows, columns = np.array(sorted(_reached_from(start, area > 0, bed))).T
    shares = area[rows, columns]
    return Footing(rows + block.south, columns + block.west, shares / shares.sum())


def _nearest_open_cell(x: Floats, y: Floats, is_building: Bools, most_m: float) -> tuple[int, int]:
    """A release beside a building may fall in a cell that the building blocks."""
    distance_m = np.where(is_building, np.inf, np.hypot(x, y[:, None]))
    if distance_m.min() > most_m:
        raise InputError(f"the release is inside a building, with no open ground within {most_m:g} m: move it outside")
    row, column = np.unravel_index(distance_m.argmin(), distance_m.shape)
    return int(row), int(column)


def _share_in_disc(x: Floats, y: Floats, radius_m: float, cell_m: float) -> Floats:
    offsets_m = cell_m * ((np.arange(_SAMPLES_A_SIDE) + 0.5) / _SAMPLES_A_SIDE - 0.5)
    count = np.zeros((len(y), len(x)))
    for east_m in offsets_m:
        for north_m in offsets_m:
            count += (x + east_m) ** 2 + (y[:, None] + north_m) ** 2 <= radius_m**2
    return count / _SAMPLES_A_SIDE**2


def _reached_from(start: tuple[int, int], is_allowed: Bools, bed: Bed) -> set[tuple[int, int]]:
    reached = {start}
    to_visit = [start]
    while to_visit:
        for cell in _open_neighbours(*to_visit.pop(), bed):
            if is_allowed[cell] and cell not in reached:
                reached.add(cell)
                to_visit.append(cell)
    return reached


def _open_neighbours(row: int, column: int, bed: Bed) -> Iterator[tuple[int, int]]:
    if bed.west_crest[row, column] == NO_WALL:
        yield row, column - 1
    if bed.west_crest[row, column + 1] == NO_WALL:
        yield row, column + 1
    if bed.south_crest[row, column] == NO_WALL:
        yield row - 1, column
    if bed.south_crest[row + 1, column] == NO_WALL:
        yield row + 1, column
