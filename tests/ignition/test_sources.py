"""Strength, control, periods, traffic, zones, rooms, heights and isolation."""

import math

import numpy as np
import pytest
import shapely
from helpers import ALWAYS, PUMP, disc, drifting, even, field, growing, hazard_of, lit, q, run, surveyed, use, warned
from pytest import approx

import gridign as gi

ONCE = {"a": 1, "lambda_per_min": 0}
NIGHT = gi.Weather("F", 2, 270, period="night")


def per_ha(site, **keys):
    """The hazard of a hectare under a still cloud for five minutes."""
    return hazard_of(run(site, disc(), **keys)) / math.pi


@pytest.mark.parametrize(("fuel", "p"), [("LPG", 0.05), ("ethylene", 0.27), ("hydrogen", 0.5)])
def test_strength_goes_by_the_gas_group(fuel, p):
    assert per_ha(even(gi.Scattered("s", mu_per_ha=1, strength="medium", **ONCE)), fuel=fuel) == approx(p, rel=1e-3)


@pytest.mark.parametrize(("surface_c", "p"), [(449, 0), (450, 0.5), (555, 0.5), (556, 1)])
def test_a_hot_surface_goes_by_the_autoignition_temperature(surface_c, p):
    assert run(surveyed(gi.Surveyed("pipe", x=0, y=0, surface_c=surface_c)), disc()).p_delayed == approx(p)


@pytest.mark.parametrize(("control", "k"), [("ideal", 0), ("excellent", 0.4), ("poor", 2), ("none", 4)])
def test_control(control, k):
    sources = gi.Scattered("once", mu_per_ha=0.1, p=0.3, **ONCE), gi.Scattered("always", mu_per_ha=0.02, **ALWAYS)
    site = even(*sources, gi.Steady("steady", rate_per_ha_per_min=0.01), control=control)
    assert per_ha(site) == approx(0.1 * min(0.3 * k, 1) + 0.02 * k + 0.05 * k, rel=1e-3)


def test_day_and_night_and_people_as_sources():
    site = even(
        gi.Scattered("lamps", mu_per_ha=0.05, period="night", **ALWAYS),
        gi.Steady("people", type="person"),
        people_per_ha={"day": 4, "night": 1},
    )
    each = -5 * math.log(0.99)
    assert [per_ha(site), per_ha(site, weather=NIGHT)] == approx([4 * each, each + 0.05], rel=1e-3)


def test_lightning():
    assert per_ha(even(gi.Steady("strikes", strikes_per_km2_year=3))) == approx(0.03 * 5 / 525_960, rel=1e-3)


def test_traffic_and_a_power_line():
    road, line = (
        gi.LandUse("road", [gi.Steady("cars", vehicles_per_h=100, speed_km_h=50)]),
        shapely.LineString([(-50, 7), (50, 7)]),
    )
    assert run(gi.Site([(line, road)], background="none"), disc()).p_delayed == approx(1 - 0.6 ** (5 * 0.2))
    assert run(gi.Site([(line, "power-line")], background="none"), disc(seconds=60)).p_delayed == approx(0.2)


def test_a_purple_book_item():
    assert run(surveyed(gi.Surveyed("f", x=0, y=0, type="boiler", present=0.5)), disc(seconds=120)).p_delayed == approx(
        0.5 * (1 - 0.55**2)
    )


@pytest.mark.parametrize("land", ["industrial", "urban", "rural"])
def test_the_built_in_land_uses_give_the_riskat_curve(land):
    for weather, name in ((gi.Weather("D", 5, 0), "D5"), (NIGHT, "F2")):
        result = run(gi.Site(background=land), growing(200), weather)
        assert result.p_delayed == approx(gi.published.riskat(math.pi * 200**2, land, name), rel=1e-3)
        assert not warned(result, "RISKAT")
    assert warned(run(gi.Site(background=land), disc()), "RISKAT")


