"""Places and the working plane, against pyproj's geodesics."""

import numpy as np
import pyproj
import pytest
import shapely
from on_earth import FEET, LAT, LON, in_crs
from pytest import approx

from gridign.base.plane import LOCAL, LON_LAT, Place, Plane, apply, border, bounds_of, inverted, parse_crs, turned
from gridign.errors import InputError

EARTH = pyproj.Geod(ellps="WGS84")


@pytest.fixture
def plane():
    """For a site whose CRS is in feet, and turned from true north."""
    return Plane.centred(FEET, Place(lon=LON, lat=LAT))


@pytest.mark.parametrize("keys", [{}, {"x": 0, "y": 0, "lon": 0, "lat": 0}])
def test_a_place_needs_exactly_one_pair_of_coordinates(keys):
    with pytest.raises(InputError, match="either x and y, or lon and lat"):
        Place(**keys).check_place()


def test_a_place_takes_numpy_numbers():
    assert Place(x=np.int64(3), y=np.float32(4)) == Place(x=3, y=4)


def test_a_local_site_is_its_own_plane():
    place = Place(x=120, y=-40)
    assert Plane.centred(LOCAL, place).locate(place).tolist() == [120, -40]


def test_a_local_site_has_no_place_on_the_earth():
    with pytest.raises(InputError, match="cannot be mixed"):
        Plane().locate(Place(lon=LON, lat=LAT))


@pytest.mark.parametrize(("crs", "cause"), [("EPSG:0", "not a known CRS"), ("EPSG:4978", "neither a map projection")])
def test_a_crs_that_is_no_map_is_refused(crs, cause):
    with pytest.raises(InputError, match=cause):
        parse_crs(crs)


@pytest.mark.parametrize(("bearing_deg", "expected_m"), [(0, (0, 1000)), (90, (1000, 0))])
def test_the_plane_is_in_metres_with_y_to_true_north(plane, bearing_deg, expected_m):
    lon, lat, _ = EARTH.fwd(LON, LAT, bearing_deg, 1000)
    assert plane.locate(Place(lon=lon, lat=lat)) == approx(expected_m, abs=1e-3)


def test_a_shape_in_the_sites_crs_has_its_true_area_on_the_plane(plane):
    assert plane.project(in_crs(shapely.box(0, 0, 300, 200), FEET)).area == approx(300 * 200, rel=1e-5)


def test_a_long_edge_bends_with_the_projection(plane):
    """This parallel passes through the plane's origin. The chord between its ends misses that by about 100 m."""
    parallel = shapely.LineString([(LON - 0.5, LAT), (LON + 0.5, LAT)])
    assert plane.project(parallel, LON_LAT).distance(shapely.Point(0, 0)) < 0.01


def test_metres_that_are_read_as_degrees_are_refused(plane):
    with pytest.raises(InputError, match="check the crs"):
        plane.project(shapely.box(400_000, 300_000, 400_100, 300_100), LON_LAT)


def test_the_affine_map_follows_the_projection_nearby(plane):
    in_feet = shapely.get_coordinates(in_crs(shapely.Point(150, -80), FEET))
    (on_plane,) = apply(plane.affine(FEET, near=np.zeros(2)), in_feet)
    assert on_plane == approx([150, -80], abs=0.01)


@pytest.mark.parametrize(("from_deg", "expected_m"), [(270, (100 + 10, 200 + 1)), (0, (100 + 1, 200 - 10))])
def test_the_winds_frame_has_x_downwind_and_y_to_its_left(from_deg, expected_m):
    (on_plane,) = apply(turned(np.array([100.0, 200.0]), from_deg), np.array([(10.0, 1.0)]))
    assert on_plane == approx(expected_m)


def test_an_inverted_map_undoes_the_original():
    affine = np.array([(2.0, 0.5, -30), (-1.0, 3.0, 7)])
    xy = np.array([(4.0, -9.0), (0.0, 0.0)])
    assert apply(inverted(affine), apply(affine, xy)) == approx(xy)


def test_a_margin_widens_bounds_on_every_side():
    assert bounds_of(border((1, 2, 5, 9)), margin=1) == (0, 1, 6, 10)
