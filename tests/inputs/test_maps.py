"""From a map's classes to land uses, and from its shapes to a sheet. File formats are tested in tests/io."""

import numpy as np
import pytest
import shapely
from helpers import ALWAYS, geojson, use, write
from pytest import approx
from study_text import codes, refused

import gridign as gi
from gridign.inputs.land_use import land_use
from gridign.inputs.maps import Sheet
from gridign.inputs.maps.classes import classes_from_tags, entry_for
from gridign.io.reader import Features

pytestmark = pytest.mark.usefixtures("here")

PLANE = gi.Site(background="none", crs="local").plane(gi.Place(x=0, y=0))
BOUNDS = (0.0, 0.0, 100.0, 100.0)
PLOT = shapely.box(0, 0, 50, 50)
WORKS = use("works")
HOMES = use("homes")
ROAD = gi.LandUse("road", [gi.Scattered("parked", mu_per_km=1, **ALWAYS)])


# Classes.


def entries(**keys):
    return gi.Map(write("map.osm", ""), **keys).entries()


@pytest.mark.parametrize(
    ("class_name", "entry"),
    [
        ("Tank  FARM", "works"),
        ("121.0", "homes"),
        ("Urban", "Urban"),
        ("highway=primary", "road"),
        ("brewery", "skip"),
    ],
    ids=["any case and spacing", "a number", "a land use's name", "any value of a tag", "anything else"],
)
def test_a_class_finds_its_entry(class_name, entry):
    given = entries(classes={"tank farm": "works", 121: "homes", "highway=*": "road", "*": "skip"})
    assert entry_for(class_name, given, land_use_names={"urban"}) == entry


def test_overrides_go_before_a_ready_table():
    nlcd = entries(class_field="code", classes="nlcd", overrides={24: "works"})
    assert nlcd["24"] == "works"
    assert nlcd["23"] == "urban"


def test_with_a_class_field_the_osm_table_holds_that_tag_s_values():
    buildings = entries(class_field="building", classes="osm")
    assert entry_for("warehouse", buildings, set(), tag_name="building") == "industrial"
    assert entry_for("quarry", buildings, set(), tag_name="building") == "skip"  # a value of landuse


def test_an_osm_feature_takes_the_tag_whose_entry_comes_first():
    given = entries(classes={"building=*": "homes", "landuse=port": "works"})
    tags = {"landuse": ["port", "port", None], "building": ["shed", None, None]}
    features = Features(np.array([PLOT] * 3), tags)
    assert classes_from_tags(features, given) == ["building=shed", "landuse=port", ""]


def test_two_entries_for_one_class_are_refused():
    with refused("differ only in letter case"):
        entries(classes={"Yard": "works", "yard": "homes"})


# Sheets.


def drawn(*features, loose=False):
    """Each feature is (shape, land use)."""
    shapes, uses = zip(*features, strict=True)
    sheet = Sheet("map")
    sheet.draw(np.array(shapes), shapely.area(shapes), list(uses), [each.name for each in uses], loose)
    return sheet


def from_the_bottom_up(sheet):
    return [area.class_name for area in sheet.areas]


def test_the_smaller_area_lies_on_top():
    assert from_the_bottom_up(drawn((shapely.box(0, 0, 9, 9), HOMES), (PLOT, WORKS))) == ["works", "homes"]


@pytest.mark.parametrize("uses", [(WORKS, HOMES), (HOMES, WORKS)])
def test_areas_of_one_size_lie_in_the_order_of_their_names(uses):
    assert from_the_bottom_up(drawn(*((PLOT, each) for each in uses))) == ["homes", "works"]


def test_the_polygons_of_one_feature_are_one_area():
    (area,) = drawn((PLOT | shapely.box(60, 0, 70, 10), WORKS)).areas
    assert area.shape.area == 50 * 50 + 10 * 10


def test_a_closed_line_is_an_area():
    (area,) = drawn((PLOT.boundary, WORKS)).areas
    assert area.shape.equals(PLOT)


def test_a_closed_line_with_sources_per_km_stays_a_line():
    sheet = drawn((PLOT.boundary, ROAD))
    assert [line.shape.length for line in sheet.lines] == [4 * 50]
    assert not sheet.areas


