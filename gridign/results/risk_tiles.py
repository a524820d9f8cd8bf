"""A screening's individual risk at the size of its cells, whether it is kept as one map or as tiles."""

from collections.abc import Iterator
from itertools import count, product
from typing import NamedTuple

import numpy as np
import xarray as xr

from gridign.base.arrays import Floats

_TILE_VARIABLES = ("tile_individual_risk", "tile_x", "tile_y")
_Place = tuple[int, int]
"""A tile's column and row."""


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
    arrays = (screening[name].values for name in _TILE_VARIABLES)
    return [RiskMap(*tile) for tile in zip(*arrays, strict=True)]


def overlapping_risk_maps(screening: xr.Dataset) -> Iterator[RiskMap]:
    """Each tile with a rim of one cell from its neighbours, so that contours join from one to the next."""
    maps = risk_maps(screening)
    if not is_tiled(screening):
        yield from maps
        return
    size = len(maps[0].x)
    by_place = _by_place(maps)
    with_rim = slice(size - 1, 2 * size + 1)
    for place in by_place:
        three_by_three = _joined(by_place, place, tiles_each_way=1)
        yield RiskMap(
            three_by_three.per_year[with_rim, with_rim], three_by_three.x[with_rim], three_by_three.y[with_rim]
        )


def close_up(screening: xr.Dataset) -> xr.Dataset:
    """A tiled screening with one map, at the size of its cells: that of the ground round its greatest risk."""
    by_place = _by_place(risk_maps(screening))
    worst = max(by_place, key=lambda place: by_place[place].per_year.max())
    # Out to the side of the corridor in which there is any risk, and one tile further.
    to_side = next(each_way for each_way in count(1) if not all(at in by_place for at in _round(worst, each_way)))
    risk = _joined(by_place, worst, tiles_each_way=to_side + 1)
    overview = screening.drop_vars(_TILE_VARIABLES).sel(x=risk.x, y=risk.y, method="nearest")
    return overview.assign_coords(x=risk.x, y=risk.y).assign(individual_risk=(("y", "x"), risk.per_year))


def _by_place(tiles: list[RiskMap]) -> dict[_Place, RiskMap]:
    side_m = len(tiles[0].x) * (tiles[0].x[1] - tiles[0].x[0])
    return {(int(tile.x[0] // side_m), int(tile.y[0] // side_m)): tile for tile in tiles}


def _round(place: _Place, tiles_each_way: int) -> list[_Place]:
    """The places in a square about one, row by row from the south-west."""
    column, row = place
    steps = range(-tiles_each_way, tiles_each_way + 1)
    return [(column + across, row + up) for up, across in product(steps, repeat=2)]


def _joined(by_place: dict[_Place, RiskMap], place: _Place, tiles_each_way: int) -> RiskMap:
    """A square of tiles about one, as one map."""
    middle = by_place[place]
    size = len(middle.x)
    tiles_across = 2 * tiles_each_way + 1
    per_year = np.zeros((tiles_across, size, tiles_across, size))
    for number, at in enumerate(_round(place, tiles_each_way)):
        if at in by_place:
            up, across = divmod(number, tiles_across)
            per_year[up, :, across, :] = by_place[at].per_year
    cell_m = middle.x[1] - middle.x[0]
    offsets_m = cell_m * np.arange(-tiles_each_way * size, (tiles_each_way + 1) * size)
    return RiskMap(per_year.reshape(len(offsets_m), -1), middle.x[0] + offsets_m, middle.y[0] + offsets_m)
