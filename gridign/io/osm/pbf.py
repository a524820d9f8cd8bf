"""OpenStreetMap's binary format, through pyosmium."""

from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import osmium

from gridign.base.arrays import Floats
from gridign.errors import InputError
from gridign.io.files import read_bytes
from gridign.io.osm.elements import NOWHERE, Node, Relation, Tags, Way

_WKB_HEADER_BYTES = 9  # the byte order, the type and the number of points
_MOST_OPTIONAL_FEATURES = 8


class PbfExtract:
    """A .pbf file. Its elements are unpacked as they are needed."""

    def __init__(self, path: Path) -> None:
        # Given a name, libosmium would make its own guesses from it, and on Windows would take only ASCII.
        self._content = read_bytes(path)
        self._lines = osmium.geom.WKBFactory()

    def nodes(self) -> Iterator[Node]:
        for node in _each(self._file(osmium.osm.NODE).with_filter(osmium.filter.EmptyTagFilter())):
            if node.location.valid():
                yield Node(node.id, _tags(node), (node.lon, node.lat))

    def ways(self) -> Iterator[Way]:
        file = self._file(osmium.osm.NODE | osmium.osm.WAY)
        if not self._has_places_on_ways():
            file = file.with_locations()
        for way in _each(file.with_filter(osmium.filter.EntityFilter(osmium.osm.WAY))):
            is_closed = len(way.nodes) > 1 and way.is_closed()
            yield Way(id=way.id, tags=_tags(way), points=self._points(way), is_closed=is_closed)

    def relations(self) -> Iterator[Relation]:
        for relation in _each(self._file(osmium.osm.RELATION)):
            roles = {member.ref: member.role for member in relation.members if member.type == "w"}
            yield Relation(relation.id, _tags(relation), roles)

    def _file(self, kinds: Any) -> osmium.FileProcessor:
        return osmium.FileProcessor(osmium.io.FileBuffer(self._content, "pbf"), kinds)

    def _has_places_on_ways(self) -> bool:
        """As `osmium add-locations-to-ways` leaves a file, from which it also takes most of the nodes."""
        header = self._file(osmium.osm.NOTHING).header
        features = (header.get(f"pbf_optional_feature_{number}") for number in range(_MOST_OPTIONAL_FEATURES))
        return "LocationsOnWays" in features

    def _points(self, way: Any) -> Floats:
        try:
            # Much the quickest way to the places of a whole way.
            wkb = bytes.fromhex(self._lines.create_linestring(way, use_nodes=osmium.geom.ALL))
            return np.frombuffer(wkb, offset=_WKB_HEADER_BYTES).reshape(-1, 2)
        except (osmium.InvalidLocationError, RuntimeError):
            return np.reshape([self._place(corner) for corner in way.nodes], (-1, 2))

    def _place(self, corner: Any) -> tuple[float, float]:
        if corner.location.valid():
            return corner.lon, corner.lat
        return self._unsaved_places.get(corner.ref, NOWHERE) if corner.ref < 0 else NOWHERE

    @cached_property
    def _unsaved_places(self) -> dict[int, tuple[float, float]]:
        """An editor's new nodes have negative ids, which libosmium does not keep."""
        nodes = _each(self._file(osmium.osm.NODE))
        return {node.id: (node.lon, node.lat) for node in nodes if node.id < 0 and node.location.valid()}


def _each(file: osmium.FileProcessor) -> Iterator[Any]:
    """The elements, each of which lasts only until the next."""
    try:
        yield from file
    except RuntimeError as error:
        raise InputError(f"cannot be read: {error}") from None


def _tags(element: Any) -> Tags:
    try:
        return {tag.k: tag.v for tag in element.tags}
    except UnicodeError:
        raise InputError(f"cannot be read: the tags of element {element.id} are not in UTF-8") from None
