"""From hazard to the chance of ignition in each step, and to expected values.

Hazard rises evenly within a step, so ignition comes on average a fraction 1 / h - 1 / (exp(h) - 1) through it. Each
step's chance is split between its two ends in that proportion; a sudden step gives all of it to its end. An
infinite rise is a certain ignition.
"""

import math

import numpy as np

from gridign.base.arrays import Bools, Floats, Ints
from gridign.kernels.jit import helper, kernel


@helper
def _chances(h: float, sudden: bool) -> tuple[float, float]:
    """The chance of ignition in a step, given none before it, and the part of that which goes to the step's end."""
    if h < 1e-3:
        lit = h * (1 - h * (1 / 2 - h * (1 / 6 - h * (1 / 24 - h / 120))))
        return lit, lit if sudden else h * (1 / 2 - h * (1 / 3 - h * (1 / 8 - h * (1 / 30 - h / 144))))
    lit = -math.expm1(-h)
    return lit, lit if sudden or math.isinf(h) else lit / h - (1 - lit)


@kernel
def ignite(rise: Floats, sudden: Bools) -> tuple[Floats, Floats]:
    """The chance of ignition in each step, and the same chances as weights on the times."""
    lit, weight, unlit = np.zeros(len(rise)), np.zeros(len(rise)), 1.0
    for n in range(1, len(rise)):
        chance, late = _chances(rise[n], sudden[n])
        lit[n], weight[n] = unlit * chance, unlit * late
        weight[n - 1] += unlit * (chance - late)
        unlit *= 1 - chance if chance < 0.5 else math.exp(-rise[n])
    return lit, weight


@kernel
def expect(rise: Floats, sudden: Bools, values: Floats, first: Ints, out: Floats) -> None:
    """Add to out[sample] the expected values[time] at ignition, given rise[sample, time].

    Times first[i] to first[i + 1] are one scenario, and the scenarios are summed.
    """
    for sample in range(len(rise)):
        for scenario in range(len(first) - 1):
            unlit = 1.0
            for n in range(first[scenario] + 1, first[scenario + 1]):
                if rise[sample, n] > 0:
                    chance, late = _chances(rise[sample, n], sudden[n])
                    for v in range(values.shape[1]):
                        out[sample, v] += unlit * ((chance - late) * values[n - 1, v] + late * values[n, v])
                    unlit *= 1 - chance


@kernel
def slopes(rise: Floats, sudden: Bools, values: Floats, first: Ints) -> Floats:
    """The exact derivative of `expect` with respect to each step's rise."""
    out = np.zeros(values.shape)
    for scenario in range(len(first) - 1):
        for v in range(values.shape[1]):
            later = 0.0  # the expected value from the next step on, given that it starts unlit
            for n in range(first[scenario + 1] - 1, first[scenario], -1):
                h, left, change = rise[n], values[n - 1, v], values[n, v] - values[n - 1, v]
                chance, late = _chances(h, sudden[n])
                stays = 1 - chance
                late_slope = stays if sudden[n] else stays - late / h if h > 0 else 0.5
                out[n, v] = stays * (left - later) + late_slope * change
                later = chance * left + late * change + stays * later
        unlit = 1.0
        for n in range(first[scenario] + 1, first[scenario + 1]):
            for v in range(values.shape[1]):
                out[n, v] *= unlit
            unlit *= math.exp(-rise[n])
    return out
