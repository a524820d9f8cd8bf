"""Risk against p, a and lambda, beside eq. 7."""

import math

import pytest
from helpers import PUMP, WEST, disc, even, leak, lit, q
from pytest import approx

import gridign as gi

PUMPS = gi.Scattered("pumps", mu_per_ha=0.3, **PUMP)


@pytest.mark.parametrize(("parameter", "value"), [("p", 0.9), ("a", 0.7), ("lambda_per_min", 4)])
def test_each_parameter_takes_its_value(parameter, value):
    curve = gi.parameter_curve(even(PUMPS), leak(disc()), WEST, parameter, [value])
    hazard = 0.3 * math.pi * (1 - q(300, **PUMP | {parameter: value}))
    assert curve.p_delayed.item() == approx(lit(hazard), rel=1e-3)


def test_deaths_count_the_immediate_fire_and_the_delayed_one():
    release = leak(disc(), immediate=0.2, immediate_harm_radius_m=50)
    curve = gi.parameter_curve(even(PUMPS, people_per_ha=10), release, WEST, "lambda_per_min", [math.inf])
    deaths = 10 * math.pi * (0.2 / 4 + 0.8 * lit(0.3 * math.pi))
    assert curve.fatalities.item() == approx(deaths, rel=1e-3)
