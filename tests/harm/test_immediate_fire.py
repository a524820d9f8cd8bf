"""Ignition at the release itself: its chance, and its harm."""

import math

import pytest
from helpers import ALWAYS, disc, even, lit, run, warned
from pytest import approx

import gridign as gi

YARD = even(gi.Scattered("flames", mu_per_ha=0.2, **ALWAYS), people_per_ha=10)
P_IMMEDIATE = 0.3
P_DELAYED = (1 - P_IMMEDIATE) * lit(0.2 * math.pi)
PSI_PER_BAR = 14.503774


@pytest.fixture(scope="module")
def with_radius():
    """An immediate fire covers 4 pi hectares and kills 126. A delayed one covers pi hectares and kills 31."""
    return run(YARD, disc(), immediate=P_IMMEDIATE, immediate_harm_radius_m=200)


def test_without_a_radius_immediate_fires_are_left_out_with_a_warning():
    result = run(YARD, disc(), immediate=P_IMMEDIATE, frequency_per_year=1e-4)
    assert result.attrs["harm_basis"] == "delayed ignition only"
    assert result.fatalities == approx(10 * math.pi * P_DELAYED, rel=1e-3)
    assert warned(result, "3e-05 a year")


def test_the_deaths_of_both_fires_add(with_radius):
    assert with_radius.fatalities == approx(10 * math.pi * (P_DELAYED + 4 * P_IMMEDIATE), rel=1e-3)


def test_the_fire_map_has_both_fires(with_radius):
    assert with_radius.fire_map.sel(x=51, y=1) == approx(P_IMMEDIATE + P_DELAYED, rel=1e-3)
    assert with_radius.fire_map.sel(x=151, y=1) == approx(P_IMMEDIATE, rel=1e-3)


def test_the_fn_curve_has_both_fires(with_radius):
    found = with_radius.p_deaths_at_least.sel(people="all", deaths=[10, 100, 1000]).values
    assert found == approx([P_IMMEDIATE + P_DELAYED, P_IMMEDIATE, 0], rel=1e-3)


@pytest.mark.parametrize(
    ("keys", "p_immediate"),
    [
        pytest.param({"immediate": "purple-book"}, 0.5, id="Purple Book, by mass"),
        pytest.param({"immediate": "purple-book", "unit": "road-tanker"}, 0.4, id="Purple Book, road tanker"),
        pytest.param({"immediate": "aramis-pool", "unit": "storage", "barriers": 1}, 0.7, id="ARAMIS"),
        pytest.param(
            {"immediate": "moosemiller", "temperature_c": 20, "pressure_barg": 8 / PSI_PER_BAR},
            0.0024 * 8 ** (1 / 3) / 0.25 ** (2 / 3),  # static discharge alone, at 8 psig and propane's 0.25 mJ
            id="Moosemiller",
        ),
    ],
)
def test_a_named_method_takes_its_inputs_from_the_release(keys, p_immediate):
    assert run(even(), gi.clouds.Box(5000), **keys).p_immediate == approx(p_immediate)
