"""A release with a list of holes, which stands for one release for each."""

from typing import Any

from gridign.base.checked import Positive, build
from gridign.base.keys import Keys
from gridign.errors import InputError, located

_FREQUENCY_KEYS = ("frequency_per_year", "frequency_per_km_year")


def with_each_hole(entries: list[Any]) -> list[Any]:
    """The releases, with each list of holes written out."""
    return [release for entry in entries for release in _one_for_each_hole(entry)]


def with_hole_apart(entries: list[Any], name: str) -> list[Any]:
    """The releases, with only that list of holes written out in which one has this name."""
    releases = []
    for entry in entries:
        is_named = _has_holes(entry) and name.casefold() in [own.casefold() for own in _names(entry)]
        releases += _one_for_each_hole(entry) if is_named else [entry]
    return releases


def _has_holes(entry: object) -> bool:
    if not isinstance(entry, dict) or "name" not in entry or not isinstance(entry.get("leak"), dict):
        return False
    return isinstance(entry["leak"].get("hole_mm"), list)


def _names(entry: Keys) -> list[str]:
    with located(f"release['{entry['name']}']"), located("leak.hole_mm"):
        holes_mm: list[float] = build(list[Positive], entry["leak"]["hole_mm"])
        if not holes_mm:
            raise InputError("the list has no hole")
    return [f"{entry['name']} {hole_mm:g} mm" for hole_mm in holes_mm]


def _one_for_each_hole(entry: Any) -> list[Any]:
    if not _has_holes(entry):
        return [entry]
    names = _names(entry)
    with located(f"release['{entry['name']}']"):
        _check_lists(entry, len(names))
    return [
        _of_hole(entry, hole) | {"name": name, "leak": _of_hole(entry["leak"], hole)} for hole, name in enumerate(names)
    ]


def _check_lists(entry: Keys, hole_count: int) -> None:
    for key in _FREQUENCY_KEYS:
        if key in entry and not isinstance(entry[key], list) and hole_count > 1:
            # It might be meant for each hole, or for them all together.
            raise InputError(f"{key}: should be a list, with a frequency for each of the {hole_count} holes")
    in_leak = {f"leak.{key}": value for key, value in entry["leak"].items()}
    for key, value in (entry | in_leak).items():
        if isinstance(value, list) and len(value) != hole_count:
            raise InputError(f"{key}: has {len(value)} values, and hole_mm has {hole_count}")


def _of_hole(table: Keys, hole: int) -> Keys:
    """A list has a value for each hole, and any other value is for them all."""
    return {key: value[hole] if isinstance(value, list) else value for key, value in table.items()}
