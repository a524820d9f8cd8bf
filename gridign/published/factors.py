"""Published tables that both the methods and the grid's sources use."""

import numpy as np
from numpy.typing import ArrayLike

from gridign.errors import look_up
from gridign.published.method import Values, plain

STRENGTHS = ("certain", "strong", "medium", "weak", "negligible")
EFFICIENCY = {  # Pesce et al., Table 4
    "IIA": dict(zip(STRENGTHS, (1.0, 0.6, 0.05, 0.01, 0.0), strict=True)),
    "IIB": dict(zip(STRENGTHS, (1.0, 0.75, 0.27, 0.025, 0.0), strict=True)),
    "IIC": dict(zip(STRENGTHS, (1.0, 0.9, 0.5, 0.04, 0.0), strict=True)),
}
CONTROL = {"ideal": 0.0, "excellent": 0.4, "typical": 1.0, "poor": 2.0, "none": 4.0}
"""The published 0, 0.1, 0.25, 0.5 and 1, relative to typical."""
EXPLOSION = {"low": 0.1, "medium": 0.5, "strong": 2 / 3}
CANVEY = {"edge_edge": 0.7, "central": 0.2, "none": 0.1}


def efficiency(strength: str, group: str) -> float:
    """The chance that an active source of this strength lights a gas of this group."""
    return look_up(look_up(EFFICIENCY, group, "group"), strength, "strength")


def hot_surface(surface_c: ArrayLike, autoignition_c: ArrayLike) -> Values:
    """The efficiency of a hot surface (Pesce et al., Table 5)."""
    over = np.subtract(surface_c, autoignition_c)
    return plain(np.select([over < 0, over <= 105], [0.0, 0.5], 1.0))


def rate_per_s(p_one_minute: ArrayLike) -> Values:
    """The Purple Book's omega for a chance of ignition in one minute; infinite for a chance of 1."""
    with np.errstate(divide="ignore"):
        return plain(-np.log1p(np.negative(p_one_minute)) / 60)
