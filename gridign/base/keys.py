"""Tables of keys as they were read, such as a study file's, before they are checked."""

from typing import Any

Keys = dict[str, Any]


def without(keys: Keys, *dropped: str) -> Keys:
    """A copy of a table, less some keys."""
    return {key: value for key, value in keys.items() if key not in dropped}
