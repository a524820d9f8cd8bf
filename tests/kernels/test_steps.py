"""Placing visits among the time steps, against NumPy's bisection."""

import numpy as np
from pytest import approx
from sampled_cells import POINTS, intervals_on_step_ends, uneven_times

from gridign.ignition.time_steps import placed_in_steps

RANDOM = np.random.default_rng(7)
TIMES = uneven_times(RANDOM)
INTERVALS = intervals_on_step_ends(RANDOM)


def test_each_visit_starts_and_ends_in_the_step_that_holds_its_time():
    visits = placed_in_steps(INTERVALS, TIMES)
    assert visits.step_in.tolist() == np.searchsorted(TIMES, INTERVALS.start).tolist()
    assert visits.step_out.tolist() == np.searchsorted(TIMES, INTERVALS.end).tolist()


def test_the_clock_at_each_visit_is_the_length_of_the_earlier_ones():
    clocks = INTERVALS.clock(POINTS, INTERVALS.start)
    assert placed_in_steps(INTERVALS, TIMES).tau_in_s == approx(clocks[INTERVALS.point, np.arange(INTERVALS.size)])
