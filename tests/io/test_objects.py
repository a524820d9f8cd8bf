"""An object serves wherever a file does."""

import json
import math
import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pyproj
import pytest
import rasterio.crs
import shapely
import shapely.geometry
import xarray as xr
from helpers import ALWAYS, WEST, disc, field, lit

import gridign as gi
from gridign.results.plain import by_content

YARD = gi.LandUse("yard", [gi.Scattered("flames", mu_per_ha=2, **ALWAYS)])
PLOT = shapely.box(0, 0, 50, 40)
"""0.2 ha, all under the standard disc."""
LIT_ON_PLOT = pytest.approx(lit(2 * 0.2), rel=2e-3)
EAST, NORTH = 400_000, 300_000
"""On the British grid's central meridian, where its north is true."""


class GeoDataFrame(pd.DataFrame):
    """As much of geopandas' class as gridign looks at."""

    _metadata = ["crs"]  # noqa: RUF012
    active_geometry_name = "outline"


def plots(**keys):
    return gi.Map(pd.DataFrame({"use": ["yard"], "geometry": [PLOT]}), class_field="use", **keys)


def run(site, cloud=None, x=0, y=0):
    return gi.simulate(site, gi.Release("leak", x=x, y=y, fuel="propane", cloud=cloud or disc()), WEST)


def mapped(site_map, **keys):
    return gi.Site(background="none", maps=[site_map], land_uses=[YARD], **keys)


def codes(east=0, north=0):
    """Pixels of 10 m, which are 1 on the plot and 0 round it."""
    centres = np.arange(-145.0, 150, 10)
    x, y = np.meshgrid(centres, centres)
    return xr.DataArray(shapely.contains_xy(PLOT, x, y).astype(int), {"y": centres + north, "x": centres + east})


def test_a_table_with_a_column_of_shapes_is_a_map():
    assert run(mapped(plots())).p_delayed == LIT_ON_PLOT


def test_a_geodataframe_brings_its_crs():
    table = GeoDataFrame({"Use": ["yard"], "outline": [shapely.box(EAST, NORTH, EAST + 50, NORTH + 40)]})
    table.crs = pyproj.CRS(27700)
    lon, lat = pyproj.Transformer.from_crs(27700, 4326, always_xy=True).transform(EAST, NORTH)
    release = gi.Release("leak", lon=lon, lat=lat, fuel="propane", cloud=disc())
    assert gi.simulate(mapped(gi.Map(table, class_field="use")), release, WEST).p_delayed == LIT_ON_PLOT


def test_geojson_data_is_a_map():
    feature = {"type": "Feature", "geometry": shapely.geometry.mapping(PLOT), "properties": {"use": "yard"}}
    site_map = gi.Map({"type": "FeatureCollection", "features": [feature]}, class_field="use")
    assert run(mapped(site_map, crs="local")).p_delayed == LIT_ON_PLOT


def test_a_named_index_is_an_attribute():
    table = pd.DataFrame({"use": ["yard"], "geometry": [PLOT]}).set_index("use")
    assert run(mapped(gi.Map(table, class_field="use"))).p_delayed == LIT_ON_PLOT


@pytest.mark.parametrize("nothing", [None, np.nan, pd.NA])
def test_each_kind_of_missing_value_is_no_class(nothing):
    table = pd.DataFrame({"use": pd.Series([nothing], dtype=object), "geometry": [PLOT]})
    assert run(mapped(gi.Map(table, class_field="use", classes={"(empty)": "yard"}))).p_delayed == LIT_ON_PLOT


def test_features_serve_as_a_boundary_and_a_population():
    census = pd.DataFrame({"people": [30], "geometry": [PLOT]})
    west_half = pd.DataFrame({"geometry": [shapely.box(0, 0, 25, 40)]})
    result = run(mapped(plots(), boundary=west_half, population=[gi.Population(census, field="people")]))
    assert result.fatalities_offsite == pytest.approx(15 * lit(0.4), rel=1e-3)


@pytest.mark.parametrize(
    "arranged",
    [
        lambda array: array,
        lambda array: array.T.isel(y=slice(None, None, -1)),
        lambda array: array.expand_dims(band=[1]),
        lambda array: array.to_dataset(name="cover"),
        lambda array: array.where(array == 1),
        lambda array: array.where(array == 1, 255).assign_attrs(_FillValue=255),
        lambda array: array.assign_coords(x=("x", array.x.values / 1000, {"units": "km"})),
    ],
    ids=["plain", "turned over", "one band", "dataset", "NaN", "fill value", "km"],
)
def test_an_array_is_a_raster(arranged):
    assert run(mapped(gi.Map(arranged(codes()), classes={"1": "yard", "0": "none"}))).p_delayed == LIT_ON_PLOT


