"""The greatest of a value near each of some scattered points."""

import math

import numpy as np

from gridign.base.arrays import Floats, Ints
from gridign.kernels.jit import kernel

_MOST_BINS_A_POINT = 4


def greatest_nearby(x: Floats, y: Floats, values: Floats, distance_m: float) -> Floats:
    """Over all the points within a distance, and some that are further. No value may be negative."""
    box_m2 = float(np.ptp(x) * np.ptp(y))
    bin_m = max(distance_m, math.sqrt(box_m2 / (_MOST_BINS_A_POINT * len(x))))
    # There is an empty bin on every side, so that each point has eight neighbours.
    column = ((x - x.min()) / bin_m).astype(np.int64) + 1
    row = ((y - y.min()) / bin_m).astype(np.int64) + 1
    greatest = np.zeros(len(x))
    _greatest_in_nine_bins(column, row, values, np.zeros((row.max() + 2, column.max() + 2)), greatest)
    return greatest


@kernel
def _greatest_in_nine_bins(column: Ints, row: Ints, values: Floats, by_bin: Floats, greatest: Floats) -> None:
    for point in range(len(values)):
        by_bin[row[point], column[point]] = max(by_bin[row[point], column[point]], values[point])
    for point in range(len(values)):
        for near_row in range(row[point] - 1, row[point] + 2):
            for near_column in range(column[point] - 1, column[point] + 2):
                greatest[point] = max(greatest[point], by_bin[near_row, near_column])
