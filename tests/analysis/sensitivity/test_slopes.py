"""One source at a time, beside full runs."""

import math

import numpy as np
import pytest
from helpers import ALWAYS, growing, run, use
from pytest import approx
from rerun import headlines, run_at

import gridign as gi

each_source = pytest.mark.parametrize(
    ("name", "mu_per_ha", "only_it"),
    [("plant sources", 1.5, (1, 0, 0)), ("houses sources", 2, (0, 1, 0)), ("fields sources", 0.02, (0, 0, 1))],
)


@pytest.fixture(scope="module")
def sensitivities():
    return gi.sensitivities(run_at())


@each_source
def test_a_slope_is_the_central_difference(sensitivities, name, mu_per_ha, only_it):
    nudge = 0.01 * np.array(only_it)
    difference = (headlines(run_at(1 + nudge)) - headlines(run_at(1 - nudge))) / (0.02 * mu_per_ha)
    assert headlines(sensitivities.sel(factor=name), "_slope") == approx(difference, rel=2e-3)


@each_source
def test_without_a_source_is_a_run_without_it(sensitivities, name, mu_per_ha, only_it):
    without = headlines(run_at(1 - np.array(only_it)))
    assert headlines(sensitivities.sel(factor=name), "_without") == approx(without, rel=3e-4)


def test_a_density_says_its_unit(sensitivities):
    assert sensitivities.factor_unit.sel(factor="plant sources") == "ha-1"


def test_removing_a_certain_source_can_raise_the_risk():
    """For a disc that grows to the hazard h, the risk is (1 - (1 + h) exp(-h)) / mu."""
    site = gi.Site(background=use(mu=0.1), sources=[gi.Surveyed("flame", x=20, y=0, **ALWAYS)])
    flame = gi.sensitivities(run(site, growing())).sel(factor="flame")
    hazard = 0.4 * math.pi
    assert flame.removal_raises_risk
    assert flame.risk_m2_without == approx(1e5 * (1 - (1 + hazard) * math.exp(-hazard)), rel=2e-3)
