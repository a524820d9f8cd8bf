"""GeoJSON, GeoPackage, Shapefile, FlatGeobuf and KML, through GDAL."""

import codecs
import mmap
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyogrio

from gridign.base.arrays import Bounds
from gridign.base.plane import LON_LAT
from gridign.errors import Caution, InputError, listed
from gridign.io.files import decode, read_bytes
from gridign.io.formats import GEOJSON, HEAD_BYTES, KML, SHAPEFILE, check_content, format_of
from gridign.io.gdal import SMALL_FILE_BYTES, gdal_errors, geometries
from gridign.io.reader import Features, Reader, Request, match
from gridign.io.sidecars import sidecar

_NEEDED_BY_A_SHAPEFILE = (".shx", ".dbf")
_UNDEFINED_CRS = re.compile(r'(ENGCRS|LOCAL_CS)\[|\w+\["Undefined')

# The "crs" member of old GeoJSON, which may link to a definition that GDAL would fetch.
_CRS_MEMBER = re.compile(rb'(?i)"crs"\s*:\s*\{[^}]*(\}[^}]*)?')
_ESCAPED_LETTER_OF_CRS = re.compile(rb"(?i)\\u00(43|63|52|72|53|73)")
_LINK_OR_ESCAPE = re.compile(rb'(?i)"(link|url|href)"|\\u00')
_NAMES_LON_LAT = re.compile(rb"4326|CRS:?84|WGS ?84")


class _LayerName(NamedTuple):
    """A layer that has geometry, and where to find it."""

    file: Path
    content: str | bytes
    """What GDAL is handed: the file's path, or its text."""
    name: str


@dataclass(frozen=True)
class _FileLayer:
    """A layer, and what GDAL says of it."""

    content: str | bytes
    name: str
    feature_count: int
    field_names: list[str]
    geometry_type: str
    crs: str | None
    extent: Bounds | None

    @classmethod
    def described(cls, layer: _LayerName) -> "_FileLayer":
        info = pyogrio.read_info(layer.content, layer=layer.name, force_total_bounds=True)
        return cls(
            content=layer.content,
            name=layer.name,
            feature_count=info["features"],
            field_names=[str(name) for name in info["fields"]],
            geometry_type=info["geometry_type"],
            crs=info["crs"],
            extent=info["total_bounds"],
        )

    @property
    def file_bytes(self) -> int:
        return len(self.content) if isinstance(self.content, bytes) else Path(self.content).stat().st_size


