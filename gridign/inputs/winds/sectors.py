"""From the sectors in which wind is recorded to the even directions of a screening."""

from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Floats
from gridign.errors import Caution
from gridign.io.tables import Table

_COMPASS_POINTS = ("n", "nne", "ne", "ene", "e", "ese", "se", "sse", "s", "ssw", "sw", "wsw", "w", "wnw", "nw", "nnw")
_COMPASS_STEP_DEG = 360 / len(_COMPASS_POINTS)


class WindTally(NamedTuple):
    """What a wind rose or hourly records say, in their own unit: hours, per cent or shares."""

    weights: Floats
    """As [weather, direction]."""
    account: str
    """How the file was understood, in a line."""
    cautions: list[Caution]


def even_directions_deg(count: int) -> Floats:
    """Directions that go evenly round the compass, from north."""
    return np.arange(count) * 360 / count


def read_bearing_deg(
    table: Table, cell: str, row: int, column: str, scale: float = 1.0, letters: bool = False
) -> float:
    """A cell that holds a compass point, or a number that is `scale` degrees a unit. `letters` is as for `number`."""
    if cell.casefold() in _COMPASS_POINTS:
        return _COMPASS_STEP_DEG * _COMPASS_POINTS.index(cell.casefold())
    return scale * table.number(cell.removesuffix("°"), row, column, letters=letters)


def sector_shares(centres_deg: Floats, width_deg: float, direction_count: int) -> Floats:
    """The share of each sector that falls to each of the even directions, as [sector, direction].

    A direction stands for the arc that is nearer to it than to its neighbours, and gets what lies in that arc.
    """
    arc_deg = 360 / direction_count
    directions_deg = np.arange(direction_count) * arc_deg
    # From the centre of each sector to each direction, the short way round.
    offset_deg = (directions_deg - centres_deg[:, None] + 180) % 360 - 180

    overlap_deg = np.zeros_like(offset_deg)
    for turn_deg in (-360, 0, 360):  # a wide arc and a wide sector also meet the long way round
        start_deg = np.maximum(offset_deg + turn_deg - arc_deg / 2, -width_deg / 2)
        end_deg = np.minimum(offset_deg + turn_deg + arc_deg / 2, width_deg / 2)
        overlap_deg += (end_deg - start_deg).clip(min=0)
    return overlap_deg / width_deg


def with_undirected(weights: Floats, undirected: Floats) -> Floats:
    """Add to `weights` [weather, direction] the time that has no direction [weather], such as calms.

    It is shared out like the rest of that weather's time; failing that, like all the weathers'; failing that, evenly.
    """
    _, direction_count = weights.shape
    overall = weights.sum(axis=0) if weights.any() else np.ones(direction_count)
    has_own_pattern = weights.any(axis=1, keepdims=True)
    pattern = np.where(has_own_pattern, weights, overall)
    return weights + undirected[:, None] * pattern / pattern.sum(axis=1, keepdims=True)
