"""The published properties of the built-in fuels, against those of the `chemicals` package."""

import chemicals
import pytest
from pytest import approx

from gridign.physics.fuels import built_in_fuels, find_fuel


@pytest.fixture(params=built_in_fuels())
def fuel(request):
    return built_in_fuels()[request.param]


@pytest.fixture
def chemical(fuel):
    return chemicals.search_chemical(fuel.fluid or fuel.name)


def test_the_molar_mass_agrees(fuel, chemical):
    assert fuel.molar_mass_g_mol == approx(chemical.MW, rel=2e-3)


def test_the_boiling_point_agrees(fuel, chemical):
    assert fuel.boiling_point_k == approx(chemicals.Tb(chemical.CASs), rel=2e-3)


def test_the_autoignition_temperature_agrees(fuel, chemical):
    assert fuel.autoignition_c + 273.15 == approx(chemicals.T_autoignition(chemical.CASs), abs=1)


def test_the_lfl_is_the_same_or_somewhat_higher(fuel, chemical):
    assert 1 <= fuel.lfl / chemicals.LFL(CASRN=chemical.CASs) < 1.3


def test_a_fuel_that_is_not_built_in_comes_from_the_package():
    assert find_fuel("acetone").molar_mass_g_mol == approx(58.08, abs=0.01)
