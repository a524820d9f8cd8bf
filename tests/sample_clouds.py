"""Sites, fields and constants that the tests of the clouds share."""

import numpy as np
from helpers import ALWAYS, PUMP, WEST, even, field, surveyed

import gridign as gi
from gridign.clouds.conditions import Conditions
from gridign.physics.fuels import find_fuel

MOLES_M3 = 101_325 / (8.314462 * 288.15)
"""Of any ideal gas, in the default air."""
PROPANE_KG_MOL = 0.0440956
PROPANE_KG_M3 = MOLES_M3 * PROPANE_KG_MOL
PROPANE_G0 = 9.81 * (44.0956 / 28.96 - 1)
"""Its reduced gravity."""
PROPANE_LFL = 0.021

PUMPS = even(gi.Scattered("pumps", mu_per_ha=0.5, **PUMP))


def propane_in(weather=WEST, **keys):
    return Conditions(weather, find_fuel("propane"), **keys)


def flame_at(**place):
    """A site with one open flame, so that the mean time of ignition is when the cloud gets there."""
    return surveyed(gi.Surveyed("flame", **place, **ALWAYS))


def pump_at(**place):
    return surveyed(gi.Surveyed("pump", **place, **PUMP))


SLOPE = field(
    lambda t, x, y: np.maximum(PROPANE_LFL + 1e-4 * (t - x + y / 2), 0),
    t=[0, 30, 120],
    x=[0, 50, 100, 300],
    y=[-40, 0, 80],
)
"""The LFL is on the line x = t + y / 2."""
PROBE = flame_at(x=80, y=20)
PROBE_REACHED_S = 80 - 20 / 2
"""When the LFL of `SLOPE` reaches `PROBE`."""


def cone(t, x, y):
    """A concentration that is over the LFL within 50 m of a point that drifts at 5 m/s."""
    return np.maximum(PROPANE_LFL + 5e-4 * (50 - np.hypot(x - 5 * t, y)), 0)


CONE_AXES = {"x": np.arange(-70, 571, 2), "y": np.arange(-70, 71, 2)}
"""They hold the cone for 100 s."""


def headlines(result):
    return [float(result[name]) for name in ("p_delayed", "p_edge", "risk_m2", "mean_time_s", "swept_area_m2")]


def codes_of(track):
    return [caution.code for caution in track.cautions]
