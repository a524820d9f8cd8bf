"""Rows of the hazard table, against NumPy."""

import numpy as np
from pytest import approx

from gridign.kernels.rows import add_scaled_rows


def test_scaled_sums_are_added_to_their_own_rows_only():
    random = np.random.default_rng(7)
    table, sums, scale = random.random((5, 11)), random.random((2, 11)), random.random(3)
    rows, rows_of_sums = np.array([4, 0, 2]), np.array([1, 1, 0])
    expected = table.copy()
    expected[rows] += scale[:, None] * sums[rows_of_sums]
    add_scaled_rows(table, rows, scale, sums, rows_of_sums)
    assert table == approx(expected)
