"""OpenStreetMap extracts, where any tag can serve as a field."""

import json
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyogrio
import shapely

from gridign.base.arrays import Bounds
from gridign.base.limits import Limits
from gridign.errors import InputError, listed
from gridign.io.files import read_bytes
from gridign.io.reader import Features, Reader
from gridign.io.vectors import check_content, gdal_errors, geometries

_LAYERS = ("multipolygons", "lines", "points", "multilinestrings")
_OPTIONS = {"TAGS_FORMAT": "JSON", "USE_CUSTOM_INDEXING": "NO"}  # the custom index fails on an editor's negative ids


class OsmReader(Reader):
    crs = "EPSG:4326"

    def __init__(self, path: Path, layer: str | None, limits: Limits) -> None:
        check_content(path, read_bytes(path, 8192))
        if layer is not None and layer not in _LAYERS:
            raise InputError(f"has no layer '{layer}'; its layers are: {listed(_LAYERS)}")
        # Closed ways such as storage tanks arrive among the lines.
        self._path, self._layers, self._limits = str(path.absolute()), [layer] if layer else _LAYERS[:2], limits
        self.layer = listed(self._layers)
        self._notes = _lost_corners(path) if path.suffix.lower() == ".osm" else []

    def has(self, name: str) -> bool:
        return True

    def read(self, window: Bounds | None, fields: Sequence[str]) -> Features:
        parts, tags = [], []
        with gdal_errors() as notes:
            for layer in self._layers:
                meta, _, wkb, columns = pyogrio.raw.read(
                    self._path, layer=layer, bbox=(layer == "lines" and self.around) or window, **_OPTIONS
                )
                parts.append(geometries(wkb, self._limits))
                tags += [_tags(dict(zip(meta["fields"], row, strict=True))) for row in zip(*columns, strict=True)]
            if not tags:  # only now is it worth a pass over the file to say where it lies
                boxes = np.hstack([self._boxes(layer) for layer in self._layers])
        geometry = np.concatenate(parts)
        if tags:
            boxes = shapely.bounds(geometry).T
        if np.isfinite(boxes).any():
            self.extent = (*np.nanmin(boxes[:2], axis=1), *np.nanmax(boxes[2:], axis=1))
        self.field_names = sorted({key for entry in tags for key in entry})
        return Features(
            geometry, {name: [entry.get(name.casefold()) for entry in tags] for name in fields}, self._notes + notes
        ).near(window, self._limits)

    def _boxes(self, layer: str) -> Any:
        wkb = pyogrio.raw.read(self._path, layer=layer, columns=[], max_features=50_000, **_OPTIONS)[2]
        return shapely.bounds(geometries(wkb, self._limits)).T


def _lost_corners(path: Path) -> list[str]:
    """GDAL reads an editor's deleted ways as live, and silently drops a corner whose node is not in the file."""
    text = read_bytes(path, 200_000_000)
    if re.search(rb"""<(way|relation)\s[^>]*action=["']delete""", text):
        raise InputError("holds ways that are marked as deleted: purge them in the editor, and save it again")
    nodes = set(re.findall(rb"""<node\s[^>]*?\bid=["'](-?\d+)""", text))
    missing = len(set(re.findall(rb"""<nd\s+ref=["'](-?\d+)""", text)) - nodes)
    return [f"{missing} nodes of its ways are not in the file, so some shapes lack corners"] * bool(missing)


def _tags(row: dict[str, Any]) -> dict[str, Any]:
    tags = json.loads(row.pop("other_tags", None) or "{}") | row
    return {key.casefold(): value for key, value in tags.items() if value not in (None, "no")}
