"""The fast sweeps against full runs, and derivatives against finite differences."""

import math

import numpy as np
import pytest
import shapely
from helpers import ALWAYS, PASSING, PUMP, WEST, disc, even, growing, leak, lit, plant_and_town, q, run, use, warned
from pytest import approx

import gridign as gi

MEASURES = ("p_delayed", "risk_m2", "risk_offsite_m2", "fatalities")


def figures(result):
    return np.array([result[name].item() for name in MEASURES])


def rerun(*scale):
    return figures(run(plant_and_town(scale), PASSING, immediate=0.1, immediate_harm_radius_m=90))


@pytest.fixture(scope="module")
def result():
    return run(plant_and_town(), PASSING, immediate=0.1, immediate_harm_radius_m=90)


@pytest.mark.parametrize(
    ("vary", "scale"), [(None, (7, 7, 7)), (None, (0.02,) * 3), ("houses", (1, 30, 1)), ("plant sources", (0.1, 1, 1))]
)
def test_the_fast_sweep_is_a_full_run(result, vary, scale):
    factor = next(value for value in scale if value != 1)
    assert figures(gi.risk_curve(result, vary, [factor])) == approx(rerun(*scale), rel=3e-4)


def test_the_peak_is_found_by_search(result):
    curve = gi.risk_curve(result, scales=[1e-3, 1e3])
    peak = float(curve.peak_scale)
    near = gi.risk_curve(result, scales=[peak * 0.99, peak, peak * 1.01]).risk_m2.values
    assert near.argmax() == 1 and near[1] == approx(float(curve.peak_risk_m2))
    assert warned(gi.risk_curve(run(even(gi.Scattered("s", mu_per_ha=1, **ALWAYS)), disc())), "no peak")


def test_the_two_way_map():
    site = gi.Site(background=use(mu=0.1), boundary=shapely.box(-50, -50, 50, 50))
    table = gi.risk_surface(run(site, disc()), [0.5, 4]).p_delayed
    assert table.sel(onsite_scale=4, offsite_scale=0.5) == approx(lit(0.4 + 0.05 * (math.pi - 1)), rel=1e-3)


@pytest.mark.parametrize(("parameter", "value"), [("p", 0.9), ("a", 0.7), ("lambda_per_min", 4)])
def test_sweeps_of_p_a_and_lambda(parameter, value):
    curve = gi.parameter_curve(even(gi.Scattered("s", mu_per_ha=0.3, **PUMP)), leak(disc()), WEST, parameter, [value])
    assert curve.p_delayed.item() == approx(lit(0.3 * math.pi * (1 - q(300, **PUMP | {parameter: value}))), rel=1e-3)


def test_derivatives_against_finite_differences(result):
    found = gi.sensitivities(result)
    for i, (name, mu) in enumerate((("plant sources", 1.5), ("houses sources", 2), ("fields sources", 0.02))):
        difference = (rerun(*1 + 0.01 * np.eye(3)[i]) - rerun(*1 - 0.01 * np.eye(3)[i])) / (0.02 * mu)
        assert [found[f"{key}_slope"].sel(factor=name).item() for key in MEASURES] == approx(difference, rel=2e-3)
        assert [found[f"{key}_without"].sel(factor=name).item() for key in MEASURES] == approx(
            rerun(*1 - np.eye(3)[i]), rel=3e-4
        )


def test_removing_a_certain_source_can_raise_the_risk():
    site = gi.Site(background=use(mu=0.1), sources=[gi.Surveyed("flame", x=20, y=0, **ALWAYS)])
    found = gi.sensitivities(run(site, growing())).sel(factor="flame")
    hazard = 0.4 * math.pi
    assert found.removal_raises_risk and found.risk_m2_without == approx(
        1e5 * (1 - (1 + hazard) * math.exp(-hazard)), rel=2e-3
    )


def test_percentiles_follow_the_distribution():
    for density, at_95 in ((gi.Lognormal(0.1, 3), 0.3), ([0.01, 1], 0.01 * 100**0.95), (gi.Range(0, 0.2), 0.19)):
        found = gi.uncertainty(run(even(gi.Scattered("s", mu_per_ha=density, **ALWAYS)), disc())).sel(
            measure="p_delayed"
        )
        assert found.percentiles.sel(percentile=[50, 95]).values == approx(
            [lit(0.1 * math.pi), lit(at_95 * math.pi)], rel=0.01
        )


def test_sobol_indices_of_a_sum():
    """Faint hazards add, so each index is that source's share of the variance: here 1 to 4."""
    sources = [gi.Scattered(name, mu_per_ha=gi.Range(0, top), **ALWAYS) for name, top in (("one", 1e-6), ("two", 2e-6))]
    result = run(even(*sources), disc())
    found = gi.uncertainty(result).sel(measure="p_delayed")
    assert [*found.sobol_first.values, *found.sobol_total.values] == approx([0.2, 0.8, 0.2, 0.8], abs=0.01)
    assert gi.uncertainty(result).identical(gi.uncertainty(result))


def test_the_worst_risk_may_lie_inside_the_range():
    """For a disc growing to area A, risk / A = (1 - (1 + h) exp(-h)) / h, which peaks at 0.29843 when h = 1.7933."""
    found = gi.uncertainty(run(even(gi.Scattered("s", mu_per_ha=[1e-3, 2], **ALWAYS)), growing())).sel(
        measure="risk_m2"
    )
    assert [found.worst, found.worst_density.item()] == approx(
        [0.29843 * 4e4 * math.pi, 1.7933 / (4 * math.pi)], rel=2e-3
    )


def test_convergence():
    found = gi.converge(plant_and_town(), leak(gi.clouds.Box(20_000)), WEST).moved
    assert found.sel(trial=["half the cell", "half the step"]).max() < 0.005 < found.sel(trial="over-rich gas inert")


def test_an_unknown_name_gets_the_nearest(result):
    with pytest.raises(gi.InputError, match="did you mean houses"):
        gi.risk_curve(result, "huoses")


def test_zones_keep_their_chance_in_a_sweep():
    site = gi.Site([(shapely.box(0, 0, 9, 9), gi.LandUse("zone", [gi.Zone("zone", chance=0.5)]))], background="none")
    assert gi.risk_curve(run(site, disc()), scales=[0.1, 10]).p_delayed.values == approx(0.5)
