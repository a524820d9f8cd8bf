"""Holes, against the ideal gas, Bernoulli, HyRAM+ 6.1 and Perry's correlations."""

import math

import pytest
from pytest import approx

from gridign.physics.discharge import airborne_share, flash_fraction, gas_discharge, liquid_discharge
from gridign.physics.fluids import fluid_of
from gridign.physics.fuels import built_in_fuels, find_fuel
from gridign.physics.store import store_of


def store(fuel, phase, temperature_c=15, pressure_pa=None):
    pressure_barg = pressure_pa and (pressure_pa - 101_325) / 1e5
    return store_of(fluid_of(find_fuel(fuel)), phase, temperature_c, pressure_barg)


@pytest.mark.parametrize("pressure_pa", [1.02e5, 1.5e5, 3e5, 8e5])
def test_hydrogen_at_a_low_pressure_is_an_ideal_gas_in_a_nozzle(pressure_pa):
    gamma = 1.407
    density = pressure_pa * 2.016e-3 / (8.3145 * 288.15)
    critical_ratio = (2 / (gamma + 1)) ** (gamma / (gamma - 1))
    ratio = max(101_325 / pressure_pa, critical_ratio)
    flux = math.sqrt(
        2 * density * pressure_pa * gamma / (gamma - 1) * (ratio ** (2 / gamma) - ratio ** (1 + 1 / gamma))
    )
    flow = gas_discharge(store("hydrogen", "gas", pressure_pa=pressure_pa))
    assert flow.flux_kg_m2_s == approx(flux, rel=0.003)
    assert flow.is_choked == (ratio == critical_ratio)


@pytest.mark.parametrize(
    ("fuel", "pressure_pa", "hole_m", "rate_kg_s", "velocity_m_s"),
    [("hydrogen", 7e7, 0.001, 0.0318343, 2289.07), ("methane", 2.5e7, 0.002, 0.179657, 592.954)],
)
def test_a_real_gas_agrees_with_hyram(fuel, pressure_pa, hole_m, rate_kg_s, velocity_m_s):
    flow = gas_discharge(store(fuel, "gas", pressure_pa=pressure_pa))
    assert (flow.rate_kg_s(hole_m, 1), flow.velocity_m_s) == approx((rate_kg_s, velocity_m_s), rel=1e-3)


def test_a_liquid_under_its_own_weight_obeys_torricelli():
    assert liquid_discharge(store("hexane", "liquid"), head_m=5).velocity_m_s == approx(
        math.sqrt(2 * 9.81 * 5), rel=1e-3
    )


def test_propane_agrees_with_perry():
    propane = store("propane", "liquid")
    assert liquid_discharge(propane, head_m=2).rate_kg_s(0.025, 0.62) == approx(7.7561, rel=0.01)
    assert flash_fraction(propane) == approx(0.325, abs=0.01)


def test_a_liquid_under_its_boiling_point_does_not_flash():
    assert flash_fraction(store("pentane", "liquid", pressure_pa=1e6)) == 0


@pytest.mark.parametrize(("flash", "share"), [(0, 0), (0.05, 0.1), (0.1, 0.2), (0.23, 0.6), (0.36, 1), (1, 1)])
def test_the_airborne_share_rises_from_twice_the_flash_to_all(flash, share):
    assert airborne_share(flash) == approx(share)


@pytest.mark.parametrize("fuel", built_in_fuels().values(), ids=lambda fuel: fuel.name)
def test_every_built_in_fuel_finds_its_own_fluid(fuel):
    fluid = fluid_of(fuel)
    assert (fluid.boiling_k, 1000 * fluid.molar_mass_kg_mol) == approx(
        (fuel.boiling_point_k, fuel.molar_mass_g_mol), rel=1e-3
    )
