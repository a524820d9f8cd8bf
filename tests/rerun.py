"""The plant and town at any densities, by a full run: what the sensitivity studies must give without one."""

import numpy as np
from helpers import PASSING, plant_and_town, run

HEADLINES = ("p_delayed", "risk_m2", "risk_offsite_m2", "fatalities")


def run_at(scales=(1, 1, 1)):
    """With factors on the densities of the plant, the houses and the fields."""
    return run(plant_and_town(scales), PASSING, immediate=0.1, immediate_harm_radius_m=90)


def headlines(result, suffix=""):
    return np.array([result[name + suffix].item() for name in HEADLINES])
