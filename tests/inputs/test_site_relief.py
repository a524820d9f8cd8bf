"""A site's elevation, buildings and walls, as a user gives them."""

import math

import numpy as np
import pytest
import rasterio.warp
import shapely
import xarray as xr
from helpers import ALWAYS, geojson, has_caution, leak, use, write
from map_files import osm
from on_earth import FEET, LAT, LON, TRUE, in_crs

import gridign as gi
from gridign.runs.site_relief import read_relief

CALM = gi.Weather("F", 0)
LAYER = gi.clouds.ShallowLayer(mass_kg=300, end_s=60, cell_m=2)
ON_EARTH = leak(LAYER, lon=LON, lat=LAT)
ABOUT_THE_RELEASE = (-100, -100, 100, 100)


def incline_m(x, y):
    return 100 + 0.05 * x - 0.02 * y


def incline(**attrs):
    x = y = np.arange(-300.0, 301, 10)
    return xr.DataArray(incline_m(x, y[:, None]), {"y": y, "x": x}, ("y", "x"), attrs=attrs)


def incline_file(crs, metres_per_unit=1.0, unit=None):
    """A GeoTIFF of the incline, whose x and y are true metres from `ON_EARTH`."""
    west, south, east, north = in_crs(shapely.box(-500, -500, 500, 500), crs).bounds
    transform = rasterio.Affine((east - west) / 80, 0, west, 0, (south - north) / 80, north)
    x, y = rasterio.transform.xy(transform, *np.indices((80, 80)).reshape(2, -1))
    heights_m = incline_m(*map(np.array, rasterio.warp.transform(crs, TRUE, x, y))).reshape(80, 80)
    with rasterio.open("ground.tif", "w", "GTiff", 80, 80, 1, crs, transform, "float64") as file:
        file.write(heights_m / metres_per_unit, 1)
        file.units = [unit]
    return "ground.tif"


def relief_of(release=ON_EARTH, **keys):
    site = gi.Site(background="none", **keys)
    return read_relief(site, site.plane(release), [release])


def assert_is_the_incline(site_relief):
    middles = np.arange(-90, 100, 20)
    ground_m = site_relief.relief.on_cells(ABOUT_THE_RELEASE, 20).ground_m
    assert ground_m == pytest.approx(incline_m(middles, middles[:, None]), abs=0.01)


def run(cloud=LAYER, **keys):
    keys.setdefault("background", "none")
    return gi.simulate(gi.Site(crs="local", cell_m=2, **keys), leak(cloud, immediate=0), CALM)


# Elevation


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:32633", "EPSG:3857"])
def test_a_raster_in_any_crs_gives_the_same_ground(crs, here):
    assert_is_the_incline(relief_of(elevation=incline_file(crs)))


def test_heights_are_in_feet_if_the_raster_says_so_or_the_user_does(here):
    assert_is_the_incline(relief_of(elevation=incline_file("EPSG:32633", 0.3048, "ft")))
    assert_is_the_incline(relief_of(elevation=gi.Elevation(incline_file("EPSG:32633", 0.3048), unit="ft")))


def test_heights_over_x_and_y_in_feet_are_taken_as_feet_with_a_warning(here):
    site_relief = relief_of(elevation=incline_file(FEET, 0.3048))
    assert_is_the_incline(site_relief)
    assert "elevation-in-feet" in [caution.code for caution in site_relief.cautions]
    assert_is_the_incline(relief_of(elevation=gi.Elevation(incline_file(FEET), unit="m")))


def test_ground_higher_than_any_mountain_is_refused_as_feet():
    with pytest.raises(gi.InputError, match='unit = "ft"'):
        run(elevation=incline() + 9500)


def test_heights_in_centimetres_are_not_taken_for_gaps():
    with pytest.raises(gi.InputError, match="centimetres"):
        run(elevation=100 * (incline() + 1000))


def test_a_raster_that_is_not_under_the_release_is_refused():
    with pytest.raises(gi.InputError, match="no release is on it"):
        run(elevation=incline().assign_coords(x=incline().x + 5000))


