"""What a diff says beyond its totals: what changed, for whom, from which release and why.

A still disc of pi hectares lights with P = 1 - exp(-H), and then kills all who are in it.
"""

import math
from dataclasses import replace

import pytest
import shapely
from helpers import WEST, disc, geojson, has_caution, leak, lit, use
from pytest import approx

import gridign as gi
from gridign.report.presentation import conclusion_of, tables_of

FIELDS = use("fields", 0.1, people_per_ha=2)
ESTATE = use("estate", 0.9, people_per_ha=52)
HECTARE = shapely.box(-50, -50, 50, 50)
TANK = leak(disc(), "tank", frequency_per_year=1)

H_BEFORE = 0.1 * math.pi
H_AFTER = H_BEFORE + 0.8
PEOPLE_BEFORE = 2 * math.pi
PEOPLE_AFTER = PEOPLE_BEFORE + 50


def site(*features, background=FIELDS, **keys):
    return gi.Site(features, background=background, cell_m=5, **keys)


def diff(variant_site, base_site=None, releases=(TANK,), variant_releases=None, **keys):
    variant = gi.Study(variant_site, variant_releases or releases, [WEST])
    return gi.Study(base_site or site(), releases, [WEST], variants={"plan": variant}, **keys).diff(workers=1)


def plan_in(result):
    return gi.summary(result)["variants"]["plan"]


def causes(result, measure="pll_offsite_per_year"):
    return result.change_by_cause.sel(variant="plan", measure=measure).values.tolist()


@pytest.fixture(scope="module")
def estate():
    school = [gi.Receptor("School", x=60, y=0)]
    line = gi.Criterion("own", fn=[(10, 0.1), (100, 0.01)])
    return diff(site((HECTARE, ESTATE), receptors=school), site(receptors=school), report=gi.Report(criteria=[line]))


def test_an_estates_people_are_told_from_its_sources(estate):
    of_people = 50 * lit(H_BEFORE)
    of_sources = PEOPLE_AFTER * (lit(H_AFTER) - lit(H_BEFORE))
    assert causes(estate) == approx([of_people, of_sources, 0], rel=2e-3)


def test_the_estate_is_listed_with_its_area_and_people(estate):
    (change,) = plan_in(estate)["changes"]
    assert (change["how"], change["name"], change["detail"]) == ("added", "estate", "in place of 'fields'")
    assert (change["area_m2"], change["people_by_night"]) == approx((1e4, 50))


def test_the_estate_is_drawn(estate):
    (patch,) = (each for each in gi.plot.changes(estate).patches if each.get_label() == "area added")
    assert shapely.Polygon(patch.get_path().vertices).equals(HECTARE)


def test_the_estate_is_under_the_contours_too(estate):
    assert "area added" in [patch.get_label() for patch in gi.plot.individual_risk(estate).patches]


def test_the_fn_table_has_each_ratio(estate):
    table = plan_in(estate)["fn"]["offsite"]
    assert table["3"]["ratio"] == approx(lit(H_AFTER) / lit(H_BEFORE), rel=2e-3)
    assert table["30"] == {"per_year": approx(lit(H_AFTER), rel=2e-3), "ratio": None, "trend": "rises"}


def test_a_receptor_has_its_change(estate):
    school = plan_in(estate)["receptors"]["School"]
    assert school["change_in_individual_risk"] == approx(lit(H_AFTER) - lit(H_BEFORE), rel=2e-3)
    assert school["trend"] == "rises"


def test_the_conclusion_names_the_estate_its_causes_and_the_line_that_is_crossed(estate):
    text = " ".join(conclusion_of(estate))
    assert "adds 1.00 ha of 'estate'" in text
    assert f"its people add {50 * lit(H_BEFORE):.1f}" in text
    assert "goes from below to above 'own'" in text


def test_a_saved_diff_says_the_same(estate, here):
    gi.save_result(estate, "diff.nc")
    assert gi.summary(gi.load_result("diff.nc")) == gi.summary(estate)


def test_a_moved_release_is_a_cause_of_its_own():
    """It goes to where there are only fields, and so undoes what the estate did."""
    result = diff(site((HECTARE, ESTATE)), variant_releases=[replace(TANK, name="Tank", x=300)])
    with_estate = PEOPLE_AFTER * lit(H_AFTER) - PEOPLE_BEFORE * lit(H_BEFORE)
    assert causes(result)[2] == approx(-with_estate, rel=2e-3)
    assert plan_in(result)["trend"]["pll_offsite_per_year"] == "no clear change"
    assert list(plan_in(result)["releases"]) == ["tank"]


