"""The risk at receptors, and the deaths in populated areas, against closed forms."""

import math

import numpy as np
import pandas as pd
import pytest
import shapely
import xarray as xr
from helpers import ALWAYS, PUMP, WEST, disc, drifting, geojson, has_caution, leak, lit, run, study_file, use, write
from screening_cases import ONCE_A_YEAR

import gridign as gi

P_DISC = lit(0.2 * math.pi)
"""That 0.2 flames a hectare light the standard disc."""
NIGHT = gi.Weather("F", 2, from_deg=270, period="night", weight=3)


def yard(*receptors, **keys):
    """0.2 flames a hectare everywhere. Each receptor is a name, x and y."""
    keys.setdefault("background", use(mu=0.2))
    return gi.Site(receptors=[gi.Receptor(name, x=x, y=y) for name, x, y in receptors], **keys)


def receptors(result):
    return gi.summary(result)["receptors"]


def areas(result):
    return gi.summary(result)["populated_areas"]


# Receptors


def test_a_receptor_is_at_its_exact_position_and_not_in_a_cell():
    site = yard(("in", 60, 79.9), ("out", 60, 80.1), ("school", -5, 0), cell_m=50)
    found = receptors(run(site, disc()))
    assert found["in"]["p_in_fire"] == pytest.approx(P_DISC, rel=0.01)
    assert found["in"]["p_in_fire"] == found["school"]["p_in_fire"]
    assert found["out"]["p_in_fire"] == 0


@pytest.mark.parametrize(("x", "y"), [(200, 0), (300, 30), (420, -48)])
def test_a_receptor_burns_if_the_cloud_lights_while_it_is_inside(x, y):
    half_chord_m = math.sqrt(50**2 - y**2)

    def p_by(travel_m):
        return lit(0.2 * (math.pi * 50**2 + 100 * travel_m) / 1e4)

    result = run(yard(("house", x, y)), drifting())
    expected = p_by(x + half_chord_m) - p_by(x - half_chord_m)
    assert result.receptor_p_in_fire.item() == pytest.approx(expected, rel=0.01)


def test_a_furnace_burns_only_the_receptors_that_the_cloud_covers_as_it_arrives():
    # The disc is then centred on x = 250.
    furnace = gi.Surveyed("furnace", x=300, y=0, **ALWAYS)
    places = ("passed", 199, 0), ("tail", 201, 0), ("furnace", 300, 0), ("beyond", 301, 0)
    result = run(yard(*places, background="none", sources=[furnace]), drifting())
    assert result.receptor_p_in_fire.values == pytest.approx([0, 1, 1, 0], abs=1e-6)


def test_an_immediate_fire_burns_the_receptors_within_its_radius():
    site = yard(("both", 50, 0), ("at once", 0, 149), ("neither", 0, 151))
    keys = {"immediate": 0.25, "immediate_harm_radius_m": 150}
    expected = [0.25 + 0.75 * P_DISC, 0.25, 0]
    assert run(site, disc(), **keys).receptor_p_in_fire.values == pytest.approx(expected, rel=0.002)
    screening = gi.screen(site, [leak(disc(), frequency_per_year=1, **keys)], [WEST, NIGHT])
    assert screening.receptor_individual_risk.values == pytest.approx(expected, rel=0.002)


def test_a_receptor_under_a_whole_cloud_has_all_its_ignitions_whether_or_not_isolation_works():
    pump = gi.Surveyed("pump", x=20, y=0, isolated_after_s=60, **PUMP)
    isolation = gi.Isolation([gi.Place(x=1, y=0)], fails_on_demand=0.3)
    result = run(yard(("office", 0, 50), background="none", sources=[pump], isolation=isolation), disc())
    expected = 1 - (1 - 0.2 * 0.3) * (0.7 * math.exp(-0.5 * 0.3 * 1) + 0.3 * math.exp(-0.5 * 0.3 * 5))
    assert result.receptor_p_in_fire.item() == pytest.approx(expected, rel=1e-6)


def test_each_release_adds_its_frequency_times_its_chance_and_the_greatest_comes_first():
    releases = [
        leak(disc(), "small", frequency_per_year=1e-5),
        leak(disc(), "far", x=1000, y=0, frequency_per_year=1),
        leak(disc(), "large", x=120, y=0, frequency_per_year=3e-5),
    ]
    school = receptors(gi.screen(yard(("school", 60, 0)), releases, [WEST]))["school"]
    assert school["individual_risk"] == pytest.approx(4e-5 * P_DISC, rel=0.002)
    assert list(school["by_release"]) == ["large", "small"]
    assert school["by_release"]["large"] == pytest.approx(3e-5 * P_DISC, rel=0.002)


