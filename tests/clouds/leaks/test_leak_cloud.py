"""What a leak becomes, and which cloud it is given to."""

import dataclasses
import math
import re

import numpy as np
import pytest
from helpers import WEST, even
from hypothesis import given
from hypothesis import strategies as st
from leaking import (
    BUNCEFIELD,
    METHANE,
    METHANE_KG_S,
    PETROL,
    PROPANE,
    PROPANE_KG_S,
    became,
    leaking,
    model_of,
    track_of,
)
from pytest import approx

import gridign as gi
from gridign.results.leak_records import leak_conditions

BUTANE = PROPANE | {"fuel": "butane"}
CALM = gi.Weather("F", 0.1, 270, air_temperature_c=0)
METHANE_AT_REST_K = approx(288.15 - 0.52 * 69, abs=3)
"""It cools by about 0.52 K for each bar that it falls (Joule and Thomson)."""


@pytest.mark.parametrize(
    ("keys", "coefficient"), [({}, 0.85), ({"discharge_coefficient": 0.6}, 0.6), ({"pipe_mm": 25}, 1)]
)
def test_gas_makes_a_jet_at_the_hole_s_rate(keys, coefficient):
    jet = model_of(leaking(METHANE, hole_mm=25, height_m=2, direction="up", **keys))
    assert (jet.rate_kg_s, jet.velocity_m_s) == approx((coefficient * METHANE_KG_S, 663.05), rel=1e-3)
    assert (jet.duration_s, jet.height_m, jet.direction) == (1800, 2, "up")


def test_a_spray_lacks_the_heat_to_be_a_gas():
    """At 15 C, propane's latent heat is 352 kJ/kg, and its vapour gains 22 kJ/kg as it falls to one atmosphere."""
    assert model_of(leaking(PROPANE, hole_mm=25)).enthalpy_deficit_j_kg == approx(374e3, rel=0.02)


@pytest.mark.parametrize(
    ("keys", "duration_s"),
    [
        ({}, 1800),
        ({"duration_s": 3600}, 3600),
        ({"duration_s": 600, "inventory_kg": 1000}, 1000 / PROPANE_KG_S),
        ({"isolation": "automatic"}, 120),
        ({"isolation": "remote", "between_valves_kg": 500}, 600 + 500 / PROPANE_KG_S),
        ({"isolation": "manual", "duration_s": 3600}, 1800),
        ({"isolation_s": 45, "duration_s": 30}, 30),
    ],
)
def test_a_leak_ends_at_the_first_of_its_ends(keys, duration_s):
    assert became(leaking(PROPANE, hole_mm=25, **keys))["duration_s"] == approx(duration_s, rel=0.005)


def test_a_store_of_gas_that_empties_keeps_its_mass():
    release = leaking(METHANE, hole_mm=25, discharge_coefficient=1, inventory_kg=500)
    figures = became(release)
    assert (figures["rate_kg_s"], figures["mass_kg"]) == approx((0.896 * METHANE_KG_S, 500), rel=1e-3)
    assert release.known()["rate_kg_s"] == approx(METHANE_KG_S, rel=1e-3)


def test_a_pipeline_empties_from_both_ends():
    """Methane at 70 bar and 15 C has 53.8 kg/m3."""
    figures = became(leaking(METHANE, type="pipeline", pipe_mm=250, upstream_m=3000, downstream_m=1500))
    assert figures["initial_rate_kg_s"] == approx(2 * 100 * METHANE_KG_S, rel=1e-3)
    assert figures["mass_kg"] == approx(53.8 * math.pi * 0.125**2 * 4500, rel=1e-3)


def test_a_jet_carries_its_pool_s_vapour_too():
    release = leaking(PROPANE, hole_mm=25, duration_s=600)
    figures, jet = became(release), model_of(release)
    assert jet.rate_kg_s == approx(0.89 * PROPANE_KG_S + figures["pool_rate_kg_s"], rel=0.005)
    assert jet.rate_kg_s * jet.duration_s == approx(600 * PROPANE_KG_S, rel=0.005)


