"""Vector files: the choice of layer, the limits, and files that GDAL would misread."""

import json

import pytest
import shapely
from helpers import write
from map_files import by_use, caution_codes, kml, plane_on_earth, run_on_earth, zipped_shapefile
from on_earth import PLOTS, vector

import gridign as gi


def test_the_one_layer_that_has_the_class_field_is_read(here):
    vector("map.gpkg", layer="old", field="code")
    vector("map.gpkg", layer="new")
    assert run_on_earth(by_use("map.gpkg")).p_delayed > 0.1


def test_two_layers_that_have_the_class_field_need_a_choice(here):
    vector("map.gpkg", layer="old", field="code")
    vector("map.gpkg", layer="new")
    vector("map.gpkg", layer="newer")
    with pytest.raises(gi.InputError, match="several layers.*new, newer"):
        run_on_earth(by_use("map.gpkg"))


def test_a_missing_field_is_refused_with_those_that_there_are(here):
    with pytest.raises(gi.InputError, match="no field 'kind'; its fields are: use"):
        run_on_earth(by_use(vector("map.geojson"), class_field="kind"))


def test_a_shapefile_without_its_index_is_refused(here):
    with pytest.raises(gi.InputError, match="map.shx is missing"):
        run_on_earth(by_use(zipped_shapefile("shp", "dbf", "prj")))


def test_geojson_that_is_cut_short_is_refused(here):
    with pytest.raises(gi.InputError, match="map.geojson: cannot be read"):
        run_on_earth(by_use(write("map.geojson", '{"type": "Feat')))


def test_a_crs_that_is_a_link_is_refused(here):
    text = json.dumps({"crs": {"type": "link", "properties": {"href": "crs.wkt"}}})
    with pytest.raises(gi.InputError, match="as a link"):
        run_on_earth(by_use(write("map.geojson", text)))


def test_a_kml_s_network_links_get_a_caution(here):
    text = kml().read_text().replace("<Document>", "<Document><NetworkLink/>")
    assert caution_codes(write("linked.kml", text), plane_on_earth()) == ["network-links-ignored"]


@pytest.mark.parametrize(
    ("limits", "said"),
    [({"max_vertices": 5}, "limits.max_vertices"), ({"max_cells": 99}, "cell_m, or raise limits.max_cells")],
)
def test_a_map_over_a_limit_is_refused(limits, said, here):
    with pytest.raises(gi.InputError, match=said):
        run_on_earth(by_use(vector("map.geojson")), limits=gi.Limits(**limits))


def test_a_feature_out_of_reach_is_never_met(here):
    """It has too many vertices and no land use, either of which would be an error."""
    brewery = shapely.Point(9e3, 0).buffer(99, quad_segs=500)
    vector("map.gpkg", "EPSG:3035", PLOTS | {"brewery": brewery})
    assert run_on_earth(by_use("map.gpkg"), limits=gi.Limits(max_vertices=100)).p_delayed > 0.1
