"""A site's own curve against release rate."""

import json
from dataclasses import replace

import numpy as np
import pytest
import shapely
from helpers import ALWAYS, SITES, WEST, disc, has_caution, leak
from pytest import approx

import gridign as gi
from gridign.analysis.other_rates import at_rate
from gridign.analysis.rate_comparison import rates_between

URBAN = gi.Site(background="urban")
PLUME = gi.clouds.DensePlume(5, 600)


def test_each_point_is_the_run_of_that_rate():
    curve = gi.compare_rates(URBAN, leak(PLUME, immediate="hyram"), WEST, [100, 0.5])
    by_hand = [
        gi.simulate(URBAN, leak(gi.clouds.DensePlume(rate, 600), immediate="hyram"), WEST) for rate in (0.5, 100)
    ]
    assert curve.p_ignition.values == approx([float(run.p_ignition) for run in by_hand])
    assert curve.p_immediate.values == approx([0.007, 0.2])  # HyRAM's first and last bands


def test_the_look_up_curves_are_those_of_the_release():
    curve = gi.compare_rates(URBAN, leak(PLUME, curve="small-plant-gas"), WEST, [1, 3])
    assert curve.p_lookup.values == approx([0.0025, 0.014])
    assert curve.p_cox.values == approx([0.017, 0.017 * 3**0.74])
    assert curve.p_hyram.values == approx([0.07, 0.07])
    assert curve.ratio_to_lookup.values == approx(curve.p_ignition.values / [0.0025, 0.014])


def test_a_fuel_that_hyram_lacks_has_no_such_curve():
    curve = gi.compare_rates(URBAN, leak(PLUME, fuel="butane"), WEST, [1])
    assert gi.summary(curve)["p_hyram"] == [None]
    assert not [label for label in gi.plot.by_rate(curve).get_legend_handles_labels()[1] if "HyRAM" in label]


GAS = {"fuel": "methane", "pressure_barg": 40}


@pytest.mark.parametrize(
    ("keys", "store"),
    [
        pytest.param({"hole_mm": 10, "pipe_mm": 20}, GAS, id="a hole that outgrows its pipe"),
        pytest.param({"hole_mm": 20, "pipe_mm": 20}, GAS, id="a full bore"),
        pytest.param({"hole_mm": 10}, {"phase": "liquid"}, id="a liquid"),
        pytest.param({"type": "pipeline", "pipe_mm": 300, "upstream_m": 1e4, "downstream_m": 1e4}, GAS, id="pipeline"),
        pytest.param({"type": "pool", "rate_kg_s": 2}, {"phase": "liquid"}, id="a fed pool"),
    ],
)
def test_a_leak_starts_at_the_rate_asked_for(keys, store):
    varied = at_rate(leak(None, leak=gi.Leak(**keys), **store), 30)
    assert gi.leaks([varied], WEST).initial_rate_kg_s.item() == approx(30)


def test_a_cloud_keeps_its_share_of_a_stated_rate():
    varied = at_rate(leak(PLUME, rate_kg_s=20), 100)
    assert (varied.known()["rate_kg_s"], varied.cloud.rate_kg_s) == (100, 25)


@pytest.mark.parametrize("cloud", [gi.clouds.Box(500), disc()], ids=["sudden", "supplied"])
def test_a_release_with_no_rate_gets_a_stand_in_and_a_warning(cloud):
    curve = gi.compare_rates(URBAN, leak(cloud, mass_kg=500, immediate="purple-book"), WEST, [20])
    by_hand = gi.simulate(URBAN, leak(gi.clouds.Auto(rate_kg_s=20, duration_s=600), immediate="purple-book"), WEST)
    assert curve.p_ignition.item() == approx(float(by_hand.p_ignition))
    assert has_caution(curve, "rate-stand-in")


def test_it_shows_no_harm_and_so_does_not_warn_of_it():
    site = gi.Site(background=gi.LandUse("town", extends="urban", people_per_ha=10))
    release = leak(PLUME, immediate=0.1)
    assert has_caution(gi.simulate(site, release, WEST), "immediate-harm-left-out")
    assert not has_caution(gi.compare_rates(site, release, WEST, [5]), "immediate-harm-left-out")


def test_a_rate_that_cannot_be_run_leaves_a_gap_and_says_why():
    curve = gi.compare_rates(URBAN, leak(None, leak=gi.Leak(hole_mm=10), phase="liquid"), WEST, [1, 1e8, 1e9])
    assert np.isnan(curve.p_ignition.values).tolist() == [False, True, True]
    assert "at 1e+08 kg/s (and likewise at 1e+09): not run: " in curve.attrs["warnings"]


def test_a_release_that_cannot_be_run_at_all_is_refused():
    with pytest.raises(gi.InputError, match="not at one point"):
        gi.compare_rates(URBAN, leak(PLUME, route=shapely.LineString([(0, 0), (99, 0)])), WEST, [1, 2])


def test_the_record_holds_land_that_only_the_greatest_rate_reaches():
    far_off = gi.LandUse("works", [gi.Scattered("flames", mu_per_ha=1, **ALWAYS)])
    site = replace(URBAN, features=[(shapely.box(400, -50, 500, 50), far_off)])
    curve = gi.compare_rates(site, leak(PLUME), WEST, [0.1, 1000])
    assert "works" in [use["name"] for use in json.loads(curve.attrs["inputs"])["land_uses"]]


def test_a_range_has_its_ends_and_the_round_rates_between():
    assert rates_between(0.3, 20) == [0.3, 0.5, 1, 2, 5, 10, 20]


def test_the_command_takes_the_first_release_that_has_a_rate(cli):
    printed = cli.json("compare", SITES / "lpg-depot/leaks.toml", "--rates", "1,10")
    assert printed["rate_kg_s"] == [1, 10]
    assert "rate-stand-in" not in printed["warning_codes"]


@pytest.mark.parametrize("rates", ["10:1", "0:5", "1:2:3", "fast", "", "1:inf", "nan", "-1,5"])
def test_bad_rates_are_refused(cli, rates):
    cli("compare", SITES / "lpg-depot/study.toml", "--rates", rates, status=2)
    assert "rates should" in cli.err


def test_rates_need_a_study(cli):
    cli("compare", "--rates", "1:10", status=2)
    assert "needs a STUDY" in cli.err
