"""Pools, against closed forms. LNG boils at 111.67 K, with a latent heat of 510.8 kJ/kg and 422.4 kg/m3."""

import math

import numpy as np
import pytest
from pytest import approx

from gridign.physics.fluids import fluid_of
from gridign.physics.fuels import find_fuel
from gridign.physics.pool import Spill, evaporate

AIR_K = 288.15
LNG_KG_PER_J_K = (AIR_K - 111.67) / 510.8e3


def pool(fuel, wind_m_s, until_s, **keys):
    return evaporate(Spill(fluid_of(find_fuel(fuel)), **keys), air_k=AIR_K, wind_m_s=wind_m_s, until_s=until_s)


def last_flux_kg_m2_s(found):
    return np.diff(found.evaporated_kg)[-1] / np.diff(found.time_s)[-1] / (math.pi * found.radius_m[-1] ** 2)


@pytest.mark.parametrize(("surface", "effusivity"), [("concrete", 1576), ("soil", 1372)])
def test_lng_in_a_bund_boils_on_the_heat_of_a_deep_solid(surface, effusivity):
    found = pool("LNG", 0, 300, sudden_kg=2e4, bund_diameter_m=20, surface=surface)
    conducted_j_k = 2 * effusivity * math.pi * 10**2 * math.sqrt(300 / math.pi)
    assert found.evaporated_kg[-1] == approx(conducted_j_k * LNG_KG_PER_J_K, rel=0.01)


def test_lng_on_water_boils_at_a_steady_flux():
    found = pool("LNG", 0, 20, feed_kg_s=100, feed_s=100, surface="water")
    assert last_flux_kg_m2_s(found) == approx(500 * LNG_KG_PER_J_K, rel=0.005)


def test_a_liquid_under_its_boiling_point_evaporates_by_mackay_and_matsugu():
    """Hexane's vapour pressure at 15 C is 12,829 Pa."""
    found = pool("hexane", 5, 1, sudden_kg=1e7, bund_diameter_m=20)
    km = 0.00556 * 5**0.78 * 20**-0.11
    vapour_kg_m3 = 0.08618 * 101_325 / (8.3145 * AIR_K)
    assert last_flux_kg_m2_s(found) == approx(-km * vapour_kg_m3 * math.log(1 - 12_829 / 101_325), rel=0.005)


@pytest.mark.parametrize(("surface", "depth_m"), [("concrete", 0.005), ("soil", 0.02), ("water", 0.002)])
def test_a_pool_that_does_not_evaporate_spreads_to_its_least_depth(surface, depth_m):
    """Hexane has 664 kg/m3, and in a calm none is carried off."""
    found = pool("hexane", 0, 1800, sudden_kg=6640, surface=surface)
    assert found.radius_m[-1] == approx(math.sqrt(10 / depth_m / math.pi), rel=0.002)


def test_a_pool_gives_off_all_that_it_is_fed_and_never_more():
    found = pool("propane", 5, 1800, sudden_kg=100, feed_kg_s=2, feed_s=60)
    assert (found.evaporated_kg <= 100 + 2 * np.minimum(found.time_s, 60) + 1e-9).all()
    assert found.evaporated_kg[-1] == approx(220)


def test_evaporation_cools_a_pool_as_its_latent_heat_demands():
    """In its first second a deep pool draws next to no heat. Pentane has L = 374 kJ/kg and cp = 2.27 kJ/kg K."""
    found = pool("pentane", 5, 1, sudden_kg=1e6, bund_diameter_m=20)
    assert AIR_K - found.temperature_k[-1] == approx(found.evaporated_kg[-1] * 374e3 / (1e6 * 2270), rel=0.01)
