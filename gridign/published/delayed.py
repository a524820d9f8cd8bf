"""The probability of delayed ignition, and ways of splitting or combining a total."""

from __future__ import annotations  # so that help() shows "ArrayLike", and not all that it stands for

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from gridign.base.arrays import Floats
from gridign.data import table
from gridign.errors import InputError
from gridign.published.factors import CONTROL, EXPLOSION, efficiency, rate_per_s
from gridign.published.method import Split, method
from gridign.published.values import ABSOLUTE_ZERO_C, Values, choice, fraction, number, probability


@method("delayed", "Purple Book (CPR 18E), second-hand")
def purple_book_source(
    time_s: ArrayLike, p_one_minute: ArrayLike | None = None, source: str | None = None, present: ArrayLike = 1
) -> Values:
    """One source in the cloud for a time: P = present (1 - exp(-omega t)) (the 2012 review, eq. 6).

    Parameters
    ----------
    time_s
        The time t for which the source is in the cloud, in s.
    p_one_minute
        The chance that it lights the cloud in one minute, from 0 to 1, which sets omega.
    source
        In place of `p_one_minute`, a type of source from the built-in library, such as "vehicle".
    present
        The chance that the source is there when the cloud passes, from 0 to 1. 1 by default.

    Returns
    -------
    float or array
        The probability of delayed ignition.
    """
    if (p_one_minute is None) == (source is None):
        raise InputError("give either p_one_minute or source")
    if source is not None:
        p_one_minute = choice("source", source, table("items")["item"])["p_one_minute"]
    omega_per_s = rate_per_s(fraction("p_one_minute", p_one_minute))
    time_s = number("time_s", time_s)

    # A certain source lights the cloud at once. It is kept out of the exponent, where infinity times zero would be NaN.
    is_certain = np.isinf(omega_per_s)
    finite_omega_per_s = np.where(is_certain, 0, omega_per_s)
    p_if_present = np.where(is_certain, 1, -np.expm1(-finite_omega_per_s * time_s))
    return probability(fraction("present", present) * p_if_present)  # eq. 6


_MOOSEMILLER_RATE_PER_S = 0.015


@method("delayed", "Moosemiller 2011, as given in the 2012 review in Procedia Engineering")
def moosemiller_duration(strength: ArrayLike, time_s: ArrayLike) -> Values:
    """One source in the cloud for a time: P = 1 - (1 - s^2) exp(-0.015 s t) (the 2012 review, eq. 7).

    Parameters
    ----------
    strength
        The source's strength s, which is its chance of lighting the cloud in one minute, from 0 to 1.
    time_s
        The time t for which it is in the cloud, in s.

    Returns
    -------
    float or array
        The probability of delayed ignition.
    """
    strength = fraction("strength", strength)
    time_s = number("time_s", time_s)
    p_unlit = (1 - strength**2) * np.exp(-_MOOSEMILLER_RATE_PER_S * strength * time_s)  # eq. 7
    return probability(1 - p_unlit)


class AramisZone(NamedTuple):
    """The chance that a zone lights a cloud that covers it."""

    day: float
    night: float
    protectable: bool = False
    """Whether explosion-proof equipment changes the figures, which are then those for protection in part."""


_ARAMIS = "ARAMIS D1C, appendix 12, 2004"
_ZONES = {
    "combustion-unit": AramisZone(day=1.0, night=1.0),
    "technical-premises": AramisZone(day=1.0, night=1.0),
    "unprotected-building": AramisZone(day=1.0, night=1.0),
    "housing": AramisZone(day=1.0, night=1.0),
    "construction-site": AramisZone(day=1.0, night=1.0),
    "main-road": AramisZone(day=1.0, night=1.0),
    "process": AramisZone(day=0.8, night=0.8, protectable=True),
    "storage": AramisZone(day=0.5, night=0.5, protectable=True),
    "utility": AramisZone(day=0.5, night=0.5, protectable=True),
    "lorry-loading": AramisZone(day=0.7, night=0.0, protectable=True),
    "wagon-loading": AramisZone(day=0.6, night=0.0, protectable=True),
    "ship-loading": AramisZone(day=0.6, night=0.0, protectable=True),
    "neighbouring-industry": AramisZone(day=0.9, night=0.9),
    "parking-1-shift": AramisZone(day=0.4, night=0.1),
    "parking-2-shifts": AramisZone(day=0.8, night=0.2),
    "parking-3-shifts": AramisZone(day=1.0, night=1.0),
    "minor-road": AramisZone(day=0.6, night=0.2),
    "railway": AramisZone(day=0.6, night=0.1),
    "open-land": AramisZone(day=0.0, night=0.0),
}
_P_BY_PROTECTION = {"full": 0.1, "partial": None, "none": 1.0}
"""None leaves the zone's own figure."""


@method("delayed", _ARAMIS)
def aramis_delayed(zone: str, period: str = "day", protection: str = "partial") -> float:
    """ARAMIS's figure for a zone that the cloud covers.

    Parameters
    ----------
    zone
        Such as "process", "storage", "lorry-loading", "housing", "minor-road" or "open-land".
    period
        "day", by default, or "night".
    protection
        How much of the zone's equipment is explosion-proof: "full", "partial" (the default) or "none". It applies only
        to process, storage, utility and loading zones.

    Returns
    -------
    float
        The probability of delayed ignition.
    """
    figures = choice("zone", zone, _ZONES)
    p_of_zone = choice("period", period, {"day": figures.day, "night": figures.night})
    p_by_protection = choice("protection", protection, _P_BY_PROTECTION)
    if p_by_protection is None:
        return p_of_zone
    if not figures.protectable:
        protectable = [name for name, other in _ZONES.items() if other.protectable]
        raise InputError(f"protection applies only to the zones {', '.join(protectable)}")
    if p_of_zone == 0:  # a loading bay that is idle at night stays idle
        return 0.0
    return p_by_protection


