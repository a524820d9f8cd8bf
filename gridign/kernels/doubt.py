"""How far an expected harm is left in doubt by taking the hazard as even within each step.

A step's doubt is its chance, times the relative change in the hazard's rate, times the change in harm. If both change
smoothly the error is a twelfth of that, and if both jump, a quarter.
"""

import math

import numpy as np

from gridign.base.arrays import Floats, Ints
from gridign.kernels.jit import helper, kernel

_ERROR_PER_DOUBT = 1 / 6
"""Between the twelfth and the quarter."""
_TINY = 1e-300


def doubt_by_step(steps: Ints, dH: Floats, per_s: Floats, p: Floats, means: Floats) -> Floats:
    """For each of some steps in order, as a share of the expected value of whichever measure is most in doubt.

    dH, per_s   for every step: its hazard, and one over its length
    p           the chance of ignition, as [step, slice]
    means       of each measure, as [measure, step, slice]
    """
    doubt = np.zeros(len(steps))
    _find_doubt(steps, dH, per_s, p, means, doubt)
    return doubt


@kernel
def find_doubt_of_each(
    steps: Ints, dH: Floats, per_s: Floats, p: Floats, means: Floats, measures: int, doubt: Floats
) -> None:
    """The same for the first few measures, in sweeps that share their steps. All but those have the sweep first."""
    for sweep in range(len(doubt)):
        _find_doubt(steps, dH[sweep], per_s, p[sweep], means[sweep, :measures], doubt[sweep])


@kernel
def _find_doubt(steps: Ints, dH: Floats, per_s: Floats, p: Floats, means: Floats, doubt: Floats) -> None:
    measures, step_count, slices = means.shape
    for measure in range(measures):
        expected = _TINY
        for n in range(step_count):
            for slice_ in range(slices):
                expected += p[n, slice_] * means[measure, n, slice_]
        for i in range(len(steps)):
            change = 0.0
            for slice_ in range(1, slices):
                change += abs(means[measure, steps[i], slice_] - means[measure, steps[i], slice_ - 1])
            doubt[i] = max(doubt[i], change / expected)

    for i in range(len(steps)):
        n = steps[i]
        before, after = steps[max(i - 1, 0)], steps[min(i + 1, len(steps) - 1)]
        rate = _finite(dH[n]) * per_s[n]
        jump = max(abs(rate - _finite(dH[before]) * per_s[before]), abs(_finite(dH[after]) * per_s[after] - rate))
        relative_change = min(jump, 2 * rate) / max(rate, _TINY)
        # Where dH is large, exp(-H) is far from the straight line that is taken for it.
        bend = min(_finite(dH[n]), 2.0) ** 2 / 2
        p_step = 0.0
        for slice_ in range(slices):
            p_step += p[n, slice_]
        doubt[i] *= max(relative_change, bend) * p_step * _ERROR_PER_DOUBT


@helper
def _finite(dH: float) -> float:
    """A certain ignition comes at once, and has no rate."""
    return dH if math.isfinite(dH) else 0.0