@pytest.mark.parametrize(
    ("store", "keys", "temperature_k"),
    [
        (METHANE, {"obstructed": True}, METHANE_AT_REST_K),
        (METHANE, {"direction": "down"}, METHANE_AT_REST_K),
        (METHANE | {"fuel": "hydrogen"}, {"obstructed": True}, None),  # it warms as it expands
        (PROPANE, {"obstructed": True}, approx(231.04, abs=0.1)),
        (BUTANE, {}, approx(272.66, abs=0.1)),  # four fifths rain out
        (PETROL, {"head_m": 5}, None),
        (PETROL | {"temperature_c": 150}, {}, None),  # it all flashes, but is liquid in the open
    ],
)
def test_with_no_free_jet_the_cloud_is_auto(store, keys, temperature_k):
    auto = model_of(leaking(store, hole_mm=25, **keys))
    assert (auto.model, auto.temperature_k, auto.height_m) == ("auto", temperature_k, 0)


@pytest.mark.parametrize("keys", [{"type": "pool", "inventory_kg": 2e4}, {"hole_mm": 50, "head_m": 5, "rich": "inert"}])
def test_a_pool_under_its_flash_point_makes_no_cloud(keys):
    """Decane flashes at about 46 C."""
    decane = gi.Fuel("decane", lfl=0.007, ufl=0.054, molar_mass_g_mol=142.3, fluid="n-Decane")
    release = leaking(PETROL | {"fuel": decane}, **keys)
    assert became(release)["model"] == "none"
    assert gi.simulate(even(gi.Steady("flames", rate_per_ha_per_min=60)), release, WEST).p_delayed == 0
    assert became(leaking(PETROL | {"fuel": decane, "temperature_c": 60}, **keys))["model"] == "auto"


def test_a_leak_s_cloud_is_described_in_round_figures_and_by_no_key_that_it_lacks():
    description = track_of(leaking(PROPANE, hole_mm=25, obstructed=True, duration_s=600)).description
    assert not re.search(r"[1-9]\.\d{3}|\d{3}\.\d", description)
    assert "temperature_k" not in description


def test_the_weather_can_decide_the_model():
    """In air colder than its boiling point, butane makes no jet."""
    release = leaking(BUTANE | {"temperature_c": 60}, hole_mm=25)
    frost = dataclasses.replace(WEST, air_temperature_c=-5)
    assert [became(release, weather)["model"] for weather in (WEST, frost)] == ["jet", "auto"]


def test_a_burst_vessel_gives_its_airborne_share_to_the_box():
    release = leaking(PROPANE, type="catastrophic", inventory_kg=2e4)
    box = model_of(release)
    assert (box.mass_kg, box.dilution, box.temperature_k) == approx((0.89 * 2e4, 10, 231.04), rel=0.003)
    assert "pool-left-out" in became(release)["codes"]
    assert release.known()["mass_kg"] == 2e4
    assert "rate_kg_s" not in release.known()


@pytest.mark.parametrize(("fuel", "model"), [("propane", "box"), ("hydrogen", "auto")])
def test_a_stored_gas_goes_whole(fuel, model):
    cloud = model_of(leaking({"fuel": fuel, "pressure_barg": 4}, type="catastrophic", inventory_kg=300))
    assert (cloud.model, cloud.mass_kg) == (model, 300)


def test_a_burst_tank_of_a_liquid_that_hardly_flashes_is_its_pool():
    figures = became(leaking(BUTANE | {"temperature_c": 0}, type="catastrophic", inventory_kg=5000))
    assert figures["model"] == "auto"
    assert figures["cloud_rate_kg_s"] * figures["cloud_duration_s"] == approx(5000)


@pytest.mark.parametrize("bund", [{"bund_diameter_m": 20}, {"bund_area_m2": 100 * math.pi}])
def test_a_liquefied_gas_that_is_spilt_lies_cold_in_its_bund(bund):
    figures = became(leaking({"fuel": "propane", "phase": "liquid"}, type="pool", inventory_kg=2e4, **bund))
    assert (figures["flash_fraction"], figures["pool_radius_m"]) == approx((0, 10))


