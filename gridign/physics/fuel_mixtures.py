"""A fuel that is a mixture of others, with its flammable limits by Le Chatelier's rule."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from gridign.base.arguments import checks_arguments
from gridign.base.checked import Fraction, build, unique
from gridign.data import table
from gridign.errors import InputError, located
from gridign.physics.fuels import Fuel, find_fuel, spelling_key

_ROUNDING = 0.011
"""How far from 1 the fractions of an analysis may add up to."""
_TROUTON = 10.6
"""Trouton's rule: a liquid's entropy of boiling is about 88 J/(mol K), which is this many times the gas constant."""


class _Part(NamedTuple):
    """One of the mixture's gases that burns."""

    fuel: Fuel
    fraction: float


@checks_arguments
def fuel_mixture(mole_fractions: Mapping[Any, float], name: str = "mixture") -> Fuel:
    """A fuel made of several gases, with its flammable limits by Le Chatelier's rule.

    Parameters
    ----------
    mole_fractions : dict
        The share of each gas, by its name or as a `Fuel`. They add up to 1. Nitrogen, carbon dioxide, water, argon and
        helium may be among them.
    name : str, default "mixture"
        Shown in results.

    Returns
    -------
    Fuel
        Its citation gives the composition. `dataclasses.replace` changes any of its properties.
    """
    return mixed(mole_fractions, name, known=None)


def mixed(mole_fractions: Mapping[Any, float], name: str, known: dict[str, Fuel] | None) -> Fuel:
    """The same, with the names of the gases found among the `known` fuels."""
    with located("mole_fractions"):
        parts, inert_g_mol = _split(mole_fractions, known)
        lfl = _le_chatelier(parts, "lfl")
        if lfl is None or lfl >= 1:
            raise InputError("the mixture holds too little fuel to burn in air")

    ufl = _le_chatelier(parts, "ufl")
    molar_masses = _of_each(parts, "molar_mass_g_mol")
    molar_mass_g_mol = None
    if molar_masses:
        molar_mass_g_mol = inert_g_mol + sum(part.fraction * part.fuel.need("molar_mass_g_mol") for part in parts)
    substances = set(_of_each(parts, "substance"))
    composition = ", ".join(f"{getattr(gas, 'name', gas)} {share:g}" for gas, share in mole_fractions.items())
    return Fuel(
        name=name,
        lfl=lfl,
        ufl=None if ufl is None else min(ufl, 1.0),
        molar_mass_g_mol=molar_mass_g_mol,
        boiling_point_k=_bubble_point_k(parts),
        # No rule mixes these three, so each is that of the part that is the most easily lit.
        group=max(_of_each(parts, "group"), default=None),
        autoignition_c=min(_of_each(parts, "autoignition_c"), default=None),
        mie_mj=min(_of_each(parts, "mie_mj"), default=None),
        substance=substances.pop() if len(substances) == 1 else None,
        standing="derived",
        citation=f"Le Chatelier's rule, for mole fractions of {composition}",
    )


def _split(mole_fractions: Mapping[Any, float], known: dict[str, Fuel] | None) -> tuple[list[_Part], float]:
    """The gases that burn, and what the others add to the molar mass."""
    total = sum(build(Fraction, share) for share in mole_fractions.values())
    if abs(total - 1) > _ROUNDING:
        raise InputError(f"should add up to 1, not {total:g}")
    parts = []
    inert_g_mol = 0.0
    for gas, share in mole_fractions.items():
        if not isinstance(gas, str | Fuel):
            raise InputError(f"each gas should be a name or a Fuel, not {gas!r:.80}")
        if isinstance(gas, str) and (molar_mass_g_mol := _inert_molar_mass_g_mol(gas)):
            inert_g_mol += share / total * molar_mass_g_mol
        elif share > 0:
            fuel = find_fuel(gas, known) if isinstance(gas, str) else gas
            fuel.need("lfl")
            parts.append(_Part(fuel, share / total))
    unique([part.fuel.name for part in parts], "of its gases")
    return parts, inert_g_mol


def _inert_molar_mass_g_mol(name: str) -> float | None:
    """None for any gas but an inert one."""
    for own_name, gas in table("fuels")["inert"].items():
        if spelling_key(name) in (spelling_key(own_name), spelling_key(gas["formula"])):
            return float(gas["molar_mass_g_mol"])
    return None


def _of_each(parts: list[_Part], key: str) -> list[Any]:
    """A property of every part; or of none, if any lacks it."""
    values = [getattr(part.fuel, key) for part in parts]
    return [] if None in values else values


def _le_chatelier(parts: list[_Part], limit: str) -> float | None:
    """1 / L = the sum of y_i / L_i. An inert gas adds no term, and so only dilutes the rest."""
    if not _of_each(parts, limit):
        return None
    return float(1 / sum(part.fraction / part.fuel.need(limit) for part in parts))


def _bubble_point_k(parts: list[_Part]) -> float | None:
    """Where a liquid of the parts that burn starts to boil: the sum of x_i p_i(T) is one atmosphere (Raoult's law).

    By Trouton's rule, p_i is exp(10.6 (1 - Tb_i / T)) atmospheres.
    """
    from scipy.optimize import brentq

    boiling_k = _of_each(parts, "boiling_point_k")
    if not boiling_k:
        return None
    burning_share = sum(part.fraction for part in parts)

    def over_one_atmosphere(temperature_k: float) -> float:
        pressures_atm = [math.exp(_TROUTON * (1 - own_k / temperature_k)) for own_k in boiling_k]
        return sum(part.fraction * own for part, own in zip(parts, pressures_atm, strict=True)) / burning_share - 1

    return float(brentq(over_one_atmosphere, 0.99 * min(boiling_k), 1.01 * max(boiling_k)))
