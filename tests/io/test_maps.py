"""One site in every format and CRS, and the traps of each."""

import json
import math
import zipfile
from pathlib import Path

import ezdxf
import pytest
import rasterio
import rasterio.features
import shapely
from helpers import ALWAYS, PUMP, disc, drifting, geojson, hazard_of, leak, run, use, warned, write
from on_earth import FEET, LAT, LON, PLOTS, in_crs, vector
from pytest import approx

import gridign as gi

USES = [use("works", 0.6, PUMP), use("homes", 0.3)]


def zipped(name, *files):
    with zipfile.ZipFile(name, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in files:
            archive.write(file, f"folder/{file}")
    return name


def kml():
    def ring(points):
        return f"<LinearRing><coordinates>{' '.join(f'{x},{y},0' for x, y in points.coords)}</coordinates></LinearRing>"

    folders = ""
    for name, shape in PLOTS.items():
        shape = in_crs(shape, "EPSG:4326")
        holes = "".join(f"<innerBoundaryIs>{ring(hole)}</innerBoundaryIs>" for hole in shape.interiors)
        polygon = f"<Polygon><outerBoundaryIs>{ring(shape.exterior)}</outerBoundaryIs>{holes}</Polygon>"
        folders += f"<Folder><name>of {name}</name><Placemark><name>{name}</name>{polygon}</Placemark></Folder>"
    return write(
        "map.kml",
        f'<?xml version="1.0"?><kml xmlns="http://www.opengis.net/kml/2.2"><Document>{folders}</Document></kml>',
    )


def raster(name, crs, driver="GTiff", size=1.0):
    shapes = [in_crs(shape, crs) for shape in PLOTS.values()]
    west, south, east, north = shapely.total_bounds(shapes)
    corner, cells = (
        rasterio.Affine(size, 0, west, 0, -size, north),
        (int((north - south) / size) + 2, int((east - west) / size) + 2),
    )
    codes = rasterio.features.rasterize(
        zip(shapes, (24, 22), strict=True), cells, fill=255, transform=corner, dtype="uint8"
    )
    with rasterio.open(name, "w", driver, *cells[::-1], 1, crs, corner, "uint8", nodata=255) as file:
        file.write(codes, 1)
    return gi.Map(name, classes="nlcd", overrides={24: "works", 22: "homes"})


def drawing():
    """In mm, with its y axis to the east."""
    document = ezdxf.new()
    for name, shape in PLOTS.items():
        hatch = document.modelspace().add_hatch(dxfattribs={"layer": name.upper()})
        for ring in shapely.get_rings(shape):
            hatch.paths.add_polyline_path([(-1e3 * y, 1e3 * x) for x, y in ring.coords])
    document.saveas("map.dxf")
    return gi.Map(
        "map.dxf", class_field="Layer", metres_per_unit=1e-3, origin=gi.Place(lon=LON, lat=LAT), rotation_deg=90
    )


def osm(*ways):
    """Each is (line in metres, tags). The ids are negative, as in an editor's unsaved work."""
    nodes, text = [], ""
    for number, (line, tags) in enumerate(ways, 1):
        points = list(in_crs(line, "EPSG:4326").coords)
        nodes += [point for point in dict.fromkeys(points) if point not in nodes]
        members = "".join(f'<nd ref="{-nodes.index(point) - 1}"/>' for point in points)
        text += (
            f'<way id="{-number}">{members}' + "".join(f'<tag k="{k}" v="{v}"/>' for k, v in tags.items()) + "</way>"
        )
    listed = "".join(f'<node id="{-i}" lon="{x:.7f}" lat="{y:.7f}"/>' for i, (x, y) in enumerate(nodes, 1))
    return write("map.osm", f'<?xml version="1.0"?>\n<osm version="0.6">{listed}{text}</osm>')


def shapefile(*suffixes):
    vector("map.shp", FEET)
    return zipped("map.zip", *(f"map.{suffix}" for suffix in suffixes))


def by_use(name, **keys):
    return gi.Map(name, **{"class_field": "use"} | keys)


FORMS = {
    "GeoJSON in lon/lat": lambda: by_use(vector("map.geojson")),
    "GeoJSON in Web Mercator": lambda: by_use(vector("map.geojson", "EPSG:3857")),
    "GeoJSON in UTF-16": lambda: by_use(
        write("wide.geojson", Path(vector("map.geojson")).read_text().encode("utf-16"))
    ),
    "GeoPackage with northing first": lambda: by_use(vector("map.gpkg", "EPSG:3035")),
    "Shapefile in feet": lambda: by_use(vector("map.shp", FEET), class_field="USE"),
    "zipped Shapefile": lambda: by_use(shapefile("shp", "shx", "dbf", "prj")),
    "zipped Shapefile with no .prj": lambda: by_use(shapefile("shp", "shx", "dbf"), crs=FEET),
    "KML in folders": lambda: by_use(kml(), class_field="Name"),
    "KMZ": lambda: by_use(zipped("map.kmz", kml()), class_field="Name"),
    "DXF": drawing,
    "GeoTIFF in Web Mercator": lambda: raster("map.tif", "EPSG:3857", size=0.5),
    "ASCII grid": lambda: raster("map.asc", "EPSG:32633", "AAIGrid"),
}


def mapped(*maps, cloud=None, uses=USES, at=None, **keys):
    site = gi.Site(background="none", maps=maps, land_uses=uses, cell_m=2, **keys)
    return run(site, cloud or drifting(), **at or {"lon": LON, "lat": LAT})


def locally(*maps, **keys):
    return mapped(*maps, cloud=disc(300), uses=[use("works", 1)], at={"x": 0, "y": 0}, crs="local", **keys)


@pytest.mark.parametrize("form", FORMS)
def test_one_site_gives_one_answer(form, here):
    plain = run(gi.Site(list(zip(PLOTS.values(), USES, strict=True)), background="none", cell_m=2), drifting())
    result = mapped(FORMS[form]())
    assert result.by_land_use.sel(land_use=list(PLOTS)).values == approx(
        plain.by_land_use.sel(land_use=list(PLOTS)).values, rel=0.005
    )


def test_x_and_y_are_in_the_map_s_crs(here):
    at = in_crs(shapely.Point(0, 0), FEET)
    entry = by_use(vector("map.gpkg", FEET))
    assert mapped(entry, at={"x": at.x, "y": at.y}).p_delayed == approx(float(mapped(entry).p_delayed))


def test_openstreetmap(here):
    tank, fence = shapely.Point(150, 0).buffer(20).exterior, shapely.box(-90, -90, 90, 90).exterior
    file = osm(
        (shapely.box(0, 0, 100, 100).exterior, {"landuse": "residential"}),
        (shapely.box(10, 10, 30, 30).exterior, {"building": "no"}),
        (tank, {"man_made": "storage_tank"}),
        (fence, {"barrier": "fence"}),
        (shapely.LineString([(-200, -50), (200, -50)]), {"highway": "primary"}),
    )
    road = gi.LandUse("road", [gi.Scattered("parked", mu_per_km=1, **ALWAYS)])
    result = mapped(gi.Map(file, classes="osm", overrides={"highway=*": road}), cloud=disc(300))
    assert hazard_of(result) == approx(0.2558428 * (0.8 + shapely.Polygon(tank).area / 1e4) + 0.4, rel=1e-3)
    by_field = mapped(gi.Map(file, class_field="building", classes={"*": "homes"}), cloud=disc(300))
    assert by_field.p_delayed == 0 and warned(result, "ends short of the cloud's reach")


def test_a_drawing_s_outlines_blocks_and_leftovers(here):
    document = ezdxf.new("R2013")
    space, layer = document.modelspace(), {"layer": "Tankåé"}
    space.add_circle((0, 0), 30, layer)
    space.add_lwpolyline([(50, 0), (70, 0), (70, 20), (50, 20), (50, 0)], dxfattribs=layer)
    space.add_hatch(dxfattribs=layer).paths.add_polyline_path([(50, 0), (70, 0), (70, 20), (50, 20)])
    for start, end in (((0, 100), (40, 100)), ((40, 100), (0, 150)), ((0, 150), (0, 100))):
        space.add_line(start, end, layer)
    document.blocks.new("shed").add_lwpolyline([(0, 0), (10, 0), (10, 10), (0, 10)], close=True)
    space.add_blockref("shed", (-100, 0), layer | {"xscale": 2})
    space.add_text("label", dxfattribs={"layer": "notes"})
    document.layers.add("old").freeze()
    space.add_circle((0, -100), 9, {"layer": "old"})
    document.paperspace().add_circle((0, 0), 200, layer)
    document.saveas("plan.dxf")
    result = locally(gi.Map("plan.dxf", class_field="Layer", classes={"tankÅé": "works"}, metres_per_unit=1))
    assert hazard_of(result) * 1e4 == approx(900 * math.pi + 400 + 1000 + 200, rel=1e-3) and warned(
        result, "frozen layer old"
    )
    with pytest.raises(gi.InputError, match="needs metres_per_unit. It spans x -100 to 70"):
        locally(gi.Map("plan.dxf", class_field="Layer"))


def test_classes_and_the_order_of_maps(here):
    squares = [shapely.box(x, 0, x + 50, 50) for x in (0, 50, 100, 150)]
    geojson("a.geojson", *zip(squares, ({"use": 121}, {"use": 121.0}, {"use": None}, {"use": 523}), strict=True))
    geojson(
        "b.geojson", (shapely.box(-99, -99, 25, 99), {"use": " NONE "}), (shapely.box(50, 0, 99, 99), {"use": "shed"})
    )
    lower, upper = (
        by_use("a.geojson", classes={"121": "works", "*": "skip"}),
        by_use("b.geojson", classes={"shed": "skip"}),
    )
    assert [hazard_of(locally(lower, upper)), hazard_of(locally(upper, lower))] == approx([0.375, 0.5])
    with pytest.raises(gi.InputError, match=r"a.geojson: no land use for \(empty\), 523"):
        locally(by_use("a.geojson", classes={"121": "works"}))
    assert hazard_of(locally(by_use("a.geojson", classes="corine", overrides={"*": "skip"}))) == approx(0.5 * 0.2558428)


def test_layers(here):
    vector("map.gpkg", layer="old", field="code")
    vector("map.gpkg", layer="new")
    assert mapped(by_use("map.gpkg")).p_delayed > 0.1
    vector("map.gpkg", layer="newer")
    with pytest.raises(gi.InputError, match="several layers.*new, newer"):
        mapped(by_use("map.gpkg"))


@pytest.mark.parametrize(
    ("entry", "keys", "said"),
    [
        (lambda: by_use(vector("map.geojson")), {"at": {"lon": LAT, "lat": LON}}, "far from every map.*swapped"),
        (lambda: by_use(vector("map.geojson"), crs="EPSG:32634"), {}, "look like degrees"),
        (lambda: by_use(vector("map.gpkg", "EPSG:3857"), crs="EPSG:4326"), {}, "are not lon/lat"),
        (lambda: by_use(vector("map.geojson")), {"at": {"x": 0, "y": 0}}, "give lon and lat"),
        (lambda: by_use(vector("map.gpkg", "EPSG:3857")), {"at": {"x": 0, "y": 0}, "crs": "local"}, "plain metres"),
        (lambda: by_use(shapefile("shp", "shx", "dbf")), {}, "has no CRS"),
        (lambda: by_use(shapefile("shp", "dbf", "prj")), {}, "map.shx is missing"),
        (lambda: by_use(vector("map.geojson"), class_field="kind"), {}, "no field 'kind'; its fields are: use"),
        (lambda: by_use(write("map.geojson", '{"type": "Feat')), {}, "map.geojson: cannot be read"),
        (lambda: by_use(write("map.geojson", "<OGRVRTDataSource/>")), {}, "does not hold what its name says"),
        (
            lambda: by_use(
                write("map.geojson", json.dumps({"crs": {"type": "link", "properties": {"href": "crs.wkt"}}}))
            ),
            {},
            "as a link",
        ),
        (lambda: by_use(write("map.zip", "PK")), {}, "not a zip"),
        (lambda: by_use("/vsizip/map.zip"), {}, "not a local file"),
        (lambda: by_use("file://map.geojson"), {}, "not a local file"),
        (lambda: by_use(vector("map.geojson")), {"limits": gi.Limits(max_vertices=5)}, "limits.max_vertices"),
        (
            lambda: by_use(vector("map.geojson")),
            {"limits": gi.Limits(max_cells=99)},
            "cell_m, or raise limits.max_cells",
        ),
        (
            lambda: by_use(zipped("map.zip", write("big.shp", bytes(3_000_000)))),
            {"limits": gi.Limits(max_unpacked_mb=2)},
            "max_unpacked_mb",
        ),
        (
            lambda: by_use(vector("map.geojson")),
            {"sources": [gi.Surveyed("f", lon=LAT, lat=LON, **ALWAYS)]},
            "source 'f'.*swapped",
        ),
    ],
)
def test_what_would_be_misread_is_refused(entry, keys, said, here):
    with pytest.raises(gi.InputError, match=said):
        mapped(entry(), **keys)


def test_only_the_window_is_read(here):
    """A far feature with too many vertices, and a class with no land use, are never met."""
    vector("map.gpkg", "EPSG:3035", PLOTS | {"brewery": shapely.Point(9e3, 0).buffer(99, 500)})
    assert mapped(by_use("map.gpkg"), limits=gi.Limits(max_vertices=100)).p_delayed > 0.1
    entry = raster("map.tif", "EPSG:32634")
    assert mapped(entry, cloud=disc(20), limits=gi.Limits(max_cells=5000)).p_delayed > 0


def test_check_says_what_was_understood(here):
    site = gi.Site(background="rural", maps=[by_use(vector("map.gpkg", FEET))], land_uses=USES)
    found = gi.summary(gi.Study(site, [leak(disc(600), lon=LON, lat=LAT)], [gi.Weather("D", 5, 0)]).check())
    (entry,) = found["maps"]
    assert "foot" in entry["crs"] and entry["layer"] == "map"
    assert {name: row["area_m2"] for name, row in entry["classes"].items()} == approx(
        {"works": 24_000, "homes": 51_900}, rel=1e-5
    )
    assert found["background_share"] == approx(1 - 75_900 / (math.pi * 600**2), abs=2e-3)


def test_a_closed_line_round_the_whole_cloud(here):
    file = osm((shapely.box(-1000, -1000, 1000, 1000).exterior, {"man_made": "works"}))
    assert hazard_of(mapped(gi.Map(file, classes="osm"), cloud=disc())) == approx(0.2558428 * math.pi, rel=1e-3)
    text = file.read_text()
    assert warned(
        mapped(gi.Map(write("cut.osm", text.replace('<node id="-2"', '<node id="-9"')), classes="osm")), "1 nodes"
    )
    with pytest.raises(gi.InputError, match="marked as deleted"):
        mapped(gi.Map(write("gone.osm", text.replace("<way ", '<way action="delete" ')), classes="osm"))


def test_a_boundary_is_all_that_its_file_encloses(here):
    fence, hut = shapely.LineString(shapely.box(-200, -200, 200, 200).exterior), shapely.box(0, 0, 9, 9)
    site = {"background": use(), "crs": "local"}
    assert run(gi.Site(boundary=geojson("fence.geojson", (fence, {}), (hut, {})), **site), disc()).risk_offsite_m2 == 0
    with pytest.raises(gi.InputError, match="open.geojson: has 1 lines that enclose nothing"):
        run(
            gi.Site(boundary=geojson("open.geojson", (shapely.LineString(fence.coords[:-1]), {}), (hut, {})), **site),
            disc(),
        )


def test_a_hatch_keeps_its_hole_and_a_class_its_spelling(here):
    document = ezdxf.new()
    hatch = document.modelspace().add_hatch(dxfattribs={"layer": "works"})
    for box in (shapely.box(0, 0, 50, 50), shapely.box(10, 10, 30, 30)):
        hatch.paths.add_polyline_path(box.exterior.coords)
        document.modelspace().add_lwpolyline(box.exterior.coords, dxfattribs={"layer": "works"})
    document.saveas("plan.dxf")
    assert hazard_of(locally(gi.Map("plan.dxf", class_field="Layer", metres_per_unit=1))) == approx(0.21)
    geojson("a.geojson", (shapely.box(0, 0, 50, 50), {"use": "Cafe\u0301\xa0 yard"}))
    assert hazard_of(locally(by_use("a.geojson", classes={"café yard": "works", "*": "skip"}))) == approx(0.25)
    assert warned(locally(by_use("a.geojson", classes={"*": "skip"})), "gives no land use within the cloud's reach")
