"""The named arrays that the hazard kernels share.

Step n is the time from times[n - 1], exclusive, to times[n]. Step 0 is empty.
"""

from typing import NamedTuple

from gridign.base.arrays import Floats, Ints


class CellContents(NamedTuple):
    """What lies under each sample point: the point's strip of the grid has entries, one for each channel in it."""

    strip: Ints
    """For each point."""
    first_entry: Ints
    """For each strip, and one past the last."""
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