@pytest.mark.parametrize(
    ("feature", "code"),
    [
        ((shapely.LineString([(0, 0), (50, 0)]), WORKS), "lines-carry-nothing"),
        ((PLOT, ROAD), "areas-carry-nothing"),
        ((shapely.Point(5, 5), WORKS), "points-carry-nothing"),
    ],
)
def test_a_shape_that_carries_nothing_gets_a_warning(feature, code):
    assert codes(drawn(feature).cautions) == [code]


# Reading a map.


def read(entry):
    return entry.read(PLANE, BOUNDS, land_use, {"urban"}, gi.Limits())


def map_of(*features, **keys):
    """Each feature is (shape, class)."""
    file = geojson("map.geojson", *((shape, {"use": class_name}) for shape, class_name in features))
    return gi.Map(file, class_field="use", **keys)


def test_skipped_features_are_counted_by_class():
    sheet = read(map_of((PLOT, "urban"), (PLOT, "pond"), (PLOT, "pond"), classes={"*": "skip"}))
    assert sheet.skipped == {"pond": 2}


def test_an_area_of_an_unknown_class_is_refused():
    with refused("map.geojson: no land use for pond"):
        read(map_of((PLOT, "pond")))


def test_a_point_of_an_unknown_class_is_skipped():
    assert read(map_of((PLOT, "urban"), (shapely.Point(5, 5), "tree"))).skipped == {"tree": 1}


def test_a_map_that_gives_nothing_gets_a_warning():
    assert codes(read(map_of((PLOT, "skip"))).cautions) == ["map-gives-no-land-use"]


def test_nlcd_s_codes_read_as_corine_s_get_a_warning():
    sheet = read(map_of((PLOT, 22), (PLOT, 23), (PLOT, 24), classes="corine"))
    assert codes(sheet.cautions) == ["codes-may-be-nlcd"]


def test_worldcover_s_codes_read_as_corine_s_get_a_warning():
    sheet = read(map_of((PLOT, 10), (PLOT, 40), classes="corine"))
    assert codes(sheet.cautions) == ["codes-may-be-worldcover"]


def test_worldcover_s_towns_are_not_taken_for_corine_s_unclassified_water():
    with refused("classes should be worldcover, or else give 50 in overrides"):
        read(map_of((PLOT, 10), (PLOT, 50), classes="corine"))


@pytest.mark.parametrize(("land", "water"), [(990, 995), (49, 50), (255, 50)])
def test_corine_s_unclassified_land_is_skipped_and_its_unclassified_water_has_no_sources(land, water):
    sheet = read(map_of((PLOT, land), (PLOT, water), classes="corine"))
    assert sheet.skipped == {str(land): 1}
    assert [area.use.name for area in sheet.areas] == ["none"]


@pytest.mark.parametrize(("columns", "expected"), [(10, []), (9, ["map-ends-short"])])
def test_a_raster_gets_a_warning_if_it_ends_within_reach(columns, expected):
    header = f"ncols {columns}\nnrows 10\nxllcorner 0\nyllcorner 0\ncellsize 10\n"
    file = write("map.asc", header + ("22 " * columns + "\n") * 10)
    assert codes(read(gi.Map(file, classes="nlcd", crs="local")).cautions) == expected


# Maps of people.


def deaths_per_m2(period, day=100, **keys):
    file = geojson("census.geojson", (PLOT, {"day": day, "night": 400}))
    population = gi.Population(file, field="day", **keys).read(PLANE, BOUNDS, gi.Limits())
    return population.deaths_per_m2[period].item()


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({}, 100 / (50 * 50)),
        ({"night_field": "night"}, 400 / (50 * 50)),
        ({"per": "ha"}, 100 / 1e4),
        ({"per": "ha", "indoor_share": 0.9, "indoor_lethality": 0.2}, 100 / 1e4 * (0.1 + 0.9 * 0.2)),
    ],
    ids=["as by day", "a field of its own", "per hectare", "mostly indoors"],
)
def test_the_people_that_a_fire_at_night_would_kill(keys, expected):
    assert deaths_per_m2("night", **keys) == approx(expected)


def test_a_negative_number_of_people_is_refused():
    with refused("day: should not be negative"):
        deaths_per_m2("day", day=-9)