def test_an_array_has_the_crs_that_rioxarray_gives_it():
    array = codes(EAST, NORTH).assign_coords(spatial_ref=((), 0, pyproj.CRS(27700).to_cf()))
    lon, lat = pyproj.Transformer.from_crs(27700, 4326, always_xy=True).transform(EAST, NORTH)
    release = gi.Release("leak", lon=lon, lat=lat, fuel="propane", cloud=disc())
    assert (
        gi.simulate(mapped(gi.Map(array, classes={"1": "yard", "0": "none"})), release, WEST).p_delayed == LIT_ON_PLOT
    )


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (codes().isel(x=[0, 1, 5]), "evenly spaced"),
        (codes().expand_dims(time=[0, 1]), "pick one 'time'"),
        (xr.Dataset({"a": codes(), "b": codes()}), "pick one of its variables: a, b"),
        (pd.DataFrame({"a": [PLOT], "b": [PLOT]}), "several columns of shapes"),
        (pd.DataFrame({"geometry": [PLOT, "POINT (0 0)"]}), "feature 2: should be shapely geometry"),
        ({"type": "FeatureCollection", "features": []}, "holds no features"),
        ({"type": "FeatureCollection"}, "is not GeoJSON"),
        (np.zeros((2, 2, 2)), "should be a file name"),
    ],
)
def test_an_object_that_is_no_map_is_refused(given, message):
    with pytest.raises(gi.InputError, match=message):
        gi.Map(given, classes={"*": "none"})


@pytest.mark.parametrize("crs", [27700, np.int64(27700), pyproj.CRS(27700), rasterio.crs.CRS.from_epsg(27700)])
def test_a_crs_may_be_a_number_or_an_object(crs):
    assert gi.Site(background="none", crs=crs).crs == plots(crs=crs).crs == "EPSG:27700"


@pytest.mark.parametrize("crs", [True, 27700.5, 1])
def test_what_is_no_crs_is_refused(crs):
    with pytest.raises(gi.InputError, match="CRS"):
        gi.Site(background="none", crs=crs)


def test_a_dataframe_is_a_wind_rose():
    table = pd.DataFrame({"D5": [1.125, 0, 3.375, 0]}, pd.Index([0, 90, 180, 270], name="from_deg"))
    winds = gi.Screening(directions=4, rose=gi.WindRose(table)).winds([gi.Weather("D", 5, name="D5")])
    assert winds.weights[0] == pytest.approx([0.25, 0, 0.75, 0])


def test_an_index_of_dates_is_the_time_of_wind_records():
    table = pd.DataFrame({"from": 90, "speed": 5.0}, pd.date_range("2020-03-01", periods=24, freq="h"))
    records = gi.Observations(table, from_deg="from", wind_m_s="speed", day_hours=(6, 12))
    weathers = [gi.Weather("D", 5, name=period, period=period) for period in ("day", "night")]
    assert gi.Screening(observations=records).winds(weathers).weights.sum(axis=1) == pytest.approx([0.25, 0.75])


def cone():
    """Propane's LFL of 2.1 % is 100 m out."""
    axis = np.arange(-120, 121, 4)
    return field(lambda t, x, y: np.maximum(0.021 * (2 - np.hypot(x, y) / 100), 0), [0, 300], axis, axis)


CLOUDS = {
    "table": pd.DataFrame({"time_s": [0, 300], "back_m": -100, "front_m": 100, "half_width_m": 100}),
    "outlines": pd.DataFrame({"time_s": [0, 300], "geometry": shapely.Point(0, 0).buffer(100, 64)}),
    "array": cone(),
    "dataset": cone().to_dataset(name="c"),
}


@pytest.mark.parametrize("kind", CLOUDS)
def test_an_object_is_a_cloud(kind):
    site = gi.Site(background=gi.LandUse("field", [gi.Scattered("flames", mu_per_ha=0.2, **ALWAYS)]))
    assert run(site, gi.clouds.File(CLOUDS[kind])).p_delayed == pytest.approx(lit(0.2 * math.pi), rel=5e-3)


def test_a_later_edit_does_not_reach_the_input():
    table = pd.DataFrame({"use": ["yard"], "geometry": [PLOT]})
    site_map = gi.Map(table, class_field="use")
    table.loc[0, "use"] = "none"
    assert run(mapped(site_map)).p_delayed == LIT_ON_PLOT


@pytest.mark.parametrize("kind", CLOUDS)
def test_an_object_is_known_by_its_content(kind):
    given = CLOUDS[kind]
    cloud = gi.clouds.File(given)
    later = given.assign(time_s=[0, 301]) if isinstance(given, pd.DataFrame) else given.assign_coords(time=[0, 301])
    assert cloud == gi.clouds.File(given.copy()) == replace(cloud) == pickle.loads(pickle.dumps(cloud))
    assert by_content(cloud) == by_content(gi.clouds.File(given.copy())) != by_content(gi.clouds.File(later))


def test_a_saved_result_records_the_object(tmp_path):
    site_map = plots()
    gi.save_result(run(mapped(site_map)), tmp_path / "run.nc")
    (recorded,) = json.loads(gi.load_result(tmp_path / "run.nc").inputs)["site"]["maps"]
    assert recorded["file"] == f"DataFrame of 1 feature, sha256 {site_map.file.sha256}"


def test_kept_work_is_not_reused_for_an_object_that_differs(tmp_path):
    site = gi.Site(background=gi.LandUse("field", [gi.Scattered("flames", mu_per_ha=0.2, **ALWAYS)]))
    for half_width_m in (100, 50):
        cloud = gi.clouds.File(CLOUDS["table"].assign(half_width_m=half_width_m))
        result = gi.screen(site, [gi.Release("leak", x=0, y=0, cloud=cloud)], [WEST], workers=1, cache=tmp_path)
        assert result.p_delayed.item() == pytest.approx(lit(0.2 * math.pi * half_width_m / 100), rel=5e-3)
