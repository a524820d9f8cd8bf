"""Keys that read as resolved values, while the object remembers what it was given.

A land use's `sources` include those that it inherits. `dataclasses.replace` reads every key and passes it back to the
constructor, where inherited sources would pass for the land use's own, and outlive a change of `extends`.

So such a class has one more entry in its table of fields, which holds the values as given and which only `replace`
reads. `replace` passes the caller's changes first and then the other fields in order. The entry is the first field, so
it parts the two: a key before it was changed, even if to the value that it had, and a key after it was only carried.
"""

import dataclasses
from typing import Any, TypeVar

T = TypeVar("T")

_GIVEN = "_given"


def remembers_given(cls: type[T]) -> type[T]:
    """Let a checked class call `resolve`. This goes above `@checked`."""
    # Having no annotation, the entry is unknown to `dataclasses.fields`, to comparisons and to pydantic.
    entry: Any = dataclasses.field(default=None)
    entry.name = _GIVEN
    cls.__dataclass_fields__ = {_GIVEN: entry, **cls.__dataclass_fields__}  # type: ignore[attr-defined]
    setattr(cls, _GIVEN, None)
    return cls


def resolve(entry: object, **resolved: object) -> None:
    """From `__post_init__`, and once: make keys read as their resolved values."""
    given = {key: getattr(entry, key) for key in resolved}
    vars(entry).update(resolved)
    vars(entry)[_GIVEN] = given


def as_given(keys: dict[str, Any]) -> dict[str, Any]:
    """A constructor's keys, with those that `replace` only carried over put back as they were first given."""
    if _GIVEN not in keys:
        return keys
    names = list(keys)
    changed = {name: keys[name] for name in names[: names.index(_GIVEN)]}
    carried = {name: value for name, value in keys.items() if name != _GIVEN}
    first_given = keys[_GIVEN] or {}
    return carried | first_given | changed
