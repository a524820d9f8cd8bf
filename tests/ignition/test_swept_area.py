"""The cloud meets every cell in its path, and no other."""

import math

import pytest
import shapely
from helpers import ALWAYS, PUMP, disc, drifting, even, hazard_of, run, use
from pytest import approx

import gridign as gi


@pytest.mark.parametrize("from_deg", [270, 180, 225, 13])
def test_a_fast_cloud_skips_no_cell_whichever_way_it_goes(from_deg):
    radius_m = 100.7  # not a whole number of cells
    result = run(even(), drifting(radius_m, travel=900), gi.Weather("D", 5, from_deg))
    assert result.swept_area_m2 == approx(math.pi * radius_m**2 + 2 * radius_m * 900, rel=1e-3)


def test_a_cloud_smaller_than_a_cell_meets_only_the_sources_under_it():
    site = even(gi.Scattered("flames", mu_per_ha=50, **ALWAYS), cell_m=25)
    result = run(site, disc(radius=3), x=3, y=4)
    assert hazard_of(result) == approx(50e-4 * math.pi * 3**2, rel=2e-3)


def test_a_cloud_with_no_width_meets_nothing():
    line = gi.clouds.Ellipses(time_s=[0, 60], back_m=[0, 0], front_m=[0, 200], half_width_m=[0, 0])
    assert run(even(gi.Scattered("pumps", mu_per_ha=5, **PUMP)), line).p_delayed == 0


@pytest.mark.parametrize(("from_deg", "hazard"), [(45, 5 * 0.16), (135, 0), (225, 0), (315, 0)])
def test_the_wind_comes_from_its_direction(from_deg, hazard):
    """Only a north-east wind carries the cloud over 0.16 ha to the south-west."""
    site = gi.Site([(shapely.box(-170, -170, -130, -130), use(mu=5))], background="none")
    assert hazard_of(run(site, drifting(), gi.Weather("D", 5, from_deg))) == approx(hazard)
