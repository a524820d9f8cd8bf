"""The FN curve: the chance of a fire that kills N people or more."""

import numpy as np

from gridign.base.arrays import Floats
from gridign.harm.flash_fire import Fires

DEATHS = 10 ** (np.arange(-10, 51) / 10)
"""The values of N at which the curve is given: ten to a decade, from 0.1 to 100,000."""
PEOPLE = ("all", "onsite", "offsite")


def fn_curves(fires: Fires) -> Floats:
    """As [PEOPLE, DEATHS]."""
    harm = fires.harm
    by_people = (harm.deaths, harm.deaths_onsite, harm.deaths_offsite)
    return np.array([p_at_least(DEATHS, deaths, fires.probability) for deaths in by_people])


def p_at_least(levels: Floats, values: Floats, probability: Floats) -> Floats:
    """For each rising level, the total probability of the values that are at or over it."""
    levels_reached = levels.searchsorted(values, "right")
    p_by_levels_reached = np.bincount(levels_reached, probability, len(levels) + 1)
    return p_by_levels_reached[:0:-1].cumsum()[::-1]