class VectorReader(Reader):
    """One layer of a vector file or an archive, or all the folders of a KML file."""

    def __init__(self, request: Request) -> None:
        self._limits = request.limits
        self._cautions: list[Caution] = []
        self._encoding_is_unknown = False
        self._crs_member = b""

        with gdal_errors():
            named = self._find_layers(request.files, request.layer)
            described = [_FileLayer.described(layer) for layer in named]
        self._layers = [layer for layer in described if layer.feature_count]
        if not self._layers:
            raise InputError("holds no features")
        self.field_names = _field_names(self._layers)
        if format_of(named[0].file) is not KML:  # a KML's layers are only folders
            self._choose_one_layer(request.key_field)

        self.layer = listed(layer.name for layer in self._layers)
        self.crs = self._declared_crs()
        self.extent = _joint_extent(self._layers)

    def _find_layers(self, files: list[Path], wanted: str | None) -> list[_LayerName]:
        """The layers that have geometry, or only those of one name."""
        # Every file is checked before GDAL sees any of them.
        contents = {file: self._checked_content(file) for file in files}
        layers = [
            _LayerName(file, content, str(name))
            for file, content in contents.items()
            for name, geometry_type in pyogrio.list_layers(content)
            if geometry_type
        ]
        if wanted is None:
            return layers
        names = [layer.name for layer in layers]
        spelling = match(wanted, names)
        if spelling is None:
            raise InputError(f"has no layer '{wanted}'; its layers are: {listed(names)}")
        return [layer for layer in layers if layer.name == spelling]

    def _choose_one_layer(self, key_field: str | None) -> None:
        """Keep the only layer, or the only one that has the key field."""
        if key_field:
            self.require([key_field])
            self._layers = [layer for layer in self._layers if match(key_field, layer.field_names)]
        if len(self._layers) > 1:
            names = listed(layer.name for layer in self._layers)
            raise InputError(f"has several layers; choose one with layer = ...: {names}")
        self.field_names = self._layers[0].field_names

    def _declared_crs(self) -> str | None:
        crs = self._layers[0].crs
        if self.presumed_lon_lat or (crs and _UNDEFINED_CRS.match(crs)):
            return None
        # GDAL falls back on lon/lat, without a word, where it does not understand the member.
        if crs == LON_LAT and self._crs_member and not _NAMES_LON_LAT.search(self._crs_member):
            raise InputError("its crs member is not a known CRS: remove it, and set crs in the study")
        return crs

    def _checked_content(self, path: Path) -> str | bytes:
        """What to hand to GDAL: the path, or the text of a GeoJSON file that is not in UTF-8."""
        head = read_bytes(path, HEAD_BYTES)
        file_format = format_of(path)
        if file_format is GEOJSON and head:  # an empty file cannot be mapped into memory
            return self._checked_geojson(path, head)
        if file_format is KML and b"<NetworkLink" in read_bytes(path):
            self._cautions.append(Caution("network-links-ignored", "its network links were not followed"))
        if file_format is SHAPEFILE:
            _check_sidecars(path)
            self._encoding_is_unknown = sidecar(path, ".cpg") is None
        check_content(path, head)
        return str(path.absolute())

    def _checked_geojson(self, path: Path, head: bytes) -> str | bytes:
        with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
            if _is_wide_text(head) or _is_windows_text(content):
                as_utf_8 = decode(content[:]).encode()
                check_content(path, as_utf_8[:HEAD_BYTES])
                self._find_crs_member(as_utf_8)
                return as_utf_8
            self._find_crs_member(content)
        check_content(path, head)
        return str(path.absolute())

    def _find_crs_member(self, content: bytes | mmap.mmap) -> None:
        """Note whether GeoJSON states its CRS, and refuse one that is a link, or could be one in disguise."""
        members = [found.group() for found in _CRS_MEMBER.finditer(content)]
        if _ESCAPED_LETTER_OF_CRS.search(content) or any(_LINK_OR_ESCAPE.search(member) for member in members):
            raise InputError(
                "gives its crs as a link, which is not followed: remove the member, and set crs in the study"
            )
        self.presumed_lon_lat = not members
        self._crs_member = members[0] if members else b""

    def read(self, bounds: Bounds | None, fields: Sequence[str]) -> Features:
        self.require(fields)
        with gdal_errors() as gdal_cautions:
            by_layer = [self._read_layer(layer, bounds, fields) for layer in self._layers]
        geometry = np.concatenate([features.geometry for features in by_layer])
        values = {name: [value for features in by_layer for value in features.fields[name]] for name in fields}
        if self._encoding_is_unknown:
            values = {name: [_as_utf_8(value) for value in column] for name, column in values.items()}
        return Features(geometry, values, self._cautions + gdal_cautions).near(bounds, self._limits)

    def _read_layer(self, layer: _FileLayer, bounds: Bounds | None, fields: Sequence[str]) -> Features:
        """One layer's features. A field that only other layers have is None throughout."""
        spellings = {name: match(name, layer.field_names) for name in fields}
        meta, _, wkb, columns = pyogrio.raw.read(
            layer.content,
            layer=layer.name,
            bbox=self._search_bounds(layer, bounds),
            columns=[spelling for spelling in spellings.values() if spelling],
            force_2d=True,
        )
        geometry = geometries(wkb, self._limits)
        by_spelling = dict(zip(meta["fields"], columns, strict=True))
        values: dict[str, list[Any]] = {}
        for name, spelling in spellings.items():
            values[name] = by_spelling[spelling].tolist() if spelling else [None] * len(wkb)
        return Features(geometry, values)

    def _search_bounds(self, layer: _FileLayer, bounds: Bounds | None) -> Bounds | None:
        """Where GDAL is to look; None for everywhere."""
        if layer.file_bytes < SMALL_FILE_BYTES:
            return None
        if "Polygon" in layer.geometry_type:
            return bounds
        return self.around or bounds


def _field_names(layers: list[_FileLayer]) -> list[str]:
    return list(dict.fromkeys(name for layer in layers for name in layer.field_names))


def _joint_extent(layers: list[_FileLayer]) -> Bounds | None:
    extents = [layer.extent for layer in layers if layer.extent]
    if not extents:
        return None
    west, south, east, north = np.array(extents).T
    return west.min(), south.min(), east.max(), north.max()


def _check_sidecars(shapefile: Path) -> None:
    for suffix in _NEEDED_BY_A_SHAPEFILE:
        if sidecar(shapefile, suffix) is None:
            raise InputError(f"{shapefile.with_suffix(suffix).name} is missing from beside {shapefile.name}")


def _as_utf_8(value: object) -> object:
    """With no .cpg, GDAL takes a Shapefile's text as Latin-1. Text that is also valid UTF-8 was UTF-8."""
    if not isinstance(value, str):
        return value
    try:
        return value.encode("latin-1").decode()
    except UnicodeError:
        return value


def _is_wide_text(head: bytes) -> bool:
    """Whether it is UTF-16 or UTF-32, which start with a byte order mark or have zeros in their first letter."""
    return head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) or b"\0" in head[:4]


def _is_windows_text(content: mmap.mmap) -> bool:
    """Whether the first accented letters are not valid UTF-8, as where Windows-1252 wrote them."""
    accented = re.search(rb"[\x80-\xff]+", content)
    if accented is None:
        return False
    try:
        accented.group().decode()
    except UnicodeError:
        return True
    return False
