"""The site of `on_earth` in the formats that GDAL does not write for it, and runs over any map."""

import zipfile

import ezdxf
import rasterio
import rasterio.features
import shapely
from helpers import PUMP, disc, drifting, run, use, write
from on_earth import FEET, LAT, LON, PLOTS, in_crs, vector

import gridign as gi
from gridign.base.plane import Plane
from gridign.io.guesses import collecting_guesses
from gridign.io.layers import Layer, Selection, opened, read_area
from gridign.io.placing import place

USES = [use("works", 0.6, PUMP), use("homes", 0.3)]
BUILT_UP_PER_HA = 0.2558428
"""The hazard per hectare of the built-in industrial land use: -ln(1 - 0.999999) / 54 ha, after RISKAT."""
M2_PER_HA = 1e4


def by_use(name, class_field="use", **keys):
    """A map whose features name their land use."""
    return gi.Map(name, class_field=class_field, **keys)


def run_on_earth(*maps, cloud=None, uses=USES, at=None, **site_keys):
    """A run over some maps, from a release at LON, LAT unless `at` says otherwise."""
    site = gi.Site(background="none", maps=maps, land_uses=uses, cell_m=2, **site_keys)
    at = at or {"lon": LON, "lat": LAT}
    return run(site, cloud or drifting(), **at)


def run_in_metres(*maps):
    """A run with one certain source per hectare of "works", so that its hazard is the hectares that it covers."""
    return run_on_earth(*maps, cloud=disc(300), uses=[use("works", 1)], at={"x": 0, "y": 0}, crs="local")


def caution_codes(file, plane=None, **layer_keys):
    """The codes of the cautions from reading all of a map, by default in plain metres."""
    layer = Layer(file, **layer_keys)
    with opened(layer, None, gi.Limits()) as reader:
        placed = place(layer, reader, plane or Plane(), None, [])
    return [caution.code for caution in placed.features.cautions]


def area_and_codes(file, **keys):
    """The area of a file's shapes in m2, as a boundary about LON, LAT; and the codes of the cautions."""
    cautions = []
    area = read_area(Selection(file, **keys), plane_on_earth(), gi.Limits(), cautions)
    return area.area, [caution.code for caution in cautions]


def guesses_of(file, **keys):
    """All that is guessed in reading a file as a boundary."""
    with collecting_guesses() as guesses:
        area_and_codes(file, **keys)
    return "; ".join(guess.text for guess in guesses)


def plane_on_earth(site_crs="EPSG:4326"):
    return Plane.centred(site_crs, gi.Place(lon=LON, lat=LAT))


def zipped(name, *files):
    with zipfile.ZipFile(name, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in files:
            archive.write(file, f"folder/{file}")
    return name


def zipped_shapefile(*suffixes):
    """The plots in feet, with only these of the Shapefile's parts."""
    vector("map.shp", FEET)
    return zipped("map.zip", *(f"map.{suffix}" for suffix in suffixes))


def kml():
    """The plots, each in a folder of its own."""
    folders = ""
    for name, shape in PLOTS.items():
        placemark = f"<Placemark><name>{name}</name>{_kml_polygon(in_crs(shape, 'EPSG:4326'))}</Placemark>"
        folders += f"<Folder><name>of {name}</name>{placemark}</Folder>"
    document = f"<Document>{folders}</Document>"
    return write("map.kml", f'<?xml version="1.0"?><kml xmlns="http://www.opengis.net/kml/2.2">{document}</kml>')


def _kml_polygon(polygon):
    outside = f"<outerBoundaryIs>{_kml_ring(polygon.exterior)}</outerBoundaryIs>"
    holes = "".join(f"<innerBoundaryIs>{_kml_ring(hole)}</innerBoundaryIs>" for hole in polygon.interiors)
    return f"<Polygon>{outside}{holes}</Polygon>"


def _kml_ring(ring):
    coordinates = " ".join(f"{lon},{lat},0" for lon, lat in ring.coords)
    return f"<LinearRing><coordinates>{coordinates}</coordinates></LinearRing>"


def raster_map(name, crs, driver="GTiff", pixel_size=1.0):
    """The plots as two of NLCD's codes."""
    use_by_code = {24: "works", 22: "homes"}
    no_data = 255
    shapes = {code: in_crs(PLOTS[plot], crs) for code, plot in use_by_code.items()}
    west, south, east, north = shapely.total_bounds(list(shapes.values()))
    transform = rasterio.Affine(pixel_size, 0, west, 0, -pixel_size, north)
    height = int((north - south) / pixel_size) + 2
    width = int((east - west) / pixel_size) + 2
    burnt = [(shape, code) for code, shape in shapes.items()]
    codes = rasterio.features.rasterize(burnt, (height, width), fill=no_data, transform=transform, dtype="uint8")
    layout = {"width": width, "height": height, "count": 1, "dtype": "uint8", "nodata": no_data}
    with rasterio.open(name, "w", driver=driver, crs=crs, transform=transform, **layout) as file:
        file.write(codes, 1)
    return gi.Map(name, classes="nlcd", overrides=use_by_code)


def drawing_map():
    """The plots as hatches in mm, with the drawing's y axis to the east."""
    document = ezdxf.new()
    for name, shape in PLOTS.items():
        hatch = document.modelspace().add_hatch(dxfattribs={"layer": name.upper()})
        for ring in shapely.get_rings(shape):
            hatch.paths.add_polyline_path([(-1e3 * north, 1e3 * east) for east, north in ring.coords])
    document.saveas("map.dxf")
    origin = gi.Place(lon=LON, lat=LAT)
    return gi.Map("map.dxf", class_field="Layer", metres_per_unit=1e-3, origin=origin, rotation_deg=90)


def osm(*ways):
    """An extract of ways, each (line in metres, tags). The ids are negative, as in an editor's unsaved work."""
    node_ids = {}
    way_elements = ""
    for number, (line, tags) in enumerate(ways, start=1):
        members = ""
        for point in in_crs(line, "EPSG:4326").coords:
            node_id = node_ids.setdefault(point, -len(node_ids) - 1)
            members += f'<nd ref="{node_id}"/>'
        tag_elements = "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items())
        way_elements += f'<way id="{-number}">{members}{tag_elements}</way>'
    nodes = "".join(
        f'<node id="{node_id}" lon="{lon:.7f}" lat="{lat:.7f}"/>' for (lon, lat), node_id in node_ids.items()
    )
    return write("map.osm", f'<?xml version="1.0"?>\n<osm version="0.6">{nodes}{way_elements}</osm>')