@pytest.mark.parametrize("no_data", [math.nan, -9999, -32768])
def test_a_gap_gets_a_warning_only_under_the_cloud(no_data):
    ground = incline()
    assert has_caution(run(elevation=ground.where((ground.x != -20) | (ground.y != 0), no_data)), "elevation-gaps")
    assert not has_caution(run(elevation=ground.where(ground.x < 200, no_data)), "elevation-gaps")


def test_a_cloud_that_runs_off_the_raster_gets_the_same_warning():
    assert has_caution(run(elevation=incline().sel(x=slice(-10, None))), "elevation-gaps")


@pytest.mark.parametrize("key", ["_FillValue", "missing_value", "nodata"])
def test_an_array_may_name_its_own_mark_of_a_gap(key):
    ground = incline().where(incline().x < 40, 0).assign_attrs({key: 0})
    cells = relief_of(leak(LAYER), crs="local", elevation=ground).relief.on_cells(ABOUT_THE_RELEASE, 20)
    assert cells.is_gap[0].tolist() == [False] * 7 + [True] * 3
    assert cells.ground_m.min() > 90


def test_an_array_of_packed_integers_is_unpacked_once():
    packing = {"scale_factor": 0.1, "add_offset": 50}
    packed = (10 * (incline() - 50)).round().astype("int16").assign_attrs(packing)
    assert_is_the_incline(relief_of(leak(LAYER), crs="local", elevation=packed))
    assert_is_the_incline(relief_of(leak(LAYER), crs="local", elevation=incline(**packing)))


@pytest.mark.parametrize("axis", ["x", "y"])
def test_a_gap_that_is_filled_with_0_gets_a_warning_only_where_the_cloud_meets_its_cliff(axis):
    ground = incline()
    assert has_caution(run(elevation=ground.where(ground[axis] > -20, 0)), "elevation-steep")
    assert not has_caution(run(elevation=ground.where(ground[axis] < 200, 0)), "elevation-steep")


def test_the_gas_runs_downhill():
    def p_at(x):
        return float(run(elevation=incline(), sources=[gi.Surveyed("flame", x=x, y=0, **ALWAYS)]).p_ignition)

    assert (p_at(-45), p_at(45)) == (1, 0)


# Buildings

HALL = shapely.box(10, -40, 70, 40)


@pytest.mark.parametrize(("x", "expected"), [(12, 1), (35, 1), (68, 0)])
def test_a_source_in_a_building_meets_the_gas_at_its_nearest_wall(x, expected):
    boiler = gi.Surveyed("boiler", x=x, y=0, air_changes_per_h=1000, **ALWAYS)
    assert float(run(buildings=HALL, sources=[boiler]).p_ignition) == expected


def test_a_town_that_is_all_buildings_lights_and_its_people_are_in_the_fire():
    homes = use("homes", 20, people_per_ha=100)
    result = run(features=[(HALL, homes)], buildings=HALL)
    assert result.p_ignition > 0.9
    assert result.fatalities > 0


def test_no_gas_passes_through_a_building():
    beyond = [gi.Surveyed("flame", x=20, y=0, **ALWAYS)]
    assert run(sources=beyond).p_ignition == 1
    assert run(sources=beyond, buildings=shapely.box(10, -300, 16, 300)).p_ignition == 0


def test_a_release_inside_a_building_spreads_as_in_the_open_with_a_warning():
    inside = run(buildings=shapely.box(-20, -20, 20, 20))
    assert has_caution(inside, "release-in-building")
    assert float(inside.swept_area_m2) == pytest.approx(float(run().swept_area_m2), rel=0.02)


COURTYARD = shapely.box(-20, -20, 20, 20) - shapely.box(-9, -9, 9, 9)
TERRACES = [shapely.box(x - 5, y - 5, x + 5, y + 5) for x in (-10, 0, 10) for y in (-10, 0, 10)]


