"""Bringing a map onto the plane: its CRS, the traps of a wrong one, and repairs to its shapes."""

import json
import math

import ezdxf
import numpy as np
import pytest
import shapely
import xarray as xr
from helpers import ALWAYS, disc, geojson, leak, write
from map_files import (
    USES,
    area_and_codes,
    by_use,
    caution_codes,
    guesses_of,
    plane_on_earth,
    run_on_earth,
    zipped_shapefile,
)
from on_earth import FEET, LAT, LON, in_crs, vector
from pytest import approx

import gridign as gi

AT_ORIGIN = {"x": 0, "y": 0}
PLOT_AREAS_M2 = {"works": 200 * 120, "homes": 300 * 175 - 40 * 15}


def test_a_release_s_x_and_y_are_in_the_map_s_crs(here):
    plots = by_use(vector("map.gpkg", FEET))
    in_feet = in_crs(shapely.Point(0, 0), FEET)
    by_x_and_y = run_on_earth(plots, at={"x": in_feet.x, "y": in_feet.y})
    by_lon_and_lat = run_on_earth(plots)
    assert by_x_and_y.p_delayed == approx(float(by_lon_and_lat.p_delayed))


def test_a_release_with_lon_and_lat_swapped_is_refused(here):
    with pytest.raises(gi.InputError, match="far from every map.*swapped"):
        run_on_earth(by_use(vector("map.geojson")), at={"lon": LAT, "lat": LON})


def test_a_source_with_lon_and_lat_swapped_is_refused(here):
    flare = gi.Surveyed("f", lon=LAT, lat=LON, **ALWAYS)
    with pytest.raises(gi.InputError, match="source 'f'.*swapped"):
        run_on_earth(by_use(vector("map.geojson")), sources=[flare])


def test_degrees_are_not_taken_for_metres(here):
    with pytest.raises(gi.InputError, match="look like degrees"):
        run_on_earth(by_use(vector("map.geojson"), crs="EPSG:32634"))


def test_metres_are_not_taken_for_degrees(here):
    with pytest.raises(gi.InputError, match="are not lon/lat"):
        run_on_earth(by_use(vector("map.gpkg", "EPSG:3857"), crs="EPSG:4326"))


def test_x_and_y_are_refused_on_a_map_in_lon_lat(here):
    with pytest.raises(gi.InputError, match="give lon and lat"):
        run_on_earth(by_use(vector("map.geojson")), at=AT_ORIGIN)


def test_a_map_of_the_earth_is_refused_on_a_site_in_plain_metres(here):
    with pytest.raises(gi.InputError, match="plain metres"):
        run_on_earth(by_use(vector("map.gpkg", "EPSG:3857")), at=AT_ORIGIN, crs="local")


def test_a_map_with_no_crs_is_refused_on_a_site_in_lon_lat(here):
    with pytest.raises(gi.InputError, match="has no CRS"):
        run_on_earth(by_use(zipped_shapefile("shp", "shx", "dbf")))


def test_a_map_with_no_crs_takes_a_projected_site_s_with_a_caution(here):
    assert caution_codes(zipped_shapefile("shp", "shx", "dbf"), plane_on_earth(FEET)) == ["crs-assumed"]


def test_a_self_crossing_shape_is_repaired_with_a_caution(here):
    bow_tie = shapely.Polygon([(0, 0), (50, 50), (50, 0), (0, 50)])
    assert caution_codes(geojson("map.geojson", (bow_tie, {}))) == ["shapes-repaired"]


def test_a_feature_with_no_shape_is_left_out_with_a_caution(here):
    content = json.loads(geojson("map.geojson", (shapely.box(0, 0, 50, 50), {})).read_text())
    content["features"].append({"type": "Feature", "geometry": None, "properties": {}})
    assert caution_codes(write("map.geojson", json.dumps(content))) == ["features-without-shape"]


@pytest.fixture
def understood(here):
    """What `check` says of the plots in feet, under a cloud of radius 600 m that covers them both."""
    site = gi.Site(background="rural", maps=[by_use(vector("map.gpkg", FEET))], land_uses=USES)
    study = gi.Study(site, [leak(disc(600), lon=LON, lat=LAT)], [gi.Weather("D", 5, 0)])
    return gi.summary(study.check())


