"""The equations of Rew, Spencer & Franks, *A framework for ignition probability of flammable gas clouds*.

The paper multiplies chances that the cloud has not lit. The code adds their logarithms, as the hazard H = -ln Q, so
that a tiny probability keeps its digits:

    eq. 4   q = (1 - a p) exp(-lambda p tau)      one source                   log_survival
    eq. 5   a and lambda from a duty cycle                                     duty_cycle
    eq. 7   -ln Q_ji = mu_j A_i (1 - q)           one type j in one cell i     cell_hazard, and split_eq_4
    eq. 8   Q_i = the product over j of Q_ji      every type                   all_types_hazard
    eq. 9   Q = the product over i of Q_i         every cell, summed already   ignition_probability

A run calls `cell_hazard` only for the jump on first contact, at tau = 0. The rest of eq. 7 goes through `split_eq_4`,
`accumulate.add_after_contact` and `kernels.recurrence`. The code sums over the cells first, and over the types second,
so `ignition_probability` has no sum over cells.

Eq. 6, the Poisson law for the number of sources, is already summed in eq. 7.
"""

import math
from typing import NamedTuple, TypeVar

import numpy as np

from gridign.base.arrays import Bools, Floats

Chance = TypeVar("Chance", float, Floats)


def log_survival(p: Floats, a: Floats | float, lambda_per_s: Floats, tau_s: Floats | float) -> Floats:
    """Eq. 4, as ln q: q is the chance that one source has not lit the cloud after tau_s in flammable gas.

    p is the chance that the source lights the gas when it is active, a the share of the time that it is active,
    and lambda how often it becomes active. Lambda must be finite: see `as_one_chance`.
    """
    with np.errstate(divide="ignore"):  # a p = 1 is a certain ignition, and ln q is then -inf
        return np.log1p(-a * p) - lambda_per_s * p * tau_s


class Behaviour(NamedTuple):
    """The three numbers of eq. 4."""

    p: float
    a: float
    lambda_per_s: float

    @property
    def is_continuous(self) -> bool:
        return math.isinf(self.lambda_per_s)


def duty_cycle(p: float, on_s: float, off_s: float) -> Behaviour:
    """Eq. 5: a source that is active for on_s and then idle for off_s. One that is never idle is continuous."""
    if off_s == 0:
        return Behaviour(p, a=1.0, lambda_per_s=math.inf)
    cycle_s = on_s + off_s
    return Behaviour(p, a=on_s / cycle_s, lambda_per_s=1 / cycle_s)


def as_one_chance(continuous: Behaviour) -> Behaviour:
    """Eq. 4 at lambda = inf, without the infinity: with any p at all, the source is certain to light on contact."""
    return Behaviour(p=1.0 if continuous.p > 0 else 0.0, a=1.0, lambda_per_s=0.0)


def each_as_one_chance(
    p: Floats, a: Floats, lambda_per_s: Floats, is_continuous: Bools
) -> tuple[Floats, Floats, Floats]:
    """p, a and lambda_per_s of many sources, with `as_one_chance` for those that are continuous."""
    if not is_continuous.any():
        return p, a, lambda_per_s
    return (
        np.where(is_continuous, p > 0, p),
        np.where(is_continuous, 1.0, a),
        np.where(is_continuous, 0.0, lambda_per_s),
    )


def cell_hazard(expected_sources: Floats, log_q: Floats) -> Floats:
    """Eq. 7: -ln Q_ji = mu A (1 - q), for a Poisson number of sources of one type, mu A on average.

    It is linear in mu A, so cells that have the same q may be added up first.
    """
    return expected_sources * -np.expm1(log_q)


def surveyed_hazard(present: Floats, log_q: Floats) -> Floats:
    """In place of eq. 7, for one known item that is there with the chance `present`: -ln(1 - present (1 - q))."""
    with np.errstate(divide="ignore"):
        # The second form is the first at present = 1, but does not round a long exposure up to certainty.
        return np.where(present < 1, -np.log1p(present * np.expm1(log_q)), -log_q)


def all_types_hazard(hazard_by_type: Floats) -> Floats:
    """Eq. 8: types of source act independently, so their Q multiply and their hazards, one in each row, add."""
    return hazard_by_type.sum(axis=0)


def ignition_probability(dH: Floats) -> Floats:
    """Eq. 9: P(t) = 1 - Q(t), where Q(t) is the product of Q_ji(t) over all cells i and types j.

    dH[j, n] is the rise of -ln Q_ji over time step n, already added up over the cells i by the kernels, each cell
    with its own tau. The result is P at the end of each step.
    """
    hazard = all_types_hazard(dH).cumsum(axis=-1)
    return -np.expm1(-hazard)


class Coefficients(NamedTuple):
    """Eq. 4 in the form that the kernels use."""

    log_q_at_contact: Floats
    """ln(1 - a p). The chance of ignition on first contact is a p."""
    k_per_s: Floats
    """lambda p."""
    initial_rate_per_s: Floats
    """(1 - a p) k: how fast 1 - q rises just after first contact."""


def split_eq_4(p: Floats, a: Floats, lambda_per_s: Floats) -> Coefficients:
    """Eq. 4 as a jump on first contact, and a rate that then decays. With k = lambda p,

        1 - q  =  1 - (1 - a p) exp(-k tau)  =  a p  +  (1 - a p) k  x  the integral of exp(-k tau) d tau.

    A cell's clock tau runs while the cell is flammable. So putting this in eq. 7, and adding up the cells as eq. 9
    does, the hazard of one type rises over a time step by

        dH  =  a p  x  the sum of mu A over the cells first touched in the step
             + (1 - a p) k  x  the integral over the step of S(t),

    where S(t) is the sum of mu A exp(-k tau) over the cells that are flammable at t. `kernels.contact` finds the
    first sum. `kernels.recurrence` finds the integral, without visiting every cell at every step.
    """
    log_q_at_contact = log_survival(p, a, lambda_per_s, tau_s=0.0)
    k_per_s = lambda_per_s * p
    return Coefficients(log_q_at_contact, k_per_s, initial_rate_per_s=np.exp(log_q_at_contact) * k_per_s)


def after_immediate(p_immediate: float, given_not_immediate: Chance) -> Chance:
    """The paper leaves immediate ignition apart. Only a release that does not light at once makes a cloud."""
    return (1 - p_immediate) * given_not_immediate


def given_not_immediate(p_immediate: float, p_delayed: float) -> float:
    """The inverse of `after_immediate`; NaN for a release that always lights at once."""
    p_cloud = after_immediate(p_immediate, 1.0)
    return p_delayed / p_cloud if p_cloud else math.nan