def test_people_who_are_sources_count_as_both():
    """A person lights the cloud in a minute with a chance of 0.01."""
    quiet, busy = (gi.LandUse("park", [gi.Steady("people", type="person")], people_per_ha=n) for n in (1, 3))
    hazard = -math.log(0.99) * 5 * math.pi
    expected = [2 * math.pi * lit(hazard), 3 * math.pi * (lit(3 * hazard) - lit(hazard)), 0]
    assert causes(diff(site(background=busy), site(background=quiet))) == approx(expected, rel=3e-3)


def test_a_census_and_a_new_source_are_told_apart(here):
    census = gi.Population(geojson("census.geojson", (HECTARE, {"n": 50})), field="n", crs="local")
    flame = gi.Surveyed("flame", x=10, y=0, p=1, a=1, lambda_per_min=math.inf)
    result = diff(site(population=[census], sources=[flame]))
    assert causes(result) == approx([50 * lit(H_BEFORE), PEOPLE_AFTER * (1 - lit(H_BEFORE)), 0], rel=2e-3)


def test_a_rise_for_workers_is_flagged_though_the_total_stays():
    """The fence takes in a hectare of the public."""
    result = diff(site(boundary=HECTARE))
    assert causes(result, "pll_onsite_per_year") == approx([2 * lit(H_BEFORE), 0, 0], rel=2e-3)
    trend = plan_in(result)["trend"]
    assert [trend[f"pll{whose}_per_year"] for whose in ("", "_onsite", "_offsite")] == [
        "no clear change",
        "rises",
        "falls",
    ]


def test_each_release_has_its_own_change():
    far, new = (leak(disc(), name, x=400, y=0, frequency_per_year=2) for name in ("far", "new"))
    releases = plan_in(diff(site((HECTARE, ESTATE)), releases=[TANK, far], variant_releases=[TANK, new]))["releases"]
    expected = {"tank": lit(H_AFTER) - lit(H_BEFORE), "far": -2 * lit(H_BEFORE), "new": 2 * lit(H_BEFORE)}
    assert {name: each["change_in_fires_per_year"] for name, each in releases.items()} == approx(expected, rel=2e-3)


def test_land_that_is_only_renamed_is_no_rise():
    result = diff(site((shapely.Point(70, 31).buffer(43), replace(FIELDS, name="meadow"))))
    assert set(plan_in(result)["trend"].values()) == {"no clear change"}
    assert tables_of(result)[0].rows[1][2] == "≈ 0%"


def test_a_road_and_a_source_are_listed_as_they_come_go_and_move():
    road = (shapely.LineString([(0, -80), (0, 80)]), gi.LandUse("road", [gi.Steady("cars", rate_per_km_per_min=0.1)]))
    old, stays, moved = (
        gi.Surveyed(name, x=x, y=0, p=0.1, a=1, lambda_per_min=0) for name, x in zip("abb", (0, 9, 30), strict=True)
    )
    changes = plan_in(diff(site(road, sources=[moved]), site(sources=[old, stays])))["changes"]
    found = [(change["kind"], change["name"], change["how"], change["detail"]) for change in changes]
    assert found == [
        ("line", "road", "added", ""),
        ("source", "a", "removed", ""),
        ("source", "b", "moved", "x from 9 to 30"),
    ]


def test_deaths_that_only_the_variant_knows_are_not_called_unchanged():
    result = diff(site((HECTARE, ESTATE), background=use("fields", 0.1)), site(background=use("fields", 0.1)))
    assert has_caution(result, "deaths-not-compared")
    assert plan_in(result)["trend"]["pll_offsite_per_year"] is None
    assert "cannot be compared" in " ".join(conclusion_of(result))


def test_a_site_that_cannot_take_the_base_cases_release_keeps_its_totals():
    """A hot surface needs to know the fuel."""
    heater = gi.Surveyed("heater", x=5, y=0, surface_c=900)
    result = diff(site(sources=[heater]), releases=[replace(TANK, fuel=None)], variant_releases=[TANK])
    assert has_caution(result, "causes-not-separated")
    assert math.isnan(causes(result)[1])
    assert result.change_in_fires_per_year[1] > 0
