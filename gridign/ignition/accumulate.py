"""Sweep a cloud over the sources: exposure in, the hazard table out.

`equations.split_eq_4` derives the two parts of dH that are added here: one on first contact, and one after it.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Floats, Ints
from gridign.clouds.intervals import Intervals
from gridign.ignition.equations import cell_hazard, surveyed_hazard
from gridign.ignition.exposure import ExposedSources, Shutdown, SurveyedExposure, expose_sources, shutdown_under
from gridign.ignition.hazard_table import HazardTable
from gridign.ignition.resolution import Resolution
from gridign.ignition.sampling import CloudSampling
from gridign.ignition.source_table import GridRows, SourceTable
from gridign.ignition.time_steps import TimeSteps, choose_steps, placed_in_steps, stops_to_mark
from gridign.kernels.contact import add_touched
from gridign.kernels.records import Visits
from gridign.kernels.recurrence import integrate_forwards
from gridign.kernels.rows import add_scaled_rows
from gridign.kernels.surveyed import add_while_flammable

_MOST_REFINEMENTS = 3
_PIECES = 32
"""Into which a busy step is cut."""


class Sweep(NamedTuple):
    """A hazard table, with the exposure and the steps that it came from."""

    exposed: ExposedSources
    steps: TimeSteps
    table: HazardTable


def accumulate_hazard(
    sampling: CloudSampling,
    sources: SourceTable,
    resolution: Resolution,
    events_s: Iterable[float] = (),
    shutdown: Shutdown | None = None,
) -> Sweep:
    """How much each source group adds to H in each time step.

    `events_s` are moments at which something else of interest changes at once. Each gets a step of its own. The
    `shutdown` is by default the one that this very cloud sets off.
    """
    exposed = expose_sources(sampling, sources, shutdown or shutdown_under(sampling, sources.detection))
    if exposed.shutdown.p_works:
        events_s = list(events_s)
        events_s += stops_to_mark(exposed, resolution.steps, events_s).tolist()
    sweep = sweep_on(exposed, choose_steps(exposed, resolution.steps, events_s))
    for _ in range(_MOST_REFINEMENTS):
        table = sweep.table
        is_busy = (table.p_by_step > resolution.busy_share * table.p_by_step.sum()) & ~table.is_instant
        if not is_busy.any():
            break
        sweep = sweep_on(exposed, sweep.steps.cut_finer(np.flatnonzero(is_busy), _PIECES))
    return sweep


def sweep_on(exposed: ExposedSources, steps: TimeSteps) -> Sweep:
    table = HazardTable(
        times=steps.times,
        rows=exposed.rows,
        dH=_dH(exposed, steps),
        stops_s=exposed.stops_s,
        p_isolated=exposed.shutdown.p_works,
    )
    return Sweep(exposed, steps, table)


def _dH(exposed: ExposedSources, steps: TimeSteps) -> Floats:
    """As [row, step]."""
    times = steps.times
    dH = np.zeros((len(exposed.rows), len(times)))
    for rows, exposure in exposed.on_grid:
        add_on_contact(exposed, rows, steps.visits(exposure.inside), dH)
        add_after_contact(exposed, rows, steps.visits(exposure.flammable), times, dH)
    for mapped in exposed.mapped:
        dH[mapped.row] = mapped.dH_on_contact(steps.visits(mapped.exposure.inside), len(times))
        dH[mapped.row] += mapped.dH_after_contact(steps.visits(mapped.exposure.flammable), times)
    for contact in exposed.certain_zones:
        dH[contact.row, np.searchsorted(times, contact.time_s)] = np.inf
    for met, own in exposed.surveyed_in_table():
        add_surveyed(exposed.sources, met, met.contacts, placed_in_steps(met.flammable, times), times, dH[own])
    return dH


def add_on_contact(exposed: ExposedSources, rows: GridRows, inside: Visits, dH: Floats) -> None:
    """Eq. 7 at tau = 0, for all the cells that the cloud first touches in each step."""
    own = rows.on_contact
    if not len(own):
        return
    sampling, sources = exposed.sampling, exposed.sources
    touched = np.zeros((sources.channel_count, dH.shape[1]))
    add_touched(inside, sampling.contents, touched)
    add_scaled_rows(dH, own, dH_on_contact(sources, own), touched, sources.channel[own])


def dH_on_contact(sources: SourceTable, rows: Ints) -> Floats:
    """For each row: the hazard of touching one unit of its channel, which holds mu sources on average."""
    return cell_hazard(sources.mu[rows], sources.log_q_at_contact[rows])


def add_after_contact(exposed: ExposedSources, rows: GridRows, flammable: Visits, times: Floats, dH: Floats) -> None:
    """The rest of eq. 7: mu A (1 - a p) k times the integral of exp(-k tau), for all the cells that are flammable."""
    own = rows.after_contact
    if not len(own):
        return
    integral_s = integrate_forwards(flammable, exposed.sampling.contents, times, rows.rates)
    add_scaled_rows(dH, own, dH_per_s_after_contact(exposed.sources, own), integral_s, np.arange(len(own)))


def dH_per_s_after_contact(sources: SourceTable, rows: Ints) -> Floats:
    """For each row: the rate at which one unit of its channel adds hazard when it has only just become flammable."""
    return sources.mu[rows] * sources.initial_rate_per_s[rows]


def add_surveyed(
    sources: SourceTable, met: SurveyedExposure, contacts: Intervals, flammable: Visits, times: Floats, dH: Floats
) -> None:
    """Add to dH[source, step] the jump in H at some of the first contacts, and its rise over some flammable visits.

    Once a source has failed on contact, eq. 4 goes on as it would with a = 0. It is kept apart from the jump, which
    may be infinite.
    """
    present = sources.mu[met.rows]
    jump = surveyed_hazard(present, sources.log_q_at_contact[met.rows])
    dH[contacts.point, np.searchsorted(times, contacts.start)] += jump[contacts.point]

    # By Bayes's rule, a source that failed on contact is less likely to be there at all.
    p_contact = sources.a[met.rows] * sources.p[met.rows]
    still_present = np.ones(len(present))
    np.divide(present * (1 - p_contact), 1 - present * p_contact, out=still_present, where=present < 1)
    add_while_flammable(flammable, times, still_present, sources.k_per_s[met.rows], dH)
