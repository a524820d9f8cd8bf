"""What is in the cloud, against a table of every point at every time."""

import numpy as np
from pytest import approx
from random_intervals import holds
from sampled_cells import CHANNELS, EACH_IN_ITS_OWN_CELL, POINTS, intervals_on_step_ends, random_contents, uneven_times

from gridign.ignition.time_steps import placed_in_steps
from gridign.kernels.cover import StepShapes, covered, map_covered, mean_by_slice

RANDOM = np.random.default_rng(7)
CONTENTS, AMOUNTS = random_contents(RANDOM)
TIMES = uneven_times(RANDOM)
INTERVALS = intervals_on_step_ends(RANDOM)
IS_INSIDE = holds(INTERVALS, TIMES)
TILT = -RANDOM.random(len(TIMES))
STEPS = StepShapes(end_s=TIMES, per_s=np.append([0, 0], 1 / np.diff(TIMES[1:])), tilt=TILT)
MOMENTS = 600  # in a step


def inside_at_many_moments():
    """As [point, step, moment], for the steps after the first instant; and the density of ignition at each moment."""
    through = (np.arange(MOMENTS) + 0.5) / MOMENTS
    moments_s = TIMES[1:-1, None] + np.diff(TIMES[1:])[:, None] * through
    density = 1 + TILT[2:, None] * (2 * through - 1)
    return holds(INTERVALS, moments_s.ravel()).reshape(POINTS, -1, MOMENTS), density


def test_the_cover_is_the_sum_over_the_points_inside():
    assert covered(placed_in_steps(INTERVALS, TIMES), CONTENTS, TIMES, CHANNELS) == approx(AMOUNTS.T @ IS_INSIDE)


def test_no_rounding_dust_is_left_where_nothing_is_covered():
    in_cloud = covered(placed_in_steps(INTERVALS, TIMES), CONTENTS, TIMES, CHANNELS)
    assert ((in_cloud == 0) == (AMOUNTS.T @ IS_INSIDE == 0)).all()


def test_a_slices_mean_is_weighted_by_when_ignition_comes():
    is_inside, density = inside_at_many_moments()
    in_cloud = np.einsum("pc,psm->csm", AMOUNTS, is_inside)
    by_slice = (in_cloud * density).reshape(CHANNELS, -1, 4, MOMENTS // 4).sum(axis=-1)
    expected = by_slice / density.reshape(-1, 4, MOMENTS // 4).sum(axis=-1)

    means = mean_by_slice(placed_in_steps(INTERVALS, TIMES), CONTENTS, np.eye(CHANNELS), STEPS, 4)
    assert means[:, 2:] == approx(expected, abs=0.05)  # a moment is a 150th of a slice, and a point holds up to 5


def test_an_instant_counts_what_is_there_at_its_end():
    means = mean_by_slice(placed_in_steps(INTERVALS, TIMES), CONTENTS, np.eye(CHANNELS), STEPS, 4)
    assert means[:, 1].mean(axis=-1) == approx(AMOUNTS.T @ IS_INSIDE[:, 1])


def test_the_map_adds_the_chance_of_ignition_between_each_entry_and_exit():
    p_by_step = np.append([0, 0], np.random.default_rng(1).random(len(TIMES) - 2))
    by_cell = np.zeros(POINTS)
    map_covered(placed_in_steps(INTERVALS, TIMES), STEPS, p_by_step, np.ones(POINTS), EACH_IN_ITS_OWN_CELL, by_cell)

    is_inside, density = inside_at_many_moments()
    assert by_cell == approx((is_inside * density).mean(axis=-1) @ p_by_step[2:], abs=3 / MOMENTS)
