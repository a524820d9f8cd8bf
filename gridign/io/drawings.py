"""DXF plot plans, through ezdxf. The one field is `Layer`."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from pathlib import Path
from typing import Any

import ezdxf
import ezdxf.path
import ezdxf.recover
import ezdxf.units
import numpy as np
import shapely

from gridign.base.arrays import Bounds
from gridign.base.geometry import parts
from gridign.base.limits import Limits
from gridign.errors import InputError, listed
from gridign.io.files import read_bytes
from gridign.io.reader import Features, Reader

_CURVES = {"LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE", "SOLID", "TRACE", "3DFACE"}
_FILLS = {"HATCH", "MPOLYGON"}
_UNREAD = {"REGION", "3DSOLID", "BODY", "MESH", "MLINE", "ACAD_PROXY_ENTITY", "SURFACE"}


class DrawingReader(Reader):
    layer = "model space"
    field_names = ("Layer",)

    def __init__(self, path: Path, limits: Limits) -> None:
        try:
            binary = read_bytes(path, 18) == b"AutoCAD Binary DXF"
            drawing = ezdxf.readfile(path) if binary else ezdxf.recover.readfile(path)[0]
        except (ezdxf.DXFError, OSError, ValueError, StopIteration) as error:
            raise InputError(f"cannot be read as DXF: {error}") from None
        if b"EOF" not in read_bytes(path)[-64:].replace(b"\0", b""):
            raise InputError("cannot be read as DXF: it is cut short")
        self.header_unit = ezdxf.units.unit_name(drawing.units).lower()
        self._frozen = {layer.dxf.name.casefold() for layer in drawing.layers if layer.is_frozen()}
        self._left_out: Counter[str] = Counter()
        self._limits, self._vertices = limits, 0
        found = _without_islands(list(self._shapes(drawing.modelspace(), "0", 0)))
        if not found:
            raise InputError("has no lines or areas in model space")
        self._layers, self._geometry = [name for name, _ in found], np.array([shape for _, shape in found])
        self.extent = tuple(shapely.total_bounds(self._geometry))  # type: ignore[assignment]

    def _shapes(self, entities: Iterable[Any], inherited: str, depth: int) -> Iterator[tuple[str, Any]]:
        if depth > 20:
            raise InputError("has a block that holds itself")
        for entity in entities:
            kind, layer = entity.dxftype(), entity.dxf.layer if entity.dxf.layer != "0" else inherited
            self._count(1)
            if layer.casefold() in self._frozen:
                self._left_out[f"frozen layer {layer}"] += 1
            elif entity.dxf.get("invisible", 0):
                self._left_out[f"invisible {kind} on layer {layer}"] += 1
            elif kind == "INSERT" and (entity.block() is None or entity.block().block.is_xref):
                self._left_out[f"external or missing block {entity.dxf.name}"] += 1
            elif kind == "INSERT":
                self._count(entity.mcount * 20)
                for insert in entity.multi_insert() if entity.mcount > 1 else [entity]:
                    yield from self._shapes(insert.virtual_entities(), layer, depth + 1)
            elif kind in _UNREAD or (kind == "POLYLINE" and not (entity.is_2d_polyline or entity.is_3d_polyline)):
                self._left_out[f"{kind} on layer {layer}"] += 1
            elif kind in _FILLS:
                rings = [self._points(path) for path in ezdxf.path.from_hatch(entity)]
                areas = [
                    shapely.make_valid(shapely.Polygon(ring), method="structure") for ring in rings if len(ring) > 3
                ]
                if areas:
                    yield layer, reduce(shapely.symmetric_difference, areas)
            elif kind in _CURVES and len(points := self._points(ezdxf.path.make_path(entity))) > 1:
                yield layer, shapely.LineString(points)

    def _points(self, path: Any) -> Any:
        points = np.array([(point.x, point.y) for point in path.flattening(distance=1e30, segments=32)]).reshape(-1, 2)
        self._count(len(points))
        if len(points) > 3 and np.hypot(*(points[0] - points[-1])) < 1e-6 * np.ptp(points, axis=0).max():
            points[-1] = points[0]
        return points

    def _count(self, vertices: int) -> None:
        self._vertices += vertices
        self._limits.check("max_vertices", self._vertices, "the number of vertices", "purge the drawing")

    def read(self, window: Bounds | None, fields: Sequence[str]) -> Features:
        """All of it: loose segments beyond the window may close an area within it."""
        self.require(fields)
        left_out = listed(f"{what} ({count})" for what, count in self._left_out.items())
        notes = [f"left out: {left_out}"] if self._left_out else []
        return Features(self._geometry, dict.fromkeys(fields, self._layers), notes)


def _without_islands(found: list[tuple[str, Any]]) -> list[tuple[str, Any]]:
    """Drop the outlines of a hatch with holes on the same layer, which would otherwise fill the holes."""
    layers, shapes = np.array([layer for layer, _ in found]), np.array([shape for _, shape in found], object)
    tree, dropped = shapely.STRtree(shapes), set()
    for hatch, owner in zip(*parts(shapes, 2), strict=True):
        for i in tree.query(hatch) if hatch.interiors else ():
            is_line = layers[i] == layers[owner] and shapes[i].geom_type == "LineString"
            if is_line and hatch.boundary.buffer(1e-4 * hatch.length).covers(shapes[i]):
                dropped.add(i)
    return [entry for i, entry in enumerate(found) if i not in dropped]
