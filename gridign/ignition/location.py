"""Where the cloud lights: at its edge or centrally, and in which cell."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Bools, Floats
from gridign.clouds.interface import Edge, Exposure
from gridign.clouds.intervals import Intervals
from gridign.ignition.accumulate import (
    Sweep,
    add_after_contact,
    add_on_contact,
    dH_on_contact,
    dH_per_s_after_contact,
    surveyed_after_contact,
    surveyed_on_contact,
)
from gridign.ignition.exposure import ExposedSources, GridExposure, SurveyedExposure
from gridign.ignition.source_table import SourceTable
from gridign.ignition.time_steps import placed_in_steps
from gridign.kernels.contact import map_touched
from gridign.kernels.records import Visits
from gridign.kernels.recurrence import map_backwards


class Cores(NamedTuple):
    """When points are further inside the cloud than its edge."""

    sample_points: Intervals
    surveyed: list[Intervals]
    certain_zones: list[Intervals]


def p_central_by_step(sweep: Sweep, cores: Cores) -> Floats:
    """The chance of a central ignition in each step, given a cloud: each source's chance, by its dH from the core."""
    return (central_share_of_dH(sweep, cores) * sweep.table.p_by_source_and_step).sum(axis=0)


def central_share_of_dH(sweep: Sweep, cores: Cores) -> Floats:
    """As [row, step]: the share of each dH that comes from the core. It is the same at any density."""
    exposed, table = sweep.exposed, sweep.table
    central_dH = _central_dH(exposed, cores, table.times)

    is_certain = np.isinf(table.dH)
    central_share = np.where(is_certain, np.isinf(central_dH), 0.0)
    np.divide(central_dH, table.dH, out=central_share, where=~is_certain & (table.dH > 0))
    for contact, core in zip(exposed.certain_zones, cores.certain_zones, strict=True):
        in_core = (core.start <= contact.time_s) & (contact.time_s <= core.end)
        central_share[contact.row] = np.count_nonzero(in_core) / len(contact.at)
    return np.minimum(central_share, 1)


def cores_of(exposed: ExposedSources, edge: Edge) -> Cores:
    """All the points go to the track in one call, since a field's core is costly."""
    sampling = exposed.sampling
    track = sampling.cloud.ground
    places = [exposed.sources.at[met.rows] for met in exposed.surveyed]
    places += [contact.at for contact in exposed.certain_zones]
    if not places:
        return Cores(track.core(sampling.points.x, sampling.points.y, edge), [], [])

    xs, ys = zip((sampling.points.x, sampling.points.y), *map(sampling.in_track_frame, places), strict=True)
    whole = track.core(np.concatenate(xs), np.concatenate(ys), edge)
    parts = []
    for first, stop in pairwise(np.cumsum([0, *map(len, xs)])):
        part = whole.take(slice(*np.searchsorted(whole.point, [first, stop])))
        parts.append(part._replace(point=part.point - np.int32(first)))
    sample_points, *others = parts
    return Cores(sample_points, others[: len(exposed.surveyed)], others[len(exposed.surveyed) :])


def _central_dH(exposed: ExposedSources, cores: Cores, times: Floats) -> Floats:
    on_grid = np.zeros((exposed.sources.grid_row_count, len(times)))
    core = cores.sample_points
    for rows, exposure in exposed.on_grid:
        if len(rows.on_contact):
            add_on_contact(exposed, rows, _central_contacts(exposure, core, times), on_grid)
        if len(rows.after_contact):
            add_after_contact(exposed, rows, _central_visits(exposure, core, times), times, on_grid)
    for mapped in exposed.mapped:
        on_grid[mapped.row] = mapped.dH_on_contact(_central_contacts(mapped.exposure, core, times), len(times))
        on_grid[mapped.row] += mapped.dH_after_contact(_central_visits(mapped.exposure, core, times), times)
    surveyed = [
        _central_surveyed_dH(exposed.sources, met, core, times)
        for met, core in zip(exposed.surveyed, cores.surveyed, strict=True)
    ]
    return np.vstack([on_grid, *surveyed])


