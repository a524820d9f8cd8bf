"""Those under the cloud when it lights. `disc()` covers pi hectares."""

import math

import pytest
import shapely
from helpers import ALWAYS, disc, even, geojson, lit, run, use
from pytest import approx

import gridign as gi

FLAMES = gi.Scattered("flames", mu_per_ha=0.2, **ALWAYS)
P_DELAYED = lit(0.2 * math.pi)


def test_deaths_are_unknown_without_a_population():
    assert gi.summary(run(even(FLAMES), disc()))["fatalities"] is None


def test_deaths_are_nil_where_nobody_is_said_to_be():
    assert gi.summary(run(even(FLAMES, people_per_ha=0), disc()))["fatalities"] == 0


def test_workers_and_the_public_are_counted_apart():
    yard = gi.LandUse("yard", [FLAMES], people_per_ha=10, indoor_share=0.8, indoor_lethality=0.25)
    one_hectare = shapely.box(-50, -50, 50, 50)
    deaths_per_ha = P_DELAYED * 10 * (0.2 + 0.8 * 0.25)  # all of those outdoors, and a quarter of those indoors
    result = run(gi.Site(background=yard, boundary=one_hectare), disc())
    assert result.fatalities_onsite == approx(deaths_per_ha, rel=1e-3)
    assert result.fatalities_offsite == approx(deaths_per_ha * (math.pi - 1), rel=1e-3)


@pytest.mark.parametrize(("period", "people_per_ha"), [("day", 10), ("night", 20)])
def test_a_census_layer_is_spread_over_each_whole_polygon(here, period, people_per_ha):
    """The tract has 90,000 ha, and holds the eastern half of the cloud."""
    census = geojson("census.geojson", (shapely.box(0, -5000, 90_000, 5000), {"day": 9e5, "night": 18e5}))
    population = gi.Population(census, field="day", night_field="night")
    site = gi.Site(background=use(mu=0.2), crs="local", population=[population])
    result = run(site, disc(), gi.Weather("D", 5, 0, period=period))
    assert result.fatalities == approx(P_DELAYED * people_per_ha * math.pi / 2, rel=2e-3)
