"""The times at which the hazard is added up.

H is exact at the end of every step. Shares and harm take it as linear within a step, so each jump gets a very short
step of its own, an instant, and a step that holds many of the ignitions is cut finer.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np

from gridign.base.arrays import Bools, Floats, Ints
from gridign.clouds.intervals import Intervals
from gridign.ignition.exposure import ExposedSources, SurveyedExposure
from gridign.ignition.hazard_table import HazardTable
from gridign.ignition.heights import CloudByHeight
from gridign.ignition.source_table import SourceTable
from gridign.kernels.records import Visits
from gridign.kernels.steps import place_visits

_INSTANT = 1e-9
"""The length given to an instant, as a share of the cloud's life."""
_TIE_INSTANTS = 10
"""Events closer than this many instants differ only by rounding, and must tie."""
_MOST_SURVEYED_JUMPS = 400
_MOST_STOPS_ALL_MARKED = 400
_STRAIGHT = 0.01
"""With k dt under this, a source's H is within 0.13 % of one step's dH of a straight line through the step."""
_STEPS_IN_A_VISIT = 4
"""The least that a typical visit should span. In fewer, it would not show which ground the hazard came from."""
_MOST_STEPS_FOR_VISITS = 20_000


class TimeSteps:
    """Step n ends at times[n]. The first time is a moment before the cloud exists."""

    def __init__(self, times: Floats) -> None:
        self.times = times
        self._placed: list[tuple[Intervals, Visits]] = []

    def visits(self, intervals: Intervals) -> Visits:
        """Intervals placed among the steps. Several kernels ask for the same ones, so they are kept."""
        for known, visits in self._placed:
            if known is intervals:
                return visits
        visits = placed_in_steps(intervals, self.times)
        self._placed.append((intervals, visits))
        return visits

    def cut_finer(self, steps: Ints, pieces: int) -> "TimeSteps":
        start_s = self.times[steps - 1, None]
        length_s = self.times[steps, None] - start_s
        return TimeSteps(np.union1d(self.times, start_s + length_s * np.arange(1, pieces) / pieces))

    def ending_also_at(self, times_s: Floats) -> "TimeSteps":
        """Those of the times that are before the cloud comes, or after it has gone, are left out."""
        is_in_life = (times_s > self.times[1]) & (times_s < self.times[-1])
        return TimeSteps(np.union1d(self.times, times_s[is_in_life]))


def placed_in_steps(intervals: Intervals, times: Floats) -> Visits:
    visits = Visits(
        point=intervals.point,
        start_s=intervals.start,
        end_s=intervals.end,
        step_in=np.empty(intervals.size, np.uint32),
        step_out=np.empty(intervals.size, np.uint32),
        tau_in_s=np.empty(intervals.size),
    )
    place_visits(visits, times)
    return visits


def choose_steps(exposed: ExposedSources, count: int, events_s: Iterable[float]) -> TimeSteps:
    """About `count` steps over the cloud's life, with an instant for each jump in H and each of the other events."""
    sampling = exposed.sampling
    phases_s = _widened(_phases_s(sampling.cloud, exposed.sources), exposed.surveyed)
    jumps_s = [*(contact.time_s for contact in exposed.certain_zones), *_surveyed_jumps_s(exposed)]
    return _steps_over(phases_s, count, sampling.visit_s, [*events_s, *jumps_s])


def steps_over_life(cloud: CloudByHeight, sources: SourceTable, count: int, visit_s: float) -> TimeSteps:
    """The same for a cloud that is not yet on the grid, given how long it stays over a point on average."""
    return _steps_over(_phases_s(cloud, sources), count, visit_s, events_s=())


def _steps_over(phases_s: Floats, count: int, visit_s: float, events_s: Iterable[float]) -> TimeSteps:
    count = _enough_for_visits(count, phases_s[-1] - phases_s[0], visit_s)
    instants_s = {time_s for time_s in (phases_s[0], *events_s) if time_s <= phases_s[-1]}
    return TimeSteps(_step_ends(tuple(phases_s.tolist()), count, tuple(sorted(instants_s))).copy())


def stops_to_mark(exposed: ExposedSources, count: int, events_s: Iterable[float]) -> Floats:
    """The times at which isolation stops sources, so far as each needs an instant of its own.

    An instant for each of thousands of sources would make the hazard table grow as their square. One whose H is
    straight through the step in which it stops needs none: the table gives it the share of that step before its stop.
    """
    stops_s = exposed.stops_s
    is_marked = stops_s < np.inf
    if len(np.unique(stops_s[is_marked])) > _MOST_STOPS_ALL_MARKED and exposed.surveyed:
        times = choose_steps(exposed, count, events_s).times
        for met, own in exposed.surveyed_in_table():
            is_marked[own] &= _bends_at_stop(exposed.sources, met, stops_s[own], times)
    return stops_s[is_marked]


