"""Ignition probabilities that were drawn from records of pipeline failures."""

from __future__ import annotations  # so that help() shows "ArrayLike", and not all that it stands for

from typing import NamedTuple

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


class Fitted(NamedTuple):
    """A fitted probability, as a lognormal: it lies within `factor` of `p` nine times in ten."""

    p: float
    factor: float


# From benchmarks/fit_pipeline_corridor.py, to two figures.
_PIPELINE_FLOOR = Fitted(p=0.067, factor=1.4)


@method(
    "immediate",
    "Fitted with pipeline-corridor to 637 US pipeline releases of liquefied gas, 1986 to 2017 (PHMSA)",
    standing="fitted",
)
def pipeline_records() -> Fitted:
    """The chance that a pipeline's release of liquefied gas lights however small its cloud is.

    It is gridign's own fit, made together with the land use `pipeline-corridor`. The records do not tell immediate
    ignition from delayed: this is the part of the total that does not grow with the cloud.

    Returns
    -------
    Fitted
        `p`, which is taken as the probability of immediate ignition, and the `factor` of its uncertainty.
    """
    return _PIPELINE_FLOOR
