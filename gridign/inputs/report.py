"""What a report says of itself: the `[report]` table."""

import datetime
from dataclasses import KW_ONLY
from typing import TYPE_CHECKING, Annotated

from pydantic import BeforeValidator, Field

from gridign.base.checked import Many, Name, Positive, checked
from gridign.errors import InputError
from gridign.inputs.criteria import Criteria


def _number_as_text(given: object) -> object:
    if isinstance(given, float):
        raise InputError('should be text or a whole number; put it in quotes, so that "1.10" keeps its zero')
    if isinstance(given, int) and not isinstance(given, bool):
        return str(given)
    return given


def _date_as_text(given: object) -> object:
    if isinstance(given, datetime.date):
        return f"{given:%Y-%m-%d}"
    return given


if TYPE_CHECKING:
    _Reference = str | int
    _Date = str | datetime.date
else:
    _Reference = Annotated[Name, BeforeValidator(_number_as_text, json_schema_input_type=Name | int)]
    _Date = Annotated[Name, BeforeValidator(_date_as_text)]


@checked
class Report:
    """What a report says of itself. Whatever is not given is left off the page.

    Parameters
    ----------
    title
        By default the study's.
    author
        The person or the company that answers for it.
    revision, job_number
        Text or a whole number, such as "B" or 2.
    date
        A date, which is printed as 2026-03-31, or text, which is printed as it is. Today's date is never assumed, so
        that one result always gives the same report.
    criteria : list of str or Criterion
        The risk criteria beside which a screening is set: "uk", "netherlands", or one's own.
    risk_levels
        The individual risks a year at which contours are drawn, such as [3e-7, 1e-6, 1e-5]. By default, the four
        highest powers of ten that are reached.
    """

    _: KW_ONLY
    title: Name | None = None
    author: Name | None = None
    revision: _Reference | None = None
    job_number: _Reference | None = None
    date: _Date | None = None
    criteria: Criteria = ()
    risk_levels: Annotated[Many[Positive], Field(min_length=1, max_length=12)] | None = None
