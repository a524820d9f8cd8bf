"""A screening's individual risk at the size of its cells, whether it is kept as one map or as tiles."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np
import xarray as xr

from gridign.base.arrays import Floats


class RiskMap(NamedTuple):
    per_year: Floats
    """As [y, x]."""
    x: Floats
    y: Floats


def is_tiled(result: xr.Dataset) -> bool:
    """Whether its maps over y and x are only an overview."""
    return "tile_individual_risk" in result


def risk_maps(screening: xr.Dataset) -> list[RiskMap]:
    """They do not overlap, and there is no risk outside them."""
    if not is_tiled(screening):
        return [RiskMap(screening.individual_risk.transpose("y", "x").values, screening.x.values, screening.y.values)]
    arrays = (screening[name].values for name in ("tile_individual_risk", "tile_x", "tile_y"))
    return [RiskMap(*tile) for tile in zip(*arrays, strict=True)]


def overlapping_risk_maps(screening: xr.Dataset) -> Iterator[RiskMap]:
    """Each tile with a rim of one cell from its neighbours, so that contours join from one to the next."""
    maps = risk_maps(screening)
    if not is_tiled(screening):
        yield from maps
        return
    size = len(maps[0].x)
    cell_m = maps[0].x[1] - maps[0].x[0]
    by_place = {(int(each.x[0] // (size * cell_m)), int(each.y[0] // (size * cell_m))): each for each in maps}
    with_rim = slice(size - 1, 2 * size + 1)
    for (column, row), tile in by_place.items():
        three_by_three = np.zeros((3, size, 3, size))
        for up, across in product(range(3), repeat=2):
            if neighbour := by_place.get((column + across - 1, row + up - 1)):
                three_by_three[up, :, across, :] = neighbour.per_year
        x, y = (np.r_[axis[0] - cell_m, axis, axis[-1] + cell_m] for axis in (tile.x, tile.y))
        yield RiskMap(three_by_three.reshape(3 * size, 3 * size)[with_rim, with_rim], x, y)
