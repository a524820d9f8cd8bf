"""Lines and the edges of areas meet the cloud where they really are, and dense sources get points enough."""

import math

import pytest
import shapely
from helpers import ALWAYS, WEST, disc, even, growing, hazard_of, leak, run, use
from pytest import approx

import gridign as gi
from gridign.ignition.resolution import Resolution
from gridign.runs.scenario import evaluate
from gridign.runs.single import prepare_one

HALF_WIDTH_M = 22
STRIP = gi.clouds.Footprint(shapely.box(0, -HALF_WIDTH_M, 300, HALF_WIDTH_M), 60)
ROAD = gi.LandUse("road", [gi.Scattered("parked", mu_per_km=2, **ALWAYS)])


def roads_at(*ys, cell_m):
    roads = [(shapely.LineString([(-500, y), (900, y)]), ROAD) for y in ys]
    return gi.Site(roads, background="none", cell_m=cell_m)


@pytest.mark.parametrize("cell_m", [5, 50])
@pytest.mark.parametrize("y", [21.99, -21.99, 10, -10, 0])
def test_a_road_within_the_cloud_counts_in_full(y, cell_m):
    assert hazard_of(run(roads_at(y, cell_m=cell_m), STRIP)) == approx(2 * 0.3, rel=3e-3)


@pytest.mark.parametrize("y", [22.01, -22.01])
def test_a_road_just_outside_the_cloud_does_not_count(y):
    assert run(roads_at(y, cell_m=50), STRIP).p_delayed == 0


@pytest.mark.parametrize("turn_m", [250, 5000], ids=["within the grid", "beyond it"])
@pytest.mark.parametrize("boundary", [None, shapely.box(-50, -50, 100, 50)], ids=["no fence", "through a fence"])
def test_a_road_that_doubles_back_counts_twice(turn_m, boundary):
    road = shapely.LineString([(-500, 0), (turn_m, 0), (-400, 0)])
    site = gi.Site([(road, ROAD)], background="none", boundary=boundary)
    assert hazard_of(run(site, STRIP)) == approx(2 * 2 * min(turn_m, 300) / 1000, rel=3e-3)


def test_of_two_roads_in_one_cell_only_the_one_within_counts():
    assert hazard_of(run(roads_at(21.99, 22.01, cell_m=50), STRIP)) == approx(2 * 0.3, rel=3e-3)


@pytest.mark.parametrize("offset_m", [0, 50, 99])
def test_a_slanting_road_counts_for_its_chord(offset_m):
    road = shapely.affinity.rotate(shapely.LineString([(-500, offset_m), (500, offset_m)]), 37, origin=(0, 0))
    chord_km = 2 * math.sqrt(100**2 - offset_m**2) / 1000
    assert hazard_of(run(gi.Site([(road, ROAD)], background="none"), disc())) == approx(2 * chord_km, rel=0.01)


def test_a_yard_of_flames_just_outside_the_cloud_does_not_light_it():
    site = gi.Site([(shapely.box(0, HALF_WIDTH_M + 0.01, 300, 200), use(mu=100))], background="none")
    assert run(site, STRIP).p_delayed == 0
    assert gi.screen(site, [leak(STRIP, frequency_per_year=1)], [WEST], workers=1).p_delayed == 0


@pytest.mark.parametrize("overlap_m", [0.1, 1])
def test_a_yard_that_the_cloud_just_overlaps_counts_for_the_overlap(overlap_m):
    site = gi.Site([(shapely.box(0, HALF_WIDTH_M - overlap_m, 300, 200), use(mu=10))], background="none")
    assert hazard_of(run(site, STRIP)) == approx(10 * 300 * overlap_m / 1e4, rel=0.03)


def test_a_jet_sized_cloud_tells_the_land_uses_of_one_cell_apart():
    plot = shapely.Polygon([(0.3, -9), (9, -9), (9, 9), (-0.8, 9)])
    covered_m2 = plot.intersection(shapely.Point(0, 0).buffer(1, quad_segs=256)).area
    site = gi.Site([(plot, use(mu=5000))], background="none", cell_m=50)
    assert hazard_of(run(site, disc(radius=1))) == approx(0.5 * covered_m2, rel=3e-3)


@pytest.mark.parametrize("mu_per_ha", [10, 100, 1e3, 1e4, 1e6])
def test_a_cloud_that_grows_over_dense_flames_burns_one_over_mu(mu_per_ha):
    site = even(gi.Scattered("flames", mu_per_ha=mu_per_ha, **ALWAYS), cell_m=5)
    release = leak(growing(radius=415), frequency_per_year=1)
    assert gi.simulate(site, release, WEST).risk_m2 == approx(1e4 / mu_per_ha, rel=0.02)
    assert gi.screen(site, [release], [WEST], workers=1).burnt_m2_per_year == approx(1e4 / mu_per_ha, rel=0.02)


def test_a_risk_curve_warns_of_scales_that_its_points_cannot_follow():
    result = run(even(gi.Scattered("flames", mu_per_ha=1, **ALWAYS)), growing())
    assert "scale-past-sampling" not in gi.risk_curve(result, scales=[10]).attrs["warning_codes"]
    assert "scale-past-sampling" in gi.risk_curve(result, scales=[1e4]).attrs["warning_codes"]


@pytest.mark.parametrize(("high", "is_warned"), [(5, False), (3000, True)])
def test_so_does_a_range_of_densities(high, is_warned):
    result = run(even(gi.Scattered("flames", mu_per_ha=gi.Range(1, high, value=1), **ALWAYS)), growing())
    assert ("scale-past-sampling" in gi.uncertainty(result, 64).attrs["warning_codes"]) is is_warned


@pytest.mark.parametrize("screened", [False, True])
def test_just_short_of_that_warning_the_risk_is_still_close(screened):
    """The cloud sweeps 54 ha, so the hazard is 490."""
    site = even(gi.Scattered("flames", mu_per_ha=1, **ALWAYS), cell_m=5)
    release = leak(growing(radius=415), frequency_per_year=1)
    if screened:
        result = gi.screen(site, [release], [gi.Weather("D", 5)], keep_hazard=True, workers=1)
    else:
        result = gi.simulate(site, release, WEST)
    curve = gi.risk_curve(result, scales=[9])
    assert "scale-past-sampling" not in curve.attrs["warning_codes"]
    assert curve["burnt_m2_per_year" if screened else "risk_m2"].item() == approx(1e4 / 9, rel=0.05)


def test_a_cloud_that_leaves_its_window_is_an_error_and_not_a_crash():
    preparation, scenario = prepare_one(even(), leak(disc(20)), WEST)
    with pytest.raises(RuntimeError, match="leaves the cells"):
        evaluate(preparation.prepared_site, scenario._replace(at=scenario.at + 5000), Resolution())
