"""From hazard to the chance of ignition in each step, and to expected values.

In a step whose hazard rises by dH, a cloud that is still unlit lights with the chance 1 - exp(-dH). The hazard rises
evenly, so ignition comes on average the fraction 1 / dH - 1 / (exp(dH) - 1) of the way through. The step's chance is
shared between its two ends in that proportion. An instant gives all of it to its end, and so does an infinite dH.

`starts` marks timelines that lie end to end: steps starts[i] to starts[i + 1] are one, and each begins unlit.
"""

import math

import numpy as np

from gridign.base.arrays import Bools, Floats, Ints
from gridign.kernels.jit import helper, kernel

_SERIES_HOLDS = 1e-3
"""Under this dH the series are exact to rounding, and the closed form for the end's share would lose digits."""


@helper
def _chances(dH: float, is_instant: bool) -> tuple[float, float]:
    """The chance of ignition in a step, given none before it; and the part of that which goes to the step's end."""
    if dH < _SERIES_HOLDS:
        p_step = dH * (1 - dH * (1 / 2 - dH * (1 / 6 - dH * (1 / 24 - dH / 120))))
        p_end = dH * (1 / 2 - dH * (1 / 3 - dH * (1 / 8 - dH * (1 / 30 - dH / 144))))
    else:
        p_step = -math.expm1(-dH)
        p_end = p_step / dH - (1 - p_step)
    if is_instant or math.isinf(dH):
        return p_step, p_step
    return p_step, p_end


@kernel
def ignite(dH: Floats, is_instant: Bools) -> tuple[Floats, Floats]:
    """The chance of ignition in each step, and the part of that which goes to the step's end."""
    p_by_step = np.zeros(len(dH))
    p_at_end = np.zeros(len(dH))
    _ignite(dH, is_instant, p_by_step, p_at_end)
    return p_by_step, p_at_end


@kernel
def ignite_each(dH: Floats, is_instant: Bools, p_by_step: Floats, p_at_end: Floats, tilt: Floats) -> None:
    """Write the same for sweeps that share their steps, with the tilt of `shape_steps`. All are as [sweep, step]."""
    for sweep in range(len(dH)):
        _ignite(dH[sweep], is_instant, p_by_step[sweep], p_at_end[sweep])
        for n in range(len(is_instant)):
            tilt[sweep, n] = _tilt(p_by_step[sweep, n], p_at_end[sweep, n])


@helper
def _ignite(dH: Floats, is_instant: Bools, p_by_step: Floats, p_at_end: Floats) -> None:
    unlit = 1.0  # Q
    for n in range(1, len(dH)):
        p_step, p_end = _chances(dH[n], is_instant[n])
        p_by_step[n] = unlit * p_step
        p_at_end[n] = unlit * p_end
        if p_step < 0.5:
            unlit *= 1 - p_step
        else:  # the difference would lose digits
            unlit *= math.exp(-dH[n])


@kernel
def expect(dH: Floats, at_start: Floats, at_end: Floats, starts: Ints, expected: Floats) -> None:
    """Add to expected[sample, measure] the value expected at ignition, given dH[sample, step].

    Within a step, the value goes linearly from at_start[step, measure] to at_end[step, measure].
    """
    for sample in range(len(dH)):
        for timeline in range(len(starts) - 1):
            unlit = 1.0
            for n in range(starts[timeline] + 1, starts[timeline + 1]):
                if dH[sample, n] > 0:
                    p_step, p_end = _chances(dH[sample, n], False)
                    for measure in range(at_end.shape[1]):
                        in_step = (p_step - p_end) * at_start[n, measure] + p_end * at_end[n, measure]
                        expected[sample, measure] += unlit * in_step
                    unlit *= 1 - p_step


@kernel
def slopes(dH: Floats, at_start: Floats, at_end: Floats, starts: Ints) -> Floats:
    """The exact derivative of `expect` by each step's dH, as [step, measure].

    With E[n] the value expected from step n on, given that the cloud is unlit when the step starts,

        E[n] = p_step at_start[n] + p_end (at_end[n] - at_start[n]) + (1 - p_step) E[n + 1],

    and the slope is Q at the step's start times the derivative of E[n] by dH[n].
    """
    slope = np.zeros(at_end.shape)
    for timeline in range(len(starts) - 1):
        for measure in range(at_end.shape[1]):
            later = 0.0  # E[n + 1]
            for n in range(starts[timeline + 1] - 1, starts[timeline], -1):
                change = at_end[n, measure] - at_start[n, measure]
                p_step, p_end = _chances(dH[n], False)
                p_end_slope = 1 - p_step - p_end / dH[n] if dH[n] > 0 else 0.5
                slope[n, measure] = (1 - p_step) * (at_start[n, measure] - later) + p_end_slope * change
                later = p_step * at_start[n, measure] + p_end * change + (1 - p_step) * later
        unlit = 1.0
        for n in range(starts[timeline] + 1, starts[timeline + 1]):
            for measure in range(at_end.shape[1]):
                slope[n, measure] *= unlit
            unlit *= math.exp(-dH[n])
    return slope


@kernel
def add_whole_people(deaths: Floats, probability: Floats, p_by_deaths: Floats) -> None:
    """Add fires to p_by_deaths[N]. One with d expected deaths is the two nearest whole N, weighted to give d.

    The last N stands for any greater number too.
    """
    most = len(p_by_deaths) - 1
    for fire in range(len(deaths)):
        expected = min(deaths[fire], most)
        fewer = min(int(expected), most - 1)
        p_one_more = probability[fire] * (expected - fewer)
        p_by_deaths[fewer] += probability[fire] - p_one_more
        p_by_deaths[fewer + 1] += p_one_more


@kernel
def shape_steps(
    lengths_s: Floats, is_instant: Bools, p_by_step: Floats, p_at_end: Floats, per_s: Floats, tilt: Floats
) -> None:
    """Write one over each step's length, and its tilt. The density 1 + tilt (2 u - 1) has the mean 1 / 2 + tilt / 6."""
    for n in range(len(lengths_s)):
        if not is_instant[n]:
            per_s[n] = 1 / lengths_s[n]
        tilt[n] = _tilt(p_by_step[n], p_at_end[n])


@helper
def _tilt(p_step: float, p_at_end: float) -> float:
    if p_step > 0:
        mean_fraction = p_at_end / p_step
        return min(max(6 * mean_fraction - 3, -1.0), 0.0)
    return 0.0
