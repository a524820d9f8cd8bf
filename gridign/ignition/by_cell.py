"""Eq. 7 cell by cell: -ln Q_ji(t), which a run adds up over the cells i without ever holding it.

It reads the same exposure and the same sources as `accumulate`, but takes eq. 4 straight from each point's clock,
with no time steps and no recurrence. So it costs a pass over the points for every time, and is only for `cell_history`.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Bools, Floats, Ints, end_to_end
from gridign.clouds.interface import Exposure
from gridign.ignition.equations import cell_hazard, log_survival, surveyed_hazard
from gridign.ignition.exposure import ExposedSources, GridExposure, SurveyedExposure, ZoneContact
from gridign.ignition.mapped import MapExposure
from gridign.ignition.sampling import CloudSampling
from gridign.kernels.records import CellContents


class Clocks:
    """Of some points: whether the cloud has touched each by a time, and its tau then."""

    def __init__(self, exposure: Exposure, point_count: int) -> None:
        self._flammable = exposure.flammable
        contacts = exposure.inside.contacts()
        self.contact_s = np.full(point_count, np.inf)
        self.contact_s[contacts.point] = contacts.start

    def is_touched(self, time_s: float | Floats) -> Bools:
        """By one time, or each by its own."""
        return self.contact_s <= time_s

    def tau_s(self, time_s: float | Floats) -> Floats:
        """The time in flammable gas so far."""
        point, start_s, end_s = self._flammable
        until_s = np.broadcast_to(time_s, self.contact_s.shape)[point]
        in_visit_s = np.clip(until_s - start_s, 0, end_s - start_s)
        return np.bincount(point, in_visit_s, len(self.contact_s)).astype(float)


class CellHazard(NamedTuple):
    """-ln Q of one row of the source table, at one of the times. A cell may be named several times, to be added up."""

    row: int
    time: int
    cell: Ints
    hazard: Floats


def cell_hazards(exposed: ExposedSources, times_s: Floats, is_isolated: bool) -> Iterator[CellHazard]:
    """If `is_isolated`, the shutdown works: a source that it stops keeps the Q that it had then."""
    stops_s = np.full(len(exposed.sources.groups), np.inf)
    if is_isolated:
        stops_s[exposed.rows] = exposed.stops_s
    until_s = np.minimum(times_s, stops_s[:, None])  # as [row, time]

    for on_grid in exposed.on_grid:
        yield from _of_land_uses(exposed, on_grid, until_s)
    for mapped in exposed.mapped:
        yield from _of_source_map(exposed.sampling, mapped, until_s[mapped.row])
    for met in exposed.surveyed:
        yield from _of_surveyed(exposed, met, until_s)
    for contact in exposed.certain_zones:
        yield from _of_certain_zone(exposed.sampling, contact, until_s[contact.row])


def _of_land_uses(exposed: ExposedSources, on_grid: GridExposure, until_s: Floats) -> Iterator[CellHazard]:
    sources, points = exposed.sources, exposed.sampling.points
    clocks = Clocks(on_grid.exposure, len(points.x))
    held = _entries_of(points.contents)
    for row in np.union1d(on_grid.rows.on_contact, on_grid.rows.after_contact).tolist():
        is_own = held.channel == sources.channel[row]
        point = held.point[is_own]
        mu_A = sources.mu[row] * held.amount[is_own]
        for time, time_s in enumerate(until_s[row]):
            tau_s = clocks.tau_s(time_s)[point]
            if sources.groups[row].kind == "steady":  # whose mu is a rate
                hazard = mu_A * tau_s
            else:
                hazard = cell_hazard(
                    mu_A, log_survival(sources.p[row], sources.a[row], sources.lambda_per_s[row], tau_s)
                )
            is_touched = clocks.is_touched(time_s)[point]
            yield CellHazard(row, time, points.cell[point[is_touched]], hazard[is_touched])


def _of_source_map(sampling: CloudSampling, mapped: MapExposure, until_s: Floats) -> Iterator[CellHazard]:
    """The two parts of `split_eq_4`, the second from each rung of the ladder."""
    cell = sampling.points.cell
    clocks = Clocks(mapped.exposure, len(cell))
    jumps = _entries_of(mapped.on_contact)
    rates = _entries_of(mapped.after_contact)
    k_per_s = mapped.rates.k_per_s[rates.channel]
    for time, time_s in enumerate(until_s):
        is_touched = clocks.is_touched(time_s)[jumps.point]
        yield CellHazard(mapped.row, time, cell[jumps.point[is_touched]], jumps.amount[is_touched])
        integral_s = -np.expm1(-k_per_s * clocks.tau_s(time_s)[rates.point]) / k_per_s
        yield CellHazard(mapped.row, time, cell[rates.point], rates.amount * integral_s)


def _of_surveyed(exposed: ExposedSources, met: SurveyedExposure, until_s: Floats) -> Iterator[CellHazard]:
    sources, rows = exposed.sources, met.rows
    clocks = Clocks(Exposure(met.contacts, met.flammable), len(rows))
    cell = exposed.sampling.window.cells(sources.at[rows])
    for time, each_until_s in enumerate(until_s[rows].T):
        log_q = log_survival(sources.p[rows], sources.a[rows], sources.lambda_per_s[rows], clocks.tau_s(each_until_s))
        hazard = surveyed_hazard(sources.mu[rows], log_q)
        for number in np.flatnonzero(clocks.is_touched(each_until_s)):
            yield CellHazard(int(rows[number]), time, cell[[number]], hazard[[number]])


def _of_certain_zone(sampling: CloudSampling, contact: ZoneContact, until_s: Floats) -> Iterator[CellHazard]:
    """It lights where it is first touched."""
    cell = sampling.window.cells(contact.at)
    for time in np.flatnonzero(until_s >= contact.time_s).tolist():
        yield CellHazard(contact.row, time, cell, np.full(len(cell), np.inf))


class _Held(NamedTuple):
    """Each is an amount of one channel at one sample point."""

    point: Ints
    channel: Ints
    amount: Floats


def _entries_of(contents: CellContents) -> _Held:
    point, place_at_its_point = end_to_end(contents.stop_entry - contents.first_entry)
    entry = contents.first_entry[point] + place_at_its_point
    return _Held(point, contents.channel[entry], contents.size_m2[point] * contents.amount[entry])


class Cover(NamedTuple):
    """The cloud over each cell, outdoors and at ground level. Cells are counted row after row."""

    arrival_s: Floats
    """When it first touches any of the cell; NaN if it never does."""
    covered_share: Floats
    """As [time, cell]: how much of the cell it has touched so far."""
    exposure_s: Floats
    """As [time, cell]: tau, as a mean over that part."""


def cover_of(sampling: CloudSampling, times_s: Floats) -> Cover:
    points, window = sampling.points, sampling.window
    cell_count = window.nx * window.ny
    clocks = Clocks(sampling.outdoors, len(points.x))
    arrival_s = np.full(cell_count, np.inf)
    np.minimum.at(arrival_s, points.cell, clocks.contact_s)

    covered_share, exposure_s = np.zeros((2, len(times_s), cell_count))
    for time, time_s in enumerate(times_s):
        touched_m2 = np.where(clocks.is_touched(time_s), points.area_m2, 0)
        covered_m2 = np.bincount(points.cell, touched_m2, cell_count)
        exposed_m2_s = np.bincount(points.cell, touched_m2 * clocks.tau_s(time_s), cell_count)
        covered_share[time] = np.minimum(covered_m2 / window.cell_m**2, 1)
        np.divide(exposed_m2_s, covered_m2, out=exposure_s[time], where=covered_m2 > 0)
    return Cover(np.where(np.isinf(arrival_s), np.nan, arrival_s), covered_share, exposure_s)
