"""A source map in a run and a screening: beside the closed form, and beside the same sources in a land use."""

import json
import math

import numpy as np
import pytest
import shapely
from helpers import PASSING, PUMP, WEST, disc, drifting, has_caution, hazard_of, leak, q, run, study_file
from pytest import approx
from source_maps import geotiff, homes, mapped, pixels

import gridign as gi

FENCE = shapely.box(-60, -60, 120, 60)
EVEN = pixels(lambda x, y: 1.0, side=50, reach=700)
FIGURES = ("p_delayed", "p_edge", "p_central", "risk_m2", "risk_offsite_m2", "mean_time_s")


def in_a_land_use(source_keys=(), **keys):
    source = gi.Scattered("homes", **{"mu_per_ha": 1, **PUMP} | dict(source_keys))
    return gi.Site(background=gi.LandUse("town", [source]), **keys)


@pytest.mark.parametrize("seconds", [1, 20, 300, 20_000])
def test_the_ladder_is_good_to_0_2_per_cent_for_any_exposure(seconds):
    rate = pixels(lambda x, y: 10 ** np.random.default_rng(1).uniform(-0.5, 0.5, (8, 8)), reach=20)
    site = mapped(homes(p=1, a=0, lambda_per_min=rate))
    eq_7 = float((25e-4 * -np.expm1(-rate * seconds / 60)).sum())
    assert hazard_of(run(site, disc(seconds=seconds))) == approx(eq_7, rel=2e-3)


def test_pixels_within_one_cell_keep_their_own_rates():
    """Half the sources are continuous, and half never wake. Their mean rate would make them all continuous."""
    rate = pixels(lambda x, y: np.where(np.floor(x) % 2, math.inf, 0), side=1, reach=20)
    site = mapped(homes(p=1, a=0, lambda_per_min=rate), cell_m=4)
    assert hazard_of(run(site, disc())) == approx(0.16 / 2)


def test_many_fine_pixels_may_fall_on_one_rung():
    rate = pixels(lambda x, y: 1 + x / 100 + y / 1000, side=0.25, reach=20)
    eq_7 = float((0.25**2 * 1e-4 * -np.expm1(-rate * 0.5)).sum())
    assert hazard_of(run(mapped(homes(p=1, a=0, lambda_per_min=rate)), disc(seconds=30))) == approx(eq_7, rel=2e-3)


def test_rates_that_tail_off_to_nothing_need_few_rungs():
    rate = pixels(lambda x, y: 1e-12 * np.exp(-(x**2 + y**2) / 4), reach=40)
    site = mapped(homes(p=1, a=0, lambda_per_min=rate))
    assert run(site, disc()).p_delayed == approx(float((25e-4 * rate * 5).sum()), rel=1e-3, abs=0)


@pytest.mark.parametrize(
    "keys",
    [{}, {"lambda_per_min": math.inf}, {"air_changes_per_h": 60}, {"isolated_after_s": 10}, {"height_m": 10}, {"period": "night"}],
    ids=str,
)  # fmt: skip
def test_an_even_map_is_the_same_as_a_land_use(keys):
    site_keys = {"boundary": FENCE, "isolation": gi.Isolation([gi.Place(x=30, y=0)], 0.3)}
    cloud = gi.clouds.Box(2000)
    expected = run(in_a_land_use(keys, **site_keys), cloud)
    found = run(mapped(homes(mu_per_ha=EVEN, p=0.3 * EVEN, **keys), **site_keys), cloud)
    for name in FIGURES:
        assert float(found[name]) == approx(float(expected[name]), rel=1e-6, nan_ok=True), name
    assert found.ignition_map.values == approx(expected.ignition_map.values, rel=1e-6, abs=1e-12)
    for code in ("continuous-source", "high-sources-left-out"):
        assert has_caution(found, code) == has_caution(expected, code)


def test_it_adds_to_a_land_use_and_is_one_source_in_the_breakdowns():
    rate = pixels(lambda x, y: 10 ** (x / 100))
    site = in_a_land_use(source_maps=[homes(name="mapped", lambda_per_min=rate)], boundary=FENCE)
    result = run(site, disc())
    alone = hazard_of(run(mapped(homes(lambda_per_min=rate)), disc()))
    assert hazard_of(result) == approx(alone + math.pi * (1 - q(300, **PUMP)), rel=2e-3)
    assert result.source.values.tolist() == ["homes", "mapped"]
    assert result.by_land_use.sel(land_use="source maps") == approx(float(result.by_source.sel(source="mapped")))
    assert gi.sensitivities(result).factor.values.tolist() == ["homes", "mapped"]


