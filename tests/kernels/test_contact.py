"""First contacts, against a table of every point at every time."""

import numpy as np
from pytest import approx
from sampled_cells import CHANNELS, EACH_IN_ITS_OWN_CELL, POINTS, intervals_on_step_ends, random_contents, uneven_times

from gridign.ignition.time_steps import placed_in_steps
from gridign.kernels.contact import add_touched, area_touched, find_first_touch, map_touched

RANDOM = np.random.default_rng(7)
CONTENTS, AMOUNTS = random_contents(RANDOM)
TIMES = uneven_times(RANDOM)
INTERVALS = intervals_on_step_ends(RANDOM)
FIRST_S = np.array([INTERVALS.start[INTERVALS.point == point].min(initial=np.inf) for point in range(POINTS)])
ARRIVES = np.diff((FIRST_S[:, None] <= TIMES).astype(float), prepend=0)
"""As [point, step]: 1 in the step of the point's first contact."""


def test_a_point_is_touched_only_once():
    touched = np.zeros((CHANNELS, len(TIMES)))
    add_touched(placed_in_steps(INTERVALS, TIMES), CONTENTS, touched)
    assert touched == approx(AMOUNTS.T @ ARRIVES)


def test_the_area_touched_counts_each_point_once():
    area_m2 = np.random.default_rng(1).random(POINTS)
    assert area_touched(INTERVALS.point, area_m2) == approx(area_m2[np.inf > FIRST_S].sum())


def test_the_map_gives_each_point_the_value_of_its_first_contact():
    value = np.random.default_rng(1).random((CHANNELS, len(TIMES)))
    by_cell = np.zeros(POINTS)
    map_touched(placed_in_steps(INTERVALS, TIMES), CONTENTS, value, EACH_IN_ITS_OWN_CELL, by_cell)
    assert by_cell == approx(((AMOUNTS @ value) * ARRIVES).sum(axis=1))


def test_a_channel_is_first_touched_with_its_earliest_point():
    first_s = np.full(CHANNELS, np.inf)
    find_first_touch(INTERVALS.point, INTERVALS.start, CONTENTS, first_s)
    assert first_s == approx([FIRST_S[amount > 0].min() for amount in AMOUNTS.T])
