"""Bearings are from true north at each release, however far it is from the plane's centre."""

import numpy as np
import pyproj
import pytest
import shapely

import gridign as gi
from gridign.base.plane import LON_LAT, Place, Plane

NARROW_CLOUD = gi.clouds.Ellipses([0, 10], [0, 0], [1000, 1000], [30, 30])
FROM_THE_SOUTH = gi.Weather("D", 5, 180)


def site_with_a_flame_due_north_of(lon, lat):
    flame_lon, flame_lat, _ = pyproj.Geod(ellps="WGS84").fwd(lon, lat, 0, 900)
    flame = gi.Surveyed("flame", lon=flame_lon, lat=flame_lat, p=1, a=1, lambda_per_min=np.inf)
    return gi.Site(background="none", crs=LON_LAT, cell_m=25, sources=[flame])


@pytest.mark.parametrize("lat", [60, 0, -45])
def test_north_turns_by_the_convergence_of_the_meridians(lat):
    plane = Plane.centred(LON_LAT, Place(lon=10, lat=lat))
    xy = np.array([plane.locate(Place(lon=lon, lat=lat)) for lon in (10, 11.8, 9)])
    convergence_deg = np.array([0, 1.8, -1]) * np.sin(np.radians(lat))
    assert plane.north_deg(xy) == pytest.approx(-convergence_deg, abs=1e-3)


def test_a_local_site_has_one_north():
    assert Plane().north_deg_at(np.array([1e5, 1e5])) == 0


@pytest.mark.parametrize(("lon", "lat"), [(11.8, 60), (8.2, -60)])
def test_a_far_release_meets_a_flame_due_north_of_it(lon, lat):
    places = {"first": 10, "far": lon}
    releases = [gi.Release(name, lon=east, lat=lat, cloud=NARROW_CLOUD) for name, east in places.items()]
    result = gi.screen(site_with_a_flame_due_north_of(lon, lat), releases, [FROM_THE_SOUTH], workers=1)
    assert result.release_p_delayed.sel(release="far") == pytest.approx(1)


def test_each_point_of_a_route_has_its_own_north():
    """The route is cut in two, with its points a quarter of the way from each end."""
    route = shapely.LineString([(10, 60), (13.6, 60)])
    pipe = gi.Release("pipe", route=route, spacing_m=110_000, cloud=NARROW_CLOUD)
    result = gi.screen(site_with_a_flame_due_north_of(12.7, 60), [pipe], [FROM_THE_SOUTH], workers=1)
    assert result.release_p_delayed.sel(release="pipe") == pytest.approx(0.5)
