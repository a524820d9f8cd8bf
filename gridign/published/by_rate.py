"""Ignition probability from the release rate."""

from __future__ import annotations  # so that help() shows "ArrayLike", and not all that it stands for

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from gridign.base.arrays import Floats
from gridign.data import table
from gridign.errors import Caution, look_up, warn
from gridign.published.method import Split, method
from gridign.published.values import Values, choice, flag, number, probability


class Bands(NamedTuple):
    """A probability for each of three sizes of leak."""

    minor: float
    major: float
    massive: float

    def at(self, rate_kg_s: Floats, edges_kg_s: tuple[float, float]) -> Values:
        """The probability at a rate. A rate on an edge takes the higher band."""
        band = np.searchsorted(edges_kg_s, rate_kg_s, side="right")
        return probability(np.take(self, band))


_COX_P_AT_1_KG_S = 0.017
_COX_EXPONENT = 0.74
COX_RANGE_KG_S = (0.5, 50)
"""The minor and the massive leak through which the curve was drawn."""


@method("total", "Cox, Lees & Ang 1990, as given by Rew, Spencer & Franks, eq. 3")
def cox(rate_kg_s: ArrayLike) -> Values:
    """Cox, Lees & Ang's power law: P = 0.017 m^0.74 (Rew, Spencer & Franks, eq. 3).

    Parameters
    ----------
    rate_kg_s
        The release rate m, in kg/s. The curve was set on 0.5 and 50 kg/s, and warns outside them.

    Returns
    -------
    float or array
        The total probability of ignition.
    """
    rate_kg_s = number("rate_kg_s", rate_kg_s)
    minor_kg_s, massive_kg_s = COX_RANGE_KG_S
    if np.any((rate_kg_s < minor_kg_s) | (rate_kg_s > massive_kg_s)):
        warn(Caution("method-extrapolated", "cox: extrapolated; the curve was set on 0.5 to 50 kg/s"))
    return probability(_COX_P_AT_1_KG_S * rate_kg_s**_COX_EXPONENT)  # eq. 3


class WithExplosion(NamedTuple):
    """A total probability of ignition, and that of an explosion given ignition."""

    p: Values
    p_explosion: Values


_COX_EDGES_KG_S = (1.0, 50.0)
_COX_IGNITION = {"gas": Bands(0.01, 0.07, 0.3), "liquid": Bands(0.01, 0.03, 0.08)}
_COX_EXPLOSION = Bands(0.04, 0.12, 0.3)
_COX_ADJUSTED_EXPLOSION = Bands(0.025, 0.12, 0.25)


@method("total", "Cox, Lees & Ang 1990, as given by Pesce et al., Table 1")
def cox_table(rate_kg_s: ArrayLike, phase: str, adjusted: bool = False) -> WithExplosion:
    """Cox, Lees & Ang's table of minor, major and massive leaks (Pesce et al., Table 1).

    Parameters
    ----------
    rate_kg_s
        The release rate, in kg/s. A leak is major from 1 kg/s, and massive from 50 kg/s.
    phase
        "gas" or "liquid".
    adjusted
        Whether to take the adjusted chances of explosion, 0.025, 0.12 and 0.25, in place of 0.04, 0.12 and 0.3.
        False by default.

    Returns
    -------
    WithExplosion
        `p`, the total probability of ignition, and `p_explosion`, that of an explosion given ignition.
    """
    ignition = choice("phase", phase, _COX_IGNITION)
    explosion = _COX_ADJUSTED_EXPLOSION if flag("adjusted", adjusted) else _COX_EXPLOSION
    rate_kg_s = number("rate_kg_s", rate_kg_s)
    return WithExplosion(
        p=ignition.at(rate_kg_s, _COX_EDGES_KG_S),
        p_explosion=explosion.at(rate_kg_s, _COX_EDGES_KG_S),
    )


class PowerLaw(NamedTuple):
    """exp(log_coefficient) m^exponent, for a release rate m in kg/s."""

    log_coefficient: float
    exponent: float

    def at(self, rate_kg_s: Floats) -> Floats:
        return np.exp(self.log_coefficient) * rate_kg_s**self.exponent


