"""What the built-in clouds refuse, and what they give when there is no cloud."""

import pytest
from helpers import PUMP, WEST, even, leak, run, warned

import gridign as gi
from gridign.clouds import Box, GaussianPlume, GaussianPuff


def test_a_dense_gas_model_refuses_a_light_gas():
    with pytest.raises(gi.InputError, match="hydrogen .* is not heavier than air"):
        run(even(), Box(100), fuel="hydrogen")


def test_a_calm_is_refused():
    with pytest.raises(gi.InputError, match="wind of at least"):
        run(even(), Box(100), gi.Weather("F", 0, 0))


@pytest.mark.parametrize(
    "cloud", [GaussianPlume(0.1, 600, height_m=40), GaussianPuff(1, height_m=40), Box(9, dilution=99)]
)
def test_no_cloud_at_the_ground_is_a_valid_result(cloud, here):
    result = gi.simulate(even(gi.Scattered("s", mu_per_ha=9, **PUMP)), leak(cloud, immediate=0.1), WEST)
    summary = gi.summary(result)
    assert summary["p_ignition"] == 0.1  # the immediate part alone
    assert summary["swept_area_m2"] == 0
    assert summary["mean_time_s"] is None
    assert warned(result, "no flammable cloud")
    gi.write_report(result, "report.html")
