"""The box model: its mass, the slumping law, and a run of HEGABOX."""

import math

import numpy as np
import pytest
import shapely
from helpers import WEST, even, run
from pytest import approx
from sample_clouds import MOLES_M3, PROPANE_G0, PROPANE_KG_M3, PROPANE_KG_MOL, PROPANE_LFL, propane_in
from scipy.integrate import quad

import gridign as gi
from gridign.clouds import Box
from gridign.kernels.box import wind_shape
from gridign.verification import shapes

AIR_K = 288.15
KARMAN = 0.41
STARTS = [{}, {"dilution": 10}, {"temperature_k": 231}]
WEATHERS = [WEST, gi.Weather("F", 2), gi.Weather("A", 1.5)]


@pytest.mark.parametrize("keys", STARTS)
@pytest.mark.parametrize("weather", WEATHERS)
def test_it_keeps_its_mass(weather, keys):
    """Moles of fuel are the fraction times the moles in the cylinder, which is colder than the air if the gas was."""
    box = Box(3000, **keys).cylinder(propane_in(weather))
    mixture_k = AIR_K + box.fraction * (keys.get("temperature_k", AIR_K) - AIR_K)
    moles = math.pi * box.radius_m**2 * box.height_m * MOLES_M3 * AIR_K / mixture_k
    assert box.fraction * moles * PROPANE_KG_MOL == approx(3000, rel=1e-5)


@pytest.mark.parametrize("keys", STARTS)
@pytest.mark.parametrize("weather", WEATHERS)
def test_it_ends_at_the_lfl(weather, keys):
    assert Box(3000, **keys).cylinder(propane_in(weather)).fraction[-1] == approx(PROPANE_LFL)


def test_it_agrees_with_plain_euler_steps():
    box = Box(20_000).cylinder(propane_in(WEST))
    stepped = shapes.box(20_000)
    assert box.time_s[-1] == approx(stepped.t[-1], rel=1e-3)
    assert box.radius_m[-1] == approx(stepped.half_width[-1], rel=1e-3)
    assert box.centre_m[-1] == approx(stepped.centre[-1], rel=1e-3)


def test_its_area_grows_by_the_slumping_law():
    """dR/dt = 1.15 sqrt(g' h) and g' h = B / (pi R^2), so R^2 is linear in time."""
    box = Box(20_000).cylinder(propane_in(WEST))
    buoyancy = PROPANE_G0 * 20_000 / PROPANE_KG_M3
    growth_m2_s = 2 * 1.15 * math.sqrt(buoyancy / math.pi)
    assert box.radius_m**2 == approx(box.radius_m[0] ** 2 + growth_m2_s * box.time_s, rel=1e-3)


def test_it_agrees_with_a_hegabox_run():
    """HGSYSTEM's own test run at 28 s: 9.09 %, a radius of 46.15 m, and the centre at 49.25 m."""
    weather = gi.Weather("D", 6.4, 0, roughness_m=0.003, air_temperature_c=20)
    result = run(even(), Box(1162.5, radius_m=7), weather, lfl=0.0909, ufl=0.5)
    assert result.time_s[-1] == approx(28, rel=0.015)
    assert result.max_area_m2 == approx(math.pi * 46.15**2, rel=0.015)
    assert result.reach_m == approx(49.25 + 46.15, rel=0.015)


def test_a_small_box_ends_up_spreading_like_a_puff():
    """R is then twice a puff's sigma y, which in class D is 0.06 x^0.92."""
    box = Box(2).cylinder(propane_in(gi.Weather("D", 9), lfl_fraction=0.01))
    late = -3
    wind_m_s = 9 * math.log(1 + box.height_m[late] / math.e / 0.1) / math.log(1 + 10 / 0.1)
    travelled_m = (box.radius_m[late] / 2 / 0.06) ** (1 / 0.92)
    spreading_m_s = 2 * 0.06 * 0.92 * travelled_m**-0.08 * wind_m_s
    assert np.gradient(box.radius_m, box.time_s)[late] == approx(spreading_m_s, rel=1e-3)


def test_the_wind_profile_in_stable_air():
    assert KARMAN * wind_shape(10.0, 0.1, 1 / 20) == approx(math.log(101) + 5 * 10 / 20)


def test_the_stable_correction_stops_growing_at_the_obukhov_length():
    assert KARMAN * wind_shape(50.0, 0.1, 1 / 20) == approx(math.log(501) + 5)


def test_the_wind_profile_in_unstable_air():
    psi, _ = quad(lambda zeta: (1 - (1 - 16 * zeta) ** -0.25) / zeta, 0, -10 / 20)
    assert KARMAN * wind_shape(10.0, 0.1, -1 / 20) == approx(math.log(101) - psi)


def test_a_box_that_starts_under_the_lfl_keeps_its_description_and_cautions():
    track = Box(100, dilution=1000).track(propane_in(gi.Weather("F", 0.8)))
    assert not len(track.hull)
    assert track.description == "box: 100 kg at once, diluted 1000 times, at 288 K, the air's temperature"
    assert "light-wind" in [caution.code for caution in track.cautions]


def test_all_its_fuel_is_flammable_until_it_ends():
    track = Box(500).track(propane_in())
    end_s = track.breaks[-1]
    assert track.flammable_mass_kg(np.array([0, end_s, 1.01 * end_s])) == approx([500, 500, 0])


def test_its_swept_area_is_that_of_the_union_of_its_outlines():
    track = Box(500).track(propane_in())
    union = shapely.union_all([track.outline(time_s) for time_s in np.linspace(0, track.breaks[-1], 300)])
    assert Box(500).swept_area_m2(propane_in()) == approx(union.area, rel=2e-3)
