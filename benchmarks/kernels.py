"""The sweep beside the ways that a capable engineer would write it instead.

The baselines work on the base case's cells of 1 m, so a length in cells is also one in metres. Their `sources` are
the expected number in each cell, as [type, row, column].
"""

import math
from collections.abc import Iterator

import numba
import numpy as np

from gridign.base.arrays import Floats, Ints

from . import base_case as base
from .measure import Row, agree, faster, in_turn, timed, within

STEPS = 600
_STEP_S = base.SECONDS / STEPS
_CELLS_A_SIDE = 1000
_TOLERANCE = 2e-3
"""On P at the end. The baselines take a cell as wholly in or out of the cloud, for a whole step."""

# Eq. 4 for each type of source: q = (1 - p_contact) exp(-k tau).
_P_CONTACT = base.A * base.P
_K_PER_S = base.LAMBDA_PER_MIN / 60 * base.P


def _centres_of_the_disc() -> Floats:
    """Its column and row at the middle of each step, where the centre of the first cell is 0, 0."""
    from_rad = math.radians(base.FROM_DEG)
    downwind = -np.array([math.sin(from_rad), math.cos(from_rad)])
    start = np.array(base.START) + (_CELLS_A_SIDE - 1) / 2
    travelled = (np.arange(STEPS) + 0.5) / STEPS * base.TRAVEL
    return start + np.outer(travelled, downwind)


_CENTRES = _centres_of_the_disc()


def numpy_stepping(sources: Floats) -> Floats:
    """P(t), by eq. 9 on the whole grid at each step."""
    x = np.arange(_CELLS_A_SIDE, dtype=float)
    y = x[:, None]
    tau_s = np.zeros((_CELLS_A_SIDE, _CELLS_A_SIDE))
    hazard = np.zeros(STEPS)
    for step, (centre_x, centre_y) in enumerate(_CENTRES):
        # Here and below a mask is a factor, as it would be in any NumPy that is written for speed.
        tau_s += _STEP_S * ((x - centre_x) ** 2 + (y - centre_y) ** 2 <= base.RADIUS**2)
        reached = tau_s > 0
        for expected, p_contact, k_per_s in zip(sources, _P_CONTACT, _K_PER_S, strict=True):
            hazard[step] += np.vdot(expected, reached * (1 - (1 - p_contact) * np.exp(-k_per_s * tau_s)))
    return -np.expm1(-hazard)


@numba.njit(fastmath=True)
def numba_stepping(sources: Floats, centres: Floats, p_contact: Floats, decay: Floats, radius: float) -> Floats:
    """P(t), from only the cloud's cells, row by row, in vector loops with no exponential in them.

    A cell holds n q for each type, which falls by the factor `decay` = exp(-k dt) in each step. H gains what it loses.
    """
    n_q = np.empty(sources.shape)
    reached = np.zeros(sources.shape[1:], np.bool_)
    hazard = np.zeros(len(centres))
    hazard_so_far = 0.0
    for step in range(len(centres)):
        centre_x, centre_y = centres[step]
        for row in range(math.ceil(centre_y - radius), math.floor(centre_y + radius) + 1):
            half_chord = math.sqrt(radius**2 - (row - centre_y) ** 2)
            first = math.ceil(centre_x - half_chord)
            stop = math.floor(centre_x + half_chord) + 1

            # First contact.
            for column in range(first, stop):
                if not reached[row, column]:
                    reached[row, column] = True
                    for j in range(len(p_contact)):
                        hazard_so_far += sources[j, row, column] * p_contact[j]
                        n_q[j, row, column] = sources[j, row, column] * (1 - p_contact[j])

            # One step on the clock.
            for j in range(len(p_contact)):
                chord = n_q[j, row, first:stop]
                before = 0.0
                for i in range(len(chord)):
                    before += chord[i]
                    chord[i] *= decay[j]
                hazard_so_far += before * (1 - decay[j])
        hazard[step] = hazard_so_far
    return -np.expm1(-hazard)


@numba.njit(fastmath=True)
def read_once(sources: Floats, first_column: Ints, stop_column: Ints) -> float:
    """The least that any method must do: read the sources of each swept cell once."""
    total = 0.0
    for j in range(len(sources)):
        for row in range(len(first_column)):
            swept = sources[j, row, first_column[row] : stop_column[row]]
            for i in range(len(swept)):
                total += swept[i]
    return total


def _swept_columns() -> tuple[Ints, Ints]:
    """For each row, the first column that the disc ever covers, and the one after the last. They may be equal."""
    centre_x, centre_y = np.hsplit(_CENTRES, 2)
    half_chord_squared = base.RADIUS**2 - (np.arange(_CELLS_A_SIDE) - centre_y) ** 2  # [step, row]
    crosses = half_chord_squared > 0
    half_chord = np.sqrt(np.maximum(half_chord_squared, 0))
    first = np.ceil(np.where(crosses, centre_x - half_chord, _CELLS_A_SIDE - 1).min(axis=0))
    last = np.floor(np.where(crosses, centre_x + half_chord, 0).max(axis=0))
    return first.astype(int), np.maximum(last + 1, first).astype(int)


def rows(long: bool) -> Iterator[Row]:
    """With `long`, stepping over the whole grid too."""
    case = base.BaseCase()
    sources = case.sources()
    first_column, stop_column = _swept_columns()
    answer = case.probability()[-1]

    def by_numba() -> Floats:
        return numba_stepping(sources, _CENTRES, _P_CONTACT, np.exp(-_K_PER_S * _STEP_S), base.RADIUS)

    def by_numpy_and_check() -> None:
        """It takes most of a minute, so one call serves both to time it and to check it."""
        agree("NumPy stepping", answer, numpy_stepping(sources)[-1], _TOLERANCE)

    agree("Numba stepping", answer, by_numba()[-1], _TOLERANCE)
    times = in_turn(
        {
            "P(t)": case.probability,
            "Numba": by_numba,
            "reading": lambda: read_once(sources, first_column, stop_column),
            "all outputs": case.everything,
            "more cells": base.BaseCase(cell_m=10**-0.5).probability,
            "more steps": lambda: case.probability(10 * STEPS),
        }
    )

    ours = times["P(t)"]
    yield faster("P(t), base case", ours, "Numba stepping over the cloud", times["Numba"], goal=10)
    if long:
        whole_grid = timed(by_numpy_and_check, repeats=1, warm=False)
        yield faster("the same", ours, "whole-grid NumPy stepping", whole_grid, goal=2000)
    yield within("the same", ours, "reading the densities once", times["reading"], goal=20)
    yield within("all outputs, base case", times["all outputs"], "P(t) alone", ours, goal=4)
    yield within("ten times the cells", times["more cells"], "the base case", ours, goal=12)
    yield within("ten times the steps", times["more steps"], "the base case", ours, goal=2)
