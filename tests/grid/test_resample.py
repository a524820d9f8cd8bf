"""A source map on the cells: the number of sources is kept, and a wrong value is refused with its place."""

import math

import numpy as np
import pyproj
import pytest
import rasterio
import shapely
import xarray as xr
from helpers import disc, has_caution, hazard_of, run, write
from pytest import approx
from source_maps import geotiff, homes, mapped, pixels

import gridign as gi
from gridign.base.plane import Plane
from gridign.grid.cells import Window
from gridign.grid.resample import resample

WINDOW = Window(column=-20, row=-20, nx=40, ny=40, cell_m=5.0)
EAST, NORTH = 640_000, 300_000
"""Where the north of the British grid is 2.8 degrees from true north."""


def rough(x, y):
    return np.random.default_rng(0).exponential(size=(len(y), len(x)))


def on_cells(source):
    return resample(source, Plane(), WINDOW, gi.Limits())


def number_of(cells):
    return cells.amount.sum() * 25e-4


@pytest.mark.parametrize("side", [0.5, 3, 5, 12, 30])
def test_the_number_is_kept_whatever_the_pixels(side):
    mu = pixels(rough, side=side, reach=30, east=1.3, north=-2.9)
    assert number_of(on_cells(homes(mu_per_ha=mu))) == approx(float(mu.sum()) * side**2 / 1e4)


def test_each_cell_gets_its_exact_share_of_a_turned_pixel(here):
    place = rasterio.Affine(15, 5, 3, 7, -10, 4)
    with rasterio.open(
        "a.tif", "w", driver="GTiff", transform=place, width=2, height=1, count=1, dtype="uint8"
    ) as file:
        file.write(np.array([[0, 1]], "uint8"), 1)
    cells = on_cells(homes(mu_per_ha="a.tif"))
    pixel = shapely.Polygon([(18, 11), (33, 18), (38, 8), (23, 1)])
    x, y = (axis.ravel() for axis in np.meshgrid(cells.window.x, cells.window.y))
    shares = shapely.area(shapely.intersection(shapely.box(x - 2.5, y - 2.5, x + 2.5, y + 2.5), pixel)) / 25
    assert cells.sum_by_cell(cells.amount)[:-1] == approx(shares, abs=1e-8)


