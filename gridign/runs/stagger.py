"""Where the sweeps of one point start, and how far each is turned, so that no two fall in step.

A point stands for a piece of a route or an area, and a direction for a sector. Were every sweep in the middle of both,
36 directions of a round cloud would be one sweep 36 times over. Spread through the piece, they act as 36 points.
The steps are irrational shares of the whole, which fill an interval evenly and never repeat.
"""

import math
from functools import lru_cache

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from gridign.base.arrays import Floats, Ints
from gridign.base.geometry import LINES, POINTS

_GOLDEN = (math.sqrt(5) - 1) / 2
_SILVER = math.sqrt(2) - 1
_PLASTIC = 1.324717957244746
"""The real root of x^3 = x + 1. It is to a square what the golden ratio is to a line."""
STEPS_IN_A_SQUARE = (1 / _PLASTIC, 1 / _PLASTIC**2)
_FULL = 0.999
"""A piece that fills this much of its bounds is a rectangle."""
_MOST_TRIES_A_PLACE = 100


def turns(point_numbers: Ints) -> Floats:
    """For each point of a release, how far to turn its sweeps: -1/2 to 1/2 of the angle between two, and 0 at first."""
    return (0.5 + _GOLDEN * point_numbers) % 1 - 0.5


def first_of_fan(turn: float, sweep: int, stride: int) -> int:
    """Where a sweep starts in a fan of clouds, of which it takes one in every `stride`. `turn` is its point's."""
    return int(stride * ((turn + 0.5 + _SILVER * sweep) % 1)) % stride


def places_in(piece: BaseGeometry, middle: Floats, count: int) -> Floats:
    """Rows of x and y, spread evenly over a piece, and so ordered that neighbours in the list lie apart."""
    dimension = shapely.get_dimensions(piece)
    if dimension == POINTS:
        return np.tile(middle, (count, 1))
    if dimension == LINES:
        share_of_way = (_shuffled(count, _GOLDEN) + 0.5) / count
        return shapely.get_coordinates(shapely.line_interpolate_point(piece, share_of_way, normalized=True))
    return _places_in_area(piece, middle, count)


def _places_in_area(piece: BaseGeometry, middle: Floats, count: int) -> Floats:
    corner, far_corner = np.reshape(piece.bounds, (2, 2))
    sides_m = far_corner - corner
    # Each column of squares is shifted north by its own amount, and each row east, or a narrow cloud could lie
    # between two rows.
    column_and_row = corner / sides_m
    shift = (_GOLDEN * column_and_row[::-1]) % 1
    filled = piece.area / sides_m.prod()
    if filled > _FULL:
        return corner + sides_m * _in_unit_square(count, shift)

    tries = math.ceil(count * min(2 / filled, _MOST_TRIES_A_PLACE))
    places = corner + sides_m * _in_unit_square(tries, shift)
    places = places[shapely.intersects_xy(piece, *places.T)]
    if count == 1 or not len(places):
        places = middle[None]
    return places[np.arange(count) % len(places)]


def _in_unit_square(count: int, shift: Floats) -> Floats:
    """One place in each of `count` rows, and of as many columns."""
    column_and_row = np.column_stack([_shuffled(count, step) for step in STEPS_IN_A_SQUARE])
    return (column_and_row + shift) / count


@lru_cache(maxsize=64)
def _shuffled(count: int, step: float) -> Ints:
    """The numbers below `count`, each about a share `step` of them on from the last, going round."""
    return np.argsort(np.argsort((step * np.arange(count)) % 1))
