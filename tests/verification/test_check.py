"""A check must be able to fail."""

import math

import pytest

from gridign.verification import Check


@pytest.mark.parametrize(
    ("computed", "passed"), [(0.45, True), (0.55, True), (0.35, False), (0.65, False), (math.nan, False)]
)
def test_a_check_passes_only_within_its_tolerance(computed, passed):
    check = Check(case="a case", figure="p_delayed", computed=computed, expected=0.5, tolerance=0.1)
    assert check.passed is passed
