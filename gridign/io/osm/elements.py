"""What an extract holds, whichever way it is encoded."""

from collections.abc import Iterator
from typing import NamedTuple, Protocol

import numpy as np

from gridign.base.arrays import Floats

Tags = dict[str, str]
NOWHERE = (np.nan, np.nan)
"""The place of a node that is not in the file."""


class Node(NamedTuple):
    """A point that has tags."""

    id: int
    tags: Tags
    lon_lat: tuple[float, float]


class Way(NamedTuple):
    """A line, which may be the outline of an area."""

    id: int
    tags: Tags
    points: Floats
    """Rows of lon and lat, which are NOWHERE for a node that the extract has cut off."""
    is_closed: bool

    @property
    def is_whole(self) -> bool:
        return not np.isnan(self.points).any()

    @property
    def known_points(self) -> Floats:
        return self.points[~np.isnan(self.points[:, 0])]


class Relation(NamedTuple):
    """Ways that belong together, such as the rings of a multipolygon."""

    id: int
    tags: Tags
    roles: dict[int, str]
    """By the id of each member that is a way: "outer", "inner", or any other text."""


class Extract(Protocol):
    """An open file. Each method may go through all of it."""

    def nodes(self) -> Iterator[Node]: ...

    def ways(self) -> Iterator[Way]: ...

    def relations(self) -> Iterator[Relation]: ...