def test_only_the_winds_that_blow_towards_a_receptor_count():
    weathers = [gi.Weather("D", 5, from_deg=180, weight=1), gi.Weather("F", 2, from_deg=0, weight=3)]
    result = gi.screen(yard(("north", 0, 200), ("east", 200, 0)), [leak(drifting(), frequency_per_year=1)], weathers)
    while_inside = lit(0.2 * (math.pi / 4 + 2.5)) - lit(0.2 * (math.pi / 4 + 1.5))
    assert result.receptor_individual_risk.values == pytest.approx([while_inside / 4, 0], rel=0.01)


def test_in_winds_from_all_round_the_risk_is_the_mean_over_directions():
    # Seen along the wind, a receptor 300 m off is within 50 m of the cloud's path for angles up to asin(1 / 6).
    angle = math.asin(50 / 300) * np.linspace(-1, 1, 2001)
    along_m, half_chord_m = 300 * np.cos(angle), np.sqrt((50**2 - (300 * np.sin(angle)) ** 2).clip(0))
    unlit_on_entry, unlit_on_exit = np.exp(-0.2 * (math.pi / 4 + np.add(along_m, [-half_chord_m, half_chord_m]) / 100))
    expected = (unlit_on_entry - unlit_on_exit).mean() * np.ptp(angle) / (2 * math.pi)

    ring = [(f"{deg}", 300 * math.sin(math.radians(deg)), 300 * math.cos(math.radians(deg))) for deg in range(0, 90, 7)]
    result = gi.screen(
        yard(*ring, cell_m=10), [leak(drifting(), frequency_per_year=1)], [gi.Weather("D", 5)], workers=1
    )
    assert result.receptor_individual_risk.values == pytest.approx(expected, rel=0.01)


def test_beside_a_route_the_risk_is_that_of_the_length_within_reach():
    route = shapely.LineString([(-300, 0), (300, 0)])
    pipe = leak(disc(), route=route, frequency_per_km_year=1e-3)
    result = gi.screen(yard(("house", 7, 60), cell_m=10), [pipe], [WEST], workers=1)
    chord_km = 2 * math.sqrt(100**2 - 60**2) / 1e3
    assert result.receptor_individual_risk.item() == pytest.approx(1e-3 * chord_km * P_DISC, rel=0.02)


def test_without_every_frequency_the_risk_is_unknown():
    releases = [leak(disc(), "known", frequency_per_year=1e-4), leak(disc(), "unknown")]
    school = receptors(gi.screen(yard(("school", 0, 0)), releases, [WEST]))["school"]
    assert school["individual_risk"] is None
    assert list(school["by_release"]) == ["known"]


def test_a_receptor_knows_its_side_of_the_boundary():
    found = receptors(run(yard(("office", 5, 5), ("school", 50, 5), boundary=shapely.box(0, 0, 20, 20)), disc()))
    assert [record["onsite"] for record in found.values()] == [True, False]


def test_a_receptor_may_be_in_lon_and_lat():
    # At the equator, 0.0008 and 0.001 degrees are 89 and 111 m.
    places = [gi.Receptor("in", lon=30.0008, lat=0), gi.Receptor("out", lon=30.001, lat=0)]
    result = run(gi.Site(background=use(mu=0.2), receptors=places), disc(), lon=30, lat=0)
    assert result.receptor_p_in_fire.values == pytest.approx([P_DISC, 0], rel=0.002)


def test_receptors_may_be_a_dataframe():
    table = pd.DataFrame({"Name": ["School", "Farm"], "x": [1, 2], "y": [3, 4]})
    site = gi.Site(background="none", receptors=table)
    assert site.receptors == (gi.Receptor("School", x=1, y=3), gi.Receptor("Farm", x=2, y=4))


def test_a_study_reads_receptors_from_a_file_and_a_variant_moves_one(here):
    write("places.csv", "name,x,y\nSchool,60,79\nFarm,61,80\n")
    more = """
        [[receptor]]
        file = "places.csv"
        [[variant]]
        name = "moved"
        receptor = [{ name = "Farm", x = 0 }]
        """
    study = gi.load_study(study_file(ONCE_A_YEAR, more=more))
    assert study.screen().receptor_individual_risk.values == pytest.approx([P_DISC, 0], rel=0.002)
    assert study.variants["moved"].site.receptors[1] == gi.Receptor("Farm", x=0, y=80)


@pytest.mark.parametrize(
    ("places", "message"),
    [
        ([("School", 0, 0), ("school", 9, 9)], "two receptors are named"),
        ([("School", 0, None)], "x and y"),
        ([("School", 500_000, 200_000)], "receptor 'School': is .* km from the release"),
        ([("School", 26.94, 60.46), ("Farm", 26.95, 60.47)], "receptors: .* look like degrees"),
    ],
)
def test_a_bad_receptor_is_refused(places, message):
    with pytest.raises(gi.InputError, match=message):
        run(yard(*places), disc())


