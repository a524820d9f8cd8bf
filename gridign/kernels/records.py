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


class Samples(NamedTuple):
    """Sample points on the plane, for many sweeps to share. A point is listed once for each channel that it holds."""

    x: Floats
    y: Floats
    channel: Ints
    amount: Floats
    """Of that channel."""
    area_m2: Floats
    """The ground that it stands for: none, if its channel is not an area."""
    cell: Ints
    """Of the map."""
    square: Ints
    """That it was placed in. The samples of one square lie together."""


class TabledVisits(NamedTuple):
    """One cloud's visits in a batch of sweeps, sorted by sweep, then by sample, then by time.

    A moment is given by its *mark*: n + f, where it is the fraction f of the way through step n. A visit that lasts
    to the end of the last step leaves at a mark that is the number of steps.
    """

    first: Ints
    """Each sweep's first visit, and then the number of visits."""
    sample: Ints
    enters: Floats
    leaves: Floats
