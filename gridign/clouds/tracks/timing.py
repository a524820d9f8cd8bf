"""Times within a cloud's life: where its phases end, and what lies between two frames."""

from itertools import pairwise

import numpy as np

from gridign.base.arrays import Floats, Ints

_PHASES = 12


def phase_breaks(times_s: Floats, areas: Floats) -> Floats:
    """The frames at which to break a cloud's life into phases.

    Of a few frames, all. Of many: the first, the last, the largest, and the pairs at which equal shares of its whole
    change in area are reached, so that a short burst is not lost in a long tail.
    """
    if len(times_s) <= 2 * _PHASES:
        return times_s
    change_so_far = np.cumsum(np.abs(np.diff(areas)))
    changing = np.searchsorted(change_so_far, np.linspace(0, change_so_far[-1], _PHASES))
    return times_s[np.unique([0, *changing, *(changing + 1), np.argmax(areas), len(times_s) - 1])]


def subdivided(times_s: Floats, pieces: Ints | int) -> Floats:
    """Times with each gap cut into so many pieces: one number for all the gaps, or one for each."""
    counts = np.broadcast_to(pieces, len(times_s) - 1)
    gaps = [
        np.linspace(start_s, end_s, count, endpoint=False)
        for (start_s, end_s), count in zip(pairwise(times_s), counts, strict=True)
    ]
    return np.concatenate([*gaps, times_s[-1:]])


def gap_at(times_s: Floats, time_s: float) -> tuple[int, float]:
    """The index of the frame before a time, and the share of the way from it to the next."""
    before = int(np.searchsorted(times_s, time_s, side="right")) - 1
    before = min(max(before, 0), len(times_s) - 2)
    share = (time_s - times_s[before]) / (times_s[before + 1] - times_s[before])
    return before, float(share)


def closest_at_ends(count: int) -> Floats:
    """So many numbers from 0 to 1, spaced as a cosine is."""
    return (1 - np.cos(np.linspace(0, np.pi, count))) / 2
