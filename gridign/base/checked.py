"""Frozen dataclasses that check their fields, whether built in Python or read from a study file."""

import dataclasses
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import TYPE_CHECKING, Annotated, Any, Literal, TypeVar, dataclass_transform

import pydantic
from pydantic import ConfigDict, Field, GetPydanticSchema, TypeAdapter, ValidationError, model_validator
from pydantic_core import core_schema

from gridign.errors import InputError, suggestion

T = TypeVar("T")
if TYPE_CHECKING:
    Many = Sequence
else:
    Many = tuple[T, ...]  # any sequence is accepted, and kept as a tuple
_COMPARABLE = (str, float, int, tuple)

_HUGE = 1e15  # far past any real value, and small enough that products of inputs cannot overflow
Number = Annotated[float, Field(strict=True, allow_inf_nan=False, gt=-_HUGE, lt=_HUGE)]
Positive = Annotated[float, Field(strict=True, allow_inf_nan=False, gt=0, lt=_HUGE)]
NonNegative = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0, lt=_HUGE)]
Fraction = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0, le=1)]
Rate = Annotated[float, Field(strict=True, ge=0)]
"""May be infinite."""
Bearing = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0, le=360)]
Count = Annotated[int, Field(strict=True, gt=0)]
Steps = Annotated[int, Field(strict=True, ge=1, le=1_000_000)]
Name = Annotated[str, Field(min_length=1, pattern=r"^[^\x00-\x1f]*[^\x00-\x20][^\x00-\x1f]*$")]
Period = Literal["day", "night"]
Standing = Literal["published", "derived", "illustrative"]


def name_or(*classes: str) -> GetPydanticSchema:
    """Marks a field that holds a name, or in Python the object itself."""

    def check(given: Any) -> Any:
        if not isinstance(given, str) and type(given).__name__ not in classes:
            raise InputError(f"should be a name, not {given!r:.80}")
        return given

    return GetPydanticSchema(
        lambda *_: core_schema.no_info_plain_validator_function(check),
        lambda *_: {"type": ["string", "integer"] if "int" in classes else "string"},
    )


def _reject_unknown(cls: type, given: Any) -> Any:
    keys = given if isinstance(given, dict) else getattr(given, "kwargs", None) or ()
    known = [field.name for field in dataclasses.fields(cls)]
    for key in keys:
        if key not in known:
            raise InputError(f"unknown key '{key}'; {suggestion(key, known)}")
    return given


def _path(location: tuple[int | str, ...], given: Any) -> str:
    """A key as the user wrote it: entries count from 1 and show their names; <tags> of unions are dropped."""
    path = ""
    for part in location:
        if isinstance(part, str) and part.startswith("<"):
            continue
        try:
            given = given[part]
        except (LookupError, TypeError):
            given = None
        if isinstance(part, int):
            name = given.get("name") if isinstance(given, dict) else None
            path += f"['{name}']" if isinstance(name, str) else f"[{part + 1}]"
        else:
            path += f".{part}" if path else part
    return path


def _describe(error: ValidationError, given: Any, positional: list[str]) -> str:
    fault = error.errors()[0]
    location = fault["loc"]
    if location and isinstance(location[0], int) and location[0] < len(positional):
        location = (positional[location[0]], *location[1:])
    if fault["type"] == "value_error":
        cause = str(fault["ctx"]["error"])
    elif fault["type"] in ("missing", "missing_argument"):
        cause = "is required"
    else:
        wanted = {
            "dataclass_type": "should be a table of keys",
            "tuple_type": "should be a list (in a study file: [[double brackets]] or [...])",
            "string_pattern_mismatch": "should be one line of text",
        }.get(fault["type"], fault["msg"].removeprefix("Input ").removeprefix("Value "))
        cause = f"{wanted}, not {repr(fault['input'])[:80]}"
    path = _path(location, given)
    return f"{path}: {cause}" if path else cause


@contextmanager
def _as_input_error(given: Any, positional: list[str], prefix: str = "") -> Iterator[None]:
    try:
        yield
    except ValidationError as error:
        raise InputError(prefix + _describe(error, given, positional)) from None


@dataclass_transform(frozen_default=True, field_specifiers=(dataclasses.field,))
def checked(cls: type[T]) -> type[T]:
    """Make a frozen dataclass whose bad or unknown fields raise InputError."""
    cls._reject_unknown = model_validator(mode="before")(classmethod(_reject_unknown))  # type: ignore
    config = ConfigDict(extra="forbid", arbitrary_types_allowed=True, defer_build=True)
    built: Any = pydantic.dataclasses.dataclass(cls, frozen=True, config=config)
    validate = built.__init__
    positional = [field.name for field in dataclasses.fields(built) if not field.kw_only]

    def __init__(self: Any, /, *args: Any, **kwargs: Any) -> None:
        with _as_input_error(kwargs, positional, f"{cls.__name__}: "):
            validate(self, *args, **kwargs)

    def __repr__(self: Any) -> str:
        shown = (f"{key}={value!r}" for key, value in stated(self).items() if built.__dataclass_fields__[key].repr)
        return f"{cls.__name__}({', '.join(shown)})"

    def __new__(kind: Any, /, *_: Any, **__: Any) -> Any:
        built.__init__ = __init__  # pydantic puts its own back when it first builds the class
        return object.__new__(kind)

    built.__new__, built.__init__, built.__repr__ = __new__, __init__, __repr__
    return built


def build(cls: Any, table: Any) -> Any:
    """An object from a table of a study or library file."""
    with _as_input_error(table, []):
        return _adapter(cls).validate_python(table)


def stated(entry: Any) -> dict[str, Any]:
    """The fields that differ from their defaults."""
    found = {}
    for name, field in entry.__dataclass_fields__.items():
        value = getattr(entry, name)
        if value is not field.default and not (isinstance(value, _COMPARABLE) and value == field.default):
            found[name] = value
    return found


def one_of(entry: Any, *keys: str) -> str:
    """The one of several rival keys that is set."""
    given = [key for key in keys if getattr(entry, key) is not None]
    if len(given) > 1:
        raise InputError(f"give only one of {' and '.join(given)}")
    if not given:
        raise InputError(f"give one of {', '.join(keys)}")
    return given[0]


def together(entry: Any, *keys: str) -> bool:
    """Whether keys that need one another are set."""
    missing = [key for key in keys if getattr(entry, key) is None]
    if 0 < len(missing) < len(keys):
        raise InputError(f"{' and '.join(keys)} go together: {missing[0]} is missing")
    return not missing


def unique(names: list[str], what: str) -> None:
    """Refuse two entries of one name, since results are keyed by name."""
    seen = set()
    for name in names:
        if name.casefold() in seen:
            raise InputError(f"two {what} are named '{name}'")
        seen.add(name.casefold())


@cache
def _adapter(cls: Any) -> TypeAdapter[Any]:
    return TypeAdapter(cls)