def test_axes_may_fall_be_uneven_and_come_in_either_order():
    mu = xr.DataArray([[1.0, 0], [0, 0], [0, 2]], {"x": [0, 10, 40], "y": [20, 0]}, ("x", "y"))
    cells = on_cells(homes(mu_per_ha=mu))
    assert number_of(cells) == approx((1 * 10 * 20 + 2 * 30 * 20) / 1e4)
    assert cells.window.y[cells.cell[cells.amount > 1.5] // cells.window.nx].max() < 10


def test_a_narrow_function_keeps_its_number():
    cells = on_cells(homes(mu_per_ha=lambda x, y: np.exp(-((x - 1) ** 2 + y**2) / (2 * 1.5**2))))
    assert number_of(cells) == approx(2 * math.pi * 1.5**2 / 1e4, rel=1e-4)


def test_rasters_need_not_share_their_pixels():
    mu = pixels(lambda x, y: 1.0, side=20, reach=40)
    p = pixels(lambda x, y: np.floor(x / 2.5) % 2, side=2.5, reach=20)
    assert hazard_of(run(mapped(homes(mu_per_ha=mu, p=p, a=1)), disc())) == approx(0.16 / 2)


def test_a_raster_on_a_national_grid_keeps_its_number_and_its_place(here):
    mu = pixels(lambda x, y: rough(x, y) * (y > 100) * (abs(x) < 20), side=4, reach=120, east=EAST, north=NORTH)
    site = mapped(homes(mu_per_ha=geotiff("a.tif", mu, crs="EPSG:27700"), p=1, a=1))
    result = run(site, disc(200), x=EAST, y=NORTH)
    scale = pyproj.Proj("EPSG:27700").get_factors(1.52, 52.55)
    assert hazard_of(result) == approx(float(mu.sum()) * 16e-4 / scale.areal_scale, rel=2e-4)
    mean_x = float((result.ignition_map * result.x).sum() / result.p_delayed)
    on_grid_x = float((mu * (mu.x - EAST)).sum() / mu.sum())
    assert mean_x == approx(on_grid_x + 110 * math.sin(math.radians(scale.meridian_convergence)), abs=0.3)


def test_an_array_over_lat_and_lon_is_in_degrees():
    mu = xr.DataArray(np.ones((2, 2)), {"lat": [52.0001, 51.9999], "lon": [3.9999, 4.0001]}, ("lat", "lon"))
    area_m2, _ = pyproj.Geod(ellps="WGS84").geometry_area_perimeter(shapely.box(3.9998, 51.9998, 4.0002, 52.0002))
    assert hazard_of(run(mapped(homes(mu_per_ha=mu, p=1, a=1)), disc(), lon=4, lat=52)) == approx(
        area_m2 / 1e4, rel=1e-4
    )


def test_a_function_takes_the_site_s_own_coordinates():
    site = mapped(homes(mu_per_ha=lambda x, y: 1.0 * (x > EAST), p=1, a=1), crs="EPSG:27700")
    assert hazard_of(run(site, disc(), x=EAST, y=NORTH)) == approx(math.pi / 2, rel=3e-3)


def test_pixels_marked_as_no_data_have_no_sources_and_are_warned_of(here):
    geotiff("a.tif", pixels(lambda x, y: np.where(x > 0, 1.0, -9999), reach=20), nodata=-9999)
    result = run(mapped(homes(mu_per_ha="a.tif", p=1, a=1)), disc())
    assert hazard_of(result) == approx(0.08)
    assert has_caution(result, "source-map-without-data")


@pytest.mark.parametrize("mark", [255, -9999])
def test_so_it_is_for_an_array_that_names_its_mark_of_no_data(mark):
    mu = pixels(lambda x, y: np.where(x > 0, 1.0, mark), reach=20).assign_attrs(_FillValue=mark)
    result = run(mapped(homes(mu_per_ha=mu, p=1, a=1)), disc())
    assert hazard_of(result) == approx(0.08)
    assert has_caution(result, "source-map-without-data")


def test_p_may_have_no_data_only_where_there_are_no_sources(here):
    geotiff("a.tif", pixels(lambda x, y: np.where(x > 0, 1.0, -9999), reach=20), nodata=-9999)
    assert number_of(on_cells(homes(mu_per_ha="a.tif", p="a.tif"))) == approx(0.08)
    with pytest.raises(gi.InputError, match=r"p: has no data at x = -\d"):
        on_cells(homes(p="a.tif"))


def test_an_ascii_grid_and_a_netcdf_file_are_read(here):
    write("a.asc", "ncols 2\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 10\n1.5 2\n")
    pixels(lambda x, y: 3.0, reach=10).to_netcdf("a.nc")
    assert number_of(on_cells(homes(mu_per_ha="a.asc"))) == approx(0.035)
    assert number_of(on_cells(homes(mu_per_ha="a.nc"))) == approx(0.12)


WRONG = [("mu_per_ha", math.nan), ("mu_per_ha", -1), ("mu_per_ha", math.inf), ("p", 1.5), ("a", -0.1), ("lambda_per_min", math.nan)]  # fmt: skip


@pytest.mark.parametrize(("key", "value"), WRONG)
@pytest.mark.parametrize("form", ["array", "file", "function"])
def test_a_wrong_value_is_refused_with_its_place(here, form, key, value):
    def function(x, y):
        return np.where((x == 12.5) & (y == -7.5), value, 0.5)

    given = {"array": pixels(function), "file": geotiff("a.tif", pixels(function)), "function": function}[form]
    with pytest.raises(gi.InputError, match=rf"{key}: .*should be .* at x = 12.5, y = -7.5$"):
        on_cells(homes(**{key: given}))


@pytest.mark.parametrize(("key", "value"), WRONG)
def test_a_wrong_number_is_refused(key, value):
    with pytest.raises(gi.InputError, match=rf"SourceMap: {key}: "):
        homes(**{key: value})


@pytest.mark.parametrize(
    ("given", "complaint"),
    [
        (np.ones((3, 3)), "a DataArray with its x and y"),
        (xr.DataArray(np.ones((3, 3))), "should be over y and x"),
        (xr.DataArray(np.ones((3, 3)), dims=("y", "x")), "needs coordinates along y"),
        (pixels(rough).expand_dims(source=2), "select one source"),
        (pixels(rough).isel(x=[0, 2, 1]), "rise or fall all the way"),
        (lambda x, y: math.exp(x), "should take arrays"),
        (lambda x, y: [1, 2], "a number for each"),
        (lambda x, y: None, "but is nan"),
    ],
)
def test_what_is_no_map_is_refused(given, complaint):
    with pytest.raises(gi.InputError, match=complaint):
        on_cells(homes(mu_per_ha=given))


def test_a_later_edit_of_the_array_changes_nothing():
    mu = pixels(lambda x, y: 1.0, reach=50)
    source = homes(mu_per_ha=mu)
    mu *= -1
    assert number_of(on_cells(source)) == approx(1)


@pytest.mark.parametrize(("side", "is_warned"), [(1, True), (1.25, False)])
def test_a_raster_of_p_that_is_too_fine_to_be_read_whole_gets_a_warning(side, is_warned):
    stripes = pixels(lambda x, y: x % 5 < 1, side=side)
    result = run(mapped(homes(mu_per_ha=pixels(rough, side=10), p=stripes)), disc())
    assert has_caution(result, "source-map-too-fine") == is_warned


def test_columns_dropped_from_a_raster_are_not_filled_by_their_neighbours():
    mu = pixels(rough, side=10)
    with pytest.raises(gi.InputError, match="has no pixels between x = -55 and 55"):
        homes(mu_per_ha=mu.where(abs(mu.x) > 50, drop=True))
