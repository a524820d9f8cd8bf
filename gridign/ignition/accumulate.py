"""Sweep a cloud over the sources once: exposure intervals in, the hazard table out."""

from collections.abc import Iterable
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from gridign.base.arrays import Floats, Ints
from gridign.base.geometry import covers
from gridign.clouds.interface import Edge, Track
from gridign.clouds.intervals import Intervals
from gridign.ignition.hazard_table import Hazard
from gridign.ignition.sampling import Encounter
from gridign.ignition.source_table import AreaGroup, Setting, Term, Terms
from gridign.kernels import hazard as kernels

STEPS = 600
_INSTANT = 1e-9
"""The length given to an instant, as a share of the cloud's life."""
_MOST_INSTANTS = 400
_CUTS, _ROUNDS = 32, 3
_NO_WORTH, _NONE = np.empty((0, 0)), np.empty(0)


class _Visit(NamedTuple):
    """The surveyed sources of one setting that the cloud touches; their points count from 0."""

    terms: Ints
    contacts: Intervals
    flammable: Intervals


class _Touch(NamedTuple):
    """When the cloud first touches a certain zone, and at which points of the plane."""

    time: float
    at: Floats


class Sweep:
    def __init__(
        self,
        encounter: Encounter,
        terms: Terms,
        steps: int = STEPS,
        marks: Iterable[float] = (),
        busy_share: float = 0.02,
    ) -> None:
        """`marks` are times at which something else of interest changes at once.

        A step that holds more than `busy_share` of all ignitions is cut finer.
        """
        self.encounter, self.terms = encounter, terms
        self._areas = [(group, encounter.exposure(setting, group.channels)) for setting, group in terms.areas.items()]
        self._visits = list(filter(None, (self._visit(*entry) for entry in terms.surveyed.items())))
        rows = np.concatenate([np.arange(terms.on_grid), *(visit.terms for visit in self._visits)])
        self._certain = {row: touch for row in terms.certain if (touch := self._first_touch(terms.terms[row]))}
        off_s = terms.isolated_after_s[rows] + self._detection()
        times = self._times(
            steps, [*marks, *(touch.time for touch in self._certain.values()), *self._jumps(), *off_s[off_s < np.inf]]
        )
        for finer in range(_ROUNDS + 1):
            self.index = kernels.index_steps(times)
            self.hazard = hazard = Hazard(times, rows, self._rise(times, None), off_s, terms.p_isolated)
            busy = np.flatnonzero((hazard.lit > busy_share * hazard.lit.sum()) & ~hazard.sudden)
            if not len(busy) or finer == _ROUNDS:
                break
            cuts = times[busy - 1, None] + (times[busy] - times[busy - 1])[:, None] * np.arange(1, _CUTS) / _CUTS
            times = np.union1d(times, cuts)

    def _visit(self, setting: Setting, terms: Ints) -> _Visit | None:
        inside, flammable = self.encounter.exposure_at(setting, self.terms.at[terms])
        if not inside.size:
            return None
        contacts = inside.contacts()
        renumbered = (
            part._replace(point=np.searchsorted(contacts.point, part.point).astype(np.int32))
            for part in (contacts, flammable)
        )
        return _Visit(terms[contacts.point], *renumbered)

    def _first_touch(self, zone: Term) -> _Touch | None:
        lattice = self.encounter.on_plane(slice(None))
        xy = np.vstack([shapely.get_coordinates(zone.outline), lattice[covers(zone.outline, *lattice.T)]])
        inside = self.encounter.exposure_at(zone.setting, xy).inside
        return _Touch(inside.start.min(), xy[inside.point[inside.start == inside.start.min()]]) if inside.size else None

    def _detection(self) -> float:
        if not self.terms.p_isolated:
            return np.inf
        return float(self.encounter.exposure_at(Setting(), self.terms.detectors).inside.start.min(initial=np.inf))

    def _jumps(self) -> Floats:
        """The first contacts of surveyed sources: the strongest, and of equals the earliest."""
        if not self._visits:
            return np.empty(0)
        times = np.concatenate([visit.contacts.start for visit in self._visits])
        size = np.concatenate(
            [self.terms.contact[visit.terms] * self.terms.density[visit.terms] for visit in self._visits]
        )
        return times[np.lexsort((times, -size))[: min(np.count_nonzero(size), _MOST_INSTANTS)]]

    def _times(self, steps: int, instants: list[float]) -> Floats:
        layers = self.encounter.layers
        tracks = filter(None, (layers.at(setting.height_m) for setting in self.terms.settings))
        breaks = layers.ground.breaks
        for track in tracks:
            if track.breaks[0] < breaks[0] or track.breaks[-1] > breaks[-1]:
                breaks = np.union1d(breaks, track.breaks[[0, -1]]) if len(track.hull) else breaks
        events = (time for time in instants if time <= breaks[-1])
        return _step_ends(tuple(breaks.tolist()), steps, tuple(sorted({breaks[0], *events}))).copy()

    def _rise(self, times: Floats, cores: list[Intervals] | None) -> Floats:
        """The table; or its central part, given the core at the lattice and then at each visit."""
        terms, encounter = self.terms, self.encounter
        rise = np.zeros((terms.on_grid, len(times)))
        for group, (inside, flammable) in self._areas:
            touched = inside if cores is None else inside.contacts().within(cores[0])
            if len(rows := group.touching):
                amounts = np.zeros((terms.channels, len(times)))
                kernels.touch(touched, encounter.ground, times, self.index, amounts)
                each = encounter.point_area * terms.density[rows] * terms.contact[rows]
                rise[rows] = each[:, None] * amounts[terms.channel[rows]]
            if len(rows := group.decaying):
                part, before = (flammable, _NONE) if cores is None else flammable.cut(cores[0], True)
                integral = self._decay(group, part, before, times, _NO_WORTH, _NONE)
                integral *= (encounter.point_area * terms.density[rows] * terms.gain[rows])[:, None]
                rise[rows] += integral
        for row, touch in self._certain.items():
            rise[row, np.searchsorted(times, touch.time)] = np.inf
        visits = zip(
            self._visits, cores[1 : 1 + len(self._visits)] if cores else [None] * len(self._visits), strict=True
        )
        return (
            np.vstack([rise, *(self._surveyed(visit, times, core) for visit, core in visits)]) if self._visits else rise
        )

    def _decay(
        self, group: AreaGroup, part: Intervals, before: Floats, times: Floats, worth: Floats, out: Floats
    ) -> Floats:
        encounter, rates = self.encounter, self.terms.rate[group.decaying]
        return kernels.decay(
            part, before, encounter.ground, times, self.index, group.first_row, rates, worth, encounter.cell, out
        )

    def _surveyed(self, visit: _Visit, times: Floats, core: Intervals | None) -> Floats:
        """H = -ln(1 - present (1 - q)), directly."""
        present, contact, rate = (
            column[visit.terms, None] for column in (self.terms.density, self.terms.contact, self.terms.rate)
        )
        clock = visit.flammable.clock(len(present), times)
        with np.errstate(divide="ignore", invalid="ignore"):
            jump = -np.log1p(-present * contact)
            left = np.where(present < 1, present * (1 - contact) / (1 - present * contact), 1)
            later = np.where(left < 1, -np.log1p(left * np.expm1(-rate * clock)), rate * clock)
        rise = np.zeros(clock.shape)
        rise[:, 1:] = np.maximum(later[:, 1:] - later[:, :-1], 0)
        contacts = visit.contacts
        if core is not None:
            spent, central = np.diff(clock), np.diff(visit.flammable.within(core).clock(len(present), times))
            rise[:, 1:] *= np.minimum(central / np.where(spent > 0, spent, 1), 1)
            contacts = contacts.within(core)
        rise[contacts.point, np.searchsorted(times, contacts.start)] += jump[contacts.point, 0]
        return rise

    def central(self, edge: Edge) -> Floats:
        """The chance of a central ignition in each step."""
        encounter, hazard, track = self.encounter, self.hazard, self.encounter.layers.ground
        spots = [self.terms.at[visit.terms] for visit in self._visits] + [touch.at for touch in self._certain.values()]
        cores = _cores(track, [(encounter.x, encounter.y), *map(encounter.in_track_frame, spots)], edge)
        rise = self._rise(hazard.times, cores)
        certain = np.isinf(hazard.rise)
        share = np.where(certain, np.isinf(rise), 0.0)
        np.divide(rise, hazard.rise, out=share, where=~certain & (hazard.rise > 0))
        for (row, touch), core in zip(self._certain.items(), cores[1 + len(self._visits) :], strict=True):
            share[row] *= np.count_nonzero((core.start <= touch.time) & (touch.time <= core.end)) / len(touch.at)
        return (np.minimum(share, 1) * hazard.parts).sum(axis=0)

    def ignition_map(self) -> Floats:
        """The chance that the cloud lights in each cell of the window."""
        terms, encounter, hazard = self.terms, self.encounter, self.hazard
        out, worth, shares = encounter.blank_map(), hazard.worth() * encounter.point_area, hazard.shares()
        for group, (inside, flammable) in self._areas:
            if len(rows := group.touching):
                by_channel = np.zeros((terms.channels, len(hazard.times)))
                for row in rows:
                    by_channel[terms.channel[row]] += terms.density[row] * terms.contact[row] * worth[row]
                kernels.map_touch(inside, encounter.ground, hazard.times, self.index, by_channel, encounter.cell, out)
            if len(rows := group.decaying):
                by_row = worth[rows] * (terms.density[rows] * terms.gain[rows])[:, None]
                self._decay(group, flammable, _NONE, hazard.times, by_row, out)
        window = encounter.window
        np.add.at(out, window.cells(terms.at[hazard.rows[terms.on_grid :]]), shares[terms.on_grid :])
        for row, touch in self._certain.items():
            np.add.at(out, window.cells(touch.at), shares[row] / len(touch.at))
        return out


