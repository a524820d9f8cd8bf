"""The paper's worked example: a cloud grows to 54 ha from a 1 ha site.

There are mu continuous sources a hectare on site, and a tenth of that outside. The bundled study has mu = 1, so the
factor on its densities is mu itself.
"""

import math

import pytest
from helpers import SITES, lit
from pytest import approx

import gridign as gi

MU_PER_HA = [0.01, 0.1, 0.27, 1, 5]


def risk_ha(mu):
    """The expected area at ignition: the integral over A of the chance that the cloud lights at a size above A."""
    while_on_site = lit(mu) / mu
    beyond_the_site = math.exp(-mu) * lit(5.3 * mu) / (mu / 10)
    never_lit = 54 * math.exp(-6.3 * mu)
    return while_on_site + beyond_the_site - never_lit


def offsite_risk_ha(mu):
    """The same for the 53 ha outside, which the cloud reaches unlit with chance exp(-mu)."""
    return math.exp(-mu) * (lit(5.3 * mu) / (mu / 10) - 53 * math.exp(-5.3 * mu))


@pytest.fixture(scope="module")
def curve():
    result = gi.load_study(SITES / "rew-1ha/study.toml").run()
    return gi.risk_curve(result, scales=MU_PER_HA)


def test_the_chance_of_ignition_rises_with_density(curve):
    assert curve.p_delayed.values == approx([lit(1 * mu + 53 * mu / 10) for mu in MU_PER_HA], rel=1e-3)


def test_the_risk_against_density(curve):
    assert curve.risk_m2.values / 1e4 == approx([risk_ha(mu) for mu in MU_PER_HA], rel=2e-3)


def test_the_offsite_risk_against_density(curve):
    assert curve.risk_offsite_m2.values / 1e4 == approx([offsite_risk_ha(mu) for mu in MU_PER_HA], rel=2e-3)


def test_the_risk_peaks_where_the_closed_form_does(curve):
    """`risk_ha` is greatest at mu = 0.2474, where it is 12.58 ha."""
    assert curve.peak_scale == approx(0.2474, rel=1e-3)
    assert curve.peak_risk_m2 == approx(12.58e4, rel=1e-3)


def test_the_density_that_the_paper_reads_as_the_peak_gives_almost_the_same_risk(curve):
    """The peak is flat: at the paper's 0.27 the closed form is 0.35 % under it."""
    shortfall = 1 - curve.risk_m2.sel(scale=0.27) / curve.peak_risk_m2
    assert shortfall == approx(0.0035, abs=2e-4)
