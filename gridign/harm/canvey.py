"""How a cloud that reaches a populated area lights, in the three classes of the Canvey Island report."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Floats
from gridign.harm.flash_fire import amounts_in_cloud, first_touch_s
from gridign.ignition.sampling import CloudSampling
from gridign.ignition.time_steps import TimeSteps

_EDGE_SHARE = 0.1
"""An ignition is edge/edge until the cloud covers this share of the most that it will cover of the area."""
_SCAN_TIMES = 20_000
_JUST_BEFORE_S = 1e-6
_NEVER_UNLIT = 1e-12


class CanveySplit(NamedTuple):
    """Given that the cloud reaches the area unlit; NaN if it cannot."""

    edge_edge: float
    central: float
    none: float


class Passage(NamedTuple):
    """One branch's cloud over a populated area."""

    probability: float
    """Of the branch."""
    covered_m2: Floats
    """How much of the area is in the cloud, at each time."""
    p_at_time: Floats
    """The chance of ignition at each time, given this cloud."""


def canvey_split(passages: Iterable[Passage]) -> CanveySplit:
    p_arrives_unlit = 0.0
    p_edge_edge = 0.0
    p_central = 0.0
    for probability, covered_m2, p_at_time in passages:
        is_over = covered_m2 > 0
        if not is_over.any():
            continue
        is_early = np.arange(len(covered_m2)) < _first_past_the_edge(covered_m2)
        p_arrives_unlit += probability * (1 - p_at_time[: np.argmax(is_over)].sum())
        p_edge_edge += probability * p_at_time[is_over & is_early].sum()
        p_central += probability * p_at_time[is_over & ~is_early].sum()
    if p_arrives_unlit < _NEVER_UNLIT:
        return CanveySplit(np.nan, np.nan, np.nan)
    edge_edge = p_edge_edge / p_arrives_unlit
    central = p_central / p_arrives_unlit
    return CanveySplit(edge_edge, central, none=max(1 - edge_edge - central, 0))


def canvey_events_s(sampling: CloudSampling) -> list[float]:
    """The moments at which the class changes: when the cloud reaches each populated area, and passes its edge."""
    inside = sampling.outdoors.inside
    is_populated = np.array([channel.kind == "populated" for channel in sampling.grid.channels])
    if not is_populated.any() or not inside.size:
        return []
    events_s = list(first_touch_s(sampling)[is_populated])
    scan = TimeSteps(np.linspace(inside.start.min() - _JUST_BEFORE_S, inside.end.max(), _SCAN_TIMES))
    for covered_m2 in amounts_in_cloud(sampling, scan)[is_populated]:
        past_edge = _first_past_the_edge(covered_m2)
        if past_edge > 1:  # else the cloud starts over the area, or never comes
            events_s.append(scan.times[past_edge])
    return events_s


def _first_past_the_edge(covered_m2: Floats) -> int:
    return int(np.argmax(covered_m2 >= _EDGE_SHARE * covered_m2.max()))
