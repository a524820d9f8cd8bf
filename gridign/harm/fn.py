"""The FN curve: the chance of a fire that kills N people or more.

People die whole. A fire with d expected deaths counts as the two nearest whole numbers, weighted to give d. So F is a
staircase, F(x) = F(ceil x), and its sum over every whole N from 1 up is the expected deaths.
"""

import math

import numpy as np

from gridign.base.arrays import Floats
from gridign.harm.flash_fire import Fires
from gridign.kernels.outcome import add_whole_people

DEATHS = 10 ** (np.arange(-10, 51) / 10)
"""Values of N for a logarithmic plot: ten to a decade, from 0.1 to 100,000."""
PEOPLE = ("all", "onsite", "offsite")
_MOST_DEATHS = 1_000_000
"""A fire that kills more is counted at this N."""


def no_fires() -> Floats:
    """The chance of exactly N deaths, as [PEOPLE, N], with no fire counted yet."""
    return np.zeros((len(PEOPLE), 2))


def with_fires(p_by_deaths: Floats, fires: Fires) -> Floats:
    """The same with some more fires counted: in place, unless it must grow to hold them."""
    harm = fires.harm
    by_people = (harm.deaths, harm.deaths_onsite, harm.deaths_offsite)
    p_by_deaths = _grown(p_by_deaths, math.ceil(min(by_people[0].max(), _MOST_DEATHS)) + 1)
    for deaths, row in zip(by_people, p_by_deaths, strict=True):
        add_whole_people(deaths, fires.probability, row)
    return p_by_deaths


def added(p_by_deaths: Floats, other: Floats) -> Floats:
    """In place, unless the first must grow to hold the second."""
    p_by_deaths = _grown(p_by_deaths, other.shape[1])
    p_by_deaths[:, : other.shape[1]] += other
    return p_by_deaths


def _grown(p_by_deaths: Floats, size: int) -> Floats:
    missing = size - p_by_deaths.shape[1]
    return np.pad(p_by_deaths, ((0, 0), (0, missing))) if missing > 0 else p_by_deaths


def fn_at_whole_numbers(p_by_deaths: Floats) -> Floats:
    """F as [PEOPLE, N - 1], for N from 1 to the greatest that can happen."""
    greatest = max(int(np.flatnonzero(p_by_deaths.any(axis=0)).max(initial=0)), 1)
    # Summed from the greatest N down, which keeps the digits of the tail.
    return p_by_deaths[:, greatest:0:-1].cumsum(axis=1)[:, ::-1]


def fn_at(deaths: Floats, at_whole_numbers: Floats) -> Floats:
    """F at any N over zero, as [PEOPLE, N]."""
    ending_in_zero = np.pad(at_whole_numbers, ((0, 0), (0, 1)))
    return ending_in_zero[:, np.minimum(np.ceil(deaths).astype(int), ending_in_zero.shape[1]) - 1]


def p_at_least(levels: Floats, values: Floats, probability: Floats) -> Floats:
    """For each rising level, the total probability of the values that are at or over it."""
    # A cloud that stands at its greatest size must not fall short of it by rounding.
    levels_reached = levels.searchsorted(values * (1 + 1e-9), "right")
    p_by_levels_reached = np.bincount(levels_reached, probability, len(levels) + 1)
    return p_by_levels_reached[:0:-1].cumsum()[::-1]
