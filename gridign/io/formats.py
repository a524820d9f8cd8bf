"""The one table of the files that can be read. A new format is a row here, and a reader."""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from gridign.errors import InputError
from gridign.io.in_memory import InMemory

Kind = Literal["vector", "osm", "drawing", "raster", "picture", "archive", "table", "field", "unknown"]


@dataclass(frozen=True)
class Format:
    """What is known of a file from its suffix."""

    kind: Kind
    reader: str | None = None
    """The `Reader` that opens it as a map, as "module:Class", so that GDAL and the like load only when needed."""
    sidecars: tuple[str, ...] = ()
    """The suffixes of the files beside it that may be read with it, and so are checksummed with it."""
    signature: bytes | None = None
    """A pattern that the start of the file must match before GDAL sees it."""
    driver: str | None = None
    """The one GDAL driver that may open it, for a reader that can insist on one."""
    is_folder: bool = False
    """Whether it is a folder of files, which are read and checksummed together."""


def _of_any_raster(suffix: str) -> tuple[str, ...]:
    """The sidecars in which GDAL looks for a raster's georeference, its no-data value and its mask."""
    return ".aux", f"{suffix}.aux", f"{suffix}.aux.xml", f"{suffix}.msk"


_PLACE_A_TIFF = (".tfw", ".wld", ".tab")
_PLACE_A_JPEG = (".jpw", ".wld", ".tab")

_VECTOR_READER = "gridign.io.vectors:VectorReader"
_KML_READER = "gridign.io.kml.reader:KmlReader"
_OSM_READER = "gridign.io.osm.reader:OsmReader"
_DRAWING_READER = "gridign.io.drawings:DrawingReader"
_RASTER_READER = "gridign.io.rasters:RasterReader"

GEOJSON = Format("vector", _VECTOR_READER, signature=rb"\A(\xef\xbb\xbf)?\s*\{")
# Edits that a GIS has saved stay in the log until it closes the file.
GEOPACKAGE = Format("vector", _VECTOR_READER, sidecars=(".gpkg-wal",), signature=rb"\ASQLite format 3")
SHAPEFILE = Format(
    "vector", _VECTOR_READER, sidecars=(".dbf", ".shx", ".prj", ".cpg"), signature=rb"\A\x00\x00\x27\x0a"
)
FLATGEOBUF = Format("vector", _VECTOR_READER, signature=rb"\Afgb")
GEODATABASE = Format("vector", _VECTOR_READER, is_folder=True)
KML = Format("vector", _KML_READER, signature=rb"<(\w+:)?kml[\s>]")
OSM_XML = Format("osm", _OSM_READER, signature=rb"<osm[\s>]")
OSM_PBF = Format("osm", _OSM_READER, signature=rb"(?s)\A.{4}\x0a\x09OSMHeader")
ARCHIVE = Format("archive")  # it is read by the reader of the maps that it holds
DXF = Format("drawing", _DRAWING_READER)
GEOTIFF = Format("raster", _RASTER_READER, driver="GTiff")
ASCII_GRID = Format("raster", _RASTER_READER, sidecars=(".prj", *_of_any_raster(".asc")), driver="AAIGrid")
TEXT_TABLE = Format("table")
WORKBOOK = Format("table", signature=rb"\A(PK\x03\x04|\xd0\xcf\x11\xe0)")
NETCDF = Format("field")
UNKNOWN = Format("unknown")

FORMATS = {
    ".geojson": GEOJSON,
    ".json": GEOJSON,
    ".gpkg": GEOPACKAGE,
    ".shp": SHAPEFILE,
    ".fgb": FLATGEOBUF,
    ".gdb": GEODATABASE,
    ".kml": KML,
    ".osm": OSM_XML,
    ".pbf": OSM_PBF,
    ".kmz": ARCHIVE,
    ".dxf": DXF,
    ".tif": replace(GEOTIFF, sidecars=(*_PLACE_A_TIFF, ".tifw", *_of_any_raster(".tif"))),
    ".tiff": replace(GEOTIFF, sidecars=(*_PLACE_A_TIFF, ".tiffw", *_of_any_raster(".tiff"))),
    ".asc": ASCII_GRID,
    ".png": Format("picture", sidecars=(".pgw", ".pngw", ".wld", *_of_any_raster(".png")), driver="PNG"),
    ".jpg": Format("picture", sidecars=(".jgw", ".jpgw", *_PLACE_A_JPEG, *_of_any_raster(".jpg")), driver="JPEG"),
    ".jpeg": Format("picture", sidecars=(".jgw", ".jpegw", *_PLACE_A_JPEG, *_of_any_raster(".jpeg")), driver="JPEG"),
    ".zip": ARCHIVE,
    ".csv": TEXT_TABLE,
    ".tsv": TEXT_TABLE,
    ".txt": TEXT_TABLE,
    ".tab": TEXT_TABLE,
    ".dat": TEXT_TABLE,
    ".xlsx": WORKBOOK,
    ".xlsm": WORKBOOK,
    ".xls": WORKBOOK,
    ".ods": WORKBOOK,
    ".nc": NETCDF,
    ".nc4": NETCDF,
    ".cdf": NETCDF,
    ".netcdf": NETCDF,
    ".h5": NETCDF,
}
_OF_OBJECTS = {"vector": Format("vector"), "table": TEXT_TABLE, "raster": GEOTIFF, "field": NETCDF}

HEAD_BYTES = 8192
"""How much of the start of a file is held to its signature."""
_POINTS_ELSEWHERE = rb"(?i)<OGRVRTDataSource|gdal_streamed_alg|<OGRWFSDataSource|WFS_Capabilities"


def format_of(path: Path | InMemory) -> Format:
    """A file's format, by its suffix in any letter case; or the format that an object is read as."""
    if isinstance(path, InMemory):
        return _OF_OBJECTS[path.kind]
    return FORMATS.get(path.suffix.lower(), UNKNOWN)


def suffixes(kind: Kind) -> tuple[str, ...]:
    """The suffixes of every format of one kind."""
    return tuple(suffix for suffix, entry in FORMATS.items() if entry.kind == kind)


def has_signature(head: bytes, expected: Format) -> bool:
    """Whether the start of a file marks it as being in a format."""
    return expected.signature is not None and re.search(expected.signature, head) is not None


def check_content(path: Path, head: bytes) -> None:
    """Refuse a file that does not start as its suffix says that it should.

    GDAL picks its driver by content, and some drivers fetch whatever a file names. Only known contents may reach it.
    """
    if not has_signature(head, format_of(path)) or re.search(_POINTS_ELSEWHERE, head):
        raise InputError(f"does not hold what its name says ({path.suffix})")
