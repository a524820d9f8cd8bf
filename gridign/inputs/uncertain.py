"""Densities that are not known exactly."""

import math
from typing import Annotated, Any

from pydantic import BeforeValidator, Discriminator, Field, Tag

from gridign.base.checked import (
    NonNegative,
    Positive,
    checked,
)
from gridign.errors import InputError


@checked
class Range:
    """A density known only to lie between two values: even in its logarithm, or in itself where `low` is 0."""

    low: NonNegative
    high: Positive
    value: Positive | None = None
    """The best estimate; by default the median."""

    def __post_init__(self) -> None:
        if not (self.low < self.high and self.low <= self.best <= self.high):
            raise InputError("low should be under high, with value between them")

    @property
    def best(self) -> float:
        return self.value or math.sqrt(self.low * self.high) or self.high / 2


@checked
class Lognormal:
    """A density that lies within `factor` of its median nine times in ten."""

    median: Positive
    factor: Annotated[float, Field(strict=True, gt=1, le=1e6)]

    @property
    def best(self) -> float:
        return self.median

    @property
    def low(self) -> float:
        return self.median / self.factor

    @property
    def high(self) -> float:
        return self.median * self.factor


def _density_kind(given: Any) -> str:
    if isinstance(given, Lognormal) or (isinstance(given, dict) and {"median", "factor"} & set(given)):
        return "<lognormal>"
    return "<range>" if isinstance(given, Range | dict | list | tuple) else "<number>"


def _pair_as_range(given: Any) -> Any:
    return {"low": given[0], "high": given[1]} if isinstance(given, list | tuple) and len(given) == 2 else given


Density = Annotated[
    Annotated[NonNegative, Tag("<number>")]
    | Annotated[Range, BeforeValidator(_pair_as_range), Tag("<range>")]
    | Annotated[Lognormal, Tag("<lognormal>")],
    Discriminator(_density_kind),
]


def best(density: float | Range | Lognormal) -> float:
    return density.best if isinstance(density, Range | Lognormal) else density
