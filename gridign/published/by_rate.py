"""Ignition probability from the release rate."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from gridign.data import table
from gridign.errors import look_up
from gridign.published.method import Values, flag, method, number, probability, warn_if


class Split(NamedTuple):
    p: Values
    p_immediate: Values
    p_delayed: Values


class WithExplosion(NamedTuple):
    p: Values
    p_explosion: Values
    """Given ignition."""


def _band(rate_kg_s: ArrayLike, edges: tuple[float, float], values: tuple[float, float, float]) -> Values:
    """A rate on an edge takes the higher band."""
    return probability(np.take(values, np.searchsorted(edges, number("rate_kg_s", rate_kg_s), side="right")))


@method("total", "Cox, Lees & Ang 1990, as given by Rew, Spencer & Franks, eq. 3")
def cox(rate_kg_s: ArrayLike) -> Values:
    """A power law through two points, at 0.5 and 50 kg/s."""
    rate = number("rate_kg_s", rate_kg_s)
    warn_if((rate < 0.5) | (rate > 50), "cox: extrapolated; the curve was set on 0.5 to 50 kg/s")
    return probability(0.017 * rate**0.74)


@method("total", "Cox, Lees & Ang 1990, as given by Pesce et al., Table 1")
def cox_table(rate_kg_s: ArrayLike, phase: str, adjusted: bool = False) -> WithExplosion:
    """Minor, major and massive leaks. `phase` is gas or liquid."""
    lit = look_up({"gas": (0.01, 0.07, 0.3), "liquid": (0.01, 0.03, 0.08)}, phase, "phase")
    explodes = (0.025, 0.12, 0.25) if flag("adjusted", adjusted) else (0.04, 0.12, 0.3)
    return WithExplosion(_band(rate_kg_s, (1, 50), lit), _band(rate_kg_s, (1, 50), explodes))


@method("delayed", "China Petrochemical Press 2007, as given in the 2012 review in Procedia Engineering")
def china_petrochemical(rate_kg_s: ArrayLike, phase: str) -> Values:
    """A product of two power laws. `phase` is gas or liquid."""
    rate = number("rate_kg_s", rate_kg_s)
    constant, power = look_up({"gas": (-4.16, 0.642), "liquid": (-4.333, 0.392)}, phase, "phase")
    first = np.exp(constant) * rate**power
    warn_if(first > 1, "china-petrochemical: extrapolated; at this rate its first factor is over 1")
    return probability(first * np.exp(-2.995) * rate**0.38)


@method("total", "Sandia HyRAM+ 6")
def hyram(rate_kg_s: ArrayLike, fuel: str) -> Split:
    """The default bands for hydrogen, methane or propane."""
    hydrogen = (0.125, 6.25), (0.008, 0.053, 0.23), (0.004, 0.027, 0.12)
    hydrocarbon = (1.0, 50.0), (0.007, 0.047, 0.2), (0.003, 0.023, 0.1)
    edges, early, late = look_up({"hydrogen": hydrogen, "methane": hydrocarbon, "propane": hydrocarbon}, fuel, "fuel")
    immediate, delayed = _band(rate_kg_s, edges, early), _band(rate_kg_s, edges, late)
    return Split(immediate + delayed, immediate, delayed)


@method("total", "Energy Institute 2006; IOGP 434-6 (from a public transcription)")
def ukooa(rate_kg_s: ArrayLike, curve: str | int) -> Values:
    """A look-up curve, by its number or name. The curves are defined as flat beyond their ends."""
    curves = table("ukooa")
    by_number = {str(entry["number"]): entry for entry in curves.values()}
    rates, chances = np.log(look_up(curves | by_number, str(curve), "curve")["points"]).T
    with np.errstate(divide="ignore"):
        return probability(np.exp(np.interp(np.log(number("rate_kg_s", rate_kg_s)), rates, chances)))
