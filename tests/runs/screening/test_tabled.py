"""Sweeps that share a table of their cloud give what they give one by one, and what the closed forms say."""

import math
from dataclasses import replace

import numpy as np
import pytest
import shapely
from helpers import ALWAYS, PASSING, PUMP, disc, drifting, even, field, leak, lit, plant_and_town, q, use
from pytest import approx

import gridign as gi
from gridign.runs.screening import work

ANY_WIND = gi.Weather("D", 5)
TWELVE = gi.Screening(directions=12)
BOX = gi.clouds.Box(5000)
THERE_AND_BACK = gi.clouds.Ellipses([0, 60, 120], [-60, 140, -60], [60, 260, 60], [60, 60, 60])


@pytest.fixture
def alone(monkeypatch):
    """The wind direction of each sweep that no table has served."""
    directions_deg = []
    evaluate = work.evaluate

    def noting(site, scenario, resolution):
        directions_deg.append(scenario.from_deg)
        return evaluate(site, scenario, resolution)

    monkeypatch.setattr(work, "evaluate", noting)
    return directions_deg


def screened(site, cloud, **keys):
    release = leak(cloud, frequency_per_year=1, **({"immediate": 0} | keys))
    return gi.screen(site, [release], [ANY_WIND], TWELVE, workers=1, keep_hazard=True)


def town_with(*sources, **keys):
    return replace(plant_and_town(), sources=sources, **keys)


def with_plot(land_use):
    plot = shapely.box(100, -50, 220, 70)
    return gi.Site([(plot, land_use)], background=use("fields", 0.05, PUMP, people_per_ha=1), cell_m=4)


def with_sources(**keys):
    sources = gi.Scattered("heaters", mu_per_ha=0.5, **(PUMP | keys))
    return with_plot(gi.LandUse("works", [sources], people_per_ha=20))


def drifting_field():
    def blob(t, x, y):
        return 0.3 * np.exp(-((x - 2 * t) ** 2 + y**2) / 50**2)

    return gi.clouds.Field(field(blob, range(0, 101, 20), range(-120, 330, 10), range(-120, 121, 10)))


DETECTED = gi.Isolation([gi.Place(x=150, y=0)], fails_on_demand=0.2)
AT_MANY_HEIGHTS = [gi.Surveyed(f"vent {n}", x=200, y=3 * n, height_m=0.1 * (n + 1), **PUMP) for n in range(10)]
CASES = {
    "a fence, obstruction and a surveyed source": lambda: screened(plant_and_town(), PASSING),
    "immediate fires": lambda: screened(plant_and_town(), BOX, immediate=0.3, immediate_harm_radius_m=60),
    "a cloud that comes back": lambda: screened(with_sources(), THERE_AND_BACK),
    "a passive puff": lambda: screened(with_sources(), gi.clouds.GaussianPuff(2000)),
    "a supplied field": lambda: screened(with_sources(), drifting_field()),
    "rooms": lambda: screened(with_sources(air_changes_per_h=20), BOX),
    "raised sources": lambda: screened(with_sources(height_m=1.5), BOX),
    "fast sources": lambda: screened(with_sources(lambda_per_min=200), PASSING),
    "a certain zone": lambda: screened(with_plot(gi.LandUse("houses", [gi.Zone("houses", chance=1)])), PASSING),
    "a stack above the cloud": lambda: screened(
        town_with(gi.Surveyed("stack", x=200, y=0, height_m=30, **ALWAYS)), PASSING
    ),
    "sources at many heights": lambda: screened(town_with(*AT_MANY_HEIGHTS), BOX),
    "a detector": lambda: screened(replace(with_sources(isolated_after_s=5), isolation=DETECTED), PASSING),
    "a route": lambda: screened(with_sources(), PASSING, route=shapely.LineString([(0, 0), (0, 90)]), spacing_m=50),
}


@pytest.mark.parametrize("case", CASES)
def test_a_table_gives_what_single_sweeps_give(case, alone, monkeypatch):
    tabled = CASES[case]()
    not_served = len(alone)
    monkeypatch.setattr(work, "FEWEST_SWEEPS", math.inf)
    one_by_one = CASES[case]()
    assert not_served < len(alone) - not_served

    for total in ("fires_per_year", "pll_per_year", "burnt_offsite_m2_per_year", "source_share"):
        assert tabled[total].values == approx(one_by_one[total].values, rel=2e-4)
    for name in ("individual_risk", "fn_per_year"):
        assert np.abs(tabled[name] - one_by_one[name]).max() <= 2e-3 * one_by_one[name].max()
    assert tabled.attrs["warning_codes"] == one_by_one.attrs["warning_codes"]


def test_a_still_disc_over_even_ground_follows_eq_9(alone):
    result = screened(even(gi.Scattered("pumps", mu_per_ha=0.2, **PUMP)), disc())
    assert not alone
    assert result.release_p_delayed.item() == approx(lit(0.2 * math.pi * (1 - q(300, **PUMP))), rel=2e-3)


def test_a_drifting_disc_is_lit_by_the_flames_in_the_ground_that_it_sweeps(alone):
    result = screened(even(gi.Scattered("flames", mu_per_ha=0.1, **ALWAYS)), drifting(radius=100))
    assert not alone
    swept_ha = (math.pi * 100**2 + 200 * 500) / 1e4
    assert result.release_p_delayed.item() == approx(lit(0.1 * swept_ha), rel=2e-3)


def test_only_the_sweep_that_meets_a_surveyed_source_is_worked_alone(alone):
    site = replace(even(), sources=[gi.Surveyed("furnace", x=550, y=0, **ALWAYS)])
    result = screened(site, drifting(radius=100))
    assert alone == [270]
    assert result.release_p_delayed.item() == approx(1 / 12)
