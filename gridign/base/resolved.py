"""Keys that read as resolved values, while the object remembers what it was given.

A land use's `sources` include those that it inherits. `dataclasses.replace` reads every key and passes it back to the
constructor, where inherited sources would pass for the land use's own, and outlive a change of `extends`.

So such a class has one more entry in its table of fields, which holds the values as given and which only `replace`
reads. `replace` passes the caller's changes first and then the other fields in order. The entry is the first field, so
it parts the two: a key before it was changed, even if to the value that it had, and a key after it was only carried.

A key that gridign chooses unless it is given has a `Nominal` default. It reads as a plain number, and `is_given` tells
that from the same number given. A key that is left out may also read as a `Derived` object, made from other keys.
"""

import dataclasses
import functools
from abc import ABCMeta
from collections.abc import Callable
from typing import Any

_GIVEN = "_given"


class _Given(dict[str, object]):
    """The values as given. Having its own type, it is not mistaken for a caller's key of the same name."""


class RemembersGiven(ABCMeta):
    """The metaclass of a dataclass that calls `resolve`.

    `dataclass` gives every subclass a new table of fields and a new constructor. Each is adapted here as it is set.
    """

    def __setattr__(cls, name: str, value: Any) -> None:
        if name == "__dataclass_fields__":
            # Having no annotation, the entry is unknown to `dataclasses.fields`, to comparisons and to pydantic.
            entry: Any = dataclasses.field(default=None)
            entry.name = _GIVEN
            value = {_GIVEN: entry, **value}
            super().__setattr__(_GIVEN, _Given())
        elif name == "__init__":
            value = _taking_keys_as_given(value)
        elif name == "__eq__":
            value = _comparing_what_was_given(cls, value)
        super().__setattr__(name, value)


class Nominal:
    """Marks a default that is only what the key reads as. The class must `resolve` the key to a plain number."""


class NominalFloat(Nominal, float):
    """Such as a spacing."""


class NominalInt(Nominal, int):
    """Such as a number of directions."""


class Derived:
    """Marks an object that a class makes from its other keys. A record of the inputs has those, and leaves it out."""


def resolve(entry: object, **resolved: object) -> None:
    """From `__post_init__`, and once: make keys read as their resolved values."""
    given = _Given({key: getattr(entry, key) for key in resolved})
    vars(entry).update(resolved)
    vars(entry)[_GIVEN] = given


def is_given(entry: object, key: str) -> bool:
    """Whether a key with a nominal default was given, even if as that very number."""
    first_given = getattr(entry, _GIVEN, None) or {}
    is_nominal = isinstance(getattr(type(entry), key, None), Nominal)
    return is_nominal and not isinstance(first_given[key], Nominal)


def is_derived(entry: object, key: str) -> bool:
    """Whether a key was left out, and reads as an object that was made from the others."""
    first_given = getattr(entry, _GIVEN, None) or {}
    return isinstance(getattr(entry, key), Derived) and key in first_given and first_given[key] is None


def _comparing_what_was_given(cls: Any, reads_alike: Callable[..., Any]) -> Callable[..., Any]:
    """Two objects that read alike still differ if only one of them was given a key with a nominal default."""
    keys = [field.name for field in dataclasses.fields(cls) if isinstance(field.default, Nominal)]

    def __eq__(self: object, other: object) -> Any:
        if type(other) is type(self) and any(is_given(self, key) != is_given(other, key) for key in keys):
            return False
        return reads_alike(self, other)

    return __eq__


def _taking_keys_as_given(init: Callable[..., None]) -> Callable[..., None]:
    @functools.wraps(init)
    def __init__(self: object, /, *args: object, **keys: object) -> None:
        # Passed on, a nominal default would count as given.
        given = {name: value for name, value in _as_given(keys).items() if not isinstance(value, Nominal)}
        init(self, *args, **given)

    return __init__


def _as_given(keys: dict[str, object]) -> dict[str, object]:
    """A constructor's keys, with those that `replace` only carried over put back as they were first given."""
    first_given = keys.get(_GIVEN)
    if not isinstance(first_given, _Given):
        return keys
    names = list(keys)
    changed = {name: keys[name] for name in names[: names.index(_GIVEN)]}
    carried = {name: value for name, value in keys.items() if name != _GIVEN}
    return carried | first_given | changed
