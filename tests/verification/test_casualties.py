"""The Monte Carlo's count of who is in the cloud."""

import math

import numpy as np
from pytest import approx

from gridign.verification import shapes
from gridign.verification.casualties import share_burnt, whole_people

PASSING = shapes.ellipses(time_s=[0, 10], back_m=[-4, 96], front_m=[4, 104], half_width_m=[2, 2])
"""An ellipse of 8 pi m2, at 10 m/s."""


def test_a_yard_is_burnt_by_the_part_of_the_cloud_that_is_over_it():
    yard_of_200_m2 = (-5, 50, 5, 70)
    before_half_on_and_on_s = np.array([4.0, 5.0, 6.0])
    share = share_burnt(yard_of_200_m2, PASSING, from_deg=180, time_s=before_half_on_and_on_s)
    assert 200 * share == approx([0, 4 * math.pi, 8 * math.pi], rel=1e-3)


def test_a_hut_within_the_cloud_is_burnt_only_if_it_lights():
    assert share_burnt((49, -1, 51, 1), PASSING, from_deg=270, time_s=np.array([5, np.inf])).tolist() == [1, 0]


def test_whole_people_keep_the_mean():
    deaths = whole_people(np.full(100_000, 2.3), np.random.default_rng(1))
    assert set(deaths) == {2, 3}
    assert deaths.mean() == approx(2.3, abs=0.01)
