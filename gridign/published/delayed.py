"""The probability of delayed ignition, and ways of splitting or combining a total."""

import numpy as np
from numpy.typing import ArrayLike

from gridign.data import table
from gridign.errors import InputError, look_up
from gridign.published.by_rate import Split
from gridign.published.factors import CONTROL, EXPLOSION, efficiency, rate_per_s
from gridign.published.method import Values, method, number, probability

_ARAMIS = "ARAMIS D1C, appendix 12, 2004"
_PROTECTABLE = {
    "process": (0.8, 0.8),
    "storage": (0.5, 0.5),
    "utility": (0.5, 0.5),
    "lorry-loading": (0.7, 0.0),
    "wagon-loading": (0.6, 0.0),
    "ship-loading": (0.6, 0.0),
}
_CERTAIN = "combustion-unit", "technical-premises", "unprotected-building", "housing", "construction-site", "main-road"
_ZONES = {  # by day and by night
    **dict.fromkeys(_CERTAIN, (1.0, 1.0)),
    **_PROTECTABLE,
    "neighbouring-industry": (0.9, 0.9),
    "parking-1-shift": (0.4, 0.1),
    "parking-2-shifts": (0.8, 0.2),
    "parking-3-shifts": (1.0, 1.0),
    "minor-road": (0.6, 0.2),
    "railway": (0.6, 0.1),
    "open-land": (0.0, 0.0),
}
_LEAST_IMMEDIATE = {  # Pesce et al., Tables 2 and 3: a row for each temperature band, a column for each pressure band
    "IIA": [(0.05, 0.1, 0.2), (0.6, 0.7, 0.8), (1, 1, 1)],
    "IIB": [(0.1, 0.2, 0.3), (0.7, 0.8, 0.9), (1, 1, 1)],
    "IIC": [(0.2, 0.3, 0.4), (0.8, 0.9, 0.95), (1, 1, 1)],
}


@method("delayed", "Purple Book (CPR 18E), second-hand")
def purple_book_source(
    time_s: ArrayLike, p_one_minute: ArrayLike | None = None, source: str | None = None, present: ArrayLike = 1
) -> Values:
    """One source in the cloud for a time, given by its chance in one minute or by name."""
    if (p_one_minute is None) == (source is None):
        raise InputError("give either p_one_minute or source")
    if source is not None:
        p_one_minute = look_up(table("items")["item"], source, "source")["p_one_minute"]
    omega, time = rate_per_s(number("p_one_minute", p_one_minute, high=1)), number("time_s", time_s)
    lit = np.where(np.isinf(omega), 1, -np.expm1(-np.where(np.isinf(omega), 0, omega) * time))
    return probability(number("present", present, high=1) * lit)


@method("delayed", "Moosemiller 2011, as given in the 2012 review in Procedia Engineering")
def moosemiller_duration(strength: ArrayLike, time_s: ArrayLike) -> Values:
    """One source of a strength from 0 to 1, in the cloud for a time."""
    s = number("strength", strength, high=1)
    return probability(1 - (1 - s**2) * np.exp(-0.015 * s * number("time_s", time_s)))


@method("delayed", _ARAMIS)
def aramis_delayed(zone: str, period: str = "day", protection: str = "partial") -> float:
    """A zone that the cloud covers. `protection` (explosion-proof equipment) is full, partial or none."""
    p = look_up(_ZONES, zone, "zone")[look_up({"day": 0, "night": 1}, period, "period")]
    protected = look_up({"full": 0.1, "partial": None, "none": 1.0}, protection, "protection")
    if protected is None:
        return p
    if zone.strip().lower() not in _PROTECTABLE:
        raise InputError(f"protection applies only to the zones {', '.join(_PROTECTABLE)}")
    return protected if p else 0.0  # a loading bay that is idle at night stays idle


@method("explosion", _ARAMIS)
def aramis_explosion(obstruction: str) -> float:
    """Explosion given delayed ignition. `obstruction` is low, medium or strong."""
    return look_up(EXPLOSION, obstruction, "obstruction")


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
    """Split a total into immediate and delayed, by `c_r` or by the strongest source that the cloud reaches."""
    if (c_r is None) == (strength is None):
        raise InputError("give either c_r or strength")
    if strength is not None:
        there = number("presence", presence, high=1) * number("direction", direction, high=1)
        c_r = efficiency(strength, group) * there
    over = number("temperature_c", temperature_c, -273.15) - number("autoignition_c", autoignition_c)
    pressure = number("pressure_barg", pressure_barg, -1.01325)
    row, column = (over > -27).astype(int) + (over >= 27), (pressure > 2).astype(int) + (pressure >= 50)
    least = np.array(look_up(_LEAST_IMMEDIATE, group, "group"))[row, column]
    total = number("overall", overall, high=1)
    delayed = number("c_r", c_r, high=1) * (1 - least) * total
    return Split(probability(total + 0 * delayed), probability(total - delayed), probability(delayed))


@method("total", "A review of ignition probability, Procedia Engineering 2012")
def combined(p_material: ArrayLike, p_rate: ArrayLike, p_source: ArrayLike, control: str) -> Values:
    """The greatest of three estimates, times the factor for ignition control."""
    greatest = np.maximum(number("p_material", p_material, high=1), number("p_rate", p_rate, high=1))
    greatest = np.maximum(greatest, number("p_source", p_source, high=1))
    return probability(greatest * look_up(CONTROL, control, "control"))
