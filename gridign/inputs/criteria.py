"""Risk criteria: the lines beside which a report sets a screening's risks."""

from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY
from itertools import pairwise
from typing import TYPE_CHECKING, Annotated, Literal, TypeAlias

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Discriminator, Field, Tag

from gridign.base.arrays import Floats
from gridign.base.checked import Many, Name, checked, one_of, unique
from gridign.errors import InputError, look_up

People = Literal["all", "onsite", "offsite"]
_PerYear = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=1e-30, le=1)]
_Deaths = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=1, le=1e6)]
_Slope = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=-10, le=0)]


@checked
class Criterion:
    """One line to compare with: a level of individual risk, or a point or a line on the FN chart.

    Parameters
    ----------
    name : str
        Shown in the figures and the conclusion.
    individual_risk : float, optional
        A level, per year. Give this or `fn`.
    fn : list of (float, float), optional
        Points of N and F, where F is the frequency a year of N deaths or more. They are joined by lines that are
        straight on logarithmic axes. The criterion says nothing of an N before the first.
    slope : float, optional
        With `fn`: the line goes on from its last point at this slope, such as -2 for F in proportion to 1 / N^2.
        Without it, the line ends there.
    people : str, default "all"
        Whom it is for: "onsite" for those inside the site's boundary, "offsite" for those outside it, or "all".
    citation : str, optional
        Where it comes from.
    """

    name: Name
    _: KW_ONLY
    individual_risk: _PerYear | None = None
    fn: Annotated[Many[tuple[_Deaths, _PerYear]], Field(min_length=1)] | None = None
    slope: _Slope | None = None
    people: People = "all"
    citation: Name | None = None

    def __post_init__(self) -> None:
        if one_of(self, "individual_risk", "fn") != "fn" and self.slope is not None:
            raise InputError("slope applies only with fn")
        for (deaths, per_year), (next_deaths, next_per_year) in pairwise(self.fn or ()):
            if next_deaths <= deaths or next_per_year > per_year:
                raise InputError("fn: from each point to the next, N should rise and F should not")

    @property
    def is_fn_point(self) -> bool:
        """Whether it is one point on the FN chart, and no line."""
        return self.fn is not None and len(self.fn) == 1 and self.slope is None

    def frequency_at(self, deaths: Floats) -> Floats:
        """Its F a year at each N in `deaths`; NaN where its line does not reach."""
        if self.fn is None:
            return np.full(np.shape(deaths), np.nan)
        own_deaths, own_per_year = np.transpose(self.fn)
        log_per_year = np.interp(np.log(deaths), np.log(own_deaths), np.log(own_per_year), left=np.nan, right=np.nan)
        if self.slope is None:
            return np.exp(log_per_year)
        beyond = own_per_year[-1] * (deaths / own_deaths[-1]) ** self.slope
        return np.where(deaths >= own_deaths[-1], beyond, np.exp(log_per_year))


_R2P2 = "HSE, Reducing risks, protecting people (R2P2), 2001; not checked against the original"
_BY_CUSTOM = "F = 0.01 / N, which is drawn through R2P2's point by custom, and is not in R2P2"
_BEVI = "Besluit externe veiligheid inrichtingen (Bevi), in force to 2023; not checked against the original"
_AT_BUILDINGS = f"{_BEVI}. It holds only at vulnerable buildings, and the study does not say where those are"

BUILT_IN = {
    "uk": (
        Criterion("UK upper limit for workers", individual_risk=1e-3, people="onsite", citation=_R2P2),
        Criterion("UK upper limit for the public", individual_risk=1e-4, people="offsite", citation=_R2P2),
        Criterion("UK broadly acceptable level", individual_risk=1e-6, citation=_R2P2),
        Criterion("UK R2P2 point", fn=[(50, 2e-4)], citation=_R2P2),
        Criterion("UK customary line", fn=[(1, 1e-2)], slope=-1, citation=_BY_CUSTOM),
    ),
    "netherlands": (
        Criterion(
            "Dutch limit at vulnerable buildings", individual_risk=1e-6, people="offsite", citation=_AT_BUILDINGS
        ),
        # F = 1e-3 / N^2, from N = 10
        Criterion("Dutch guide value", fn=[(10, 1e-5)], slope=-2, people="offsite", citation=_BEVI),
    ),
}


def each_criterion(given: Iterable[str | Criterion]) -> list[Criterion]:
    """With each name of a built-in set replaced by the criteria in it."""
    criteria: list[Criterion] = []
    for entry in given:
        if isinstance(entry, str):
            criteria += look_up(BUILT_IN, entry.strip().casefold(), "set of criteria")
        else:
            criteria.append(entry)
    return criteria


def _as_list(given: object) -> object:
    return [given] if isinstance(given, str | Criterion) else given


def _known_and_distinct(given: tuple[str | Criterion, ...]) -> tuple[str | Criterion, ...]:
    unique([criterion.name for criterion in each_criterion(given)], "criteria")
    return given


if TYPE_CHECKING:
    Criteria: TypeAlias = Sequence[str | Criterion]
else:
    _NameOrOwn = Annotated[
        Annotated[str, Tag("<built in>")] | Annotated[Criterion, Tag("<own>")],
        Discriminator(lambda given: "<built in>" if isinstance(given, str) else "<own>"),
    ]
    Criteria = Annotated[
        Many[_NameOrOwn],
        BeforeValidator(_as_list, json_schema_input_type=Many[str | Criterion] | str),
        AfterValidator(_known_and_distinct),
    ]
