"""A variant's changes, laid over the tables of its study. What comes of it is a study that could have been written."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from gridign.base.checked import build, stated, unique
from gridign.base.keys import Keys, without
from gridign.errors import InputError, located
from gridign.inputs.land_use import FIRST_BUILT_IN, built_in_land_uses
from gridign.inputs.library import LandUseTable, Library, LibraryFile, bases_first
from gridign.inputs.site import Site
from gridign.inputs.sources import AreaSource
from gridign.io.files import LocalFile
from gridign.study.merging import is_list_of_entries, is_removal, merged_entries, merged_table

_NAMED_TABLES = {"land_use": "land uses", "item": "types", "fuel": "fuels"}
"""Tables of tables, whose names may be in any letter case."""


def varied(tables: Keys, changes: Keys, site: Site) -> Keys:
    """The tables of a variant, from those of the base case and its `site`.

    Tables merge key by key, and entries by name or else by file. `unset` drops keys, and `remove` an entry.
    """
    tables = _with_built_in_written_out(tables, changes, site)
    changes = _as_spelt_in(tables, changes)
    if is_list_of_entries(changes.get("library")):
        changes["library"] = _changed_library_files(tables, changes["library"])

    # What a change to a source means depends on what its land use inherits in the variant, so these come last.
    use_changes = changes.get("land_use")
    of_sources = {}
    if isinstance(use_changes, dict):
        of_sources = {name: change for name, change in use_changes.items() if _changes_sources(change)}
        changes["land_use"] = use_changes | {name: without(change, "source") for name, change in of_sources.items()}

    tables = merged_table(tables | {"variant": []}, changes)  # a variant has no variants
    if not of_sources:
        return tables
    return tables | {"land_use": _with_sources_changed(tables, of_sources, site)}


def _with_built_in_written_out(tables: Keys, changes: Keys, site: Site) -> Keys:
    """A change to a built-in land use that the base case names starts from it, whenever it was built in."""
    if not isinstance(changes.get("land_use"), dict):
        return tables
    later_names = built_in_land_uses().keys() - FIRST_BUILT_IN
    changed = {name.casefold() for name in changes["land_use"]} & later_names
    own = {name.casefold() for name in (*tables.get("land_use", {}), *(use.name for use in site.library))}
    in_use = {ancestor.name for use in site.named_land_uses() for ancestor in use.lineage}
    written_out = {name: {"extends": name} for name in sorted((changed & in_use) - own)}
    return tables | {"land_use": tables.get("land_use", {}) | written_out}


def _as_spelt_in(tables: Keys, changes: Keys) -> Keys:
    """The changes, with each land use, type and fuel in the letter case that the base case gives it."""
    respelt = dict(changes)
    for key, what in _NAMED_TABLES.items():
        if isinstance(changes.get(key), dict):
            unique(list(changes[key]), what)
            spelling = {name.casefold(): name for name in tables.get(key, {})}
            respelt[key] = {spelling.get(name.casefold(), name): change for name, change in changes[key].items()}
    return respelt


def _library_files(tables: Keys) -> Any:
    given = tables.get("library", [])
    return [given] if isinstance(given, str) else given


def _changed_library_files(tables: Keys, changes: list[Keys]) -> list[Any]:
    """A study lists bare names, which a variant adds to or removes from as entries with a `file`."""
    entries = merged_entries([{"file": name} for name in _library_files(tables)], changes, "library")
    return [entry["file"] if list(entry) == ["file"] else entry for entry in entries]


def _changes_sources(change: object) -> bool:
    if not isinstance(change, dict):
        return False
    if change.get("source") == []:
        return "extends" not in change  # beside `extends` it drops only the land use's own, as any new value would
    return is_list_of_entries(change.get("source"))


def _with_sources_changed(tables: Keys, changes: dict[str, Keys], site: Site) -> Keys:
    """The variant's land uses. Each is settled before those that extend it, so that they see its changes."""
    entries = build(LibraryFile, {"land_use": tables["land_use"]}).land_use
    library = _library_beneath(tables)
    uses = dict(tables["land_use"])
    for name in bases_first({name: entry.extends for name, entry in entries.items()}):
        if name in changes:
            with located(f"land_use.{name}"):
                uses[name] = uses[name] | _source_keys(name, entries[name], changes[name], library, site)
        library = library.with_tables(build(LibraryFile, {"land_use": {name: uses[name]}}))
    return uses


def _library_beneath(tables: Keys) -> Library:
    """All that the variant can name, but for its own land uses."""
    with located("library"):
        files: tuple[Path, ...] = build(tuple[LocalFile, ...], _library_files(tables))
    library = Library()
    for file in files:
        library = library.with_file(file)
    return library.with_tables(build(LibraryFile, {"item": tables.get("item", {})}))


def _source_keys(name: str, entry: LandUseTable, change: Keys, library: Library, site: Site) -> Keys:
    """The `source`, `extends` and `without` of a land use, after a change to the sources that it has.

    It goes on extending its base. An inherited source that is changed becomes its own, and one that is removed is
    listed in `without`.
    """
    base = library.base_of(name, entry)
    of_base = [stated(source) for source in base.sources] if base else []
    own = [stated(source) for source in entry.source or ()]
    not_inherited = _names(own) | {left_out.casefold() for left_out in entry.without}
    if "extends" in change:  # it starts afresh, so a whole source takes an inherited one's place, as in any table
        not_inherited |= _names(source for source in change["source"] if _is_whole_source(source))
    sources = [source for source in of_base if _name(source) not in not_inherited] + own

    if change["source"]:
        gone = _source_names_in(site, name) - _names(sources)  # with the base that had them
        to_make = [source for source in change["source"] if not (is_removal(source) and _name(source) in gone)]
        sources = merged_entries(sources, to_make, "source")
    else:
        sources = []

    own_names = _names(own) | _names(change["source"])
    keys: Keys = {"source": [source for source in sources if _name(source) in own_names]}
    if base is not None:
        removed = [source["name"] for source in of_base if _name(source) not in _names(sources)]
        keys |= {"extends": entry.extends or name, "without": list(dict.fromkeys(removed))}
    return keys


def _is_whole_source(keys: Keys) -> bool:
    try:
        build(AreaSource, keys)
    except InputError:
        return False
    return True


def _source_names_in(site: Site, land_use: str) -> set[str]:
    if not site.knows(land_use):
        return set()
    return {source.name.casefold() for source in site.land_use(land_use).sources}


def _name(source: Keys) -> str:
    return str(source.get("name")).casefold()


def _names(sources: Iterable[Keys]) -> set[str]:
    return {_name(source) for source in sources}
