"""The recurrence and its adjoint, against the closed form for every point at every time."""

import numpy as np
import pytest
from pytest import approx
from random_intervals import random_intervals
from sampled_cells import EACH_IN_ITS_OWN_CELL, POINTS, random_contents, uneven_times

from gridign.ignition.time_steps import placed_in_steps
from gridign.kernels.recurrence import Rates, integrate_forwards, map_backwards

RANDOM = np.random.default_rng(7)
CONTENTS, AMOUNTS = random_contents(RANDOM)
TIMES = uneven_times(RANDOM)
CHANNEL_OF_ROW = np.array([0, 0, 0, 2, 2, 2])
FIRST_ROW = np.array([0, 3, 3, 6])

slow_and_fast = pytest.mark.parametrize("k_per_s", [(0, 0.001, 0.03), (0.02, 0.9, 400)])
once_and_again = pytest.mark.parametrize("most_visits", [1, 3])
gone_and_staying = pytest.mark.parametrize("stays", [False, True])


def case(k_per_s, most_visits, stays):
    """The kernels' arguments, and each point's part of the integral as [row, point, step]."""
    intervals = random_intervals(np.random.default_rng(3), most=most_visits)
    if stays:  # over every other point, to the very end of the last step
        is_last = np.append(intervals.is_first()[1:], True)
        intervals.end[is_last & (intervals.point % 2 == 0)] = TIMES[-1]
    rates = Rates(FIRST_ROW, np.array(k_per_s * 2, float))
    tau_s = intervals.clock(POINTS, TIMES)
    psi = np.array([-np.expm1(-k * tau_s) / k if k else tau_s for k in rates.k_per_s])
    parts = np.diff(psi, prepend=0) * AMOUNTS[:, CHANNEL_OF_ROW].T[:, :, None]
    return (placed_in_steps(intervals, TIMES), CONTENTS, TIMES, rates), parts


@slow_and_fast
@once_and_again
@gone_and_staying
def test_forwards_it_sums_over_the_points(k_per_s, most_visits, stays):
    arguments, parts = case(k_per_s, most_visits, stays)
    assert integrate_forwards(*arguments) == approx(parts.sum(axis=1), rel=1e-9, abs=1e-10)


@slow_and_fast
@once_and_again
@gone_and_staying
def test_backwards_it_sums_over_the_rows_and_steps(k_per_s, most_visits, stays):
    arguments, parts = case(k_per_s, most_visits, stays)
    value = np.random.default_rng(1).random((len(CHANNEL_OF_ROW), len(TIMES)))
    by_cell = np.zeros(POINTS)
    map_backwards(*arguments, value, EACH_IN_ITS_OWN_CELL, by_cell)
    assert by_cell == approx(np.einsum("rpt,rt->p", parts, value), rel=1e-9, abs=1e-10)


@pytest.mark.parametrize("seed", range(4))
def test_no_hazard_is_left_once_the_cloud_has_gone(seed):
    times = np.linspace(-1, 200, 60)
    visits = placed_in_steps(random_intervals(np.random.default_rng(seed)), times)
    integral = integrate_forwards(visits, CONTENTS, times, Rates(np.array([0, 2, 4, 6]), np.array([0, 1e-3] * 3)))
    assert integral[:, times < 100].any()
    assert not integral[:, times > 105].any()