def test_check_gives_a_map_s_unit(understood):
    (plots,) = understood["maps"]
    assert "foot" in plots["crs"]


def test_check_gives_a_map_s_layer(understood):
    (plots,) = understood["maps"]
    assert plots["layer"] == "map"


def test_check_gives_each_class_s_area_in_true_metres(understood):
    (plots,) = understood["maps"]
    areas_m2 = {name: row["area_m2"] for name, row in plots["classes"].items()}
    assert areas_m2 == approx(PLOT_AREAS_M2, rel=1e-5)


def test_check_gives_the_share_of_the_reach_that_no_map_covers(understood):
    covered = sum(PLOT_AREAS_M2.values()) / (math.pi * 600**2)
    assert understood["background_share"] == approx(1 - covered, abs=2e-3)


def on_ellipsoid(name):
    return f"+proj=utm +zone=34 +ellps={name}"


def test_a_map_with_no_datum_gets_a_warning(here):
    assert caution_codes(vector("map.shp", on_ellipsoid("bessel")), plane_on_earth()) == ["datum-unknown"]


def test_a_site_s_crs_with_no_datum_gets_a_warning(here):
    result = run_on_earth(by_use(vector("map.geojson")), crs=on_ellipsoid("bessel"))
    assert "datum-unknown" in result.attrs["warning_codes"]


@pytest.mark.parametrize("crs", ["EPSG:23034", "EPSG:3067", "EPSG:3857", "ESRI:54009"])
def test_a_known_datum_gets_no_warning(crs, here):
    assert caution_codes(vector("map.gpkg", crs), plane_on_earth()) == []


def test_no_datum_on_a_modern_ellipsoid_is_only_a_guess(here):
    file = vector("map.shp", on_ellipsoid("GRS80"))
    assert caution_codes(file, plane_on_earth()) == []
    assert "taken as WGS 84" in guesses_of(file)


def plan_in_millimetres(crs, mm_per_unit=1000):
    works = in_crs(shapely.box(-40, -20, 160, 100), crs)
    drawing = ezdxf.new(units=ezdxf.units.MM)
    corners = mm_per_unit * shapely.get_coordinates(works)
    drawing.modelspace().add_lwpolyline(corners.tolist(), close=True, dxfattribs={"layer": "works"})
    drawing.saveas("plan.dxf")
    return "plan.dxf"


@pytest.mark.parametrize(("crs", "mm_per_unit"), [("EPSG:3067", 1000), (FEET, 1_200_000 / 3937)])
def test_a_plan_may_be_in_millimetres_on_a_national_grid(crs, mm_per_unit, here):
    plan = by_use(plan_in_millimetres(crs, mm_per_unit), "Layer", crs=crs, metres_per_unit=0.001)
    works = by_use(vector("map.geojson", plots={"works": shapely.box(-40, -20, 160, 100)}))
    assert run_on_earth(plan).p_delayed == approx(float(run_on_earth(works).p_delayed), rel=1e-4)


def test_millimetres_are_not_taken_for_a_national_grid_s_metres(here):
    with pytest.raises(gi.InputError, match="give metres_per_unit = 0.001"):
        area_and_codes(plan_in_millimetres("EPSG:3067"), crs="EPSG:3067")


@pytest.mark.parametrize("is_cloud", [True, False], ids=["a cloud's field", "a source map"])
def test_an_array_with_no_datum_gets_a_warning(is_cloud, here):
    crs = on_ellipsoid("bessel")
    release = in_crs(shapely.Point(0, 0), crs)
    steps = np.arange(-50.0, 51, 10)
    array = xr.DataArray(np.full((11, 11), 0.05), coords={"y": release.y + steps, "x": release.x + steps})
    if is_cloud:
        result = run_on_earth(cloud=gi.clouds.Field(array, crs=crs, units="1", duration_s=10))
    else:
        result = run_on_earth(source_maps=[gi.SourceMap("pumps", mu_per_ha=array, crs=crs, **ALWAYS)])
    assert "datum-unknown" in result.attrs["warning_codes"]