def _cores(track: Track, groups: list[tuple[Floats, Floats]], edge: Edge) -> list[Intervals]:
    """For each group of points, in one call, since a field's core is costly."""
    if len(groups) == 1:
        return [track.core(*groups[0], edge)]
    x, y = (np.concatenate(column) for column in zip(*groups, strict=True))
    whole, firsts = track.core(x, y, edge), np.cumsum([0, *(len(x) for x, _ in groups)])
    cores = [whole.take(slice(*ends)) for ends in pairwise(np.searchsorted(whole.point, firsts))]
    return [core._replace(point=core.point - np.int32(first)) for core, first in zip(cores, firsts, strict=False)]


@lru_cache(maxsize=8)  # a screening asks for the same times in every direction
def _step_ends(phases: tuple[float, ...], steps: int, instants: tuple[float, ...]) -> Floats:
    """Half the steps are even; half go equally to the cloud's phases. Each instant gets a step of its own."""
    breaks, events, life = np.array(phases), np.array(instants), phases[-1] - phases[0]
    share = np.arange(len(breaks)) / (len(breaks) - 1) / 2 + (breaks - breaks[0]) / life / 2
    counts = np.concatenate([[0], np.cumsum(np.maximum(np.round(np.diff(share) * steps), 1))])
    even = np.interp(np.arange(counts[-1] + 1), counts, breaks)
    moment = max(_INSTANT * life, 8 * np.spacing(abs(breaks).max()))
    apart = np.diff(events) > 10 * moment  # closer events differ only by rounding, and must tie
    opens, closes = events[np.append(True, apart)] - moment, events[np.append(apart, True)]
    within = np.searchsorted(opens, even, side="right") - 1
    return np.unique(np.concatenate([opens, closes, even[even > closes[within]]]))