_CHINA_FIRST_FACTOR = {"gas": PowerLaw(-4.16, 0.642), "liquid": PowerLaw(-4.333, 0.392)}
_CHINA_SECOND_FACTOR = PowerLaw(-2.995, 0.38)


@method("delayed", "China Petrochemical Press 2007, as given in the 2012 review in Procedia Engineering")
def china_petrochemical(rate_kg_s: ArrayLike, phase: str) -> Values:
    """A product of two power laws (the 2012 review, eqs. 3 and 4).

    For a gas, P = (e^-4.16 m^0.642) (e^-2.995 m^0.38). For a liquid, the first factor is e^-4.333 m^0.392.

    Parameters
    ----------
    rate_kg_s
        The release rate m, in kg/s. There is a warning where it takes the first factor over 1.
    phase
        "gas" or "liquid".

    Returns
    -------
    float or array
        The probability of delayed ignition.
    """
    rate_kg_s = number("rate_kg_s", rate_kg_s)
    first_factor = choice("phase", phase, _CHINA_FIRST_FACTOR).at(rate_kg_s)
    if np.any(first_factor > 1):
        text = "china-petrochemical: extrapolated; at this rate its first factor is over 1"
        warn(Caution("method-extrapolated", text))
    return probability(first_factor * _CHINA_SECOND_FACTOR.at(rate_kg_s))  # eqs. 3 and 4


class HyramTable(NamedTuple):
    """HyRAM's default probabilities of ignition for one fuel."""

    edges_kg_s: tuple[float, float]
    immediate: Bands
    delayed: Bands


_HYRAM_HYDROGEN = HyramTable((0.125, 6.25), immediate=Bands(0.008, 0.053, 0.23), delayed=Bands(0.004, 0.027, 0.12))
_HYRAM_HYDROCARBON = HyramTable((1.0, 50.0), immediate=Bands(0.007, 0.047, 0.2), delayed=Bands(0.003, 0.023, 0.1))
_HYRAM = {"hydrogen": _HYRAM_HYDROGEN, "methane": _HYRAM_HYDROCARBON, "propane": _HYRAM_HYDROCARBON}


@method("total", "Sandia HyRAM+ 6")
def hyram(rate_kg_s: ArrayLike, fuel: str) -> Split:
    """The default bands of Sandia's HyRAM+.

    Parameters
    ----------
    rate_kg_s
        The release rate, in kg/s. The bands change at 0.125 and 6.25 kg/s for hydrogen, and at 1 and 50 kg/s for the
        others. A rate on an edge takes the higher band.
    fuel
        "hydrogen", "methane" or "propane".

    Returns
    -------
    Split
        `p`, the total probability of ignition, and its parts `p_immediate` and `p_delayed`.
    """
    bands = choice("fuel", fuel, _HYRAM)
    rate_kg_s = number("rate_kg_s", rate_kg_s)
    p_immediate = bands.immediate.at(rate_kg_s, bands.edges_kg_s)
    p_delayed = bands.delayed.at(rate_kg_s, bands.edges_kg_s)
    return Split(p=p_immediate + p_delayed, p_immediate=p_immediate, p_delayed=p_delayed)


@method("total", "Energy Institute 2006; IOGP 434-6 (from a public transcription)")
def ukooa(rate_kg_s: ArrayLike, curve: str | int) -> Values:
    """One of the Energy Institute's look-up curves, which are straight between their points on log-log axes.

    Parameters
    ----------
    rate_kg_s
        The release rate, in kg/s. The curves are defined as flat beyond their ends, so no rate is out of range.
    curve
        Its number, 1 to 27 or 30, or its name, such as "small-plant-gas".

    Returns
    -------
    float or array
        The total probability of ignition.
    """
    by_name = table("ukooa")
    by_number = {str(entry["number"]): entry for entry in by_name.values()}
    points = look_up(by_name | by_number, str(curve), "curve")["points"]
    log_rates, log_probabilities = np.log(points).T
    with np.errstate(divide="ignore"):  # a rate of 0 lies on the flat start
        log_rate = np.log(number("rate_kg_s", rate_kg_s))
    log_p = np.interp(log_rate, log_rates, log_probabilities)  # the 2012 review, eq. 5
    return probability(np.exp(log_p))
