"""Cutting one set of intervals by another, against probing both at many times."""

import numpy as np
import pytest
from pytest import approx
from random_intervals import holds, random_intervals

POINTS = 300
PROBES_S = np.random.default_rng(9).uniform(0, 100, 200)


@pytest.fixture
def one():
    return random_intervals(np.random.default_rng(7), POINTS)


@pytest.fixture
def other():
    return random_intervals(np.random.default_rng(8), POINTS)


def test_the_parts_inside_hold_the_times_that_both_sets_hold(one, other):
    assert np.array_equal(holds(one.within(other), PROBES_S), holds(one, PROBES_S) & holds(other, PROBES_S))


def test_the_parts_outside_hold_the_times_that_only_the_first_holds(one, other):
    assert np.array_equal(holds(one.without(other), PROBES_S), holds(one, PROBES_S) & ~holds(other, PROBES_S))


@pytest.mark.parametrize("inside", [True, False])
def test_each_part_knows_how_long_its_point_has_been_in_the_first_set(one, other, inside):
    parts, before_s = one.cut(other, inside)
    spent_s = one.clock(POINTS, parts.start)  # as [point, part]
    assert before_s == approx(spent_s[parts.point, np.arange(parts.size)])
