"""Published tables that both the methods and the grid's sources use."""

import numpy as np
from numpy.typing import ArrayLike

from gridign.base.units import S_PER_MIN
from gridign.published.values import Values, choice, plain

EFFICIENCY = {
    "IIA": {"certain": 1.0, "strong": 0.6, "medium": 0.05, "weak": 0.01, "negligible": 0.0},
    "IIB": {"certain": 1.0, "strong": 0.75, "medium": 0.27, "weak": 0.025, "negligible": 0.0},
    "IIC": {"certain": 1.0, "strong": 0.9, "medium": 0.5, "weak": 0.04, "negligible": 0.0},
}
"""Of a sparking source, by gas group and strength (Pesce et al., Table 4)."""

CONTROL = {"ideal": 0.0, "excellent": 0.4, "typical": 1.0, "poor": 2.0, "none": 4.0}
"""By the control of ignition sources: the 0, 0.1, 0.25, 0.5 and 1 of the 2012 review's Table 6, relative to typical."""

EXPLOSION = {"low": 0.1, "medium": 0.5, "strong": 2 / 3}
"""The chance of an explosion given delayed ignition, by obstruction (ARAMIS D1C, appendix 12)."""

CANVEY = {"edge_edge": 0.7, "central": 0.2, "none": 0.1}
"""How a cloud that reaches a populated area unlit then ignites, as the Canvey Island report judged it."""

# Pesce et al., Table 5.
_CERTAIN_ABOVE_AUTOIGNITION_K = 105
_EFFICIENCY_NEAR_AUTOIGNITION = 0.5


def efficiency(strength: str, group: str) -> float:
    """The chance that an active source lights a gas (Pesce et al., Table 4).

    Parameters
    ----------
    strength
        Of the source: "certain", "strong", "medium", "weak" or "negligible".
    group
        Of the gas: "IIA", "IIB" or "IIC".

    Returns
    -------
    float
        The efficiency, from 0 to 1.
    """
    by_strength = choice("group", group, EFFICIENCY)
    return choice("strength", strength, by_strength)


def hot_surface(surface_c: ArrayLike, autoignition_c: ArrayLike) -> Values:
    """The chance that a hot surface lights a gas (Pesce et al., Table 5).

    Parameters
    ----------
    surface_c
        The temperature of the surface, in °C.
    autoignition_c
        The auto-ignition temperature of the gas, in °C.

    Returns
    -------
    float or array
        0 below the auto-ignition temperature, 0.5 up to 105 K above it, and 1 beyond that.
    """
    excess_k = np.subtract(surface_c, autoignition_c)
    too_cool = excess_k < 0
    near_autoignition = excess_k <= _CERTAIN_ABOVE_AUTOIGNITION_K
    return plain(np.select([too_cool, near_autoignition], [0.0, _EFFICIENCY_NEAR_AUTOIGNITION], default=1.0))


def rate_per_s(p_one_minute: ArrayLike) -> Values:
    """The Purple Book's ignition effectiveness omega, from p_one_minute = 1 - exp(-omega x 60 s).

    Parameters
    ----------
    p_one_minute
        The chance that a source lights a cloud that covers it for one minute, from 0 to 1.

    Returns
    -------
    float or array
        omega, per s. It is infinite for a chance of 1.
    """
    with np.errstate(divide="ignore"):
        hazard_in_one_minute = -np.log1p(np.negative(p_one_minute))
    return plain(hazard_in_one_minute / S_PER_MIN)
