"""A fuel given by its mole fractions."""

import pytest
from pytest import approx
from study_text import load, refused

import gridign as gi


def test_the_limits_are_le_chatelier_s():
    gas = gi.fuel_mixture({"methane": 0.8, "C2H6": 0.15, "propane": 0.05})
    assert gas.lfl == approx(1 / (0.8 / 0.05 + 0.15 / 0.03 + 0.05 / 0.021))
    assert gas.ufl == approx(1 / (0.8 / 0.15 + 0.15 / 0.124 + 0.05 / 0.095))


def test_an_inert_gas_dilutes_and_has_its_mass():
    gas = gi.fuel_mixture({"H2": 0.5, "carbon-dioxide": 0.5})
    assert (gas.lfl, gas.ufl) == approx((2 * 0.04, 1))  # twice 75 % is more than there can be
    assert gas.molar_mass_g_mol == approx((2.016 + 44.01) / 2, rel=1e-4)


def test_a_mixture_is_as_easily_lit_as_any_of_its_gases():
    gas = gi.fuel_mixture({"methane": 0.8, "hydrogen": 0.2})
    assert (gas.group, gas.mie_mj, gas.autoignition_c, gas.substance) == ("IIC", 0.017, 560, None)


def test_the_bubble_point_is_near_that_of_an_equation_of_state():
    from CoolProp.CoolProp import PropsSI

    expected_k = PropsSI("T", "P", 101_325, "Q", 0, "HEOS::Propane[0.5]&n-Butane[0.5]")
    assert gi.fuel_mixture({"propane": 0.5, "butane": 0.5}).boiling_point_k == approx(expected_k, abs=1.5)


def test_a_property_that_one_gas_lacks_is_unknown():
    gas = gi.fuel_mixture({gi.Fuel("offgas", lfl=0.1): 0.5, "methane": 0.5})
    assert gas.lfl == approx(1 / (5 + 10))
    assert (gas.ufl, gas.group, gas.molar_mass_g_mol) == (None, None, None)


@pytest.mark.parametrize(
    ("mole_fractions", "said"),
    [
        ({"methane": 0.5, "ethane": 0.4}, "add up to 1, not 0.9"),
        ({"methane": 90, "ethane": 10}, "less than or equal to 1"),
        ({"methane": 0.5, "CH4": 0.5}, "two of its gases are named 'methane'"),
        ({"methane": 0.04, "N2": 0.96}, "too little fuel"),
        ({"N2": 1}, "too little fuel"),
    ],
)
def test_a_mixture_that_cannot_be_is_refused(mole_fractions, said):
    with refused(f"mole_fractions: .*{said}"):
        gi.fuel_mixture(mole_fractions)


def test_a_study_s_mixture_is_made_of_its_own_fuels_and_may_take_an_alias_s_name(here):
    tables = """
        [fuel.LPG]
        mole_fractions = { C3H8 = 0.5, n-butane = 0.5 }
        ufl = 0.1
        [fuel.propane]
        lfl = 0.017
    """
    (release,) = load(('fuel = "propane"', 'fuel = "LPG"'), more=tables).releases
    assert (release.fuel.name, release.fuel.ufl) == ("LPG", 0.1)
    assert release.fuel.lfl == approx(1 / (0.5 / 0.017 + 0.5 / 0.018))
