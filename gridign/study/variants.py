"""A variant's changes, laid over the tables of its study."""

from pathlib import Path
from typing import Any

from gridign.base.checked import build, stated
from gridign.errors import InputError, suggestion
from gridign.inputs.land_use import LandUse
from gridign.inputs.site import Site
from gridign.study.rows import Row

_REPLACED_WHOLE = ("cloud", "boundary", "route", "area")


def varied(tables: dict[str, Any], changes: dict[str, Any], site: Site) -> dict[str, Any]:
    """Tables merge key by key, and entries by name or else by file. `unset` drops keys, and `remove` an entry."""
    if isinstance(changes.get("land_use"), dict):
        uses, changed = dict(tables.get("land_use", {})), {}
        for given, change in changes["land_use"].items():
            name = next((name for name in uses if name.casefold() == given.casefold()), given)
            changed[name] = change
            if isinstance(change, dict) and "source" in change and "extends" not in change and site.knows(name):
                uses[name] = _written_out(site.land_use(name))
        tables, changes = tables | {"land_use": uses}, changes | {"land_use": changed}
    return dict(_merged(tables | {"variant": []}, changes, ""))


def _written_out(use: LandUse) -> dict[str, Any]:
    """With every source that it inherits, so that a variant changes those one by one too."""
    keys = {key: value for key, value in stated(use).items() if key not in ("name", "sources", "extends")}
    cited = next((base for base in use.lineage if base.standing), use)
    origin = {key: value for key in ("standing", "citation") if (value := getattr(cited, key))}
    return keys | origin | {"source": [stated(source) for source in use.sources]}


def _merged(base: Any, changes: Any, key: str) -> Any:
    if isinstance(base, dict) and isinstance(changes, dict):
        return changes if key in _REPLACED_WHOLE and {"model", "file"} & set(changes) else _merged_table(base, changes)
    if key == "detectors" or not (isinstance(changes, list) and changes and all(isinstance(e, dict) for e in changes)):
        return changes
    entries = list(base) if isinstance(base, list) else []
    for entry in changes:
        same = _matches(entries, entry)
        if entry.get("remove") is not True:
            entries = [_merged(other, entry, key) if i in same else other for i, other in enumerate(entries)]
            entries += [] if same else [entry]
        elif same:
            entries = [other for i, other in enumerate(entries) if i not in same]
        else:
            name, names = entry.get("name", entry.get("file")), [str(e.get("name", e.get("file"))) for e in entries]
            raise InputError(f"{key}: cannot remove '{name}'; {suggestion(name, names)}")
    return entries


def _merged_table(base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    unset = build(tuple[str, ...], changes.get("unset", ()))
    for name in set(unset) - set(base):
        raise InputError(f"unset: there is no key '{name}'; {suggestion(name, base)}")
    merged = {name: value for name, value in base.items() if name not in unset}
    merged |= {name: _merged(merged.get(name), value, name) for name, value in changes.items() if name != "unset"}
    if isinstance(base, Row):
        return Row({name: value for name, value in merged.items() if name != "file"}, base.where, base.file)
    return merged


def _matches(entries: list[Any], entry: dict[str, Any]) -> list[int]:
    def is_named(other: Any) -> bool:
        if "name" in entry:
            return str(other.get("name")).casefold() == str(entry["name"]).casefold()
        file = other.file if isinstance(other, Row) else other.get("file")
        return bool(file) and Path(str(file)).name == Path(str(entry.get("file"))).name and _same_layer(other, entry)

    same = [i for i, other in enumerate(entries) if isinstance(other, dict) and is_named(other)]
    return [i for i in same if "period" in entry and entries[i].get("period") == entry["period"]] or same


def _same_layer(other: dict[str, Any], entry: dict[str, Any]) -> bool:
    same_path = isinstance(other, Row) or Path(str(other["file"])) == Path(str(entry.get("file")))
    return same_path and entry.get("layer", other.get("layer")) == other.get("layer")
