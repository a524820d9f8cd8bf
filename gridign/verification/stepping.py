"""Eq. 9 the plain, slow way: every cell, every type of source, every small step. A second opinion on the kernels.

For the sources of type j in cell i, once the cloud has reached that cell and been flammable there for tau_i:

    q_ji    = (1 - a_j p_j) exp(-lambda_j p_j tau_i)       eq. 4
    ln Q_ji = -mu_ji A (1 - q_ji)                           eq. 7
    Q       = the product of Q_ji over all j and all i      eqs. 8 and 9
    P       = 1 - Q

The equations are written again here, and not imported, so that they check those of the engine.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Floats

Concentration = Callable[[float, Floats, Floats], Floats]
"""A cloud: the volume fraction of fuel at a time in seconds, at each x and y in metres."""


class Cells(NamedTuple):
    """The centre of each cell in metres, and the area A of one. A cell is wholly in the cloud if its centre is."""

    x: Floats
    y: Floats
    area_m2: float


class SourceType(NamedTuple):
    """Like sources, scattered at random. Each figure is one number, or one for each cell."""

    mu_per_m2: float | Floats
    p: float | Floats
    a: float | Floats
    lambda_per_s: float | Floats


class Stepped(NamedTuple):
    """P at the end of each step; the last P shared among the types and the cells; and the expected area of fire."""

    time_s: Floats
    p_by_then: Floats
    p_by_type: Floats
    p_by_cell: Floats
    risk_m2: float


def step_through_eq_9(
    concentration: Concentration,
    cells: Cells,
    types: Sequence[SourceType],
    *,
    duration_s: float,
    steps: int,
    lfl: float,
    ufl: float = math.inf,
) -> Stepped:
    """Follow a cloud in equal steps, taking it as it is at the middle of each."""
    step_s = duration_s / steps
    reached = np.zeros(len(cells.x), bool)
    tau_s = np.zeros(len(cells.x))
    ln_Q_ji_before = np.zeros((len(types), len(cells.x)))

    p_by_then = np.zeros(steps)
    p_by_type_and_cell = np.zeros_like(ln_Q_ji_before)
    risk_m2 = 0.0
    for step in range(steps):
        fraction = concentration((step + 0.5) * step_s, cells.x, cells.y)
        in_cloud = fraction >= lfl
        reached |= in_cloud
        tau_s[in_cloud & (fraction <= ufl)] += step_s

        ln_Q_ji = np.array([_eq_7(source_type, cells.area_m2, tau_s) for source_type in types])
        ln_Q_ji[:, ~reached] = 0.0
        Q = _eq_9(ln_Q_ji)
        p_by_then[step] = 1 - Q

        # The chance of ignition in this step is shared in proportion to dH, the fall in each ln Q_ji.
        dH = ln_Q_ji_before - ln_Q_ji
        if dH.sum() > 0:
            p_in_step = _eq_9(ln_Q_ji_before) - Q
            p_by_type_and_cell += p_in_step * dH / dH.sum()
            risk_m2 += p_in_step * cells.area_m2 * in_cloud.sum()
        ln_Q_ji_before = ln_Q_ji

    return Stepped(
        time_s=step_s * np.arange(1, steps + 1, dtype=np.float64),
        p_by_then=p_by_then,
        p_by_type=p_by_type_and_cell.sum(axis=1),
        p_by_cell=p_by_type_and_cell.sum(axis=0),
        risk_m2=risk_m2,
    )


def _eq_4(source_type: SourceType, tau_s: Floats) -> Floats:
    """q: the chance that one source has not lit the cloud after tau_s in flammable gas."""
    p = source_type.p
    return (1 - source_type.a * p) * np.exp(-source_type.lambda_per_s * p * tau_s)


def _eq_7(source_type: SourceType, area_m2: float, tau_s: Floats) -> Floats:
    """ln Q_ji: the log of the chance that none of a Poisson number of such sources in a cell has lit it."""
    return -source_type.mu_per_m2 * area_m2 * (1 - _eq_4(source_type, tau_s))


def _eq_9(ln_Q_ji: Floats) -> float:
    """Q: the chance that no source of any type in any cell has lit it."""
    return math.exp(ln_Q_ji.sum())
