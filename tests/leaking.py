"""Releases with a leak, and what they become."""

from helpers import WEST

import gridign as gi
from gridign.results.leak_records import leak_conditions

METHANE = {"fuel": "methane", "temperature_c": 15, "pressure_barg": 68.98675}
"""At 70 bar."""
METHANE_KG_S = 6.4715
"""From a hole of 25 mm with a coefficient of 1, by HyRAM+ 6.1."""
PROPANE = {"fuel": "propane", "phase": "liquid", "temperature_c": 15}
PROPANE_KG_S = 7.697
"""From a hole of 25 mm, by Bernoulli with the properties in Perry's handbook."""
PETROL = {"fuel": "petrol", "phase": "liquid", "temperature_c": 14}
BUNCEFIELD = {"type": "overfill", "rate_kg_s": 115, "tank_diameter_m": 25, "tank_height_m": 15, "duration_s": 1500}


def leaking(store, **keys):
    """A release at the origin. `store` has keys of the release, and the rest are the leak's."""
    return gi.Release(**{"name": "leak", "x": 0, "y": 0} | store, leak=gi.Leak(**keys))


def became(release, weather=WEST):
    """Its figures, with the codes of its warnings."""
    summary = gi.summary(gi.leaks([release], weather))
    return summary["releases"][release.name] | {"codes": summary["warning_codes"]}


def model_of(release, weather=WEST):
    """The built-in cloud that it is given to."""
    return release.cloud.chosen(leak_conditions(release, weather)).cloud


def track_of(release, weather=WEST):
    return release.cloud.track(leak_conditions(release, weather))
