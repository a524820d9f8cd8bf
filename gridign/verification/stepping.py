"""Eq. 9 the plain, slow way: every cell, every type, every small step. A second opinion on the kernels."""

import numpy as np


def step(  # type: ignore[no-untyped-def]
    fraction, x, y, cell_area, kinds, seconds, steps, lfl, ufl=np.inf
):
    """`fraction(t, x, y)` is the cloud, and each kind is (sources per m2 at each point, p, a, lambda per s).

    Returns the times, P at each, each kind's share, each point's share, and the risk.
    """
    dt, tau, touched = seconds / steps, np.zeros(len(x)), np.zeros(len(x), bool)
    before, unlit = np.zeros((len(kinds), len(x))), 1.0
    curve, shares, risk = [], np.zeros(before.shape), 0.0
    for n in range(steps):
        now = fraction((n + 0.5) * dt, x, y)
        touched |= now >= lfl
        tau += dt * ((now >= lfl) & (now <= ufl))
        hazard = np.array(
            [mu * cell_area * touched * (1 - (1 - a * p) * np.exp(-rate * p * tau)) for mu, p, a, rate in kinds]
        )
        rise, chance = hazard - before, unlit - np.exp(-hazard.sum())
        if rise.sum() > 0:
            shares += chance * rise / rise.sum()
            risk += chance * cell_area * (now >= lfl).sum()
        before, unlit = hazard, np.exp(-hazard.sum())
        curve.append(1 - unlit)
    return dt * np.arange(1, steps + 1), np.array(curve), shares.sum(axis=1), shares.sum(axis=0), risk
