"""The distributions of deaths and of the fire's size."""

import math

import numpy as np
import pytest
import shapely
from helpers import ALWAYS, WEST, even, growing, leak, run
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
    """A fire with between N - 1 and N expected deaths counts towards N in proportion, so F(N) is a mean over those."""
    deaths = np.array([1, 10, 100])
    expected_deaths = deaths[:, None] - np.linspace(0, 1, 101)
    found = result.p_deaths_at_least.sel(people="all", deaths=deaths).values
    assert found == approx(p_lit_when_larger_than(expected_deaths / 10).mean(axis=1), abs=1e-3)


def test_the_curve_summed_over_whole_numbers_is_the_expected_deaths(result):
    assert result.p_whole_deaths_at_least.sel(people="all").sum() == approx(float(result.fatalities), rel=1e-9)


def test_between_whole_numbers_the_curve_has_its_value_at_the_next(result):
    curve = result.p_deaths_at_least.sel(people="all", deaths=slice(None, 100))
    at_next = result.p_whole_deaths_at_least.sel(people="all", whole_deaths=np.ceil(curve.deaths.values))
    assert curve.values.tolist() == at_next.values.tolist()


def certain_fire_over(people, x, side_m):
    building = gi.LandUse("building", people_per_ha=people / side_m**2 * 1e4)
    flame = gi.Surveyed("flame", x=150, y=0, **ALWAYS)
    return gi.Site([(shapely.box(x, -3, x + side_m, side_m - 3), building)], background="none", sources=[flame])


@pytest.mark.parametrize("x", [20.3, 21, 33.7])
def test_a_fire_that_kills_ten_is_in_f_of_ten_whatever_the_rounding(x):
    curve = run(certain_fire_over(10, x, 13), growing()).p_deaths_at_least.sel(people="all")
    assert curve.sel(deaths=10) == approx(1)
    assert curve.sel(deaths=11, method="backfill") == approx(0, abs=1e-9)


def test_a_fire_with_under_one_expected_death_is_in_f_of_one():
    release = leak(growing(), frequency_per_year=1e-3)
    screening = gi.screen(certain_fire_over(0.85, 33, 7), [release], [WEST], workers=1)
    assert screening.fn_per_year.sel(people="all", deaths=1) == approx(0.85e-3)
    assert screening.whole_fn_per_year.sel(people="all").sum() == approx(float(screening.pll_per_year))


def test_the_chance_of_a_fire_of_at_least_some_size(result):
    # The last size may be more than the cloud ever has, where the closed form does not hold.
    curve = result.p_area_at_least.isel(area_m2=slice(None, -1))
    assert curve.size > 1
    assert curve.values == approx(p_lit_when_larger_than(curve.area_m2.values / 1e4), abs=3e-3)
