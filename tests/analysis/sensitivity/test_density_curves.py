"""Risk against density, without a second sweep, beside full runs and closed forms."""

import math

import pytest
import shapely
from helpers import ALWAYS, disc, even, has_caution, lit, run, use
from pytest import approx
from rerun import headlines, run_at

import gridign as gi


@pytest.fixture(scope="module")
def result():
    return run_at()


@pytest.mark.parametrize(
    ("vary", "factor", "scales"),
    [
        (None, 7, (7, 7, 7)),
        (None, 0.02, (0.02, 0.02, 0.02)),
        ("houses", 30, (1, 30, 1)),
        ("plant sources", 0.1, (0.1, 1, 1)),
    ],
)
def test_a_point_of_the_curve_is_a_full_run(result, vary, factor, scales):
    assert headlines(gi.risk_curve(result, vary, [factor])) == approx(headlines(run_at(scales)), rel=3e-4)


def test_the_peak_is_found_whatever_scales_are_asked_for(result):
    curve = gi.risk_curve(result, scales=[1e-3, 1e3])
    peak = float(curve.peak_scale)
    below, at_peak, above = gi.risk_curve(result, scales=[0.99 * peak, peak, 1.01 * peak]).risk_m2.values
    assert below < at_peak > above
    assert at_peak == approx(float(curve.peak_risk_m2))


def test_a_cloud_that_never_grows_has_no_peak():
    still = run(even(gi.Scattered("flames", mu_per_ha=1, **ALWAYS)), disc())
    assert has_caution(gi.risk_curve(still), "no-peak")


def test_the_two_way_map_scales_each_side_of_the_fence():
    one_hectare_fenced = gi.Site(background=use(mu=0.1), boundary=shapely.box(-50, -50, 50, 50))
    surface = gi.risk_surface(run(one_hectare_fenced, disc()), [0.5, 4])
    hazard = 4 * 0.1 + 0.5 * 0.1 * (math.pi - 1)
    assert surface.p_delayed.sel(onsite_scale=4, offsite_scale=0.5) == approx(lit(hazard), rel=1e-3)


def test_an_unknown_name_gets_the_nearest(result):
    with pytest.raises(gi.InputError, match="did you mean houses"):
        gi.risk_curve(result, "huoses")


def test_zones_keep_their_chance():
    zone = gi.LandUse("zone", [gi.Zone("zone", chance=0.5)])
    site = gi.Site([(shapely.box(0, 0, 9, 9), zone)], background="none")
    assert gi.risk_curve(run(site, disc()), scales=[0.1, 10]).p_delayed.values == approx(0.5)
