"""Chances and expected values, against quadrature within each step."""

import numpy as np
import pytest
from pytest import approx

from gridign.kernels.outcome import add_whole_people, expect, ignite, slopes

AT_START, AT_END = np.random.default_rng(7).random((2, 7, 2))
IS_INSTANT = np.zeros(7, bool)
ONE_TIMELINE = np.array([0, 7])


@pytest.fixture(params=[1e-5, 0.05, 4.0])
def dH(request):
    return np.append(0, request.param * np.random.default_rng(8).random(6))


def by_quadrature(dH):
    """The density of ignition is exp(-H) dH, with H and the values linear within each step."""
    through = (np.arange(4000) + 0.5) / 4000
    hazard = np.cumsum(dH)[:-1, None] + dH[1:, None] * through
    p = np.exp(-hazard) * dH[1:, None] / 4000
    return p @ (1 - through) @ AT_START[1:] + p @ through @ AT_END[1:]


def expected_values(dH):
    expected = np.zeros((1, 2))
    expect(dH[None], AT_START, AT_END, ONE_TIMELINE, expected)
    return expected[0]


def test_the_expected_values(dH):
    assert expected_values(dH) == approx(by_quadrature(dH), rel=1e-6)


def test_the_chances_at_the_ends_of_steps_give_the_same_expected_values(dH):
    p_by_step, p_at_end = ignite(dH, IS_INSTANT)
    assert (p_by_step - p_at_end) @ AT_START + p_at_end @ AT_END == approx(expected_values(dH), rel=1e-12)


def test_an_instant_gives_all_its_chance_to_its_end(dH):
    p_by_step, p_at_end = ignite(dH, ~IS_INSTANT)
    assert p_at_end.tolist() == p_by_step.tolist()


def test_the_chances_by_step_add_up_to_one_less_q(dH):
    p_by_step, _ = ignite(dH, IS_INSTANT)
    assert np.cumsum(p_by_step) == approx(-np.expm1(-np.cumsum(dH)), rel=1e-12)


def test_the_slopes_against_central_differences(dH):
    differences = [(by_quadrature(dH + nudge) - by_quadrature(dH - nudge)) / 2e-6 for nudge in 1e-6 * np.eye(7)[1:]]
    assert slopes(dH, AT_START, AT_END, ONE_TIMELINE)[1:] == approx(np.array(differences), abs=1e-6)


@pytest.mark.parametrize(
    ("deaths", "p_by_deaths"),
    [(0.85, [0.15, 0.85, 0, 0]), (2, [0, 0, 1, 0]), (2.25, [0, 0, 0.75, 0.25]), (9, [0, 0, 0, 1])],
)
def test_a_fire_is_shared_between_the_two_nearest_whole_numbers(deaths, p_by_deaths):
    counted = np.zeros(4)
    add_whole_people(np.array([deaths], float), np.ones(1), counted)
    assert counted == approx(p_by_deaths)
