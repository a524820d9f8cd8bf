"""The sweep beside the ways that a capable engineer would write it instead."""

import math
from collections.abc import Iterator

import numba
import numpy as np

from gridign.base.arrays import Floats

from . import base_case as base
from .measure import Row, agree, faster, in_turn, timed, within

STEPS = 600
_WAY = -np.array([math.sin(math.radians(base.FROM_DEG)), math.cos(math.radians(base.FROM_DEG))])
_CENTRES = np.array(base.START) + 499.5 + (np.arange(STEPS)[:, None] + 0.5) / STEPS * base.TRAVEL * _WAY
"""At the middle of each step, in cells."""
_CONTACT, _RATE, _DT = base.A * base.P, base.LAMBDA_PER_MIN / 60 * base.P, base.SECONDS / STEPS


def numpy_stepping(sources: Floats) -> Floats:
    """Eq. 9 on the whole grid at each step."""
    x, y = np.arange(1000.0), np.arange(1000.0)[:, None]
    tau, hazard = np.zeros((1000, 1000)), np.zeros(STEPS)
    for step, (cx, cy) in enumerate(_CENTRES):
        tau += _DT * ((x - cx) ** 2 + (y - cy) ** 2 <= base.RADIUS**2)
        touched = tau > 0
        for n, contact, rate in zip(sources, _CONTACT, _RATE, strict=True):
            hazard[step] += np.vdot(n, touched * (1 - (1 - contact) * np.exp(-rate * tau)))
    return -np.expm1(-hazard)


@numba.njit(fastmath=True)
def numba_stepping(sources: Floats, centres: Floats, contact: Floats, decay: Floats, radius: float) -> Floats:
    """Only the cloud's cells, row by row, in vector loops with no exponential in them."""
    left, touched = np.empty(sources.shape), np.zeros(sources.shape[1:], np.bool_)
    hazard, total = np.zeros(len(centres)), 0.0
    for step in range(len(centres)):
        cx, cy = centres[step]
        for row in range(math.ceil(cy - radius), math.floor(cy + radius) + 1):
            half = math.sqrt(radius**2 - (row - cy) ** 2)
            first, stop = math.ceil(cx - half), math.floor(cx + half) + 1
            for column in range(first, stop):
                if not touched[row, column]:
                    touched[row, column] = True
                    for j in range(len(contact)):
                        total += sources[j, row, column] * contact[j]
                        left[j, row, column] = sources[j, row, column] * (1 - contact[j])
            for j in range(len(contact)):
                chord, before = left[j, row, first:stop], 0.0
                for i in range(len(chord)):
                    before += chord[i]
                    chord[i] *= decay[j]
                total += before * (1 - decay[j])
        hazard[step] = total
    return -np.expm1(-hazard)


@numba.njit(fastmath=True)
def read_once(sources: Floats, spans: Floats) -> float:
    total = 0.0
    for j in range(len(sources)):
        for row in range(len(spans)):
            chord = sources[j, row, spans[row, 0] : spans[row, 1]]
            for i in range(len(chord)):
                total += chord[i]
    return total


def _swept_spans() -> Floats:
    gap = base.RADIUS**2 - (np.arange(1000.0) - _CENTRES[:, 1:]) ** 2
    half = np.sqrt(np.maximum(gap, 0))
    first, last = (
        np.where(gap > 0, _CENTRES[:, :1] - half, 999).min(axis=0),
        np.where(gap > 0, _CENTRES[:, :1] + half, 0).max(axis=0),
    )
    return np.column_stack([np.ceil(first), np.maximum(np.floor(last) + 1, np.ceil(first))]).astype(int)


def rows() -> Iterator[Row]:
    case = base.BaseCase()
    sources, spans, answer = case.sources(), _swept_spans(), case.probability()[-1]

    def stepped() -> Floats:
        return numba_stepping(sources, _CENTRES, _CONTACT, np.exp(-_RATE * _DT), base.RADIUS)

    agree("Numba stepping", answer, stepped()[-1], 2e-3)
    ours, compiled, reading, everything, more_cells, more_steps = in_turn(
        case.probability,
        stepped,
        lambda: read_once(sources, spans),
        case.everything,
        base.BaseCase(10**-0.5).probability,
        lambda: case.probability(10 * STEPS),
    )
    whole_grid = timed(lambda: agree("NumPy stepping", answer, numpy_stepping(sources)[-1], 2e-3), 1, warm=False)
    yield faster("P(t), base case", ours, "whole-grid NumPy stepping", whole_grid, 2000)
    yield faster("the same", ours, "Numba stepping over the cloud", compiled, 10)
    yield within("the same", ours, "reading the densities once", reading, 20)
    yield within("all outputs, base case", everything, "P(t) alone", ours, 4)
    yield within("ten times the cells", more_cells, "the base case", ours, 12)
    yield within("ten times the steps", more_steps, "the base case", ours, 2)
