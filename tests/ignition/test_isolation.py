"""Sources that are shut down some time after a detector sees the cloud."""

import math

import pytest
from helpers import PUMP, disc, drifting, lit, q, run, surveyed
from pytest import approx

import gridign as gi


def yard(detector_y):
    """Pumps that are isolated 60 s after detection, except one time in ten, and other sources that go on."""
    sources = [
        gi.Scattered("pumps", mu_per_ha=0.5, isolated_after_s=60, **PUMP),
        gi.Steady("others", rate_per_ha_per_min=0.01),
    ]
    isolation = gi.Isolation([gi.Place(x=0, y=detector_y)], 0.1)
    return gi.Site(background=gi.LandUse("yard", sources), isolation=isolation, cell_m=2)


def p_if_pumps_run_for(seconds):
    """Under `disc()`, which covers pi hectares for five minutes."""
    return lit(math.pi * (0.5 * (1 - q(seconds, **PUMP)) + 0.01 * 5))


@pytest.fixture(scope="module")
def detected():
    return run(yard(detector_y=0), disc())


@pytest.mark.parametrize("name", ["p_delayed", "ignition_map", "by_source"])
def test_the_answer_is_the_weighted_mean_of_isolation_that_works_and_fails(detected, name):
    expected = 0.9 * p_if_pumps_run_for(60) + 0.1 * p_if_pumps_run_for(300)
    assert detected[name].sum() == approx(expected, rel=1e-3)


def test_the_risk_curve_keeps_that_mean(detected):
    assert gi.risk_curve(detected, scales=[1]).p_delayed.item() == approx(float(detected.p_delayed))


def test_nothing_is_isolated_if_the_cloud_misses_the_detector():
    assert run(yard(detector_y=150), disc()).p_delayed == approx(p_if_pumps_run_for(300), rel=1e-3)


def test_the_delay_runs_from_detection():
    furnace = gi.Surveyed("furnace", x=300, y=0, isolated_after_s=45, p=1, a=0, lambda_per_min=6)
    site = surveyed(furnace, isolation=gi.Isolation([gi.Place(x=100, y=0)], 0))
    # The front of the cloud starts at 50 m and moves at 5 m/s.
    detected_s = (100 - 50) / 5
    reached_s = (300 - 50) / 5
    assert run(site, drifting()).p_delayed == approx(lit(6 / 60 * (detected_s + 45 - reached_s)))
