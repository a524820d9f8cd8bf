"""The greatest value near each point, against brute force."""

import numpy as np

from gridign.kernels.nearby import greatest_nearby


def test_it_sees_all_within_the_distance_and_nothing_past_the_next_bin():
    x, y, values = np.random.default_rng(0).uniform(0, 100, (3, 500))
    apart_m = np.hypot(x - x[:, None], y - y[:, None])
    found = greatest_nearby(x, y, values, distance_m=5)
    assert (found >= np.where(apart_m <= 5, values, 0).max(axis=1)).all()
    assert (found <= np.where(apart_m <= 2 * np.hypot(5, 5), values, 0).max(axis=1)).all()
