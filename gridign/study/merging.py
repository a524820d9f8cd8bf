"""How a variant's tables and lists are merged with those of its study, before either is checked."""

from pathlib import Path
from typing import Any

from gridign.base.checked import build
from gridign.base.keys import Keys, without
from gridign.errors import InputError, suggestion
from gridign.inputs.rows.reading import Row
from gridign.io.files import local_file
from gridign.study.holes import with_hole_apart

_REPLACED_WHOLE = ("cloud", "boundary", "picture", "elevation", "buildings", "line", "route", "area")
"""Given another model or file, these keep none of their keys, which were meant for the old one."""


def merged(base: Any, change: Any, key: str) -> Any:
    """What a key holds after a change: a merged table, a merged list of entries, or else just the new value."""
    if isinstance(base, dict) and isinstance(change, dict):
        if key in _REPLACED_WHOLE and ("model" in change or "file" in change):
            return change
        if key == "leak" and "type" in change and change["type"] != base.get("type", "hole"):
            return change  # the old keys were meant for the old type
        return merged_table(base, change)
    if is_list_of_entries(change) and key != "detectors":  # detectors have no names to merge by
        return merged_entries(base if isinstance(base, list) else [], change, key)
    return change


def is_list_of_entries(value: object) -> bool:
    """An empty list is not one: it is a new value, and clears the old list."""
    return isinstance(value, list) and len(value) > 0 and all(isinstance(entry, dict) for entry in value)


def merged_table(base: Keys, changes: Keys) -> Keys:
    """Key by key, once the keys in `unset` are dropped."""
    unset: tuple[str, ...] = build(tuple[str, ...], changes.get("unset", ()))
    missing = [key for key in unset if key not in base]
    if missing:
        raise InputError(f"unset: there is no key '{missing[0]}'; {suggestion(missing[0], base)}")

    table = without(base, *unset)
    for key, change in without(changes, "unset").items():
        table[key] = merged(table.get(key), change, key)
    if isinstance(base, Row):
        # `file` and `sheet` only picked the row out. Left in, they would make the row stand for the whole file again.
        return Row(without(table, "file", "sheet"), base.where, base.file, base.sheet)
    return table


def merged_entries(entries: list[Any], changes: list[Keys], key: str) -> list[Any]:
    """A list such as the releases, with the entries that each change means removed or changed, or with one added."""
    for number, change in enumerate(changes):
        if key == "release" and "name" in change:
            entries = with_hole_apart(entries, str(change["name"]))
        meant = _entries_meant(entries, change, earlier=changes[:number])
        if is_removal(change):
            entries = _with_removed(entries, meant, change, key)
        elif meant:
            entries = [merged(entry, change, key) if index in meant else entry for index, entry in enumerate(entries)]
        else:
            entries = [*entries, change]
    return entries


def is_removal(change: Keys) -> bool:
    return change.get("remove") is True


def _with_removed(entries: list[Any], meant: list[int], change: Keys, key: str) -> list[Any]:
    if meant:
        return [entry for index, entry in enumerate(entries) if index not in meant]
    label = _label(change)
    tables = [entry for entry in entries if isinstance(entry, dict)]
    if any(_refers_to(change, entry) for entry in tables):
        raise InputError(f"{key}: cannot remove '{label}' by {change['period']}, since none has that period")
    raise InputError(f"{key}: cannot remove '{label}'; {suggestion(label, map(_label, tables))}")


def _label(entry: Keys) -> str:
    return str(entry.get("name", entry.get("file")))


def _entries_meant(entries: list[Any], change: Keys, earlier: list[Keys]) -> list[int]:
    """The indices of the entries that a change refers to, after the `earlier` changes to the same list."""
    meant = [index for index, entry in enumerate(entries) if isinstance(entry, dict) and _refers_to(change, entry)]
    if "period" not in change:
        return meant
    # Sources by day and by night may share a name, and the period then picks one.
    of_period = [index for index in meant if entries[index].get("period") == change["period"]]
    if of_period or is_removal(change):
        return of_period
    # If it picks none, it is a new value; but not for an entry whose period the variant has just stated.
    with_period = [other for other in earlier if "period" in other and not is_removal(other)]
    is_second_of_pair = any(_refers_to(change, other) for other in with_period)
    return [] if is_second_of_pair else meant


def _refers_to(change: Keys, entry: Keys) -> bool:
    """By name; or, if the change has none, by file and any layer or sheet that it gives."""
    if "name" in change:
        return str(entry.get("name")).casefold() == str(change["name"]).casefold()
    if "layer" in change and change["layer"] != entry.get("layer"):
        return False
    file = str(change.get("file"))
    if isinstance(entry, Row):
        is_of_sheet = "sheet" not in change or str(change["sheet"]).casefold() == str(entry.sheet).casefold()
        return is_of_sheet and _is_file_of(entry, file)
    return bool(entry.get("file")) and _as_path(str(entry["file"])) == _as_path(file)


def _as_path(name: str) -> Path:
    return Path(name.replace("\\", "/"))  # a study may have been written on Windows


def _is_file_of(row: Row, name: str) -> bool:
    """The last part of its path will do, unless the name leads to another file."""
    if not isinstance(row.file, Path) or row.file.name != _as_path(name).name:
        return False
    try:
        return local_file(name).samefile(row.file)
    except InputError:
        return True
