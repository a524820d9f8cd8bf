"""How a map's classes become land uses. A class is what the file calls a feature: 121, "Tank farm", "landuse=port"."""

from collections.abc import Mapping, Set
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import BeforeValidator, Discriminator, Tag

from gridign.data import table
from gridign.errors import InputError, look_up
from gridign.inputs.land_use import LandUse, LandUseName
from gridign.io.reader import Features, as_text, name_key

SKIP = "skip"
"""In place of a land use: leave whatever lies beneath."""
NO_CLASS = "(empty)"
"""The class of a feature whose class field is empty."""
_ANY_CLASS = "*"

Entries = dict[str, str | LandUse]
"""A land use, its name or SKIP, by class."""


def _with_text_keys(given: object) -> object:
    """Let a class be given as a number, as a raster's are."""
    if isinstance(given, dict):
        return {as_text(class_name): use for class_name, use in given.items()}
    return given


def _entries_or_table(given: object) -> str:
    return "<table>" if isinstance(given, str) else "<entries>"


if TYPE_CHECKING:
    Classes = Mapping[Any, str | LandUse]
else:
    Classes = Annotated[dict[str, LandUseName], BeforeValidator(_with_text_keys)]
ClassesOrTable = Annotated[
    Annotated[Classes, Tag("<entries>")] | Annotated[str, Tag("<table>")],
    Discriminator(_entries_or_table),
]


def is_skip(use: str | LandUse) -> bool:
    return isinstance(use, str) and use.strip().casefold() == SKIP


def class_key(class_name: str) -> str:
    """For matching a class, whatever its letter case and spacing. 121.0 is 121."""
    key = name_key(class_name)
    whole_number = key.removesuffix(".0")
    if whole_number.isdigit():
        return whole_number
    return key or NO_CLASS


def ready_entries(table_name: str, class_field: str | None = None) -> Entries:
    """The entries of a ready table, such as "corine"."""
    classes_by_use = look_up(table("classes"), table_name, "class table")
    entries: Entries = {as_text(code): use for use, codes in classes_by_use.items() for code in codes}
    if table_name.lower() != "osm" or not class_field:
        return entries
    # With one tag as the class field, a class is that tag's value alone: "industrial", not "landuse=industrial".
    prefix = f"{class_field.casefold()}="
    return {
        tag.removeprefix(prefix): use for tag, use in entries.items() if tag.startswith(prefix) or tag == _ANY_CLASS
    }


def merged_entries(overrides: Classes, classes: Classes) -> Entries:
    """Both by `class_key`, with those that take precedence first."""
    merged: Entries = {}
    for given in (overrides, classes):
        by_key = {class_key(class_name): use for class_name, use in given.items()}
        if len(by_key) < len(given):
            raise InputError("classes: two entries differ only in letter case or spaces")
        for key, use in by_key.items():
            merged.setdefault(key, use)
    return merged


def entry_for(class_name: str, entries: Entries, land_use_names: Set[str]) -> str | LandUse | None:
    """What a class becomes: its own entry, or the land use of its own name, or a wildcard's entry. None if unknown."""
    key = class_key(class_name)
    if key in entries:
        return entries[key]
    if key in land_use_names or key == SKIP:
        return class_name
    any_value_of_tag = f"{_tag_name(key)}=*"
    return entries.get(any_value_of_tag, entries.get(_ANY_CLASS))


def tag_names(entries: Entries) -> list[str]:
    """The OpenStreetMap tags that the entries speak of, such as "landuse" and "building"."""
    return list(dict.fromkeys(_tag_name(key) for key in entries if "=" in key))


def classes_from_tags(features: Features, entries: Entries) -> list[str]:
    """For each OpenStreetMap feature, the tag whose entry comes first. Empty for one that has none of the tags."""
    if not features.fields:
        raise InputError('name a class_field, or give classes as tags such as "landuse=industrial"')
    ranks = {key: rank for rank, key in enumerate(entries)}
    values_by_feature = zip(*features.fields.values(), strict=True)
    return [_first_tag(dict(zip(features.fields, values, strict=True)), ranks) for values in values_by_feature]


def could_be_nlcd(class_names: Set[str]) -> bool:
    """Whether every class is one of NLCD's codes, many of which are also codes of CORINE's raster."""
    return class_names <= ready_entries("nlcd").keys()


def _tag_name(tag: str) -> str:
    name, _, _ = tag.partition("=")
    return name


def _first_tag(tags: dict[str, object], ranks: dict[str, int]) -> str:
    """As "name=value". A tag with no entry of its own ranks as "name=*" does, or else last."""
    rank_of_tag = {}
    for name, value in tags.items():
        if value:
            tag = f"{name}={as_text(value)}"
            wildcard_rank = ranks.get(f"{name}=*", len(ranks))
            rank_of_tag[tag] = ranks.get(tag.casefold(), wildcard_rank)
    return min(rank_of_tag, key=lambda tag: (rank_of_tag[tag], tag), default="")
