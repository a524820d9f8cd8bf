"""Uncertain densities, beside closed forms."""

import math

import pytest
from helpers import ALWAYS, disc, even, growing, lit, run
from pytest import approx

import gridign as gi


def flames(mu_per_ha, name="flames"):
    return gi.Scattered(name, mu_per_ha=mu_per_ha, **ALWAYS)


@pytest.fixture(scope="module")
def two_faint_sources():
    return run(even(flames(gi.Range(0, 1e-6), "one"), flames(gi.Range(0, 2e-6), "two")), disc())


@pytest.mark.parametrize(
    ("density", "mu_95"), [(gi.Lognormal(0.1, 3), 0.3), ([0.01, 1], 0.01 * 100**0.95), (gi.Range(0, 0.2), 0.19)]
)
def test_percentiles_follow_the_distribution(density, mu_95):
    """Each has the median 0.1."""
    percentiles = gi.uncertainty(run(even(flames(density)), disc())).percentiles.sel(measure="p_delayed")
    assert percentiles.sel(percentile=[50, 95]).values == approx([lit(0.1 * math.pi), lit(mu_95 * math.pi)], rel=0.01)


def test_sobol_indices_of_a_sum(two_faint_sources):
    """Faint hazards add, so each index is that source's share of the variance: here 1 to 4."""
    chance = gi.uncertainty(two_faint_sources).sel(measure="p_delayed")
    assert chance.sobol_first.values == approx([0.2, 0.8], abs=0.01)
    assert chance.sobol_total.values == approx([0.2, 0.8], abs=0.01)


def test_one_seed_gives_one_answer(two_faint_sources):
    assert gi.uncertainty(two_faint_sources).identical(gi.uncertainty(two_faint_sources))


def test_the_worst_risk_may_lie_inside_the_range():
    """For a disc growing to area A, risk / A = (1 - (1 + h) exp(-h)) / h, which peaks at 0.29843 when h = 1.7933."""
    risk = gi.uncertainty(run(even(flames([1e-3, 2])), growing())).sel(measure="risk_m2")
    assert risk.worst == approx(0.29843 * 4e4 * math.pi, rel=2e-3)
    assert risk.worst_density.item() == approx(1.7933 / (4 * math.pi), rel=2e-3)