def test_each_polygon_of_a_zone_has_its_own_chance():
    zone = gi.LandUse("zone", [gi.Zone("zone", chance=0.4)])
    plots = [shapely.box(0, 0, 30, 30), shapely.box(-60, -60, -10, 0), shapely.box(-40, -40, -30, -30)]
    site = gi.Site([(plots[0], zone), (plots[1], zone), (plots[2], "none")], background="none")
    assert run(site, disc()).p_delayed == approx(1 - 0.6**2)
    half = gi.Site([(shapely.box(0, -5, 4000, 5), zone)], background="none")
    assert run(half, drifting(50, 1950)).p_delayed == approx(1 - 0.6**0.5, rel=3e-3)


def test_a_certain_zone_lights_at_first_touch():
    zone = gi.LandUse("houses", [gi.Zone("houses", aramis="housing")])
    result = run(gi.Site([(shapely.box(300, -90, 400, 90), zone)], background="none", cell_m=2), drifting())
    assert [result.p_delayed, result.p_edge, result.ignition_map.sum(), result.mean_time_s] == approx(
        [1, 1, 1, 50], rel=3e-3
    )


def test_a_certain_zone_meets_the_cloud_at_its_own_edge_and_ties_once():
    zone = gi.LandUse("houses", [gi.Zone("houses", chance=1)])
    assert run(gi.Site([(shapely.box(0, 51.5, 400, 90), zone)], background="none"), drifting()).p_delayed == 0
    site = gi.Site(
        [(shapely.box(-900, -900, 900, 900), zone)],
        background="none",
        boundary=shapely.box(0, 0, 50, 50),
        sources=[gi.Surveyed("flame", x=0, y=0, **ALWAYS)],
    )
    result = run(site, disc())
    assert [*result.by_source.values, result.p_edge] == approx([0.5, 0.5, 0.18], abs=2e-3)


def room(**keys):
    return gi.Surveyed("pilot", **{"x": 20, "y": 0, "air_changes_per_h": 6} | ALWAYS | keys)


def test_a_room_fills_from_a_field_an_outline_and_a_footprint():
    uniform = gi.clouds.Field(field(lambda t, x, y: 0.04, [0, 900], [-99, 99], [-99, 99]))
    fills = -600 * math.log(1 - 0.021 / 0.04)
    for cloud in (uniform, disc(seconds=900, concentration=0.04)):
        result = run(even(gi.Scattered("pilots", mu_per_ha=0.1, air_changes_per_h=6, **ALWAYS)), cloud)
        assert result.mean_time_s == approx(fills, rel=1e-5)
    footprint = gi.clouds.Footprint(shapely.box(0, -9, 90, 9), 900, 2, concentration=0.04)
    assert run(surveyed(room()), footprint).mean_time_s == approx(10 + fills)
    guessed = run(surveyed(room()), disc(seconds=900))
    assert guessed.mean_time_s == approx(600 * math.log(2)) and warned(guessed, "twice the LFL")


def test_gas_under_the_lfl_counts_but_a_room_needs_the_cloud_outside():
    def history(*values):
        return gi.clouds.Field(
            field(lambda t, x, y: np.reshape(values, (-1, 1, 1)), [0, 600, 600.001, 1500], [-99, 99], [-99, 99])
        )

    primed = 0.02 * (1 - math.exp(-1))
    assert run(surveyed(room()), history(0.02, 0.02, 0.04, 0.04)).mean_time_s == approx(
        600 + 600 * math.log((0.04 - primed) / 0.019), rel=1e-5
    )
    slow = room(p=1, a=0, lambda_per_min=0.1)
    flammable = 600 + 600 * math.log(1 - 0.021 / 0.09)
    assert run(surveyed(slow), history(0.09, 0.09, 0, 0)).p_delayed == approx(lit(flammable / 600), rel=1e-5)


def test_first_contact_counts_in_over_rich_gas_but_the_clock_stands():
    rich, pump = (
        field(lambda t, x, y: 0.5, [0, 300], [-99, 99], [-99, 99]),
        surveyed(gi.Surveyed("s", x=0, y=0, **PUMP)),
    )
    assert run(pump, gi.clouds.Field(rich)).p_delayed == approx(0.06)
    assert run(pump, gi.clouds.Field(rich, rich="flammable")).p_delayed == approx(1 - q(300, **PUMP))
    assert run(pump, disc(concentration=0.5, rich="inert")).p_delayed == approx(0.06)


