"""Lines and areas from ways, where the edge of the extract may have cut off any of their nodes, or whole ways."""

from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from gridign.base.arrays import Floats
from gridign.base.geometry import LINES, POLYGONS, made_valid, odd_parity, parts
from gridign.io.osm.elements import Relation, Way

_FEWEST_CORNERS = 3


class Built(NamedTuple):
    """What the file holds of a way or a relation."""

    shape: BaseGeometry | None
    """None if too little is left."""
    is_whole: bool


def way_area(way: Way) -> Built:
    """The area within a closed way. Its outline runs straight past any corners that are missing."""
    points = way.points if way.is_whole else way.known_points
    return Built(_polygon(points), way.is_whole)


def way_line(way: Way) -> Built:
    """A way as a line. A closed one may stand for an area, so it stays closed; an open one is broken at a gap."""
    if way.is_whole:
        return Built(shapely.linestrings(way.points) if len(way.points) > 1 else None, is_whole=True)
    if way.is_closed and (area := _polygon(way.known_points)) is not None:
        return Built(shapely.LineString(area.exterior), is_whole=False)
    gaps = np.flatnonzero(np.isnan(way.points[:, 0]))
    runs = [run[~np.isnan(run[:, 0])] for run in np.split(way.points, gaps)]
    lines = [run for run in runs if len(run) > 1]
    return Built(shapely.MultiLineString(lines) if lines else None, is_whole=False)


def relation_lines(relation: Relation, ways: dict[int, Way]) -> Built:
    """The ways of a route, as one shape."""
    members = [way_line(ways[way_id]) for way_id in relation.roles if way_id in ways]
    lines, _ = parts(np.array([member.shape for member in members], object), LINES)
    is_whole = len(members) == len(relation.roles) and all(member.is_whole for member in members)
    return Built(shapely.MultiLineString(list(lines)) if len(lines) else None, is_whole)


def relation_area(relation: Relation, ways: dict[int, Way]) -> Built:
    """The area of a multipolygon, whose rings may each be made of several ways."""
    members = [ways[way_id] for way_id in relation.roles if way_id in ways]
    if len(members) == len(relation.roles) and all(way.is_whole for way in members):
        # Roles are often wrong, and whole rings show for themselves which are holes.
        rings, chains = _joined(members)
        if not chains:
            return Built(_areas_only(odd_parity(_areas_within(rings))), is_whole=True)

    # The border of a district runs far outside an extract, so a straight line across its gap would mean nothing.
    closes_gaps = relation.tags["type"] != "boundary"
    outer = _mended_areas([way for way in members if relation.roles[way.id] != "inner"], closes_gaps)
    inner = _mended_areas([way for way in members if relation.roles[way.id] == "inner"], closes_gaps)
    # A hole whose outer ring is missing must not become an area.
    area = odd_parity(outer + inner).intersection(shapely.union_all(outer))
    return Built(_areas_only(area), is_whole=False)


def _mended_areas(ways: list[Way], closes_gaps: bool) -> list[BaseGeometry]:
    rings, chains = _joined(ways)
    if closes_gaps:
        rings += _closed_across_gaps(chains)
    return _areas_within(rings)


def _joined(ways: list[Way]) -> tuple[list[Floats], list[Floats]]:
    """The rings that some ways make when they are put end to end, and the chains that stay open."""
    rings = [way.known_points for way in ways if way.is_closed]
    open_ways = [way.known_points for way in ways if not way.is_closed]
    pieces = [points for points in open_ways if len(points) > 1]
    chains = []
    while pieces:
        chain = pieces.pop()
        # It is followed from its end as far as it goes, and then from its start.
        for _ in range(2):
            while pieces and _gap(chain) > 0:
                distance, index, piece = _nearest(chain[-1], pieces)
                if distance > 0:
                    break
                chain = np.concatenate([chain, piece[1:]])
                del pieces[index]
            chain = chain[::-1]
        if _gap(chain) > 0:
            chains.append(chain)
        else:
            rings.append(chain)
    return rings, chains


def _closed_across_gaps(chains: list[Floats]) -> list[Floats]:
    """Rings in which each loose end runs straight to the nearest other."""
    remaining = list(chains)
    rings = []
    while remaining:
        ring = remaining.pop()
        while remaining:
            distance, index, piece = _nearest(ring[-1], remaining)
            if distance >= _gap(ring) and len(ring) >= _FEWEST_CORNERS:
                break
            ring = np.concatenate([ring, piece])
            del remaining[index]
        rings.append(ring)
    return rings


def _gap(chain: Floats) -> float:
    """From its end back to its start."""
    return float(np.hypot(*(chain[-1] - chain[0])))


def _nearest(point: Floats, pieces: list[Floats]) -> tuple[float, int, Floats]:
    """The distance to the nearest end of any piece, that piece's index, and its points from that end."""
    ends = np.array([(piece[0], piece[-1]) for piece in pieces])
    distances = np.linalg.norm(ends - point, axis=2)
    index, is_its_last = divmod(int(distances.argmin()), 2)
    piece = pieces[index]
    return float(distances.min()), index, piece[::-1] if is_its_last else piece


def _polygon(points: Floats) -> BaseGeometry | None:
    is_closed = len(points) > 1 and _gap(points) == 0
    corners = points[:-1] if is_closed else points
    return shapely.polygons(corners) if len(corners) >= _FEWEST_CORNERS else None


def _areas_within(rings: list[Floats]) -> list[BaseGeometry]:
    polygons = [polygon for ring in rings if (polygon := _polygon(ring)) is not None]
    return list(made_valid(np.array(polygons, object)))


def _areas_only(shape: BaseGeometry) -> BaseGeometry | None:
    polygons, _ = parts(shape, POLYGONS)
    return shapely.MultiPolygon(list(polygons)) if len(polygons) else None
