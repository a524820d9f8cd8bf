"""Reading the published curves at round areas."""

import numpy as np
from pytest import approx

from gridign.analysis.published_curves import at_round_areas

AREA_M2 = np.array([50.0, 5e4])
SQUARE_ROOT = {"square root": (AREA_M2, np.sqrt(AREA_M2) / 1000)}


def test_a_power_law_is_read_exactly_between_its_points():
    assert at_round_areas(SQUARE_ROOT)[10_000] == approx([100 / 1000])


def test_a_curve_is_not_read_beyond_its_ends():
    assert np.isnan(at_round_areas(SQUARE_ROOT)[10]).all()
