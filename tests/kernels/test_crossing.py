"""When a concentration passes a level, outdoors and in a room, against interpolation and SciPy's solver."""

import numpy as np
import pytest
from pytest import approx
from random_intervals import holds
from scipy.integrate import solve_ivp

from gridign.clouds.intervals import above

POINTS = 40
LEVEL = 0.35
AIR_CHANGES_PER_S = 0.05
FRAMES_S = np.array([0.0, 30, 100, 110, 200])
PROBES_S = np.linspace(0.01, 199.9, 900)


@pytest.fixture
def concentration():
    """Outdoors, as [frame, point]."""
    return np.random.default_rng(7).random((len(FRAMES_S), POINTS)) ** 2


def outdoors(concentration, time_s):
    return np.array([np.interp(time_s, FRAMES_S, at_point) for at_point in concentration.T])


def assert_over_the_level_at_the_same_probes(found, exact):
    clear_of_the_level = abs(exact - LEVEL) > 1e-5
    agree = holds(found, PROBES_S, POINTS) == (exact >= LEVEL)
    assert agree[clear_of_the_level].all()


def test_outdoors_the_concentration_is_linear_between_frames(concentration):
    (found,) = above(zip(FRAMES_S, concentration, strict=True), [LEVEL])
    assert_over_the_level_at_the_same_probes(found, outdoors(concentration, PROBES_S))


def test_a_room_lags_behind_the_air_outdoors(concentration):
    def change(time_s, room):
        return AIR_CHANGES_PER_S * (outdoors(concentration, time_s) - room)

    solved = solve_ivp(change, (0, 200), np.zeros(POINTS), t_eval=PROBES_S, rtol=1e-8, atol=1e-9)
    (found,) = above(zip(FRAMES_S, concentration, strict=True), [LEVEL], AIR_CHANGES_PER_S)
    assert_over_the_level_at_the_same_probes(found, solved.y)


def test_a_room_may_pass_the_level_twice_within_one_step():
    (found,) = above([(0.0, np.ones(1)), (100.0, np.zeros(1))], [0.5], AIR_CHANGES_PER_S)
    crossings_s = np.concatenate([found.start, found.end])
    assert len(crossings_s) == 2
    # The solution of dC/dt = 0.05 (1 - t / 100 - C) from C = 0.
    room = 1.2 - crossings_s / 100 - 1.2 * np.exp(-0.05 * crossings_s)
    assert room == approx([0.5, 0.5])
