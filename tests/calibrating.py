"""Runs whose probability of ignition has a closed form at any density, for the tests of calibration."""

import math
from functools import cache

import numpy as np
from helpers import ALWAYS, disc, even, run

import gridign as gi

FLAMES_PER_HA = 0.1
SPARKS_PER_HA_MIN = 0.01
YARD = even(
    gi.Scattered("flames", mu_per_ha=FLAMES_PER_HA, **ALWAYS),
    gi.Steady("sparks", rate_per_ha_per_min=SPARKS_PER_HA_MIN),
    cell_m=10,
)
SIZES = [(hectares, minutes) for hectares in (0.1, 1, 4) for minutes in (1, 10, 100)]


def disc_of(hectares, minutes=5):
    return disc(radius=100 * math.sqrt(hectares / math.pi), seconds=60 * minutes)


@cache
def on_yard(hectares, minutes=5, **keys):
    """A still disc on `YARD`. The keys are the release's."""
    return run(YARD, disc_of(hectares, minutes), steps=10, **keys)


def p_on_yard(hectares, minutes=5, flames=1, sparks=1, immediate=0):
    """Eq. 9 for that run, with a scale on each source."""
    hazard = hectares * (flames * FLAMES_PER_HA + sparks * SPARKS_PER_HA_MIN * minutes)
    return 1 - (1 - immediate) * np.exp(-hazard)
