"""OpenStreetMap extracts."""

import math

import pytest
import shapely
from helpers import ALWAYS, disc, hazard_of, warned, write
from map_files import BUILT_UP_PER_HA, M2_PER_HA, caution_codes, osm, plane_on_earth, run_on_earth
from pytest import approx

import gridign as gi

TANK = shapely.Point(150, 0).buffer(20)


@pytest.fixture
def town(here):
    """A hectare of housing, a tank, 400 m of road, and two ways that are no land use."""
    return osm(
        (shapely.box(0, 0, 100, 100).exterior, {"landuse": "residential"}),
        (shapely.box(10, 10, 30, 30).exterior, {"building": "no"}),
        (TANK.exterior, {"man_made": "storage_tank"}),
        (shapely.box(-90, -90, 90, 90).exterior, {"barrier": "fence"}),
        (shapely.LineString([(-200, -50), (200, -50)]), {"highway": "primary"}),
    )


def run_by_tags(file):
    road = gi.LandUse("road", [gi.Scattered("parked", mu_per_km=1, **ALWAYS)])
    return run_on_earth(gi.Map(file, classes="osm", overrides={"highway=*": road}), cloud=disc(300))


def test_tags_give_areas_and_lines_their_land_uses(town):
    housing = 0.8 * BUILT_UP_PER_HA  # RISKAT's urban land is 0.8 of its industrial
    tank = BUILT_UP_PER_HA * TANK.area / M2_PER_HA
    road = 0.4  # km, at one source each
    assert hazard_of(run_by_tags(town)) == approx(housing + tank + road, rel=1e-3)


def test_an_extract_smaller_than_the_cloud_gets_a_warning(town):
    assert warned(run_by_tags(town), "ends short of the cloud's reach")


def test_a_tag_that_says_no_is_no_tag(town):
    buildings = gi.Map(town, class_field="building", classes={"*": "homes"})
    assert run_on_earth(buildings, cloud=disc(300)).p_delayed == 0


@pytest.fixture
def works(here):
    """One closed way, 2 km across."""
    return osm((shapely.box(-1000, -1000, 1000, 1000).exterior, {"man_made": "works"}))


def test_a_closed_line_round_the_whole_cloud_is_found(works):
    result = run_on_earth(gi.Map(works, classes="osm"), cloud=disc(100))
    cloud_ha = math.pi * 100**2 / M2_PER_HA
    assert hazard_of(result) == approx(BUILT_UP_PER_HA * cloud_ha, rel=1e-3)


def test_a_way_that_has_lost_a_node_gets_a_warning(works):
    file = write("cut.osm", works.read_text().replace('<node id="-2"', '<node id="-9"'))
    assert warned(run_on_earth(gi.Map(file, classes="osm")), "1 nodes")
    assert "osm-nodes-missing" in caution_codes(file, plane_on_earth())


def test_a_way_that_an_editor_deleted_is_refused(works):
    file = write("gone.osm", works.read_text().replace("<way ", '<way action="delete" '))
    with pytest.raises(gi.InputError, match="marked as deleted"):
        run_on_earth(gi.Map(file, classes="osm"))
