"""When the cloud lights, and that this does not hang on the steps in time."""

import math

import pytest
from helpers import ALWAYS, PUMP, disc, drifting, even, growing, lit, run, surveyed, use
from pytest import approx

import gridign as gi

LEFT = gi.Surveyed("left", x=233, y=30, **ALWAYS)
RIGHT = gi.Surveyed("right", x=233, y=-30, **ALWAYS)
LATE = gi.Surveyed("late", x=400, y=0, **ALWAYS)

TRAVEL_TO_THE_PAIR_M = 233 - 40
"""30 m off its axis, the front of `drifting()` is 40 m ahead of its centre."""


@pytest.mark.parametrize("steps", [1, 7, 5000])
def test_the_answer_does_not_depend_on_the_steps(steps):
    site = even(gi.Scattered("pumps", mu_per_ha=0.5, **PUMP))
    usual = run(site, growing())
    other = run(site, growing(), steps=steps)
    assert usual.p_delayed > 0
    assert other.p_delayed == approx(float(usual.p_delayed), rel=1e-11)
    for name in ("risk_m2", "mean_time_s", "p_edge"):
        assert other[name] == approx(float(usual[name]), rel=2e-3), name


def test_a_certain_source_lights_the_cloud_at_the_very_moment_of_contact():
    assert run(surveyed(LEFT), drifting()).mean_time_s == approx(TRAVEL_TO_THE_PAIR_M / 5, rel=1e-9)


def test_certain_sources_that_tie_share_what_is_left_and_a_later_one_gets_nothing():
    swept_by_then_m2 = math.pi * 50**2 + 100 * TRAVEL_TO_THE_PAIR_M
    unlit = math.exp(-0.1e-4 * swept_by_then_m2)
    result = run(gi.Site(background=use(mu=0.1), sources=[LEFT, RIGHT, LATE]), drifting())
    shares = result.by_source.sel(source=["left", "right", "late"]).values
    assert result.p_delayed == approx(1, abs=1e-12)
    assert shares == approx([unlit / 2, unlit / 2, 0], rel=1e-3)


def test_ignition_before_the_greatest_size():
    """The area grows as t^2 to pi hectares at 100 s. It counts as greatest from 99 % of that, at 100 sqrt(0.99) s."""
    grows_then_stays = gi.clouds.Ellipses(
        time_s=[0, 100, 400], back_m=[0, -100, -100], front_m=[0, 100, 100], half_width_m=[0, 100, 100]
    )
    hectare_seconds = math.pi * 100 / 3 * 0.99**1.5
    result = run(even(gi.Steady("walkers", rate_per_ha_per_min=0.1)), grows_then_stays)
    assert result.p_before_max == approx(lit(0.1 / 60 * hectare_seconds), rel=2e-3)


def test_a_cloud_that_starts_at_its_greatest_size_never_lights_before_it():
    result = run(even(gi.Scattered("flames", mu_per_ha=1, **ALWAYS)), disc())
    assert result.p_delayed == approx(lit(math.pi), rel=1e-3)
    assert result.p_before_max == 0
