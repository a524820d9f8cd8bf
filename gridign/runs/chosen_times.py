"""A run's curves at times that the user has chosen, so that several runs can be stacked."""

import numpy as np
from numpy.typing import ArrayLike

from gridign.base.arrays import Floats
from gridign.errors import InputError
from gridign.results.datasets import Entries

_MOST_TIMES = 1_000_000
_SO_FAR = ("cumulative_probability", "cumulative_central", "swept_so_far_m2")
"""Curves that stay at their last value once the cloud has gone. The others are then 0."""


def checked_times(times: ArrayLike | None) -> Floats | None:
    """The user's times in seconds, sorted and each once."""
    if times is None:
        return None
    complaint = InputError(f"times: should be a list of up to {_MOST_TIMES:,} numbers of seconds, none under 0")
    try:
        given = np.atleast_1d(np.asarray(times))
    except ValueError:  # lists of different lengths
        raise complaint from None
    if given.dtype.kind == "m":
        given = given / np.timedelta64(1, "s")
    if given.dtype.kind not in "iuf" or given.ndim != 1 or not 0 < given.size <= _MOST_TIMES:
        raise complaint
    if not (np.isfinite(given) & (given >= 0)).all():
        raise complaint
    return np.unique(given.astype(float))


def at_chosen_times(entries: Entries, times_s: Floats) -> Entries:
    """The entries of a run whose own times include all of `times_s` that are in the cloud's life."""
    _, own_s = entries["time_s"]
    chosen: Entries = {
        "time_s": ("time_s", times_s),
        "ignition_weight": ("time_s", _shared_between(times_s, own_s, entries["ignition_weight"][1])),
        "term": ("term", np.arange(len(entries["term_source"][1]), dtype=np.int32)),  # runs may meet different sources
    }
    for name, entry in entries.items():
        if name in chosen or not isinstance(entry, tuple) or entry[0] != "time_s":
            continue
        _, values = entry
        nothing = 0 * values[0]  # which is NaN for deaths that are unknown
        before = entries["p_immediate"] if name == "cumulative_probability" else nothing
        after = values[-1] if name in _SO_FAR else nothing
        chosen[name] = ("time_s", np.interp(times_s, own_s, values, left=before, right=after))
    return entries | chosen


def _shared_between(times_s: Floats, own_s: Floats, weights: Floats) -> Floats:
    """Each weight goes to the chosen times on either side of its own, so that the total and the mean time are kept."""
    place = np.interp(own_s, times_s, np.arange(len(times_s)))
    earlier = place.astype(int)
    later = np.minimum(earlier + 1, len(times_s) - 1)
    to_later = weights * (place - earlier)
    shared = np.zeros(len(times_s))
    np.add.at(shared, earlier, weights - to_later)
    np.add.at(shared, later, to_later)
    return shared