def test_one_busy_cell_at_the_cloud_s_edge_is_sampled_finely():
    """The disc's edge leaves a fifth of the cell from x = 100 to 105 within it, less a sliver for its curve."""
    mu = pixels(lambda x, y: 400.0 * ((x == 102.5) & (y == 2.5)))
    covered_share = (1 - 5**2 / (6 * 101)) / 5
    assert hazard_of(run(mapped(homes(mu_per_ha=mu, p=1, a=1)), disc(101))) == approx(covered_share, rel=0.03)


def test_a_saved_result_scales_the_map_and_its_onsite_part(here):
    mu = pixels(lambda x, y: np.exp(x / 100))
    gi.save_result(run(mapped(homes(mu_per_ha=mu), boundary=FENCE), disc()), "run.nc")
    curve = gi.risk_curve(gi.load_result("run.nc"), scales=[3], vary="onsite")
    is_onsite = (abs(mu.y) < 60) & (mu.x > -60) & (mu.x < 120)
    tripled = run(mapped(homes(mu_per_ha=mu.where(~is_onsite, 3 * mu)), boundary=FENCE), disc())
    assert curve.p_delayed.item() == approx(float(tripled.p_delayed), rel=1e-3)


def test_an_uncertain_scale_is_the_map_s_range():
    result = run(mapped(homes(mu_per_ha=EVEN, scale=(0.1, 0.4))), disc())
    at_the_high_end = 0.4 * math.pi * (1 - q(300, **PUMP))
    assert gi.sensitivities(result).p_delayed_high.item() == approx(-math.expm1(-at_the_high_end), rel=2e-3)


def test_a_parameter_curve_sets_one_key_in_every_cell():
    site = mapped(homes(lambda_per_min=pixels(lambda x, y: 10 ** (x / 100)), p=0.3 * EVEN))
    curve = gi.parameter_curve(site, leak(disc()), WEST, "lambda_per_min", [0.5, math.inf])
    hazards = [math.pi * (1 - q(300, **PUMP)), math.pi]
    assert curve.p_delayed.values == approx(-np.expm1(-np.array(hazards)), rel=2e-3)


def test_a_comparison_takes_a_source_map():
    assert gi.compare(mapped(homes(p=0.3 * EVEN)), leak(gi.clouds.Box(200)), WEST).p.notnull().any()


def screened(site, **keys):
    releases = [leak(drifting(travel=200), name=str(x), x=x, y=0, frequency_per_year=1) for x in (0, 150)]
    return gi.Study(site, releases, [gi.Weather("D", 5)], screening=gi.Screening(directions=4)).screen(**keys)


def test_a_screening_on_workers_equals_that_of_land_uses():
    east = gi.LandUse("east", [gi.Scattered("homes", mu_per_ha=2, **PUMP)])
    expected = screened(gi.Site([(shapely.box(100, -900, 900, 900), east)], background="none"), workers=1)
    found = screened(mapped(homes(mu_per_ha=lambda x, y: 2.0 * (x > 100))), workers=2, keep_hazard=True)
    assert found.p_delayed.values == approx(expected.p_delayed.values, rel=0.01)
    assert found.source.values.tolist() == gi.sensitivities(found).factor.values.tolist() == ["homes"]


def test_a_function_is_recorded_by_what_it_gave():
    def inputs(mu):
        return json.loads(run(mapped(homes(mu_per_ha=lambda x, y: mu + 0 * x)), disc()).attrs["inputs"])

    assert inputs(1) == inputs(1) != inputs(2)


def test_a_study_file_names_rasters_and_a_variant_changes_them(here):
    geotiff("homes.tif", pixels(lambda x, y: 0.1))
    keys = 'name = "homes"\nmu_per_ha = "homes.tif"\np = 1\na = 1\nlambda_per_min = 0'
    variant = '[[variant]]\nname = "busier"\nsource_map = [{ name = "homes", scale = 3 }]'
    study = gi.load_study(study_file(more=f"[[source_map]]\n{keys}\n{variant}"))
    result = study.run()
    assert hazard_of(result) == approx((0.2 + 0.1) * math.pi, rel=2e-3)
    assert hazard_of(study.variants["busier"].run()) == approx((0.2 + 0.3) * math.pi, rel=2e-3)
    assert "homes.tif" in json.loads(result.attrs["checksums"])


def test_a_cloud_that_passes_the_edge_of_a_map_is_warned_of():
    site = mapped(homes(mu_per_ha=pixels(lambda x, y: 1.0)))
    assert has_caution(run(site, PASSING), "source-map-ends")
    assert not has_caution(run(site, disc(140)), "source-map-ends")


def test_a_map_that_is_out_of_reach_is_warned_of():
    result = run(mapped(homes(p=pixels(lambda x, y: 1.0, east=5000))), disc())
    assert result.p_delayed == 0
    assert has_caution(result, "source-map-out-of-reach")