@method("explosion", _ARAMIS)
def aramis_explosion(obstruction: str) -> float:
    """ARAMIS's chance that a delayed ignition is an explosion, and not a flash fire.

    Parameters
    ----------
    obstruction
        Of the site where the cloud goes: "low" (0.1), "medium" (0.5) or "strong" (2/3).

    Returns
    -------
    float
        The probability of an explosion, given delayed ignition.
    """
    return choice("obstruction", obstruction, EXPLOSION)


# Pesce et al., Tables 2 and 3: the least share of the overall probability that is immediate. The rows are for a fluid
# well below, near to and well above its auto-ignition temperature; the columns for low, medium and high pressure.
_LEAST_IMMEDIATE_SHARE = {
    "IIA": [(0.05, 0.1, 0.2), (0.6, 0.7, 0.8), (1, 1, 1)],
    "IIB": [(0.1, 0.2, 0.3), (0.7, 0.8, 0.9), (1, 1, 1)],
    "IIC": [(0.2, 0.3, 0.4), (0.8, 0.9, 0.95), (1, 1, 1)],
}
_NEAR_AUTOIGNITION_K = 27
_LOW_PRESSURE_BARG = 2
_HIGH_PRESSURE_BARG = 50
_VACUUM_BARG = -1.01325


@method("total", "Pesce, Paci, Garrone, Pastorino & Fabiano 2012")
def pesce(
    overall: ArrayLike,
    group: str,
    temperature_c: ArrayLike,
    autoignition_c: ArrayLike,
    pressure_barg: ArrayLike,
    c_r: ArrayLike | None = None,
    strength: str | None = None,
    presence: ArrayLike = 1,
    direction: ArrayLike = 0.25,
) -> Split:
    """Pesce et al.'s split of a total: delayed = C_R (1 - f) overall, and the rest is immediate.

    f is the least share that is immediate, by gas group, temperature and pressure (their Tables 2 and 3).

    Parameters
    ----------
    overall
        The total probability of ignition, from 0 to 1, such as that from `ukooa`.
    group
        Of the gas: "IIA", "IIB" or "IIC".
    temperature_c
        The temperature of the fluid at release, in °C.
    autoignition_c
        Its auto-ignition temperature, in °C.
    pressure_barg
        Its pressure, in bar gauge.
    c_r
        C_R, from 0 to 1: the greatest efficiency x presence x direction of any source that the cloud reaches.
    strength
        In place of `c_r`, the strength of that source: "certain", "strong", "medium", "weak" or "negligible".
    presence
        With `strength`, the share of the year for which the source is there. 1 by default.
    direction
        With `strength`, the chance that the cloud goes its way. The default is their 0.25, for one quadrant.

    Returns
    -------
    Split
        `p`, which is `overall`, and its parts `p_immediate` and `p_delayed`.
    """
    if (c_r is None) == (strength is None):
        raise InputError("give either c_r or strength")
    if strength is not None:
        p_reached = fraction("presence", presence) * fraction("direction", direction)
        c_r = efficiency(strength, group) * p_reached  # eq. 1
    temperature_c = number("temperature_c", temperature_c, low=ABSOLUTE_ZERO_C)
    above_autoignition_k = temperature_c - number("autoignition_c", autoignition_c)
    pressure_barg = number("pressure_barg", pressure_barg, low=_VACUUM_BARG)
    least_immediate = _least_immediate_share(group, above_autoignition_k, pressure_barg)

    overall = fraction("overall", overall)
    p_delayed = fraction("c_r", c_r) * (1 - least_immediate) * overall
    return Split(
        p=probability(np.broadcast_to(overall, np.shape(p_delayed))),
        p_immediate=probability(overall - p_delayed),
        p_delayed=probability(p_delayed),
    )


def _least_immediate_share(group: str, above_autoignition_k: Floats, pressure_barg: Floats) -> Floats:
    """Pesce's f. A value on an edge belongs to the outer band."""
    is_cool = above_autoignition_k <= -_NEAR_AUTOIGNITION_K
    is_hot = above_autoignition_k >= _NEAR_AUTOIGNITION_K
    row = np.select([is_cool, is_hot], [0, 2], default=1)
    is_low_pressure = pressure_barg <= _LOW_PRESSURE_BARG
    is_high_pressure = pressure_barg >= _HIGH_PRESSURE_BARG
    column = np.select([is_low_pressure, is_high_pressure], [0, 2], default=1)
    shares = np.array(choice("group", group, _LEAST_IMMEDIATE_SHARE))
    return shares[row, column]


@method("total", "A review of ignition probability, Procedia Engineering 2012")
def combined(p_material: ArrayLike, p_rate: ArrayLike, p_source: ArrayLike, control: str) -> Values:
    """The 2012 review's own model: P = max(P_MP, P_Q, P_IS) K_IC.

    Parameters
    ----------
    p_material
        P_MP, an estimate from the material's properties, from 0 to 1, such as that from `purple_book`.
    p_rate
        P_Q, an estimate from the release rate, from 0 to 1, such as that from `cox`.
    p_source
        P_IS, an estimate from the sources of ignition, from 0 to 1.
    control
        How well ignition is controlled, which sets K_IC: "ideal" (0), "excellent" (0.4), "typical" (1), "poor" (2) or
        "none" (4).

    Returns
    -------
    float or array
        The total probability of ignition.
    """
    p_material = fraction("p_material", p_material)
    p_rate = fraction("p_rate", p_rate)
    p_source = fraction("p_source", p_source)
    greatest = np.maximum(np.maximum(p_material, p_rate), p_source)
    return probability(greatest * choice("control", control, CONTROL))
