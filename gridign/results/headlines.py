"""The four headline figures that sensitivity studies follow, and their names in a run and in a screening."""

from collections.abc import Container
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from gridign.base.arrays import Floats

T = TypeVar("T")


class Headlines(NamedTuple, Generic[T]):
    """One thing for each headline figure. An array with an axis of measures has them in this order."""

    chance: T
    """Of a delayed ignition."""
    risk: T
    """The expected area of the delayed fire."""
    offsite_risk: T
    deaths: T


OF_A_RUN = Headlines(chance="p_delayed", risk="risk_m2", offsite_risk="risk_offsite_m2", deaths="fatalities")
YEARLY = Headlines(
    chance="delayed_per_year",
    risk="burnt_m2_per_year",
    offsite_risk="burnt_offsite_m2_per_year",
    deaths="pll_per_year",
)


def headline_names(names: Container[object]) -> Headlines[str]:
    """The names that a result uses, given the result itself or the labels of its `measure` axis."""
    return YEARLY if YEARLY.chance in names else OF_A_RUN


def values_if_lit(area_m2: Floats, offsite_area_m2: Floats, deaths: Floats) -> Floats:
    """What an ignition at each time adds to each headline figure, as [time, measure]."""
    one_ignition = np.ones(len(area_m2))
    return np.column_stack(Headlines(chance=one_ignition, risk=area_m2, offsite_risk=offsite_area_m2, deaths=deaths))


def edge_and_central(p_delayed: Floats, central_share: Floats) -> dict[str, Floats]:
    """Where the cloud lights, by the names of the variables. The share is NaN where it never does."""
    p_central = p_delayed * np.nan_to_num(central_share)
    return {"p_edge": p_delayed - p_central, "p_central": p_central, "edge_share": 1 - central_share}
