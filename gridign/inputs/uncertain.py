"""Densities that are not known exactly."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY
from typing import TYPE_CHECKING, Annotated

from pydantic import BeforeValidator, Discriminator, Field, Tag

from gridign.base.checked import Name, NonNegative, Positive, checked
from gridign.errors import InputError


@checked
class Range:
    """A density known only to lie between two values: even in its logarithm, or in itself where `low` is 0.

    Wherever a Range is accepted, so is the pair (low, high).

    Parameters
    ----------
    low, high : float
        The least and the most that it can be, in the unit of the key that it is given for.
    value : float, optional
        The best estimate, which a run uses. By default the median.
    tie : str, optional
        Any label. All that have the same one are high or low together when they are sampled.
    """

    low: NonNegative
    high: Positive
    value: Positive | None = None
    _: KW_ONLY
    tie: Name | None = None

    def __post_init__(self) -> None:
        if not (self.low < self.high and self.low <= self.best <= self.high):
            raise InputError("low should be under high, with value between them")

    @property
    def best(self) -> float:
        """The value that a run uses."""
        if self.value is not None:
            return self.value
        geometric_mean = math.sqrt(self.low * self.high)
        if geometric_mean > 0:
            return geometric_mean
        return self.high / 2  # the range starts at 0


@checked
class Lognormal:
    """A density that lies within a factor of its median nine times in ten.

    Parameters
    ----------
    median : float
        The value that a run uses, in the unit of the key that it is given for.
    factor : float
        Over 1. The 5th percentile is median / factor, and the 95th is median * factor.
    tie : str, optional
        Any label. All that have the same one are high or low together when they are sampled.
    """

    median: Positive
    factor: Annotated[float, Field(strict=True, gt=1, le=1e6)]
    _: KW_ONLY
    tie: Name | None = None

    @property
    def best(self) -> float:
        """The value that a run uses."""
        return self.median

    @property
    def low(self) -> float:
        """The 5th percentile."""
        return self.median / self.factor

    @property
    def high(self) -> float:
        """The 95th percentile."""
        return self.median * self.factor


def best(density: float | Range | Lognormal) -> float:
    """The value that a run uses, whether the density is uncertain or not."""
    return density.best if isinstance(density, Range | Lognormal) else density


def _density_tag(given: object) -> str:
    """Which form a density takes. Choosing first means that an error speaks of that form alone."""
    if isinstance(given, Lognormal):
        return "<lognormal>"
    if isinstance(given, dict) and ("median" in given or "factor" in given):
        return "<lognormal>"
    if isinstance(given, Range | dict | list | tuple):
        return "<range>"
    return "<number>"


def _pair_as_range(given: object) -> object:
    if isinstance(given, list | tuple) and len(given) == 2:
        low, high = given
        return {"low": low, "high": high}
    return given


# A density is given as any of the first, and kept as a number, a Range or a Lognormal.
if TYPE_CHECKING:
    Density = float | Range | Lognormal | Sequence[float] | Mapping[str, float | str]
else:
    Density = Annotated[
        Annotated[NonNegative, Tag("<number>")]
        | Annotated[Range, BeforeValidator(_pair_as_range), Tag("<range>")]
        | Annotated[Lognormal, Tag("<lognormal>")],
        Discriminator(_density_tag),
    ]
