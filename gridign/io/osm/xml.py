"""OpenStreetMap's XML, as its own site, an editor or Overpass writes it.

Elements may come in any order, and Overpass's `out geom` puts the places of nodes within the ways and relations.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from gridign.errors import InputError
from gridign.io.guesses import note_guess
from gridign.io.osm.elements import NOWHERE, Node, Relation, Tags, Way

LonLat = tuple[float, float]


class _UnplacedWay(NamedTuple):
    tags: Tags
    corners: list[int | LonLat]
    """For each, the id of a node or else its place."""
    is_closed: bool


class XmlExtract:
    """A .osm file, which is held in memory."""

    def __init__(self, path: Path) -> None:
        self._places: dict[int, LonLat] = {}
        self._nodes: dict[int, Node] = {}
        self._ways: dict[int, _UnplacedWay] = {}
        self._relations: dict[int, Relation] = {}
        add_by_kind = {"node": self._add_node, "way": self._add_way, "relation": self._add_relation}
        deleted = 0
        for element in _elements(path):
            if element.get("action") == "delete" or element.get("visible") == "false":
                deleted += 1
                continue
            try:
                add_by_kind[element.tag](element)
            except (KeyError, ValueError) as error:
                raise InputError(f"cannot be read: {element.tag} {element.get('id')} is damaged ({error})") from None
        if deleted:
            note_guess(f"{deleted} elements that are marked as deleted were left out")

    def nodes(self) -> Iterator[Node]:
        return iter(self._nodes.values())

    def ways(self) -> Iterator[Way]:
        for way_id, (tags, corners, is_closed) in self._ways.items():
            places = [self._places.get(corner, NOWHERE) if isinstance(corner, int) else corner for corner in corners]
            yield Way(id=way_id, tags=tags, points=np.reshape(places, (-1, 2)), is_closed=is_closed)

    def relations(self) -> Iterator[Relation]:
        return iter(self._relations.values())

    def _add_node(self, element: Element) -> None:
        place = _place(element)
        if place is None:
            return
        node_id = int(element.attrib["id"])
        self._places[node_id] = place
        if tags := _tags(element):
            self._nodes[node_id] = Node(node_id, tags, place)

    def _add_way(self, element: Element) -> None:
        self._keep_way(int(element.attrib["id"]), element)

    def _add_relation(self, element: Element) -> None:
        roles = {}
        for member in element.iterfind("member[@type='way']"):
            way_id = int(member.attrib["ref"])
            roles[way_id] = member.get("role", "")
            if len(member):
                self._keep_way(way_id, member)
        relation_id = int(element.attrib["id"])
        if tags := _tags(element):
            self._relations[relation_id] = Relation(relation_id, tags, roles)

    def _keep_way(self, way_id: int, element: Element) -> None:
        """Overpass may give a way twice: once with its tags, and once bare, as part of a relation."""
        corners = element.findall("nd")
        places = [_place(corner) or _node_id(corner) for corner in corners]
        is_closed = len(corners) > 1 and bool(corners[0].attrib) and corners[0].attrib == corners[-1].attrib
        way = _UnplacedWay(_tags(element), places, is_closed)
        earlier = self._ways.get(way_id)
        if earlier is not None:
            fuller = max(earlier, way, key=_corners_placed)
            way = fuller._replace(tags=earlier.tags | way.tags)
        self._ways[way_id] = way


def _elements(path: Path) -> Iterator[Element]:
    """The nodes, ways and relations. Each is emptied once it has been used."""
    try:
        with path.open("rb") as file:
            for _, element in ElementTree.iterparse(file):
                if element.tag in ("node", "way", "relation"):
                    yield element
                    element.clear()
                elif element.tag == "remark" and "error" in (element.text or ""):
                    raise InputError(f"is not whole, since Overpass stopped: {(element.text or '').strip()}")
    except (ElementTree.ParseError, LookupError) as error:
        raise InputError(f"cannot be read: {error}") from None


def _corners_placed(way: _UnplacedWay) -> tuple[int, int]:
    """How many corners have their own places, and how many there are."""
    return sum(isinstance(corner, tuple) for corner in way.corners), len(way.corners)


def _place(element: Element) -> LonLat | None:
    if "lon" not in element.attrib:
        return None
    lon = float(element.attrib["lon"])
    lat = float(element.attrib["lat"])
    if not (abs(lon) <= 180 and abs(lat) <= 90):
        raise ValueError(f"{lon:g}, {lat:g} is not a longitude and latitude")
    return lon, lat


def _node_id(corner: Element) -> int | LonLat:
    """Overpass leaves a corner blank where it is outside the box that was asked for."""
    return int(corner.attrib["ref"]) if "ref" in corner.attrib else NOWHERE


def _tags(element: Element) -> Tags:
    return {tag.attrib["k"]: tag.get("v", "") for tag in element.iterfind("tag")}
