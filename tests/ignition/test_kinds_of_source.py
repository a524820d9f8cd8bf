"""The ways to describe a source: by strength, temperature, control, period, traffic or an entry of the library."""

import math

import pytest
import shapely
from helpers import ALWAYS, WEST, disc, even, growing, hazard_of, run, surveyed, use, warned
from pytest import approx

import gridign as gi

ONCE = {"a": 1, "lambda_per_min": 0}
"""A source that has one chance, p, at first contact."""

NIGHT = gi.Weather("F", 2, 270, period="night")
LINE_OF_100_M = shapely.LineString([(-50, 7), (50, 7)])
MINUTES_PER_YEAR = 365.25 * 24 * 60


def hazard_per_ha(site, **keys):
    """The hazard of a hectare under a still cloud for five minutes."""
    return hazard_of(run(site, disc(), **keys)) / math.pi


@pytest.mark.parametrize(("fuel", "p"), [("LPG", 0.05), ("ethylene", 0.27), ("hydrogen", 0.5)])
def test_strength_goes_by_the_gas_group(fuel, p):
    site = even(gi.Scattered("sources", mu_per_ha=1, strength="medium", **ONCE))
    assert hazard_per_ha(site, fuel=fuel) == approx(p, rel=1e-3)


@pytest.mark.parametrize(("surface_c", "p"), [(449, 0), (450, 0.5), (555, 0.5), (556, 1)])
def test_a_hot_surface_goes_by_the_autoignition_temperature(surface_c, p):
    """Propane's is 450 C. A surface more than 105 C above it is certain."""
    pipe = gi.Surveyed("pipe", x=0, y=0, surface_c=surface_c)
    assert run(surveyed(pipe), disc()).p_delayed == approx(p)


@pytest.mark.parametrize(("control", "factor"), [("ideal", 0), ("excellent", 0.4), ("poor", 2), ("none", 4)])
def test_control_scales_p_but_the_density_of_continuous_sources_and_the_rate_of_steady_ones(control, factor):
    site = even(
        gi.Scattered("once", mu_per_ha=0.1, p=0.3, **ONCE),
        gi.Scattered("always", mu_per_ha=0.02, **ALWAYS),
        gi.Steady("steady", rate_per_ha_per_min=0.01),
        control=control,
    )
    once = 0.1 * min(0.3 * factor, 1)
    always = 0.02 * factor
    steady = 0.01 * factor * 5
    assert hazard_per_ha(site) == approx(once + always + steady, rel=1e-3)


@pytest.mark.parametrize(("weather", "people_per_ha", "lamps_per_ha"), [(WEST, 4, 0), (NIGHT, 1, 0.05)])
def test_people_and_lamps_go_by_day_and_night(weather, people_per_ha, lamps_per_ha):
    site = even(
        gi.Scattered("lamps", mu_per_ha=0.05, period="night", **ALWAYS),
        gi.Steady("people", type="person"),
        people_per_ha={"day": 4, "night": 1},
    )
    hazard_per_person = -5 * math.log(1 - 0.01)  # the Purple Book gives a person 0.01 in one minute
    expected = people_per_ha * hazard_per_person + lamps_per_ha
    assert hazard_per_ha(site, weather=weather) == approx(expected, rel=1e-3)


def test_lightning_is_a_steady_source():
    site = even(gi.Steady("strikes", strikes_per_km2_year=3))
    assert hazard_per_ha(site) == approx(3 / 100 * 5 / MINUTES_PER_YEAR, rel=1e-3)


def test_traffic_counts_the_vehicles_that_are_in_the_cloud():
    road = gi.LandUse("road", [gi.Steady("cars", vehicles_per_h=100, speed_km_h=50)])
    vehicles = 100 / 50 * 0.1  # on 0.1 km, each with a chance of 0.4 in one minute
    result = run(gi.Site([(LINE_OF_100_M, road)], background="none"), disc())
    assert result.p_delayed == approx(1 - (1 - 0.4) ** (5 * vehicles))


def test_100_m_of_power_line_have_a_chance_of_a_fifth_in_a_minute():
    result = run(gi.Site([(LINE_OF_100_M, "power-line")], background="none"), disc(seconds=60))
    assert result.p_delayed == approx(0.2)


def test_a_purple_book_item_goes_by_its_chance_in_one_minute():
    boiler = gi.Surveyed("boiler", x=0, y=0, type="boiler", present=0.5)
    assert run(surveyed(boiler), disc(seconds=120)).p_delayed == approx(0.5 * (1 - (1 - 0.45) ** 2))


@pytest.mark.parametrize("land", ["industrial", "urban", "rural"])
@pytest.mark.parametrize(("weather", "name"), [(gi.Weather("D", 5, 0), "D5"), (NIGHT, "F2")])
def test_the_built_in_land_uses_give_the_riskat_curve(land, weather, name):
    result = run(gi.Site(background=land), growing(radius=200), weather)
    assert result.p_delayed == approx(gi.published.riskat(math.pi * 200**2, land, name), rel=1e-3)
    assert not warned(result, "RISKAT")


@pytest.mark.parametrize("land", ["industrial", "urban", "rural"])
def test_a_built_in_land_use_under_a_small_cloud_gets_a_warning(land):
    assert warned(run(gi.Site(background=land), disc()), "RISKAT")


def test_a_land_use_takes_the_sources_and_the_control_of_one_that_it_extends():
    parent = use(mu=0.1, control="poor")
    child = gi.LandUse("more", [gi.Steady("extra", rate_per_ha_per_min=0.01)], extends=parent)
    assert hazard_per_ha(gi.Site(background=child)) == approx(2 * (0.1 + 0.01 * 5), rel=1e-3)


def test_a_bad_source_raises_the_same_error_every_time():
    """A class builds its checks when it is first used, so the later attempts take another path."""
    for _ in range(3):
        with pytest.raises(gi.InputError, match="Scattered: give one of p, "):
            gi.Scattered("sources", mu_per_ha=1)


def run_on_shaky_inputs():
    """Illustrative figures for storage, people with no sources, and one source that decides the answer."""
    site = gi.Site(
        [(shapely.box(0, 0, 9, 9), "storage")],
        background=gi.LandUse("estate", people_per_ha=30),
        sources=[gi.Surveyed("furnace", x=0, y=0, type="furnace")],
    )
    return run(site, disc())


@pytest.mark.parametrize(
    "text", ["illustrative figures", "'estate' has people but no ignition sources", "one source, 'furnace'"]
)
def test_a_run_warns_of_what_its_answer_rests_on(text):
    with pytest.warns(gi.ModelWarning, match=text):
        result = run_on_shaky_inputs()
    assert warned(result, text)


def test_a_run_records_where_its_library_figures_come_from():
    assert "Purple Book" in run_on_shaky_inputs().attrs["library"]