def test_receptors_that_may_be_in_degrees_get_a_warning():
    assert has_caution(run(yard(("School", 26.9, 60.4), ("Farm", 27.0, 60.5)), disc()), "may-be-degrees")


# Populated areas


def test_a_populated_area_has_the_deaths_of_its_own_part_of_each_land_use():
    houses = use("houses", 0.2, people_per_ha=50, indoor_share=0.5, indoor_lethality=0.2)
    site = gi.Site(
        [(shapely.box(0, -50, 60, 50), houses)],
        background=use(mu=0.2, people_per_ha=10),
        populated_areas={
            "strip": shapely.box(-21, 1, 33, 13),
            "within": shapely.box(1, 1, 11, 11),
            "far": shapely.box(900, 0, 950, 50),
        },
    )
    in_houses, in_yard = 50 * (0.5 + 0.5 * 0.2) / 1e4, 10 / 1e4
    expected = P_DISC * np.array([12 * (33 * in_houses + 21 * in_yard), 100 * in_houses, 0])
    assert run(site, disc()).populated_area_fatalities.values == pytest.approx(expected, rel=0.002)


def test_an_area_that_the_fire_s_edge_crosses_loses_those_on_the_inside():
    site = yard(background=use(mu=0.2, people_per_ha=10), populated_areas={"east": shapely.box(50, -200, 300, 200)})
    segment_ha = math.pi / 3 - math.sqrt(3) / 4
    assert run(site, disc()).populated_area_fatalities.item() == pytest.approx(P_DISC * 10 * segment_ha, rel=0.005)


def test_an_area_s_deaths_a_year_count_both_periods_a_census_and_immediate_fires(here):
    census = geojson("census.geojson", (shapely.box(0, 0, 40, 40), {"day": 8, "night": 32}))
    site = yard(
        background=use(mu=0.2, people_per_ha=10),
        crs="local",
        population=[gi.Population(census, field="day", night_field="night")],
        populated_areas={"village": shapely.box(-12, 0, 20, 40)},
    )
    release = leak(disc(), frequency_per_year=1e-4, immediate=0.25, immediate_harm_radius_m=150)
    village = areas(gi.screen(site, [release], [gi.Weather("D", 5, from_deg=270, weight=1), NIGHT]))["village"]
    people = 10 * 32 * 40 / 1e4 + (0.25 * 8 + 0.75 * 32) / 2
    assert village["pll_per_year"] == pytest.approx(1e-4 * (0.25 + 0.75 * P_DISC) * people, rel=0.002)
    assert village["by_release"] == {"leak": village["pll_per_year"]}


def test_areas_that_share_out_the_ground_share_out_the_deaths():
    halves = {"near": shapely.box(-100, -100, 222, 100), "far": shapely.box(222, -100, 700, 100)}
    site = yard(background=use(mu=0.2, people_per_ha=10), populated_areas=halves)
    result = gi.screen(site, [leak(drifting(), frequency_per_year=1)], [WEST])
    deaths_in_disc = 10 * math.pi / 4
    expected = lit(0.2 * (math.pi / 4 + 5)) * deaths_in_disc
    assert result.populated_area_pll_per_year.sum() == pytest.approx(expected, rel=0.005)


def test_with_no_population_an_area_s_deaths_are_unknown():
    result = run(yard(populated_areas={"village": shapely.box(0, 0, 20, 20)}), disc())
    assert areas(result) == {"village": {"fatalities": None}}


# Kept work and saved results


def screen_village(x, **options):
    village = {"village": shapely.box(0, 0, 20, 20)}
    site = yard(("school", x, 0), background=use(mu=0.2, people_per_ha=10), populated_areas=village)
    return gi.screen(site, [leak(disc(), frequency_per_year=1)], [WEST], **options)


def test_kept_work_holds_the_places_and_is_not_used_once_one_has_moved(here, monkeypatch):
    first = screen_village(50, cache="kept")
    with monkeypatch.context() as patch:
        patch.setattr("gridign.runs.screening.work.evaluate", None)  # so that any new work fails
        xr.testing.assert_equal(screen_village(50, cache="kept"), first)
    assert screen_village(150, cache="kept").receptor_individual_risk.item() == 0


def test_a_saved_screening_has_its_places(here):
    gi.save_result(screen_village(50), "result.nc")
    opened = gi.load_result("result.nc")
    assert receptors(opened)["school"]["individual_risk"] == pytest.approx(P_DISC, rel=0.002)
    assert areas(opened)["village"]["pll_per_year"] == pytest.approx(P_DISC * 0.4, rel=0.002)
