"""GeoJSON, GeoPackage, Shapefile, FlatGeobuf and KML, through GDAL."""

import mmap
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np
import pyogrio
import shapely

from gridign.base.arrays import Bounds, Geometries
from gridign.base.limits import Limits
from gridign.errors import InputError, listed
from gridign.io.files import decode, read_bytes, sidecar
from gridign.io.reader import Features, Reader, match

# GDAL picks its driver by content, and some drivers fetch what a file names. Only these contents reach it.
_SIGNATURES = {
    ".geojson": rb"\A(\xef\xbb\xbf)?\s*\{",
    ".json": rb"\A(\xef\xbb\xbf)?\s*\{",
    ".gpkg": rb"\ASQLite format 3",
    ".shp": rb"\A\x00\x00\x27\x0a",
    ".fgb": rb"\Afgb",
    ".kml": rb"<(\w+:)?kml[\s>]",
    ".osm": rb"<osm[\s>]",
    ".pbf": rb"(?s)\A.{4}\x0a\x09OSMHeader",
}
_INDIRECT = rb"(?i)<OGRVRTDataSource|gdal_streamed_alg|<OGRWFSDataSource|WFS_Capabilities"
_SMALL_FILE = 5_000_000
SUFFIXES = tuple(_SIGNATURES)


@contextmanager
def gdal_errors() -> Iterator[list[str]]:
    """Turn GDAL's errors into InputError, and gather its warnings."""
    notes: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            yield notes
        except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError, UnicodeError, IndexError) as error:
            raise InputError(f"cannot be read: {str(error).split('; It might help')[0]}") from None
    said = (str(warning.message) for warning in caught if warning.category is RuntimeWarning)
    notes += list(dict.fromkeys(f"GDAL says: {text}" for text in said if "Non closed ring" not in text))[:3]


def check_content(path: Path, head: bytes) -> None:
    if not re.search(_SIGNATURES[path.suffix.lower()], head) or re.search(_INDIRECT, head):
        raise InputError(f"does not hold what its name says ({path.suffix})")


def geometries(wkb: Any, limits: Limits) -> Geometries:
    """Flat geometry, with None for any that is beyond repair."""
    size = sum(len(item) for item in wkb if item is not None) / 16
    if size > _SMALL_FILE / 16:  # a small file is read whole, and counted once it is cut to the window
        limits.check("max_vertices", size, "the number of vertices", "simplify the map")
    with np.errstate(invalid="ignore"):
        found: Geometries = shapely.from_wkb(wkb, on_invalid="fix")
    if not np.isfinite(shapely.get_coordinates(found)).all():
        raise InputError("has a coordinate that is not a finite number")
    return found


