"""Outlines and footprints in vector files."""

import pytest
import shapely
from helpers import ALWAYS, PUMP, geojson, hazard_of, q, run, surveyed, use
from on_earth import FEET, LAT, LON, in_crs, vector
from pytest import approx
from sample_clouds import PUMPS, flame_at, propane_in

import gridign as gi
from gridign.base.plane import LON_LAT, Place, Plane
from gridign.clouds import File

SOUTH = shapely.box(-99, -99, 99, -49)
EAST = shapely.box(49, -99, 99, 99)
FLAMES_PER_M2 = 5e-4


@pytest.fixture
def zones(here):
    """Zones that lie south of the release, as ALOHA names them."""
    by_name = {
        "Wind confidence lines": shapely.box(-300, -400, 300, 9),
        "Red zone 60% LEL": shapely.box(-20, -200, 20, 0),
        "LEL": shapely.box(-9, -99, 9, 0),
    }
    return vector("zones.gpkg", FEET, by_name, "Name")


def hazard_on(plot, cloud):
    """The number of flames that the cloud covers in a west wind, where only one plot has any."""
    site = gi.Site([(in_crs(plot, "EPSG:4326"), use(mu=FLAMES_PER_M2 * 1e4))], background="none", cell_m=1)
    return hazard_of(run(site, cloud, lon=LON, lat=LAT))


def on_earth_at(x_m):
    return propane_in(at=(x_m, 0.0), plane=Plane.centred(LON_LAT, Place(lon=LON, lat=LAT)))


@pytest.mark.parametrize(("plot", "covered_m2"), [(SOUTH, 40 * 50), (EAST, 0)], ids=["south", "east"])
def test_a_zone_picked_by_part_of_its_name_stays_on_the_map(plot, covered_m2, zones):
    cloud = File(zones, duration_s=60, name="red")
    assert hazard_on(plot, cloud) == approx(FLAMES_PER_M2 * covered_m2, abs=0.01)


def test_a_zone_in_the_wind_s_frame_turns_with_the_wind(zones):
    cloud = File(zones, duration_s=60, name="red", frame="wind")
    assert hazard_on(EAST, cloud) == approx(FLAMES_PER_M2 * 40 * 50, abs=0.01)


def test_a_whole_name_wins_over_part_of_one(zones):
    assert hazard_on(SOUTH, File(zones, duration_s=60, name="lel")) == approx(FLAMES_PER_M2 * 18 * 50, abs=0.01)


def test_several_zones_need_a_name(zones):
    with pytest.raises(gi.InputError, match="several outlines.*Wind confidence"):
        hazard_on(SOUTH, File(zones, duration_s=60))


@pytest.mark.parametrize("frame", [None, "map", "wind"])
def test_releases_at_different_places_do_not_share_georeferenced_outlines(frame, zones):
    cloud = File(zones, duration_s=60, name="red", frame=frame)
    assert cloud.key(on_earth_at(0.0)) != cloud.key(on_earth_at(50.0))


@pytest.mark.parametrize(("frame", "is_fixed"), [(None, True), ("map", True), ("wind", False)])
def test_georeferenced_outlines_depend_on_place_only_if_fixed_to_the_map(frame, is_fixed, zones):
    cloud = File(zones, duration_s=60, name="red", frame=frame)
    conditions = on_earth_at(0.0)
    assert cloud.depends_on_place(conditions) == is_fixed
    assert (cloud.track(conditions).anchor is not None) == is_fixed


def test_outlines_in_plain_metres_do_not_depend_on_place(here):
    cloud = File(geojson("cloud.geojson", (shapely.box(0, -9, 50, 9), {})), duration_s=60)
    assert not cloud.depends_on_place(on_earth_at(0.0))


def test_georeferenced_outlines_in_the_wind_s_frame_are_carried_along_a_route(zones):
    route = in_crs(shapely.LineString([(-5, 0), (400, 0)]), "EPSG:4326")
    cloud = File(zones, duration_s=60, name="red", frame="wind", from_deg=0)
    release = gi.Release("pipe", route=route, spacing_m=20, fuel="propane", cloud=cloud)
    # Read afresh at each point, the zone would stay where it was drawn, and never reach this flame.
    flame = in_crs(shapely.Point(300, -100), "EPSG:4326")
    site = surveyed(gi.Surveyed("flame", lon=flame.x, lat=flame.y, **ALWAYS), crs="EPSG:4326")
    assert gi.screen(site, [release], [gi.Weather("D", 5, 0)]).release_risk_m2.item() > 0


def test_outlines_of_one_time_are_one_frame(here):
    halves = [(shapely.box(0, y, 100, y + 50), {"time_s": time_s}) for time_s in (60, 0) for y in (0, -50)]
    result = run(PUMPS, File(geojson("cloud.geojson", *halves)))
    assert hazard_of(result) == approx(0.5 * (1 - q(60, **PUMP)), rel=0.01)  # half a pump in its one hectare
    assert result.p_edge / result.p_delayed == approx(1 - 0.8**2, rel=0.01)  # no edge along the seam


def test_a_cloud_can_start_from_a_point(here):
    start = (shapely.Point(0, 0), {"time_s": 0})
    end = (shapely.Point(150, 0).buffer(50), {"time_s": 60})
    result = run(flame_at(x=40, y=0), File(geojson("cloud.geojson", start, end)))
    assert result.mean_time_s == approx(60 * 40 / 200, rel=0.02)  # its front goes 200 m in 60 s


@pytest.fixture
def two_contours(here):
    contours = [
        (shapely.box(0, 0, side_m, side_m), {"time_s": time_s, "level": name})
        for time_s in (0, 60)
        for name, side_m in (("LFL", 50), ("half LFL", 99))
    ]
    return geojson("cloud.geojson", *contours)


def test_nested_contours_of_one_time_are_not_merged(two_contours):
    with pytest.raises(gi.InputError, match="several outlines"):
        run(PUMPS, File(two_contours))


def test_one_of_nested_contours_can_be_picked(two_contours):
    assert run(PUMPS, File(two_contours, name="LFL")).swept_area_m2 == approx(50**2, rel=0.01)
