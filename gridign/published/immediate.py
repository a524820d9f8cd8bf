"""The probability of immediate ignition."""

from __future__ import annotations  # so that help() shows "ArrayLike", and not all that it stands for

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from gridign.base.arrays import Floats
from gridign.errors import Caution, InputError, warn
from gridign.published.method import method
from gridign.published.values import ABSOLUTE_ZERO_C, Values, choice, flag, number, probability


class BySize(NamedTuple):
    """A probability for each of the Purple Book's three sizes of release."""

    small: float
    medium: float
    large: float

    @classmethod
    def always(cls, p: float) -> BySize:
        return cls(p, p, p)


class ByDuration(NamedTuple):
    """A transport unit's probability, for each way in which it can lose its load."""

    continuous: float
    instantaneous: float


# The 2012 review, Tables 1 and 3. The categories are BEVI's, for liquids by their flash point.
_BY_SUBSTANCE = {
    "gas-low": BySize(0.02, 0.04, 0.09),
    "gas-reactive": BySize(0.2, 0.5, 0.7),
    "category-1": BySize.always(0.065),
    "category-2": BySize.always(0.01),
    "category-3": BySize.always(0.0),
    "category-4": BySize.always(0.0),
}
_MEDIUM_RATE_KG_S = (10, 100)
_MEDIUM_MASS_KG = (1_000, 10_000)
# As given by ARAMIS D1C, appendix 12.
_BY_TRANSPORT_UNIT = {
    "stationary": None,
    "road-tanker": ByDuration(continuous=0.1, instantaneous=0.4),
    "tank-wagon": ByDuration(continuous=0.1, instantaneous=0.8),
}


@method("immediate", "Purple Book (CPR 18E); also BEVI, and ARAMIS for gas")
def purple_book(
    substance: str,
    rate_kg_s: ArrayLike | None = None,
    mass_kg: ArrayLike | None = None,
    unit: str = "stationary",
    hot_cause: bool = False,
) -> Values:
    """The Purple Book's table of direct ignition, by substance and size of release.

    Parameters
    ----------
    substance
        "gas-low" or "gas-reactive", by a gas's reactivity; or "category-1" to "category-4", by a liquid's flash point.
    rate_kg_s
        The rate of a continuous release, in kg/s. The middle band is 10 to 100 kg/s, both included.
    mass_kg
        The mass of an instantaneous release, in kg, in place of `rate_kg_s`. The middle band is 1,000 to 10,000 kg.
    unit
        "stationary", by default; or "road-tanker" or "tank-wagon", whose figures ignore the substance and the size.
    hot_cause
        Whether the cause of the release, such as hot work, is sure to light it. False by default.

    Returns
    -------
    float or array
        The probability of immediate ignition.
    """
    if (rate_kg_s is None) == (mass_kg is None):
        raise InputError("give either rate_kg_s or mass_kg")
    is_instantaneous = mass_kg is not None
    if is_instantaneous:
        size = number("mass_kg", mass_kg)
        medium_from, medium_to = _MEDIUM_MASS_KG
    else:
        size = number("rate_kg_s", rate_kg_s)
        medium_from, medium_to = _MEDIUM_RATE_KG_S

    p = choice("substance", substance, _BY_SUBSTANCE)
    transport = choice("unit", unit, _BY_TRANSPORT_UNIT)
    if transport is not None:
        p = BySize.always(transport.instantaneous if is_instantaneous else transport.continuous)
        is_liquid = "category" in substance.lower()
        if is_liquid:
            text = "purple-book: the figure for a transport unit ignores the substance"
            warn(Caution("transport-ignores-substance", text))
    if flag("hot_cause", hot_cause):
        p = BySize.always(1.0)
    return probability(np.select([size < medium_from, size <= medium_to], [p.small, p.medium], default=p.large))


# The 2012 review, eq. 1. The ratio is of the release's temperature to that of auto-ignition, both in Fahrenheit.
_AUTOIGNITION_COEFFICIENT = 5000
_AUTOIGNITION_DECAY = 9.5
_RATIO_OF_NO_AUTOIGNITION = 0.9
_RATIO_OF_SURE_AUTOIGNITION = 1.2
_STATIC_COEFFICIENT = 0.0024
_PSI_PER_BAR = 14.503774
_LEAST_MIE_MJ = 1e-6  # far below any fuel's, and safe to divide by


