"""A screening that keeps its hazard gives its totals at other densities, with no second sweep."""

import pytest
from helpers import PUMP, WEST, even, leak, plant_and_town
from pytest import approx
from screening_cases import screen_tank_and_tanker

import gridign as gi


@pytest.fixture(scope="module")
def screened():
    return screen_tank_and_tanker(plant_and_town(), keep_hazard=True)


def test_the_risk_curve_passes_through_full_screenings(screened):
    thrice = screen_tank_and_tanker(plant_and_town(scale=(3, 3, 3)))
    curve = gi.risk_curve(screened, scales=[1, 3])
    for name in ("delayed_per_year", "burnt_m2_per_year", "pll_per_year"):
        assert curve[name].values == approx([float(screened[name]), float(thrice[name])], rel=3e-3), name


def test_the_risk_curve_holds_at_high_densities():
    release = leak(gi.clouds.DensePlume(20, 3600), frequency_per_year=1)

    def screened_at(mu_per_ha):
        site = even(gi.Scattered("pumps", mu_per_ha=mu_per_ha, **PUMP))
        return gi.screen(site, [release], [WEST], keep_hazard=True)

    curve = gi.risk_curve(screened_at(0.5), scales=[1000])
    assert curve.burnt_m2_per_year.item() == approx(float(screened_at(500).burnt_m2_per_year), rel=0.05)


def test_the_uncertainty_is_about_the_screenings_own_total(screened):
    deaths = gi.uncertainty(screened, samples=256).sel(measure="pll_per_year")
    assert deaths.best_estimate == approx(float(screened.pll_per_year), rel=3e-3)
    assert deaths.worst > deaths.best_estimate
