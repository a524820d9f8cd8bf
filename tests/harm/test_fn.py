"""The distributions of deaths and of the fire's size."""

import math

import numpy as np
import pytest
from helpers import ALWAYS, even, growing, run
from pytest import approx

import gridign as gi


@pytest.fixture(scope="module")
def result():
    """A disc grows to 4 pi hectares over 0.2 flames and 10 people a hectare."""
    return run(even(gi.Scattered("flames", mu_per_ha=0.2, **ALWAYS), people_per_ha=10), growing())


def p_lit_when_larger_than(area_ha):
    """It is still unlit at that size, and does not stay so."""
    return np.exp(-0.2 * area_ha) - math.exp(-0.2 * 4 * math.pi)


def test_the_chance_of_at_least_n_deaths(result):
    deaths = np.array([1, 10, 100])
    found = result.p_deaths_at_least.sel(people="all", deaths=deaths).values
    assert found == approx(p_lit_when_larger_than(deaths / 10), abs=3e-3)


def test_the_chance_of_a_fire_of_at_least_some_size(result):
    # The last size may be more than the cloud ever has, where the closed form does not hold.
    curve = result.p_area_at_least.isel(area_m2=slice(None, -1))
    assert curve.size > 1
    assert curve.values == approx(p_lit_when_larger_than(curve.area_m2.values / 1e4), abs=3e-3)
