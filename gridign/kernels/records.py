"""The named arrays that the hazard kernels share.

Step n is the time from times[n - 1], exclusive, to times[n]. Step 0 is empty.
"""

from typing import NamedTuple

from gridign.base.arrays import Floats, Ints

# The columns of an array of patches: trapezoids with level tops and bottoms, from 0 to 1 across their cell. A piece of
# line is one of no width, which runs from its "bottom" to its "top", and whose density is its whole amount.
BOTTOM, TOP, LEFT_BOTTOM, LEFT_TOP, RIGHT_BOTTOM, RIGHT_TOP, DENSITY = range(7)


class CellContents(NamedTuple):
    """What each sample point stands for: some of the grid's entries, each of one channel."""

    first_entry: Ints
    """For each point."""
    stop_entry: Ints
    """For each point, the entry past its last."""
    size_m2: Floats
    """For each point. Times an entry's amount, it is how much of the entry's channel the point has."""
    channel: Ints
    """For each entry."""
    amount: Floats
    """For each entry: how much of its channel there is in a square metre."""


class Visits(NamedTuple):
    """The cloud's visits to sample points, placed among the time steps. They are sorted by point, then by time."""

    point: Ints
    start_s: Floats
    end_s: Floats
    step_in: Ints
    """The step that holds `start_s`."""
    step_out: Ints
    """The step that holds `end_s`."""
    tau_in_s: Floats
    """The point's clock, tau, when the visit starts."""