def _bends_at_stop(sources: SourceTable, met: SurveyedExposure, stops_s: Floats, times: Floats) -> Bools:
    """For each source: whether its H jumps or bends in the step in which it stops."""
    step = np.searchsorted(times, stops_s).clip(1, len(times) - 1)
    # H is k tau for a source that is surely there, and curves for one that may not be.
    length_s = times[step] - times[step - 1]
    bends = (sources.mu[met.rows] < 1) & (sources.k_per_s[met.rows] * length_s > _STRAIGHT)
    contacts, flammable = met.contacts, met.flammable
    changes = ((contacts.point, contacts.start), (flammable.point, flammable.start), (flammable.point, flammable.end))
    for source, time_s in changes:
        bends[source[np.searchsorted(times, time_s) == step[source]]] = True
    return bends


def shared_steps(tables: Sequence[HazardTable]) -> TimeSteps:
    """For several clouds together: about as many steps as each has, and all their instants."""
    every_s = np.unique(np.concatenate([table.times for table in tables]))
    kept_s = [every_s[:: len(tables)], every_s[-1:]]
    for table in tables:
        # Many instants in a row are no jump, but the steps of a very fast phase.
        is_within_a_row = np.roll(table.is_instant, 1) & np.roll(table.is_instant, -1)
        instants = np.flatnonzero((table.is_instant & ~is_within_a_row)[1:]) + 1
        kept_s += [table.times[instants - 1], table.times[instants]]
    times = np.unique(np.concatenate(kept_s))
    first_gas_s = min(table.times[1] for table in tables)
    return TimeSteps(np.append(times[0], times[times >= first_gas_s]))


def _enough_for_visits(count: int, life_s: float, visit_s: float) -> int:
    """More for a small, fast cloud. It goes by doublings, so that every direction of a screening gets the same."""
    while count * visit_s < _STEPS_IN_A_VISIT * life_s and 2 * count <= _MOST_STEPS_FOR_VISITS:
        count *= 2
    return count


def _phases_s(cloud: CloudByHeight, sources: SourceTable) -> Floats:
    """The start, the changes of pace and the end of the cloud. At a source's height it may outlast them."""
    phases_s = cloud.ground.breaks
    for height_m in sources.sliced_heights_m:
        track = cloud.at(height_m)
        if track is None or not len(track.hull):
            continue
        if track.breaks[0] < phases_s[0] or track.breaks[-1] > phases_s[-1]:
            phases_s = np.union1d(phases_s, track.breaks[[0, -1]])
    return phases_s


def _widened(phases_s: Floats, surveyed: Iterable[SurveyedExposure]) -> Floats:
    """To hold the visits to surveyed sources, since those at heights of their own have no slice."""
    for met in surveyed:
        first_s = met.contacts.start.min()
        last_s = max(met.contacts.start.max(), met.flammable.end.max(initial=first_s))
        if first_s < phases_s[0]:
            phases_s = np.append(first_s, phases_s)
        if last_s > phases_s[-1]:
            phases_s = np.append(phases_s, last_s)
    return phases_s


def _surveyed_jumps_s(exposed: ExposedSources) -> Floats:
    """The first contacts of surveyed sources: of very many, the strongest, and of equals the earliest."""
    if not exposed.surveyed:
        return np.empty(0)
    sources = exposed.sources
    rows = np.concatenate([met.rows for met in exposed.surveyed])
    contact_s = np.concatenate([met.contacts.start for met in exposed.surveyed])
    p_contact = sources.a[rows] * sources.p[rows] * sources.mu[rows]
    count = min(int(np.count_nonzero(p_contact)), _MOST_SURVEYED_JUMPS)
    return contact_s[np.lexsort((contact_s, -p_contact))[:count]]


@lru_cache(maxsize=8)  # a screening asks for the same times in every direction
def _step_ends(phases_s: tuple[float, ...], count: int, instants_s: tuple[float, ...]) -> Floats:
    regular_s = _regular_times(np.array(phases_s), count)
    life_s = phases_s[-1] - phases_s[0]
    rounding_s = np.spacing(np.abs(phases_s).max())
    instant_s = max(_INSTANT * life_s, 8 * rounding_s)

    events_s = np.array(instants_s)
    is_apart = np.diff(events_s) > _TIE_INSTANTS * instant_s
    opens_s = events_s[np.append(True, is_apart)] - instant_s
    closes_s = events_s[np.append(is_apart, True)]

    last_opened = np.searchsorted(opens_s, regular_s, side="right") - 1
    is_outside_instants = regular_s > closes_s[last_opened]
    return np.unique(np.concatenate([opens_s, closes_s, regular_s[is_outside_instants]]))


def _regular_times(phases_s: Floats, count: int) -> Floats:
    """Half the steps are shared among the cloud's phases by their length, and half equally."""
    equally = np.arange(len(phases_s)) / (len(phases_s) - 1)
    by_length = (phases_s - phases_s[0]) / (phases_s[-1] - phases_s[0])
    steps_in_phase = np.maximum(np.round(np.diff(equally / 2 + by_length / 2) * count), 1)
    steps_before = np.concatenate([[0], np.cumsum(steps_in_phase)])
    return np.interp(np.arange(steps_before[-1] + 1), steps_before, phases_s)
