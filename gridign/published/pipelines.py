"""Ignition probabilities that were drawn from records of pipeline failures."""

from __future__ import annotations  # so that help() shows "ArrayLike", and not all that it stands for

import numpy as np
from numpy.typing import ArrayLike

from gridign.published.method import method
from gridign.published.values import Values, number, probability

_ACTON_LEAST = 0.0555
_ACTON_PER_BAR_M2 = 0.0137
_ACTON_MOST = 0.81
_WIDEST_PIPE_M = 5
"""Far over any gas line's. A greater number is in inches or millimetres, and would silently give the cap."""


@method("total", "Acton & Baldwin 2008 (from memory; not checked first-hand)")
def acton_baldwin(pressure_barg: ArrayLike, diameter_m: ArrayLike) -> Values:
    """Acton and Baldwin's line for the rupture of a natural gas pipeline: P = min(0.81, 0.0555 + 0.0137 p d^2).

    The formula is from memory, and was not checked first-hand against their paper.

    Parameters
    ----------
    pressure_barg
        The pipeline's operating pressure p, in bar gauge.
    diameter_m
        Its diameter d, in m.

    Returns
    -------
    float or array
        The total probability of ignition.
    """
    pressure_barg = number("pressure_barg", pressure_barg)
    diameter_m = number("diameter_m", diameter_m, high=_WIDEST_PIPE_M)
    p_on_the_line = _ACTON_LEAST + _ACTON_PER_BAR_M2 * pressure_barg * diameter_m**2
    return probability(np.minimum(p_on_the_line, _ACTON_MOST))