def _central_contacts(exposure: Exposure, core: Intervals, times: Floats) -> Visits:
    return placed_in_steps(exposure.inside.contacts().within(core), times)


def _central_visits(exposure: Exposure, core: Intervals, times: Floats) -> Visits:
    """A point's clock has already run while it was at the edge."""
    flammable, tau_in_s = exposure.flammable.cut(core, inside=True)
    return placed_in_steps(flammable, times)._replace(tau_in_s=tau_in_s)


def _central_surveyed_dH(sources: SourceTable, met: SurveyedExposure, core: Intervals, times: Floats) -> Floats:
    tau_s = met.flammable.clock(len(met.rows), times)
    dH = surveyed_after_contact(sources, met, tau_s)
    flammable_s = np.diff(tau_s)
    central_s = np.diff(met.flammable.within(core).clock(len(met.rows), times))
    dH[:, 1:] *= np.minimum(central_s / np.where(flammable_s > 0, flammable_s, 1), 1)

    contacts = met.contacts.within(core)
    dH[contacts.point, np.searchsorted(times, contacts.start)] += surveyed_on_contact(sources, met)[contacts.point]
    return dH


def ignition_map(sweep: Sweep, p_cloud: float, in_steps: Bools | None = None) -> Floats:
    """The chance of ignition in each cell of the sampling's window, row after row, given the chance of a cloud.

    `in_steps` says for each step whether to count the ignitions in it. By default they all count.
    """
    exposed, table = sweep.exposed, sweep.table
    sources, window = exposed.sources, exposed.sampling.window
    by_cell = np.zeros(window.ny * window.nx)

    p_per_unit_dH = p_cloud * table.p_per_unit_dH()
    p_by_source = p_cloud * table.p_by_source()
    if in_steps is not None:
        p_per_unit_dH[:, ~in_steps] = 0
        p_by_source = p_cloud * table.p_by_source_and_step[:, in_steps].sum(axis=1)

    for met in exposed.on_grid:
        _map_on_contact(sweep, met, p_per_unit_dH, by_cell)
        _map_after_contact(sweep, met, p_per_unit_dH, by_cell)
    for mapped in exposed.mapped:
        inside, flammable = map(sweep.steps.visits, mapped.exposure)
        cell = exposed.sampling.points.cell
        mapped.add_to_map(inside, flammable, table.times, p_per_unit_dH[mapped.row], cell, by_cell)

    surveyed = slice(sources.grid_row_count, None)
    np.add.at(by_cell, window.cells(sources.at[table.rows[surveyed]]), p_by_source[surveyed])
    for contact in exposed.certain_zones:
        np.add.at(by_cell, window.cells(contact.at), p_by_source[contact.row] / len(contact.at))
    return by_cell


def _map_on_contact(sweep: Sweep, met: GridExposure, p_per_unit_dH: Floats, by_cell: Floats) -> None:
    rows = met.rows.on_contact
    if not len(rows):
        return
    sampling, sources = sweep.exposed.sampling, sweep.exposed.sources
    p_by_channel = np.zeros((sources.channel_count, len(sweep.steps.times)))
    for row, dH in zip(rows, dH_on_contact(sources, rows), strict=True):
        p_by_channel[sources.channel[row]] += dH * p_per_unit_dH[row]
    inside = sweep.steps.visits(met.exposure.inside)
    map_touched(inside, sampling.contents, p_by_channel, sampling.points.cell, by_cell)


def _map_after_contact(sweep: Sweep, met: GridExposure, p_per_unit_dH: Floats, by_cell: Floats) -> None:
    rows = met.rows.after_contact
    if not len(rows):
        return
    sampling = sweep.exposed.sampling
    p_per_s = dH_per_s_after_contact(sweep.exposed.sources, rows)[:, None] * p_per_unit_dH[rows]
    flammable = sweep.steps.visits(met.exposure.flammable)
    times = sweep.steps.times
    map_backwards(flammable, sampling.contents, times, met.rows.rates, p_per_s, sampling.points.cell, by_cell)