def test_a_high_source_under_a_cloud_of_unknown_depth():
    flare = surveyed(gi.Surveyed("stack", x=9, y=0, type="flare", height_m=40))
    result = run(flare, disc())
    assert result.p_delayed == 0 and warned(result, "with them, p_delayed is 1 and not 0")
    assert [run(flare, disc(depth_m=depth)).p_delayed for depth in (39, 41)] == [0, 1]
    assert run(surveyed(gi.Surveyed("low", x=9, y=0, height_m=3, **ALWAYS)), disc()).p_delayed == 1
    with pytest.raises(gi.InputError, match="stack.*height_m"):
        run(surveyed(gi.Surveyed("stack", x=9, y=0, type="flare")), disc())


def test_heights_against_the_built_in_clouds():
    def lights(cloud, x, height_m, **keys):
        return bool(run(surveyed(gi.Surveyed("s", x=x, y=0, height_m=height_m, **ALWAYS)), cloud, **keys).p_delayed)

    box, plume, raised = (
        gi.clouds.Box(2e5),
        gi.clouds.DensePlume(40, 600),
        gi.clouds.GaussianPlume(20, 600, height_m=40),
    )
    assert [lights(box, 400, height) for height in (2, 40)] == [True, False]
    assert [lights(plume, 100, height) for height in (0.5, 40)] == [True, False]
    assert lights(plume, 5, 2)
    assert [lights(raised, 30, height, fuel="ethylene") for height in (0, 40, 60)] == [False, True, False]


def test_isolation_is_a_weighted_mean_and_needs_a_detector():
    def site(detector_y):
        sources = [
            gi.Scattered("pumps", mu_per_ha=0.5, isolated_after_s=60, **PUMP),
            gi.Steady("others", rate_per_ha_per_min=0.01),
        ]
        return gi.Site(
            background=gi.LandUse("yard", sources), isolation=gi.Isolation([gi.Place(x=0, y=detector_y)], 0.1), cell_m=2
        )

    works, fails = (lit(math.pi * (0.5 * (1 - q(seconds, **PUMP)) + 0.05)) for seconds in (60, 300))
    result = run(site(0), disc())
    assert [result.p_delayed, result.ignition_map.sum(), result.by_source.sum()] == approx(
        [0.9 * works + 0.1 * fails] * 3, rel=1e-3
    )
    assert gi.risk_curve(result, scales=[1]).p_delayed.item() == approx(float(result.p_delayed))
    assert run(site(150), disc()).p_delayed == approx(fails, rel=1e-3)


def test_the_delay_runs_from_detection():
    furnace = gi.Surveyed("furnace", x=300, y=0, isolated_after_s=45, p=1, a=0, lambda_per_min=6)
    result = run(surveyed(furnace, isolation=gi.Isolation([gi.Place(x=100, y=0)], 0)), drifting())
    assert result.p_delayed == approx(lit(0.1 * (10 + 45 - 50)))


def test_warnings_on_what_the_answer_rests_on():
    empty = gi.LandUse("estate", people_per_ha=30)
    site = gi.Site(
        [(shapely.box(0, 0, 9, 9), "storage")],
        background=empty,
        sources=[gi.Surveyed("furnace", x=0, y=0, type="furnace")],
    )
    with pytest.warns(gi.ModelWarning):
        result = run(site, disc())
    for text in ("illustrative figures", "'estate' has people but no ignition sources", "one source, 'furnace'"):
        assert warned(result, text)
    assert "Purple Book" in result.attrs["library"]


def test_a_land_use_extends_another():
    more = gi.LandUse("more", [gi.Steady("extra", rate_per_ha_per_min=0.01)], extends=use(mu=0.1, control="poor"))
    assert per_ha(gi.Site(background=more)) == approx(2 * (0.1 + 0.05), rel=1e-3)


def test_bad_objects_raise_the_one_error_every_time():
    for _ in range(3):
        with pytest.raises(gi.InputError, match="Scattered: give one of p, "):
            gi.Scattered("s", mu_per_ha=1)
