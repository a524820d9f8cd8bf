"""A source indoors waits for its room to fill: c(t) = c_outside (1 - exp(-t / 600 s)) at six air changes an hour."""

import math

import numpy as np
import pytest
import shapely
from helpers import ALWAYS, disc, even, field, lit, run, surveyed, warned
from pytest import approx

import gridign as gi

LFL = 0.021
"""Of propane."""

AIR_CHANGE_S = 600
FILLS_AT_4_PERCENT_S = -AIR_CHANGE_S * math.log(1 - LFL / 0.04)


def room(behaviour=ALWAYS):
    """A site with one source, indoors, 20 m downwind."""
    return surveyed(gi.Surveyed("pilot", x=20, y=0, air_changes_per_h=6, **behaviour))


def outside(at_first, after_600_s):
    """A cloud of one concentration everywhere, which jumps to another after 600 s."""
    by_time = np.reshape([at_first, at_first, after_600_s, after_600_s], (-1, 1, 1))
    return gi.clouds.Field(field(lambda t, x, y: by_time, [0, 600, 600.001, 1500], [-99, 99], [-99, 99]))


@pytest.mark.parametrize(
    "cloud",
    [
        pytest.param(gi.clouds.Field(field(lambda t, x, y: 0.04, [0, 900], [-99, 99], [-99, 99])), id="field"),
        pytest.param(disc(seconds=900, concentration=0.04), id="outline"),
    ],
)
def test_scattered_rooms_light_the_cloud_when_they_reach_the_lfl(cloud):
    result = run(even(gi.Scattered("pilots", mu_per_ha=0.1, air_changes_per_h=6, **ALWAYS)), cloud)
    assert result.mean_time_s == approx(FILLS_AT_4_PERCENT_S, rel=1e-5)


def test_a_room_starts_to_fill_when_a_footprint_reaches_it():
    footprint = gi.clouds.Footprint(shapely.box(0, -9, 90, 9), 900, speed_m_s=2, concentration=0.04)
    assert run(room(), footprint).mean_time_s == approx(20 / 2 + FILLS_AT_4_PERCENT_S)


def test_a_cloud_of_unknown_concentration_is_taken_at_twice_the_lfl():
    result = run(room(), disc(seconds=900))
    assert result.mean_time_s == approx(AIR_CHANGE_S * math.log(2))
    assert warned(result, "twice the LFL")


def test_gas_under_the_lfl_gives_a_room_a_head_start():
    indoors_at_600_s = 0.02 * (1 - math.exp(-1))
    then_fills_s = AIR_CHANGE_S * math.log((0.04 - indoors_at_600_s) / (0.04 - LFL))
    assert run(room(), outside(0.02, 0.04)).mean_time_s == approx(600 + then_fills_s, rel=1e-5)


def test_a_room_counts_only_while_the_cloud_is_outside():
    seldom_on = {"p": 1, "a": 0, "lambda_per_min": 0.1}
    fills_s = -AIR_CHANGE_S * math.log(1 - LFL / 0.09)
    flammable_s = 600 - fills_s
    assert run(room(seldom_on), outside(0.09, 0)).p_delayed == approx(lit(0.1 / 60 * flammable_s), rel=1e-5)
