"""Pydantic's validators, each made once, and only when a value needs it.

Left to itself, pydantic makes a class's validator out of those of every class that it could hold, and makes them again
for the next class. A study would pay for every kind of cloud, map and leak several times over.
"""

from contextvars import ContextVar
from functools import cache, partial
from typing import Any

from pydantic import GetCoreSchemaHandler, TypeAdapter
from pydantic_core import CoreSchema, core_schema

_being_made: ContextVar[Any] = ContextVar("the type whose validator is being made", default=None)


@cache
def validator_of(annotation: Any) -> Any:
    """The validator of a type. Any checked class within the type is left to that class's own validator."""
    token = _being_made.set(annotation)
    try:
        return TypeAdapter(annotation).validator
    finally:
        _being_made.reset(token)


def schema_of(cls: type, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
    """What a checked class tells pydantic of itself: all its keys, unless it is a part of another's validator.

    So a JSON Schema, a dump and a user's own pydantic model all see the whole class.
    """
    being_made = _being_made.get()
    if being_made is None or being_made is cls:
        return handler(source)
    return core_schema.no_info_plain_validator_function(partial(_validated, cls))


def _validated(cls: type, given: object) -> object:
    """Pydantic adds the outer keys to the place of any fault that this raises."""
    if isinstance(given, cls):
        return given
    return validator_of(cls).validate_python(given)