@pytest.mark.parametrize(
    ("buildings", "is_shut_in"),
    [
        (COURTYARD, True),
        (COURTYARD - shapely.box(0, 0.5, 30, 1.5), True),  # a passage between the middles of the cells
        (COURTYARD - shapely.box(0, -3, 30, 3), False),
        (shapely.GeometryCollection(TERRACES), True),
        (shapely.affinity.translate(COURTYARD, 30), False),
    ],
)
def test_gas_that_buildings_leave_no_way_out_gets_a_warning(buildings, is_shut_in):
    assert has_caution(run(buildings=buildings), "shut-in-by-buildings") == is_shut_in


@pytest.mark.parametrize("as_a_map", [False, True])
def test_openstreetmap_gives_buildings_and_tanks_but_not_what_gas_passes_under(as_a_map, here):
    solid = [{"building": "yes"}, {"building": "house"}, {"man_made": "storage_tank"}]
    others = [
        {"building": "roof"},
        {"building": "no"},
        {"building": "yes", "min_height": "4"},
        {"building": "yes", "location": "underground"},
        {"landuse": "industrial"},
    ]
    file = osm(*((shapely.box(30 * n, 20, 30 * n + 10, 30).exterior, tags) for n, tags in enumerate(solid + others)))
    keys = {"maps": [gi.Map(file, classes="osm", buildings=True)]} if as_a_map else {"buildings": file}
    buildings = relief_of(**keys).barriers.buildings
    assert sorted(shapely.bounds(buildings)[:, 0]) == pytest.approx([0, 30, 60], abs=0.05)


def test_a_map_names_its_classes_that_are_buildings_and_a_misspelt_one_is_refused(here):
    plots = [(shapely.box(10, 10, 30, 20), "shed"), (shapely.box(-50, 10, 0, 60), "lawn")]
    file = geojson("plan.geojson", *((in_crs(shape, "EPSG:4326"), {"use": name}) for shape, name in plots))

    def with_buildings(*names):
        classes = {"shed": "industrial", "lawn": "rural"}
        return relief_of(maps=[gi.Map(file, class_field="use", classes=classes, buildings=names)])

    assert shapely.area(with_buildings("shed").barriers.buildings) == pytest.approx([200], rel=1e-3)
    with pytest.raises(gi.InputError, match="no feature in reach has the class 'shad'"):
        with_buildings("shad")


# Walls


def test_a_high_bund_holds_the_cloud_to_its_own_area():
    result = run(walls=[gi.Wall("bund", shapely.box(-15, -15, 15, 15), height_m=10)])
    assert 30**2 <= result.swept_area_m2 <= 32**2  # the outline lies between the cells on each side of the wall


def test_heights_of_walls_come_from_a_field_in_metres_or_feet(here):
    line = in_crs(shapely.LineString([(10, 0), (10, 50)]), "EPSG:4326")
    file = geojson("walls.geojson", *((line, {"height": height}) for height in ("1.5", "10 ft", "2,5 m", None)))
    walls = [gi.Wall("walls", file, height_field="height", height_m=1)]
    assert relief_of(walls=walls).barriers.wall_heights_m == pytest.approx([1.5, 3.048, 2.5, 1])
    with pytest.raises(gi.InputError, match="is empty in 1 of 4"):
        relief_of(walls=[gi.Wall("walls", file, height_field="height")])


# Calm hours


def test_a_calm_weather_takes_the_calm_hours_of_a_record(here):
    file = write("hours.csv", "speed,from\n0,0\n0.3,90\n0.6,90\n4,90\n")
    record = gi.Observations(file, wind_m_s="speed", from_deg="from")
    winds = gi.Screening(directions=4, observations=record).winds([CALM, gi.Weather("D", 5)])
    assert winds.weights.sum(axis=1) == pytest.approx([0.5, 0.5])


def test_a_calm_weather_takes_the_calms_of_a_rose(here):
    rose = gi.WindRose(write("rose.csv", "from_deg,D5\nN,20\nE,20\nS,20\nW,30\ncalm,10\n"))
    winds = gi.Screening(directions=4, rose=rose).winds([CALM, gi.Weather("D", 5)])
    assert winds.weights[0].sum() == pytest.approx(0.1)
    assert winds.weights[1] == pytest.approx([0.2, 0.2, 0.2, 0.3])
