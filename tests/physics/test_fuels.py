"""Finding a fuel, and the density of its vapour."""

import pytest

import gridign as gi
from gridign.physics.fuels import AIR_G_MOL, find_fuel, gas_density


def test_air_at_15_c_has_the_density_of_the_standard_atmosphere():
    assert gas_density(AIR_G_MOL, 288.15) == pytest.approx(1.225, abs=1e-3)


def test_a_fuel_is_found_by_an_alias_in_any_case():
    assert find_fuel("lpg").name == "propane"


def test_a_fuel_from_chemicals_has_its_temperatures_in_celsius():
    chemicals = pytest.importorskip("chemicals")
    toluene_cas_number = "108-88-3"
    assert find_fuel("toluene").flash_point_c == pytest.approx(chemicals.T_flash(toluene_cas_number) - 273.15)


def test_a_missing_property_is_named_when_it_is_needed():
    with pytest.raises(gi.InputError, match="fuel 'offgas' has no group"):
        gi.Fuel("offgas").need("group")


def test_limits_out_of_order_are_refused():
    with pytest.raises(gi.InputError, match="should be under ufl"):
        gi.Fuel(lfl=0.2, ufl=0.1)


@pytest.mark.parametrize(
    ("written", "name"),
    [("C3H8", "propane"), ("n-butane", "butane"), ("H2", "hydrogen"), ("CH₄", "methane"), ("74-85-1", "ethylene")],
)
def test_a_formula_or_a_synonym_is_the_built_in_fuel(written, name):
    assert find_fuel(written) is find_fuel(name)


def test_a_name_that_only_chemicals_knows_still_finds_the_built_in_fuel():
    pytest.importorskip("chemicals")
    assert find_fuel("dimethylmethane") is find_fuel("propane")
    assert find_fuel("isobutane").name != "butane"
