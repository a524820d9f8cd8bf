"""The land use and the chance of immediate ignition that were fitted together to the pipeline records."""

import json
import math

import pytest
from helpers import WEST, disc, has_caution, leak, lit, run
from pytest import approx

import gridign as gi

CORRIDOR = gi.Site(background="pipeline-corridor")


@pytest.mark.parametrize(("period", "rate_per_ha_per_min"), [("day", 4.3e-4), ("night", 4.3e-4 / 6)])
def test_a_still_cloud_meets_a_floor_and_then_a_steady_rate(period, rate_per_ha_per_min):
    weather = gi.Weather("D", 5, from_deg=270, period=period)
    result = run(CORRIDOR, disc(seconds=3600), weather, immediate="pipeline-records")
    assert result.p_immediate == 0.067
    assert result.p_delayed == approx((1 - 0.067) * lit(rate_per_ha_per_min * math.pi * 60), rel=1e-3)
    assert not has_caution(result, "cloud-stands-on-continuous-sources")


def test_a_result_says_that_both_are_fitted():
    result = run(CORRIDOR, disc(), immediate="pipeline-records")
    standings = {entry["name"]: entry["standing"] for entry in json.loads(result.attrs["library"])}
    assert standings["pipeline-corridor"] == standings["pipeline-records"] == "fitted"


def test_the_rates_by_day_and_by_night_are_one_uncertainty():
    weathers = [gi.Weather("D", 5, from_deg=270, period=period, name=period) for period in ("day", "night")]
    release = leak(disc(), frequency_per_year=1, immediate=0)
    spread = gi.uncertainty(gi.screen(CORRIDOR, [release], weathers, keep_hazard=True))
    by_day, by_night = spread.input_samples.sortby(-spread.density).values
    assert by_night == approx(by_day / 6, rel=1e-3)


def test_the_floor_can_be_sampled_by_name():
    setup = (CORRIDOR, leak(disc(), immediate="pipeline-records"), WEST)
    spread = gi.uncertainty(setup, samples=8, inputs={"release.immediate": gi.Lognormal(0.067, 1.4)}, indices=False)
    floor, rate_per_ha_per_min = spread.input_samples.values
    p_given_a_cloud = spread.samples.sel(measure="p_delayed").values / (1 - floor)
    assert p_given_a_cloud / rate_per_ha_per_min == approx(p_given_a_cloud[0] / rate_per_ha_per_min[0], rel=0.01)
