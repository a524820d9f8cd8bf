import math

import numpy as np
import pytest
import shapely
from helpers import ALWAYS, PASSING, disc, drifting, even, geojson, growing, lit, plant_and_town, run, use, warned
from pytest import approx

import gridign as gi

FLAMES = gi.Scattered("flames", mu_per_ha=0.2, **ALWAYS)


def test_deaths_are_unknown_without_a_population():
    assert gi.summary(run(even(FLAMES), disc()))["fatalities"] is None
    assert gi.summary(run(even(FLAMES, people_per_ha=0), disc()))["fatalities"] == 0


def test_workers_and_the_public_are_counted_apart():
    yard = gi.LandUse("yard", [FLAMES], people_per_ha=10, indoor_share=0.8, indoor_lethality=0.25)
    result = run(gi.Site(background=yard, boundary=shapely.box(-50, -50, 50, 50)), disc())
    each = lit(0.2 * math.pi) * 10 * 0.4
    assert [result.fatalities_onsite, result.fatalities_offsite] == approx([each, each * (math.pi - 1)], rel=1e-3)


def test_a_census_layer_is_spread_over_each_whole_polygon(here):
    tract = geojson("census.geojson", (shapely.box(0, -5000, 90_000, 5000), {"day": 9e5, "night": 18e5}))
    site = gi.Site(
        background=use(mu=0.2), crs="local", population=[gi.Population(tract, field="day", night_field="night")]
    )
    for period, per_ha in (("day", 10), ("night", 20)):
        result = run(site, disc(), gi.Weather("D", 5, 0, period=period))
        assert result.fatalities == approx(lit(0.2 * math.pi) * per_ha * math.pi / 2, rel=2e-3)


def test_immediate_fires_count_only_with_a_radius():
    site, later = even(FLAMES, people_per_ha=10), 0.7 * lit(0.2 * math.pi)
    without = run(site, disc(), immediate=0.3, frequency_per_year=1e-4)
    assert without.attrs["harm_basis"] == "delayed ignition only" and warned(without, "3e-05 a year")
    result = run(site, disc(), immediate=0.3, immediate_harm_radius_m=200)
    assert result.fatalities == approx(10 * math.pi * (later + 0.3 * 4), rel=1e-3)
    assert result.fire_map.sel(y=1, x=[51, 151]).values == approx([0.3 + later, 0.3], rel=1e-3)
    assert result.p_deaths_at_least.sel(people="all").sel(deaths=[10, 100, 1000]).values == approx(
        [0.3 + later, 0.3, 0], rel=1e-3
    )


def test_the_fn_curve_and_the_size_at_ignition():
    result = run(even(FLAMES, people_per_ha=10), growing())

    def later_than(hectares):
        return np.exp(-0.2 * hectares) - math.exp(-0.2 * 4 * math.pi)

    assert result.p_deaths_at_least.sel(people="all", deaths=[1, 10, 100]).values == approx(
        later_than(np.array([0.1, 1, 10])), abs=3e-3
    )
    assert result.p_area_at_least.values[:-1] == approx(later_than(result.area_m2.values[:-1] / 1e4), abs=3e-3)


def test_explosion_goes_by_the_most_obstructed_ground_under_the_cloud():
    """The rack is under the cloud from 30 to 70 s."""
    steady = [gi.Steady("s", rate_per_ha_per_min=0.6)]
    site = gi.Site(
        [(shapely.box(200, -99, 300, 99), gi.LandUse("rack", steady, obstruction="strong"))],
        background=gi.LandUse("yard", steady),
        cell_m=1,
    )
    rate = 0.01 * math.pi / 4
    over, total = math.exp(-30 * rate) - math.exp(-70 * rate), lit(100 * rate)
    assert run(site, drifting()).p_explosion == approx(over * 2 / 3 + (total - over) * 0.1, rel=5e-3)


def test_the_canvey_split():
    """A front crosses a strip of town at an even pace: a tenth of its sources come before a tenth of its area."""
    town = shapely.box(2000, -10, 2200, 10)
    site = gi.Site(
        [(town, use("town", 5))],
        background=use("fields", 1e-4),
        populated_areas={"Town": town, "Far": shapely.box(9e3, 0, 9.1e3, 9)},
        cell_m=2,
    )
    split = gi.summary(run(site, gi.clouds.Footprint(shapely.box(0, -12, 2300, 12), speed_m_s=5)))["canvey"]
    assert list(split["Town"].values()) == approx([lit(0.2), math.exp(-0.2) - math.exp(-2), math.exp(-2)], abs=0.01)
    assert split["Far"] == {"edge_edge": None, "central": None, "none": None}


def test_the_event_tree_adds_up():
    tree = gi.summary(run(plant_and_town(), PASSING, immediate=0.1, frequency_per_year=2e-5))["event_tree"]
    assert sum(branch["p"] for branch in tree.values()) == approx(1)
    assert sum(branch["per_year"] for branch in tree.values()) == approx(2e-5)


@pytest.mark.parametrize(
    ("keys", "p"),
    [
        ({"immediate": "purple-book"}, 0.5),
        ({"immediate": "purple-book", "unit": "road-tanker"}, 0.4),
        ({"immediate": "aramis-pool", "unit": "storage", "barriers": 1}, 0.7),
        (
            {"immediate": "moosemiller", "temperature_c": 20, "pressure_barg": 8 / 14.503774},
            0.0024 * 2 / 0.25 ** (2 / 3),
        ),
    ],
)
def test_a_named_immediate_method_takes_its_inputs_from_the_release(keys, p):
    assert run(even(), gi.clouds.Box(5000), **keys).p_immediate == approx(p)
