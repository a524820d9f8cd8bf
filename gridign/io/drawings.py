"""DXF plot plans, through ezdxf. The one field is `Layer`."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from pathlib import Path
from typing import Any, NamedTuple

import ezdxf
import ezdxf.document
import ezdxf.path
import ezdxf.recover
import ezdxf.units
import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from gridign.base.arrays import Bounds, Floats
from gridign.base.geometry import POLYGONS, parts
from gridign.errors import Caution, InputError, listed
from gridign.io.files import read_bytes
from gridign.io.reader import Features, Reader, Request

Entity = Any
"""One of ezdxf's many classes of entity, told apart by its `dxftype()`."""

_CURVES = {"LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE", "SOLID", "TRACE", "3DFACE"}
_FILLS = {"HATCH", "MPOLYGON"}
_UNREAD = {"REGION", "3DSOLID", "BODY", "MESH", "MLINE", "ACAD_PROXY_ENTITY", "SURFACE"}
"""These may stand for land, so the user hears of them. Text, dimensions and the like are passed over in silence."""

_BINARY_MARK = b"AutoCAD Binary DXF"
_TAIL_BYTES = 64
_INHERITING_LAYER = "0"
"""Within a block, an entity on this layer takes the layer on which the block is inserted."""
_DEEPEST_NESTING = 20
_VERTICES_PER_INSERT = 20
"""Charged against the limit before a block is expanded, so that a huge array of copies is refused at once."""
_SEGMENTS_PER_CURVE = 32
_ANY_DEVIATION = 1e30  # the drawing's unit is not known here, so curves are divided by count and not by distance
_RING_POINTS = 4  # a triangle, and its first point again
_CLOSING_GAP_PER_SIZE = 1e-6
_OUTLINE_TOLERANCE_PER_LENGTH = 1e-4


class _Drawn(NamedTuple):
    """A line or an area, and the layer that it is on."""

    layer: str
    shape: BaseGeometry


