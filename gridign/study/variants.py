"""A variant's changes, laid over the tables of its study."""

from pathlib import Path
from typing import Any

from gridign.base.checked import build, stated
from gridign.errors import InputError, suggestion
from gridign.inputs.land_use import LandUse
from gridign.inputs.site import Site
from gridign.study.rows import Keys, Row, without

_REPLACED_WHOLE = ("cloud", "boundary", "route", "area")
"""Given another model or file, these keep none of their keys, which were meant for the old one."""


def varied(tables: Keys, changes: Keys, site: Site) -> Keys:
    """The tables of a variant, from those of the base case and its `site`.

    Tables merge key by key, and entries by name or else by file. `unset` drops keys, and `remove` an entry.
    """
    tables = tables | {"variant": []}  # a variant has no variants
    if isinstance(changes.get("land_use"), dict):
        base_uses = tables.get("land_use", {})
        changed_uses = {}
        written_out = {}
        for given_name, change in changes["land_use"].items():
            name = _as_spelt_in(base_uses, given_name)
            changed_uses[name] = change
            if _changes_sources(change) and site.knows(name):
                written_out[name] = _written_out(site.land_use(name))
        tables = tables | {"land_use": base_uses | written_out}
        changes = changes | {"land_use": changed_uses}
    return _merged_table(tables, changes)


def _as_spelt_in(base_uses: Keys, name: str) -> str:
    """The name of a land use in the letter case that the base case gives it."""
    for base_name in base_uses:
        if base_name.casefold() == name.casefold():
            return base_name
    return name


def _changes_sources(change: object) -> bool:
    """Whether a change to a land use is to the sources that it has, and does not start afresh from another."""
    return isinstance(change, dict) and "source" in change and "extends" not in change


def _written_out(use: LandUse) -> Keys:
    """A land use's table with every source that it inherits, so that a variant changes those one by one too."""
    keys = without(stated(use), "name", "sources", "extends")
    # It no longer extends anything, so it takes the standing and citation of the nearest base that has them.
    cited = next((base for base in use.lineage if base.standing), use)
    if cited.standing:
        keys["standing"] = cited.standing
    if cited.citation:
        keys["citation"] = cited.citation
    keys["source"] = [stated(source) for source in use.sources]
    return keys


def _merged(base: Any, change: Any, key: str) -> Any:
    """What a key holds after a change: a merged table, a merged list of entries, or else just the new value."""
    if isinstance(base, dict) and isinstance(change, dict):
        if key in _REPLACED_WHOLE and ("model" in change or "file" in change):
            return change
        return _merged_table(base, change)
    if _is_list_of_entries(change) and key != "detectors":  # detectors have no names to merge by
        entries = base if isinstance(base, list) else []
        for entry_change in change:
            entries = _with_entry_changed(entries, entry_change, key)
        return entries
    return change


def _is_list_of_entries(value: object) -> bool:
    """An empty list is not one: it is a new value, and clears the old list."""
    return isinstance(value, list) and len(value) > 0 and all(isinstance(entry, dict) for entry in value)


def _merged_table(base: Keys, changes: Keys) -> Keys:
    unset: tuple[str, ...] = build(tuple[str, ...], changes.get("unset", ()))
    missing = [key for key in unset if key not in base]
    if missing:
        raise InputError(f"unset: there is no key '{missing[0]}'; {suggestion(missing[0], base)}")

    merged = without(base, *unset)
    for key, change in without(changes, "unset").items():
        merged[key] = _merged(merged.get(key), change, key)
    if isinstance(base, Row):
        # `file` only picked the row out. Left in, it would make the row stand for the whole file again.
        return Row(without(merged, "file"), base.where, base.file)
    return merged


def _with_entry_changed(entries: list[Any], change: Keys, key: str) -> list[Any]:
    """A list such as the releases, with the entries that a change means removed or changed, or else with one added."""
    meant = _entries_meant(entries, change)
    if change.get("remove") is True:
        if not meant:
            labels = [_label(entry) for entry in entries]
            raise InputError(f"{key}: cannot remove '{_label(change)}'; {suggestion(_label(change), labels)}")
        return [entry for index, entry in enumerate(entries) if index not in meant]
    if not meant:
        return [*entries, change]
    changed = list(entries)
    for index in meant:
        changed[index] = _merged(entries[index], change, key)
    return changed


def _label(entry: Keys) -> str:
    return str(entry.get("name", entry.get("file")))


def _entries_meant(entries: list[Any], change: Keys) -> list[int]:
    """The indices of the entries that a change refers to."""
    meant = [index for index, entry in enumerate(entries) if isinstance(entry, dict) and _refers_to(change, entry)]
    if "period" not in change:
        return meant
    # Sources by day and by night may share a name, and the period then picks one. If it picks none, it is a new value.
    of_period = [index for index in meant if entries[index].get("period") == change["period"]]
    return of_period or meant


def _refers_to(change: Keys, entry: Keys) -> bool:
    """By name; or, if the change has none, by file and any layer that it gives."""
    if "name" in change:
        return str(entry.get("name")).casefold() == str(change["name"]).casefold()
    if "layer" in change and change["layer"] != entry.get("layer"):
        return False
    file = Path(str(change.get("file")))
    if isinstance(entry, Row):  # its path has the study's folder in front, which the change's has not
        return entry.file.name == file.name
    return bool(entry.get("file")) and Path(str(entry["file"])) == file
