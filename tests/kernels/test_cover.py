"""What is in the cloud, against a table of every point at every time."""

import numpy as np
from pytest import approx
from random_intervals import holds
from sampled_cells import CHANNELS, EACH_IN_ITS_OWN_CELL, POINTS, intervals_on_step_ends, random_contents, uneven_times

from gridign.ignition.time_steps import placed_in_steps
from gridign.kernels.cover import covered, map_covered

RANDOM = np.random.default_rng(7)
CONTENTS, AMOUNTS = random_contents(RANDOM)
TIMES = uneven_times(RANDOM)
INTERVALS = intervals_on_step_ends(RANDOM)
IS_INSIDE = holds(INTERVALS, TIMES)


def test_the_cover_is_the_sum_over_the_points_inside():
    assert covered(placed_in_steps(INTERVALS, TIMES), CONTENTS, TIMES, CHANNELS) == approx(AMOUNTS.T @ IS_INSIDE)


def test_no_rounding_dust_is_left_where_nothing_is_covered():
    in_cloud = covered(placed_in_steps(INTERVALS, TIMES), CONTENTS, TIMES, CHANNELS)
    assert ((in_cloud == 0) == (AMOUNTS.T @ IS_INSIDE == 0)).all()


def test_the_map_adds_the_values_of_the_times_inside():
    value = np.random.default_rng(1).random(len(TIMES))
    by_cell = np.zeros(POINTS)
    map_covered(placed_in_steps(INTERVALS, TIMES), TIMES, value, EACH_IN_ITS_OWN_CELL, by_cell)
    assert by_cell == approx(IS_INSIDE @ value)
