"""The choice of a built-in cloud."""

import numpy as np
import pytest
from helpers import even, has_caution, run, warned
from pytest import approx
from sample_clouds import PROPANE_G0, PROPANE_KG_M3, PUMPS, codes_of, propane_in

import gridign as gi
from gridign.clouds import Auto, Box, DensePlume


@pytest.mark.parametrize(
    ("fuel", "keys", "model"),
    [
        ("propane", {"mass_kg": 5000}, "box"),
        ("propane", {"rate_kg_s": 40, "duration_s": 600}, "dense-plume"),
        ("propane", {"rate_kg_s": 400, "duration_s": 5}, "box"),
        ("methane", {"rate_kg_s": 40, "duration_s": 600, "temperature_k": 112}, "dense-plume"),
        ("methane", {"rate_kg_s": 5, "duration_s": 600}, "gaussian-cloud"),
        ("hydrogen", {"mass_kg": 50}, "gaussian-cloud"),
    ],
)
def test_it_chooses_and_says_why(fuel, keys, model):
    description = run(even(), Auto(**keys), fuel=fuel).attrs["cloud"]
    assert description.startswith(f"{model}:")
    assert "because" in description


@pytest.mark.parametrize("keys", [{"mass_kg": 5000}, {"rate_kg_s": 40, "duration_s": 600}])
def test_it_says_that_a_dense_gas_loses_its_height(keys):
    assert "dense-gas-height-ignored" in codes_of(Auto(height_m=5, **keys).track(propane_in()))


F2 = gi.Weather("F", 2, 270)


def cold_propane(duration_s, model=Auto):
    return model(rate_kg_s=121, duration_s=duration_s, temperature_k=231)


def longest_sudden_s():
    return cold_propane(120, DensePlume).longest_sudden_s(propane_in(F2))


def test_the_longest_sudden_release_lasts_six_tenths_of_its_own_travel_time():
    sudden_s = longest_sudden_s()
    assert 2 * sudden_s == approx(0.6 * cold_propane(sudden_s, DensePlume).reach_m(propane_in(F2)), rel=1e-5)


@pytest.mark.parametrize("duration_s", [30, 90, 120, 200, 900])
def test_it_sweeps_as_much_as_the_greater_of_the_plume_and_the_box(duration_s):
    box = Box(121 * min(duration_s, longest_sudden_s()), temperature_k=231)
    clouds = [cold_propane(duration_s), cold_propane(duration_s, DensePlume), box]
    auto_m2, *others_m2 = (float(run(even(cell_m=10), cloud, F2).swept_area_m2) for cloud in clouds)
    assert auto_m2 == approx(max(others_m2))


def test_a_box_that_stands_for_a_longer_release_gives_the_mass_left_out_and_the_plume_s_answer():
    result = run(PUMPS, cold_propane(120), F2, immediate=0.1)
    plume = run(PUMPS, cold_propane(120, DensePlume), F2, immediate=0.1)
    assert has_caution(result, "box-leaves-out-mass")
    assert warned(result, f"leaves out {121 * (120 - longest_sudden_s()):,.0f} kg")
    assert warned(result, f"p_ignition = {float(plume.p_ignition):.4g}")


@pytest.mark.parametrize("duration_s", [30, 900])
def test_a_cloud_that_holds_the_whole_release_has_no_such_warning(duration_s):
    assert "box-leaves-out-mass" not in codes_of(cold_propane(duration_s).track(propane_in(F2)))


def test_its_box_has_no_more_flammable_mass_than_has_come_out():
    mass_kg = cold_propane(30).track(propane_in(F2)).flammable_mass_kg(np.array([10.0, 40.0]))
    assert mass_kg == approx([121 * 10, 121 * 30])


def test_barely_dense_gas_keeps_the_cloud_that_it_had_at_the_threshold():
    # (g0 q / (u^3 sqrt(q / u)))^(1/3) = 0.15, solved for q
    threshold_kg_s = PROPANE_KG_M3 * (0.15**3 / PROPANE_G0) ** 2 * 6**5
    weather = gi.Weather("F", 6, 270)
    under, over = (run(PUMPS, Auto(rate_kg_s=k * threshold_kg_s, duration_s=600), weather) for k in (0.999, 1.5))
    assert over.swept_area_m2 == approx(float(under.swept_area_m2), rel=5e-3)
    assert has_caution(over, "barely-dense")
    assert not has_caution(under, "barely-dense")
