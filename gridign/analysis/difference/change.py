"""One thing that a variant changes, and its changed keys in words."""

from collections.abc import Iterator
from typing import Any, Literal, NamedTuple

import shapely
from shapely.geometry.base import BaseGeometry

from gridign.results.plain import words
from gridign.results.records import Record
from gridign.runs.drawing import DECIMALS

_MOST_KEYS_NAMED = 6


class Change(NamedTuple):
    kind: str
    """Such as "land use", "source" or "release"."""
    name: str
    how: Literal["added", "removed", "moved", "changed"]
    causes: tuple[str, ...]
    """Those of `results.differences.CAUSES` under which its effect is counted."""
    detail: str = ""
    shape: BaseGeometry | None = None
    """On the plane, if it has a place."""
    old_shape: BaseGeometry | None = None
    """Where it was, if it has moved."""
    area_m2: float | None = None
    people_by_day: float | None = None
    """How many more there are."""
    people_by_night: float | None = None

    def as_json_data(self) -> Record:
        """With its shapes as WKT."""
        shapes = {key: shapely.to_wkt(getattr(self, key), DECIMALS) for key in ("shape", "old_shape")}
        return self._asdict() | shapes


def keys_changed(old: Any, new: Any) -> str:
    """How two inputs differ, each as `plain` gives it, such as "cloud mass_kg from 500 to 800"; or nothing."""
    differences = list(_differences(old, new, path=()))
    if len(differences) > _MOST_KEYS_NAMED:
        differences[_MOST_KEYS_NAMED:] = [f"and {len(differences) - _MOST_KEYS_NAMED} more"]
    return "; ".join(differences)


def _differences(old: Any, new: Any, path: tuple[str, ...]) -> Iterator[str]:
    if old == new:
        return
    where = " ".join(path)
    if old is None:
        yield f"{where} added" if isinstance(new, dict) else f"{where} set to {words(new)}"
    elif new is None:
        yield f"{where} removed"
    elif isinstance(old, dict) and isinstance(new, dict):
        for key in old | new:
            if path or key != "name":  # entries are matched by name, in any letter case
                yield from _differences(old.get(key), new.get(key), (*path, key))
    else:
        yield f"{where} from {words(old)} to {words(new)}"