class VectorReader(Reader):
    def __init__(self, files: list[Path], layer: str | None, key_field: str | None, limits: Limits) -> None:
        """`files` are one file, or an archive's. With no layer named, the one that has `key_field` is read."""
        self._limits, self._unknown_encoding, self._crs_member = limits, False, b""
        self._notes: list[str] = []
        with gdal_errors():
            sources = [(file, self._source(file)) for file in files]
            layers = [
                (file, data, str(name)) for file, data in sources for name, kind in pyogrio.list_layers(data) if kind
            ]
            if layer is not None:
                names = [name for _, _, name in layers]
                layers = [entry for entry in layers if entry[2] == match(layer, names)]
                if not layers:
                    raise InputError(f"has no layer '{layer}'; its layers are: {listed(names)}")
            infos = [pyogrio.read_info(data, layer=name, force_total_bounds=True) for _, data, name in layers]
        self._layers = [
            (data, name, info) for (_, data, name), info in zip(layers, infos, strict=True) if info["features"]
        ]
        if not self._layers:
            raise InputError("holds no features")
        self.field_names = list(dict.fromkeys(str(name) for *_, info in self._layers for name in info["fields"]))
        if layers[0][0].suffix.lower() != ".kml":  # a KML's layers are only folders
            self._choose(key_field)
        self.layer = listed(name for _, name, _ in self._layers)
        self.crs = None if self.presumed_lon_lat else self._layers[0][2]["crs"]
        if self.crs == "EPSG:4326" and self._crs_member and not re.search(rb"4326|CRS:?84|WGS ?84", self._crs_member):
            raise InputError("its crs member is not a known CRS: remove it, and set crs in the study")
        if self.crs and re.match(r'(ENGCRS|LOCAL_CS)\[|\w+\["Undefined', self.crs):
            self.crs = None
        boxes = np.array([info["total_bounds"] for *_, info in self._layers if info["total_bounds"]]).reshape(-1, 4)
        if len(boxes):
            self.extent = (boxes[:, 0].min(), boxes[:, 1].min(), boxes[:, 2].max(), boxes[:, 3].max())

    def _choose(self, key_field: str | None) -> None:
        if key_field:
            self.require([key_field])
            self._layers = [entry for entry in self._layers if match(key_field, list(entry[2]["fields"]))]
        if len(self._layers) > 1:
            raise InputError(f"has several layers; choose one with layer = ...: {listed(e[1] for e in self._layers)}")
        self.field_names = [str(name) for name in self._layers[0][2]["fields"]]

    def _source(self, path: Path) -> str | bytes:
        """What to hand to GDAL: the path, or the text of a GeoJSON file that is not in UTF-8."""
        head, suffix = read_bytes(path, 8192), path.suffix.lower()
        if suffix == ".kml" and b"<NetworkLink" in read_bytes(path):
            self._notes.append("its network links were not followed")
        if suffix == ".shp":
            self._unknown_encoding = sidecar(path, ".cpg") is None
            for needed in (".shx", ".dbf"):
                if sidecar(path, needed) is None:
                    raise InputError(f"{path.with_suffix(needed).name} is missing from beside {path.name}")
        if suffix in (".geojson", ".json") and head:
            with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
                if 0 in head[:4] or head.startswith((b"\xff\xfe", b"\xfe\xff")) or _is_legacy_text(content):
                    text = decode(content[:]).encode()
                    check_content(path, text[:8192])
                    self._find_crs_member(text)
                    return text
                self._find_crs_member(content)
        check_content(path, head)
        return str(path.absolute())

    def _find_crs_member(self, content: Any) -> None:
        members = [found[0] for found in re.finditer(rb'(?i)"crs"\s*:\s*\{[^}]*(\}[^}]*)?', content)]
        disguised = re.search(rb"(?i)\\u00(43|63|52|72|53|73)", content)  # a letter of "crs", written as an escape
        if disguised or any(re.search(rb'(?i)"(link|url|href)"|\\u00', member) for member in members):
            raise InputError(
                "gives its crs as a link, which is not followed: remove the member, and set crs in the study"
            )
        self.presumed_lon_lat, self._crs_member = not members, b"".join(members[:1])

    def read(self, window: Bounds | None, fields: Sequence[str]) -> Features:
        self.require(fields)
        parts = []
        values: dict[str, list[Any]] = {name: [] for name in fields}
        with gdal_errors() as notes:
            for data, layer, info in self._layers:
                columns = {name: match(name, list(info["fields"])) for name in fields}
                wanted = [column for column in columns.values() if column]
                is_small = (len(data) if isinstance(data, bytes) else Path(data).stat().st_size) < _SMALL_FILE
                bbox = None if is_small else window if "Polygon" in info["geometry_type"] else self.around or window
                meta, _, wkb, read = pyogrio.raw.read(data, layer=layer, bbox=bbox, columns=wanted, force_2d=True)
                parts.append(geometries(wkb, self._limits))
                by_name = dict(zip(meta["fields"], read, strict=True))
                for name, column in columns.items():
                    values[name] += by_name[column].tolist() if column else [None] * len(wkb)
        if self._unknown_encoding:
            values = {name: list(map(_as_utf_8, column)) for name, column in values.items()}
        return Features(np.concatenate(parts), values, self._notes + notes).near(window, self._limits)


def _as_utf_8(value: Any) -> Any:
    """With no .cpg, GDAL takes a Shapefile's text as Latin-1. Text that is also valid UTF-8 was UTF-8."""
    with suppress(UnicodeError, AttributeError):
        return value.encode("latin-1").decode()
    return value


def _is_legacy_text(content: Any) -> bool:
    """Whether the first accented letter is a lone byte, as Windows-1252 writes it."""
    found = re.search(rb"[\x80-\xff]+", content)
    return found is not None and found[0].decode(errors="ignore").encode() != found[0]
