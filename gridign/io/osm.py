"""OpenStreetMap extracts, where any tag can serve as a field."""

import json
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyogrio
import shapely

from gridign.base.arrays import Bounds, Geometries
from gridign.base.plane import LON_LAT
from gridign.errors import Caution, InputError, listed
from gridign.io.files import read_bytes
from gridign.io.formats import HEAD_BYTES, OSM_XML, check_content, format_of
from gridign.io.gdal import gdal_errors, geometries
from gridign.io.reader import Features, Reader, Request

Tags = dict[str, Any]

_LAYERS = ("multipolygons", "lines", "points", "multilinestrings")
_USUAL_LAYERS = ("multipolygons", "lines")  # closed ways such as storage tanks arrive among the lines
_OPTIONS = {"TAGS_FORMAT": "JSON", "USE_CUSTOM_INDEXING": "NO"}  # the custom index fails on an editor's negative ids
_SAMPLED_FEATURES = 50_000
_SCANNED_BYTES = 200_000_000

_DELETED_WAY = re.compile(rb"""<(way|relation)\s[^>]*action=["']delete""")
_NODE_ID = re.compile(rb"""<node\s[^>]*?\bid=["'](-?\d+)""")
_NODE_OF_A_WAY = re.compile(rb"""<nd\s+ref=["'](-?\d+)""")


class OsmReader(Reader):
    """An extract's areas and lines, or one named layer. Its extent and fields are known only once it is read."""

    crs = LON_LAT

    def __init__(self, request: Request) -> None:
        path = request.file
        check_content(path, read_bytes(path, HEAD_BYTES))
        if request.layer is not None and request.layer not in _LAYERS:
            raise InputError(f"has no layer '{request.layer}'; its layers are: {listed(_LAYERS)}")
        self._path = str(path.absolute())
        self._limits = request.limits
        self._layers = (request.layer,) if request.layer else _USUAL_LAYERS
        self._cautions = _check_ways(path) if format_of(path) is OSM_XML else []
        self.layer = listed(self._layers)

    def has(self, name: str) -> bool:
        """Any tag may be asked for, whether or not a feature has it."""
        return True

    def read(self, bounds: Bounds | None, fields: Sequence[str]) -> Features:
        by_layer = []
        tags: list[Tags] = []
        with gdal_errors() as gdal_cautions:
            for layer in self._layers:
                layer_geometry, layer_tags = self._read_layer(layer, bounds)
                by_layer.append(layer_geometry)
                tags += layer_tags
            geometry = np.concatenate(by_layer)
            # Only where nothing was found is it worth a pass over the file, to say where it lies.
            self._note_extent(geometry if tags else self._sample())
        self.field_names = sorted({key for feature_tags in tags for key in feature_tags})
        values = {name: [feature_tags.get(name.casefold()) for feature_tags in tags] for name in fields}
        return Features(geometry, values, self._cautions + gdal_cautions).near(bounds, self._limits)

    def _read_layer(self, layer: str, bounds: Bounds | None) -> tuple[Geometries, list[Tags]]:
        if layer == "lines":
            bounds = self.around or bounds
        meta, _, wkb, columns = pyogrio.raw.read(self._path, layer=layer, bbox=bounds, **_OPTIONS)
        geometry = geometries(wkb, self._limits)
        rows = (dict(zip(meta["fields"], values, strict=True)) for values in zip(*columns, strict=True))
        return geometry, [_tags(row) for row in rows]

    def _sample(self) -> Geometries:
        """The first features of each layer, wherever they are."""
        by_layer = []
        for layer in self._layers:
            _, _, wkb, _ = pyogrio.raw.read(
                self._path, layer=layer, columns=[], max_features=_SAMPLED_FEATURES, **_OPTIONS
            )
            by_layer.append(geometries(wkb, self._limits))
        return np.concatenate(by_layer)

    def _note_extent(self, geometry: Geometries) -> None:
        extents = shapely.bounds(geometry)
        if np.isfinite(extents).any():
            west, south, east, north = extents.T
            self.extent = np.nanmin(west), np.nanmin(south), np.nanmax(east), np.nanmax(north)


def _check_ways(path: Path) -> list[Caution]:
    """GDAL reads an editor's deleted ways as live, and silently drops a corner whose node is not in the file."""
    text = read_bytes(path, _SCANNED_BYTES)
    if _DELETED_WAY.search(text):
        raise InputError("holds ways that are marked as deleted: purge them in the editor, and save it again")
    missing = set(_NODE_OF_A_WAY.findall(text)) - set(_NODE_ID.findall(text))
    if not missing:
        return []
    said = f"{len(missing)} nodes of its ways are not in the file, so some shapes lack corners"
    return [Caution("osm-nodes-missing", said)]


def _tags(row: dict[str, Any]) -> Tags:
    """A feature's tags, by key in lower case. A tag such as building=no is the same as none."""
    # GDAL gives the common tags columns of their own, and the rest together as JSON.
    other_tags = json.loads(row.pop("other_tags", None) or "{}")
    return {key.casefold(): value for key, value in (other_tags | row).items() if value not in (None, "no")}