@pytest.mark.parametrize("depth_m", [1, 2])
def test_buncefield_makes_a_disc_in_a_calm(depth_m):
    """By hand, from the formulas: 22.04 kg/s in 201.3 m3/s, where the vapour has 3.219 kg/m3."""
    track = track_of(leaking(PETROL, **BUNCEFIELD, depth_m=depth_m), CALM)
    assert [track.outline(t).area for t in (500, 1500)] == approx([201.3 * t / depth_m for t in (500, 1500)], rel=1e-3)
    assert track.concentration(np.zeros(1), np.zeros(1), 500) == approx(22.04 / 201.3 / 3.219, rel=1e-3)
    assert track.flammable_mass_kg(np.array([500, 1600.0])) == approx([22.04 * 500, 0], rel=1e-3)
    assert len(track.aloft(0.9 * depth_m).hull) > 0 == len(track.aloft(1.1 * depth_m).hull)


def test_an_overfill_in_a_wind_is_a_dense_plume():
    plume = model_of(leaking(PETROL, **BUNCEFIELD), dataclasses.replace(CALM, wind_m_s=2))
    assert (plume.model, plume.rate_kg_s, plume.duration_s) == ("dense-plume", approx(22.04, rel=1e-3), 1500)


def test_a_trickle_gives_no_more_vapour_than_there_is_petrol():
    assert became(leaking(PETROL, **BUNCEFIELD | {"rate_kg_s": 0.1}), CALM)["airborne_share"] == 1


@pytest.mark.parametrize(
    ("store", "keys"), [(METHANE, {"hole_mm": 9}), (PETROL, {"hole_mm": 25, "head_m": 9}), (PETROL, BUNCEFIELD)]
)
def test_a_steady_leak_that_is_stopped_is_the_shorter_leak(store, keys):
    release = leaking(store, **keys)
    stopped = release.cloud.stopped_at(90).chosen(leak_conditions(release, WEST)).cloud
    assert stopped == model_of(leaking(store, **keys | {"duration_s": 90}))
    assert release.cloud.stopped_at(1800) == release.cloud


def test_stopping_a_falling_rate_cuts_its_mass_and_does_not_raise_its_rate():
    release = leaking(METHANE, hole_mm=25, discharge_coefficient=1, inventory_kg=500)
    stopped = release.cloud.stopped_at(10).chosen(leak_conditions(release, WEST)).cloud
    assert stopped.rate_kg_s == approx(0.896 * METHANE_KG_S, rel=1e-3)
    assert stopped.rate_kg_s * stopped.duration_s == approx(500 * -math.expm1(-10 * METHANE_KG_S / 500), rel=1e-3)


@pytest.mark.parametrize(("direction", "matters"), [("downwind", False), ("up", False), (45, True)])
def test_only_a_bearing_needs_a_cloud_for_each_wind_direction(direction, matters):
    release = leaking(METHANE, hole_mm=5, direction=direction)
    assert release.cloud.depends_on_direction(leak_conditions(release, WEST)) == matters


@given(
    store=st.sampled_from([METHANE, PROPANE, BUTANE, PETROL | {"pressure_barg": 3}, {"fuel": "LNG", "phase": "liquid", "pressure_barg": 5}]),
    hole_mm=st.sampled_from([1, 10, 100]),
    duration_s=st.sampled_from([2, 60, 1800]),
    inventory_kg=st.sampled_from([None, 50, 1e4]),
    surface=st.sampled_from(["concrete", "soil", "water"]),
    weather=st.sampled_from([WEST, gi.Weather("F", 1.5), gi.Weather("B", 3, air_temperature_c=35)]),
)  # fmt: skip
def test_no_cloud_holds_more_than_has_leaked(store, weather, **keys):
    release = leaking(store, **keys)
    track = track_of(release, weather)
    leaked_kg = min(release.known()["rate_kg_s"] * keys["duration_s"], keys["inventory_kg"] or math.inf)
    assert track.flammable_mass_kg(np.linspace(0, track.breaks[-1], 50)).max() <= 1.001 * leaked_kg
