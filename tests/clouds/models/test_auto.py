"""The choice of a built-in cloud."""

import pytest
from helpers import even, run
from sample_clouds import codes_of, propane_in

from gridign.clouds import Auto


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
