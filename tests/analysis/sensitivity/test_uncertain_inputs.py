"""Any input uncertain, beside closed forms."""

import math

import numpy as np
import pytest
import shapely
import xarray as xr
from helpers import ALWAYS, WEST, disc, even, growing, has_caution, leak, lit, run, surveyed
from pytest import approx
from scipy import stats

import gridign as gi

SPARK = (surveyed(gi.Surveyed("spark", x=0, y=0, p=0.5, a=1, lambda_per_min=0), cell_m=20), leak(disc()), WEST)
"""Its chance of ignition is a p."""


def flames(mu_per_ha, name="flames"):
    return gi.Scattered(name, mu_per_ha=mu_per_ha, **ALWAYS)


def chance(given, samples=8, **options):
    return gi.uncertainty(given, samples, workers=1, **options).sel(measure="p_delayed")


@pytest.mark.parametrize(
    ("given", "median", "worst"),
    [
        ([0.1, 0.4], 0.2, 0.4),
        (gi.Lognormal(0.01, 3), 0.01, 0.03),
        (stats.triang(0.5, 0.2, 0.4), 0.4, 0.6),
        (stats.Normal(mu=0.5, sigma=0.1), 0.5, 0.5 + 0.1645),
        ({"distribution": "uniform", "loc": 0.1, "scale": 0.2}, 0.2, 0.3),
    ],
)
def test_each_form_of_distribution(given, median, worst):
    found = chance(SPARK, inputs={"spark.p": given})
    assert found.samples.values == approx(found.input_samples.sel(factor="spark.p").values)
    assert (found.samples < median).sum() == 4  # a Sobol sequence is balanced
    assert [found.best_estimate, found.worst] == approx([median, worst], rel=1e-3)


def test_a_distribution_is_cut_to_what_its_input_can_be():
    found = chance(SPARK, inputs={"spark.p": stats.uniform(0.4, 0.8)})
    assert [found.best_estimate, found.worst] == approx([0.7, 1])
    assert "25.0% of its distribution" in found.attrs["warnings"]


def test_a_bearing_goes_round_the_compass_and_its_range_is_even():
    about_north = chance(SPARK, inputs={"weather.from_deg": stats.norm(0, 10)})
    assert (about_north.input_samples > 300).sum() == 4
    assert not has_caution(about_north, "distribution-cut")
    assert chance(SPARK, inputs={"weather.from_deg": [10, 350]}).density.item() == approx(180)


def test_tied_inputs_are_at_one_percentile():
    inputs = {"spark.p": gi.Range(0, 0.5), "spark.a": gi.Range(0, 1)}
    found = chance(SPARK, inputs=inputs, tied=[list(inputs)])
    p, a = found.input_samples.values
    assert a == approx(2 * p)
    assert found.samples.values == approx(a * p)
    assert found.sobol_total.values == approx([1, 1])


def test_the_site_s_densities_are_sampled_too_if_any_cloud_meets_them():
    far = gi.LandUse("far", [flames([1, 2], "stoves")])
    yard = gi.LandUse("yard", [gi.Scattered("pumps", mu_per_ha=[0.01, 1], p=1, a=1, lambda_per_min=0)])
    site = gi.Site([(shapely.box(900, 0, 990, 90), far)], background=yard)
    found = chance((site, leak(disc()), WEST), inputs={"pumps.a": [0.1, 1]}, indices=False)
    assert found.factor.values.tolist() == ["pumps.a", "pumps.mu_per_ha"]
    a, mu = found.input_samples.values
    assert found.samples.values == approx(-np.expm1(-math.pi * mu * a), rel=2e-3)
    assert found.sobol_first.isnull().all()


def test_a_sample_of_the_mass_and_the_wind_is_a_run():
    site = even(flames(0.1), cell_m=10)
    inputs = {"cloud.mass_kg": gi.Lognormal(500, 3), "weather.wind_m_s": stats.weibull_min(2, loc=1, scale=4)}
    sample = chance((site, leak(gi.clouds.Box(1)), WEST), inputs=inputs, tied=[list(inputs)]).isel(sample=3)
    mass_kg, wind_m_s = sample.input_samples.values
    assert sample.samples == approx(float(run(site, gi.clouds.Box(mass_kg), gi.Weather("D", wind_m_s, 270)).p_delayed))


def test_the_search_finds_a_worst_case_inside_the_range():
    """For a disc growing to area A, risk / A peaks at 0.29843."""
    setup = (even(flames(1)), leak(growing()), WEST)
    found = gi.uncertainty(setup, 8, inputs={"flames.mu_per_ha": [1e-3, 2]})
    assert found.worst.sel(measure="risk_m2") == approx(0.29843 * 4e4 * math.pi, rel=2e-3)


def test_sobol_indices_of_a_tie():
    """Faint hazards add. Two tied ones of width 1 have the variance of one of width 2, so it is 4 to 1."""
    result = run(even(*(flames(gi.Range(0, 1e-6), name) for name in "abc")), disc())
    found = chance(result, 1024, tied=[["a", "c.mu_per_ha"]])
    assert found.sobol_first.values == approx([0.8, 0.2, 0.8], abs=0.01)
    assert found.tied_to.values.tolist() == ["c", "", "a"]
    assert found.worst == approx(3e-6 * math.pi, rel=2e-3)


def test_a_result_takes_a_scipy_distribution_for_a_density():
    found = chance(run(even(flames(1)), disc()), 1024, inputs={"flames.mu_per_ha": stats.expon(scale=0.1)})
    assert found["mean"] == approx(0.1 * math.pi / (1 + 0.1 * math.pi), rel=3e-3)


@pytest.mark.parametrize("inputs", [None, {"homes.p": [0.999, 1]}])
def test_a_source_map_is_one_uncertainty(inputs):
    axis = np.arange(-190, 200, 20)
    people = xr.DataArray(np.full((20, 20), 10.0), {"y": axis, "x": axis}, ("y", "x"))
    homes = gi.SourceMap("homes", mu_per_ha=people, scale=[0.001, 0.1], **ALWAYS)
    site = gi.Site(background="none", source_maps=[homes], boundary=shapely.box(-40, -40, 40, 40))
    found = chance((site, leak(disc()), WEST), inputs=inputs, indices=False)
    assert found.factor.size == 1 + bool(inputs)
    assert found.samples.values == approx(
        [lit(10 * math.pi * scale) for scale in found.input_samples[-1].values], rel=3e-3
    )


@pytest.mark.parametrize(
    ("given", "complaint"),
    [
        (0.5, "should be a range"),
        ([0.5, 2], "within 0 to 1"),
        ([0.5, 0.1], "under high"),
        (stats.norm(5, 1), "most of its distribution"),
        (stats.gamma, "needs its parameters"),
        (stats.norm([0, 1]), "one variable"),
        ({"distribution": "normal"}, "did you mean norm"),
        ({"distribution": "norm", "mean": 1}, "takes loc, scale"),
        ({"distribution": "norm", "scale": -1}, "outside those"),
    ],
)
def test_bad_distributions_are_refused(given, complaint):
    with pytest.raises(gi.InputError, match=f"spark.p.*{complaint}"):
        chance(SPARK, inputs={"spark.p": given})


@pytest.mark.parametrize(("name", "complaint"), [("flames.p", r"pass \(site"), ("flames.mu_per_m2", "in ha-1")])
def test_a_result_refuses_what_its_table_cannot_give(name, complaint):
    with pytest.raises(gi.InputError, match=complaint):
        chance(run(even(flames(1)), disc()), inputs={name: [0.1, 1]})