@method("immediate", "Moosemiller 2011, as given in the 2012 review in Procedia Engineering")
def moosemiller(
    temperature_c: ArrayLike, autoignition_c: ArrayLike, pressure_barg: ArrayLike, mie_mj: ArrayLike
) -> Values:
    """Moosemiller's sum of auto-ignition and static discharge (the 2012 review, eq. 1).

    P = (1 - 5000 exp(-9.5 T / AIT)) + 0.0024 pressure^(1/3) / MIE^(2/3). The first term is 0 where T / AIT is under
    0.9, and 1 where it is over 1.2. The correlation is in °F and psig, to which the arguments are converted.

    Parameters
    ----------
    temperature_c
        The temperature T of the release, in °C.
    autoignition_c
        The fuel's auto-ignition temperature AIT, in °C.
    pressure_barg
        The pressure behind the release, in bar gauge.
    mie_mj
        The fuel's minimum ignition energy MIE, in mJ.

    Returns
    -------
    float or array
        The probability of immediate ignition.
    """
    temperature_f = _fahrenheit(number("temperature_c", temperature_c, low=ABSOLUTE_ZERO_C))
    autoignition_f = _fahrenheit(number("autoignition_c", autoignition_c))
    pressure_psig = number("pressure_barg", pressure_barg) * _PSI_PER_BAR
    mie_mj = number("mie_mj", mie_mj, low=_LEAST_MIE_MJ)

    p_autoignition = _p_autoignition(temperature_f / autoignition_f)
    p_static = _STATIC_COEFFICIENT * np.cbrt(pressure_psig) / mie_mj ** (2 / 3)
    return probability(p_autoignition + p_static)  # eq. 1


def _fahrenheit(celsius: Floats) -> Floats:
    return 1.8 * celsius + 32


def _p_autoignition(ratio: Floats) -> Floats:
    """The first term of Moosemiller's equation, from T / AIT. A temperature below 0 °F counts as 0 °F."""
    p_between = 1 - _AUTOIGNITION_COEFFICIENT * np.exp(-_AUTOIGNITION_DECAY * np.maximum(ratio, 0))
    never = ratio < _RATIO_OF_NO_AUTOIGNITION
    always = ratio > _RATIO_OF_SURE_AUTOIGNITION
    return np.select([never, always], [0.0, 1.0], default=p_between)


# ARAMIS D1C, appendix 12: case 1, case 2 (Table 1) and case 3 (Table 2).
_ALL_BARRIERS = 3
_P_NO_BARRIER = 0.9
_P_SOME_BARRIERS = {"process": 0.9, "storage": 0.7, "loading": 0.7}
_P_ALL_BARRIERS_HIGHLY_FLAMMABLE = 0.1
_P_ALL_BARRIERS_FLAMMABLE = 0.01
_HIGHLY_FLAMMABLE_BELOW_C = 21


@method("immediate", "ARAMIS D1C, appendix 12, 2004")
def aramis_pool(
    barriers: ArrayLike, unit: str, flash_point_c: ArrayLike | None = None, hot_cause: bool = False
) -> Values:
    """ARAMIS's figures for a pool, by the barriers against its ignition.

    Parameters
    ----------
    barriers
        How many of these there are, 0 to 3: earthed, explosion-proof equipment; a retention pool; and measures such as
        foam or a ban on smoking. ARAMIS has no case for two, which are treated as one.
    unit
        "process", "storage" or "loading".
    flash_point_c
        The liquid's flash point, in °C. It is needed only behind three barriers.
    hot_cause
        Whether the cause of the release, such as hot work, is sure to light it. False by default.

    Returns
    -------
    float or array
        The probability of immediate ignition.
    """
    barriers = number("barriers", barriers, high=_ALL_BARRIERS)
    if np.any(barriers % 1):
        raise InputError("barriers should be 0, 1, 2 or 3")
    p = np.where(barriers == 0, _P_NO_BARRIER, choice("unit", unit, _P_SOME_BARRIERS))

    has_all_barriers = barriers == _ALL_BARRIERS
    if flash_point_c is not None or np.any(has_all_barriers):
        is_highly_flammable = number("flash_point_c", flash_point_c, low=ABSOLUTE_ZERO_C) < _HIGHLY_FLAMMABLE_BELOW_C
        p_behind_all = np.where(is_highly_flammable, _P_ALL_BARRIERS_HIGHLY_FLAMMABLE, _P_ALL_BARRIERS_FLAMMABLE)
        p = np.where(has_all_barriers, p_behind_all, p)
    if flag("hot_cause", hot_cause):
        p = np.ones_like(p)
    return probability(p)
