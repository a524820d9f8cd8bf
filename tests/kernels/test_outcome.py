"""Chances and expected values, against quadrature within each step."""

import numpy as np
import pytest
from pytest import approx

from gridign.kernels.outcome import expect, ignite, slopes

VALUES = np.random.default_rng(7).random((7, 2))
IS_INSTANT = np.array([1, 0, 0, 1, 0, 0, 0], bool)
ONE_TIMELINE = np.array([0, 7])


@pytest.fixture(params=[1e-5, 0.05, 4.0])
def dH(request):
    return np.append(0, request.param * np.random.default_rng(8).random(6))


def by_quadrature(dH):
    """The density of ignition is exp(-H) dH, with H and the values linear within each step."""
    through = (np.arange(4000) + 0.5) / 4000
    hazard = np.cumsum(dH)[:-1, None] + dH[1:, None] * through
    p = np.exp(-hazard) * dH[1:, None] / 4000
    to_end = np.where(IS_INSTANT[1:, None], 1, through)
    return (p * (1 - to_end)).sum(axis=1) @ VALUES[:-1] + (p * to_end).sum(axis=1) @ VALUES[1:]


def expected_values(dH):
    expected = np.zeros((1, 2))
    expect(dH[None], IS_INSTANT, VALUES, ONE_TIMELINE, expected)
    return expected[0]


def test_the_expected_values(dH):
    assert expected_values(dH) == approx(by_quadrature(dH), rel=1e-6)


def test_the_chances_at_the_times_give_the_same_expected_values(dH):
    _, p_at_time = ignite(dH, IS_INSTANT)
    assert p_at_time @ VALUES == approx(expected_values(dH), rel=1e-12)


def test_the_chances_by_step_add_up_to_one_less_q(dH):
    p_by_step, _ = ignite(dH, IS_INSTANT)
    assert np.cumsum(p_by_step) == approx(-np.expm1(-np.cumsum(dH)), rel=1e-12)


def test_the_slopes_against_central_differences(dH):
    differences = [(by_quadrature(dH + nudge) - by_quadrature(dH - nudge)) / 2e-6 for nudge in 1e-6 * np.eye(7)[1:]]
    assert slopes(dH, IS_INSTANT, VALUES, ONE_TIMELINE)[1:] == approx(np.array(differences), abs=1e-6)
