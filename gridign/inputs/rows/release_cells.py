"""In a table of releases, the cells that describe a row's cloud or its leak."""

import dataclasses
from collections.abc import Iterable

from gridign.base.keys import Keys, without
from gridign.clouds.leaks.leak import Leak, keys_of_other_types
from gridign.clouds.models.jet import Jet
from gridign.clouds.registry import MODELS
from gridign.io.files import local_file


def _keys_of(kinds: Iterable[type]) -> set[str]:
    return {field.name for kind in kinds for field in dataclasses.fields(kind)}


_LEAK_KEYS = _keys_of([Leak])
_MODEL_KEYS = _keys_of(MODELS.values())
_JET_ONLY_KEYS = _MODEL_KEYS - _keys_of(model for model in MODELS.values() if model is not Jet)
_AMOUNT_KEYS = {"rate_kg_s", "mass_kg"}
"""Keys of a built-in cloud, and also of a release."""


def nested_keys(entry: Keys, models: list[str], cloud_files: list[str]) -> set[str]:
    """The keys of a cloud or a leak that the columns may stand for, given each row's `model` and `cloud_file`.

    Those of a leak or a jet count only if a row has one. In other tables a column such as "direction" is a remark.
    """
    keys = _MODEL_KEYS | {"cloud_file"}
    shared_model = entry["cloud"].get("model") if isinstance(entry.get("cloud"), dict) else None
    if "jet" not in [str(model).casefold() for model in (shared_model, *models)]:
        keys -= _JET_ONLY_KEYS
    each_has_a_cloud = all(model or file for model, file in zip(models, cloud_files, strict=True))
    if "leak" in entry or not ("cloud" in entry or each_has_a_cloud):
        keys |= _LEAK_KEYS
    return keys


def with_cloud_or_leak(keys: Keys, cells: Keys) -> Keys:
    """A row's keys, with the cells that describe its cloud or its leak moved into that table."""
    if not all(isinstance(keys.get(key, {}), dict) for key in ("cloud", "leak")):
        return keys  # to be refused when the release is checked
    of_a_leak_only = cells.keys() & (_LEAK_KEYS - _MODEL_KEYS)
    if "model" in cells or "cloud_file" in cells:
        # The entry's leak is for the other rows. Cells of a leak are kept, so that the row is refused for having both.
        own_leak = {"leak": {key: cells[key] for key in of_a_leak_only}} if of_a_leak_only else {}
        return _with_cloud(without(keys, "leak", *of_a_leak_only), cells) | own_leak
    if "leak" in keys or of_a_leak_only:
        return _with_leak(keys, cells)
    return _with_cloud(keys, cells)


def _with_leak(keys: Keys, cells: Keys) -> Keys:
    leak_cells = {key: value for key, value in cells.items() if key in _LEAK_KEYS}
    shared = keys.get("leak", {})
    if "type" in leak_cells:
        leak_cells["type"] = leak_cells["type"].lower()
        if leak_cells["type"] != shared.get("type", "hole"):
            # The entry's keys were meant for its own type, so only those that suit this one fill in.
            shared = without(shared, *keys_of_other_types(leak_cells["type"]))
    return without(keys, *leak_cells) | {"leak": shared | leak_cells}


def _with_cloud(keys: Keys, cells: Keys) -> Keys:
    cloud = keys.get("cloud", {})
    # The entry's own cloud fills in only for a row whose cloud is of the same kind: supplied, or built in.
    if "cloud_file" in cells:
        shared = cloud if "file" in cloud else {}
        cloud = shared | {"file": local_file(cells["cloud_file"]).absolute()}
        keys = without(keys, "cloud_file")
    elif "model" in cells and "file" in cloud:
        cloud = {}

    cloud_cells = {key: value for key, value in cells.items() if key in _MODEL_KEYS}
    if "file" in cloud:  # a supplied cloud has no rate or mass, so those stay with the release
        cloud_cells = without(cloud_cells, *_AMOUNT_KEYS)
    return without(keys, *cloud_cells) | {"cloud": cloud | cloud_cells}
