"""The table of formats, and one site in every one of them."""

import pkgutil
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import drifting, run, write
from map_files import USES, by_use, drawing_map, kml, raster_map, run_on_earth, zipped, zipped_shapefile
from on_earth import FEET, PLOTS, vector
from pytest import approx

import gridign as gi
from gridign.io.formats import FORMATS
from gridign.io.layers import Layer
from gridign.io.reader import Reader


def geojson_in_utf_16():
    text = Path(vector("map.geojson")).read_text()
    return write("wide.geojson", text.encode("utf-16"))


FORMS = {
    "GeoJSON in lon/lat": lambda: by_use(vector("map.geojson")),
    "GeoJSON in Web Mercator": lambda: by_use(vector("map.geojson", "EPSG:3857")),
    "GeoJSON in UTF-16": lambda: by_use(geojson_in_utf_16()),
    "GeoPackage with northing first": lambda: by_use(vector("map.gpkg", "EPSG:3035")),
    "Shapefile in feet": lambda: by_use(vector("map.shp", FEET), class_field="USE"),
    "zipped Shapefile": lambda: by_use(zipped_shapefile("shp", "shx", "dbf", "prj")),
    "zipped Shapefile with no .prj": lambda: by_use(zipped_shapefile("shp", "shx", "dbf"), crs=FEET),
    "KML in folders": lambda: by_use(kml(), class_field="Name"),
    "KMZ": lambda: by_use(zipped("map.kmz", kml()), class_field="Name"),
    "DXF": drawing_map,
    "GeoTIFF in Web Mercator": lambda: raster_map("map.tif", "EPSG:3857", pixel_size=0.5),
    "ASCII grid": lambda: raster_map("map.asc", "EPSG:32633", "AAIGrid"),
}


def p_by_plot(result):
    return result.by_land_use.sel(land_use=list(PLOTS)).values


@pytest.mark.parametrize("form", FORMS)
def test_a_site_from_a_file_gives_the_answer_of_its_plain_shapes(form, here):
    features = list(zip(PLOTS.values(), USES, strict=True))
    from_shapes = run(gi.Site(features, background="none", cell_m=2), drifting())
    from_file = run_on_earth(FORMS[form]())
    assert p_by_plot(from_file) == approx(p_by_plot(from_shapes), rel=0.005)


@pytest.mark.parametrize("reader", sorted({entry.reader for entry in FORMATS.values() if entry.reader}))
def test_every_reader_that_the_table_names_exists(reader):
    assert issubclass(pkgutil.resolve_name(reader), Reader)


def test_no_reader_is_loaded_before_a_file_needs_it():
    script = (
        "import sys, gridign.io.layers; print(sorted({'pyogrio', 'rasterio', 'ezdxf', 'netCDF4'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("cover.TIF", ["is_raster"]),
        ("town.osm.pbf", ["is_osm"]),
        ("plan.dxf", ["is_cad"]),
        ("cloud.csv", ["is_table"]),
        ("cloud.nc", ["is_field"]),
        ("map.geojson", []),
    ],
)
def test_a_file_s_kind_comes_from_its_suffix(name, expected, here):
    layer = Layer(write(name, ""))
    kinds = ("is_raster", "is_osm", "is_cad", "is_table", "is_field")
    assert [kind for kind in kinds if getattr(layer, kind)] == expected


def test_an_unknown_suffix_is_refused_with_the_known_ones(here):
    with pytest.raises(gi.InputError, match=r"map.dwg: is not a map that can be read; use .geojson, .*, .asc or a zip"):
        run_on_earth(by_use(write("map.dwg", "")))


def test_a_file_that_is_not_what_its_name_says_is_refused(here):
    with pytest.raises(gi.InputError, match="does not hold what its name says"):
        run_on_earth(by_use(write("map.geojson", "<OGRVRTDataSource/>")))