class DrawingReader(Reader):
    """The lines and hatched areas of model space, with blocks expanded, in the drawing's own units."""

    layer = "model space"
    field_names = ("Layer",)

    def __init__(self, request: Request) -> None:
        drawing = _load(request.file)
        self.header_unit = ezdxf.units.unit_name(drawing.units).lower()
        self._frozen_layers = {layer.dxf.name.casefold() for layer in drawing.layers if layer.is_frozen()}
        self._left_out: Counter[str] = Counter()
        self._limits = request.limits
        self._vertices = 0

        drawn = list(self._shapes(drawing.modelspace(), _INHERITING_LAYER, depth=0))
        drawn = _without_outlines_of_holes(drawn)
        if not drawn:
            raise InputError("has no lines or areas in model space")
        self._layers = [entry.layer for entry in drawn]
        self._geometry = np.array([entry.shape for entry in drawn])
        west, south, east, north = shapely.total_bounds(self._geometry)
        self.extent = west, south, east, north

    def read(self, bounds: Bounds | None, fields: Sequence[str]) -> Features:
        """All of it: loose segments beyond the bounds may close an area within them."""
        self.require(fields)
        cautions = []
        if self._left_out:
            left_out = listed(f"{what} ({count})" for what, count in self._left_out.items())
            cautions.append(Caution("drawing-parts-left-out", f"left out: {left_out}"))
        return Features(self._geometry, dict.fromkeys(fields, self._layers), cautions)

    def _shapes(self, entities: Iterable[Entity], inherited_layer: str, depth: int) -> Iterator[_Drawn]:
        if depth > _DEEPEST_NESTING:
            raise InputError("has a block that holds itself")
        for entity in entities:
            self._count(1)
            kind = entity.dxftype()
            layer = inherited_layer if entity.dxf.layer == _INHERITING_LAYER else entity.dxf.layer
            reason = self._reason_to_leave_out(entity, layer)
            if reason is not None:
                self._left_out[reason] += 1
            elif kind == "INSERT":
                yield from self._block_shapes(entity, layer, depth)
            elif kind in _FILLS:
                yield from self._fill(entity, layer)
            elif kind in _CURVES:
                yield from self._curve(entity, layer)

    def _reason_to_leave_out(self, entity: Entity, layer: str) -> str | None:
        kind = entity.dxftype()
        if layer.casefold() in self._frozen_layers:
            return f"frozen layer {layer}"
        if entity.dxf.get("invisible", 0):
            return f"invisible {kind} on layer {layer}"
        if kind == "INSERT" and (entity.block() is None or entity.block().block.is_xref):
            return f"external or missing block {entity.dxf.name}"
        is_mesh = kind == "POLYLINE" and not (entity.is_2d_polyline or entity.is_3d_polyline)
        if kind in _UNREAD or is_mesh:
            return f"{kind} on layer {layer}"
        return None

    def _block_shapes(self, insert: Entity, layer: str, depth: int) -> Iterator[_Drawn]:
        """The shapes of a block where it is inserted, once or as an array of copies."""
        self._count(insert.mcount * _VERTICES_PER_INSERT)
        copies = insert.multi_insert() if insert.mcount > 1 else [insert]
        for copy in copies:
            yield from self._shapes(copy.virtual_entities(), layer, depth + 1)

    def _fill(self, hatch: Entity, layer: str) -> Iterator[_Drawn]:
        """A hatch's area, if it has one. A ring within a ring is a hole."""
        rings = [self._points(path) for path in ezdxf.path.from_hatch(hatch)]
        polygons = [shapely.Polygon(ring) for ring in rings if len(ring) >= _RING_POINTS]
        areas = [shapely.make_valid(polygon, method="structure") for polygon in polygons]
        if areas:
            yield _Drawn(layer, reduce(shapely.symmetric_difference, areas))

    def _curve(self, curve: Entity, layer: str) -> Iterator[_Drawn]:
        """A curve as a line, unless it is only a point."""
        points = self._points(ezdxf.path.make_path(curve))
        if len(points) > 1:
            yield _Drawn(layer, shapely.LineString(points))

    def _points(self, path: ezdxf.path.Path) -> Floats:
        """Rows of x and y along a path. One that ends where it began, but for rounding, is closed exactly."""
        vertices = path.flattening(distance=_ANY_DEVIATION, segments=_SEGMENTS_PER_CURVE)
        points = np.array([(vertex.x, vertex.y) for vertex in vertices]).reshape(-1, 2)
        self._count(len(points))
        if len(points) >= _RING_POINTS:
            gap = np.hypot(*(points[0] - points[-1]))
            size = np.ptp(points, axis=0).max()
            if gap < _CLOSING_GAP_PER_SIZE * size:
                points[-1] = points[0]
        return points

    def _count(self, vertices: int) -> None:
        self._vertices += vertices
        self._limits.check("max_vertices", self._vertices, "the number of vertices", "purge the drawing")


def _load(path: Path) -> ezdxf.document.Drawing:
    try:
        if read_bytes(path, len(_BINARY_MARK)) == _BINARY_MARK:
            drawing = ezdxf.readfile(path)
        else:
            drawing, _ = ezdxf.recover.readfile(path)  # forgiving, but only for text
    except (ezdxf.DXFError, OSError, ValueError, StopIteration) as error:
        raise InputError(f"cannot be read as DXF: {error}") from None
    tail = read_bytes(path)[-_TAIL_BYTES:].replace(b"\0", b"")
    if b"EOF" not in tail:
        raise InputError("cannot be read as DXF: it is cut short")
    return drawing


def _without_outlines_of_holes(drawn: list[_Drawn]) -> list[_Drawn]:
    """Drop the lines that trace a hatch with holes on its own layer. As closed lines, they would fill the holes."""
    shapes = np.array([entry.shape for entry in drawn], object)
    tree = shapely.STRtree(shapes)
    dropped = set()
    hatches, owners = parts(shapes, POLYGONS)
    for hatch, owner in zip(hatches, owners, strict=True):
        if not hatch.interiors:
            continue
        along_its_edges = hatch.boundary.buffer(_OUTLINE_TOLERANCE_PER_LENGTH * hatch.length)
        for index in tree.query(hatch):
            other = drawn[index]
            is_line_on_its_layer = other.layer == drawn[owner].layer and other.shape.geom_type == "LineString"
            if is_line_on_its_layer and along_its_edges.covers(other.shape):
                dropped.add(index)
    return [entry for index, entry in enumerate(drawn) if index not in dropped]
