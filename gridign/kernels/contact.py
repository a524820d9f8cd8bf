"""First contacts: the sum over cells of eq. 9 for the a p of eq. 4, and its way back to the map."""

import numpy as np

from gridign.base.arrays import Floats, Ints
from gridign.kernels.jit import kernel
from gridign.kernels.records import CellContents, Visits

# Indices are made unsigned, which spares Numba its test for negative ones.


@kernel
def add_touched(visits: Visits, contents: CellContents, touched: Floats) -> None:
    """Add to touched[channel, step] the amount that the cloud touches for the first time in that step."""
    first_entry, stop_entry, size_m2, channel, amount = contents
    points, step_in = visits.point, visits.step_in
    previous_point = -1
    for i in range(len(points)):
        if points[i] == previous_point:
            continue
        previous_point = points[i]
        point = np.uint64(points[i])
        for entry in range(np.uint64(first_entry[point]), np.uint64(stop_entry[point])):
            touched[np.uint64(channel[entry]), step_in[i]] += size_m2[point] * amount[entry]


@kernel
def area_touched(points: Ints, area_m2: Floats) -> float:
    """The ground that the points of some visits stand for. A point that has several visits counts once."""
    total_m2 = 0.0
    previous_point = -1
    for i in range(len(points)):
        if points[i] != previous_point:
            total_m2 += area_m2[np.uint64(points[i])]
        previous_point = points[i]
    return total_m2


@kernel
def map_touched(visits: Visits, contents: CellContents, value: Floats, cell: Ints, by_cell: Floats) -> None:
    """The adjoint of `add_touched`: add to by_cell[cell[point]] its amounts times value[channel, step]."""
    first_entry, stop_entry, size_m2, channel, amount = contents
    points, step_in = visits.point, visits.step_in
    previous_point = -1
    for i in range(len(points)):
        if points[i] == previous_point:
            continue
        previous_point = points[i]
        point = np.uint64(points[i])
        for entry in range(np.uint64(first_entry[point]), np.uint64(stop_entry[point])):
            by_cell[np.uint64(cell[point])] += (
                size_m2[point] * amount[entry] * value[np.uint64(channel[entry]), step_in[i]]
            )


@kernel
def find_first_touch(points: Ints, start_s: Floats, contents: CellContents, first_s: Floats) -> None:
    """Lower first_s[channel] to the earliest start of a visit to a point that holds any of the channel."""
    first_entry, stop_entry, _, channels, _ = contents
    for i in range(len(points)):
        point = np.uint64(points[i])
        for entry in range(np.uint64(first_entry[point]), np.uint64(stop_entry[point])):
            channel = np.uint64(channels[entry])
            first_s[channel] = min(first_s[channel], start_s[i])
