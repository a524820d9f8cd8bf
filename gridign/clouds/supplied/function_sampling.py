"""Calling a user's c(x, y, time_s), and choosing the nodes and the times at which to follow its cloud."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gridign.base.arrays import Bounds, Floats
from gridign.clouds.supplied.pure_gas import LEAST_FRACTION
from gridign.clouds.tracks.field_frames import FieldFrames
from gridign.errors import InputError

_FIRST_INSTANT = 1e-9
"""Of its span of time. It stands for the very start, at which a formula for a point source is 0 / 0."""
_SURVEY_NODES = 20_000
_SURVEY_GAPS = 151
"""A prime, so that the times do not keep step with a release that pulses."""
_EARLY_HALVINGS = 8
"""The first gap is halved so many times, to find a cloud that is gone long before its span of time ends."""
_FEWEST_SURVEY_NODES_ACROSS = 20
PROBE_GAPS = 2003
"""By default. Between the survey's times, a few of its nodes are watched for gas that comes and goes. A prime too."""
_PROBE_STRIDE = 3
"""One node in so many is watched, along each axis."""
_LEAST_RETURN = 0.01
"""Of the nodes in the cloud. Fewer than this that come and go between two times are only grazed by it."""
_FINE_NODES = 20_000
_MOST_FINE_NODES = 200_000
_NODES_PER_INRADIUS = 8
_MOST_CHANGE = 0.16
"""The share of its area that a cloud may gain and lose between frames. A disc then moves an eighth of its radius."""
_REMNANT = 0.02
"""Of its greatest area. A smaller cloud is followed only as closely as one of this size."""
_SHORTEST_GAP = 2.0**-16
"""Of its span of time. A change within this is a jump."""
_MOST_FRAMES = 5_000

_State = NDArray[np.int8]
"""As [y, x]: 0 outside the cloud, 1 where it is flammable, and 2 where it is over-rich."""


class Lattice(NamedTuple):
    """Rising axes, in metres."""

    x: Floats
    y: Floats


@dataclass(frozen=True, kw_only=True)
class Formula:
    """A user's function, within its extent. Whatever it gives is checked."""

    function: Callable[..., Any]
    bounds: Bounds
    start_s: float
    end_s: float
    briefest_s: float
    """The longest gap between two probes."""

    def fraction(self, x: Floats, y: Floats, time_s: float) -> Floats:
        """The volume fraction at some points: no more than pure gas, and none outside the extent."""
        west, south, east, north = self.bounds
        is_within = (x >= west) & (x <= east) & (y >= south) & (y <= north)
        fractions = np.zeros(len(x))
        if is_within.any():
            fractions[is_within] = self._called(x[is_within], y[is_within], time_s)
        return np.minimum(fractions, 1)

    def frame(self, lattice: Lattice, time_s: float) -> Floats:
        """As [y, x], and not capped."""
        x, y = np.meshgrid(*lattice)
        return self._called(x.ravel(), y.ravel(), time_s).reshape(x.shape)

    def frames(self, lattice: Lattice, times_s: Floats, lfl: float) -> FieldFrames:
        """Scanned for where the cloud is. They are worked out again whenever they are needed."""

        def read(first: int, stop: int | None) -> Iterator[Floats]:
            return (self.frame(lattice, time_s) for time_s in times_s[first:stop])

        capped = partial(np.minimum, 1.0)
        return FieldFrames(times_s=times_s, x=lattice.x, y=lattice.y, read=read, to_fraction=capped, lfl=lfl)

    @property
    def survey_lattice(self) -> Lattice:
        """Over the whole extent, for a first look."""
        west, south, east, north = self.bounds
        spacing_m = math.sqrt((east - west) * (north - south) / _SURVEY_NODES)
        counts = np.array([east - west, north - south]) / spacing_m
        # Odd numbers, so that a narrow cloud on the middle line is found.
        columns, rows = counts.clip(_FEWEST_SURVEY_NODES_ACROSS, _SURVEY_NODES).astype(int) | 1
        return Lattice(np.linspace(west, east, columns), np.linspace(south, north, rows))

    @property
    def survey_times_s(self) -> Floats:
        even = np.linspace(0, 1, _SURVEY_GAPS + 1)
        early = even[1] * 0.5 ** np.arange(1, _EARLY_HALVINGS + 1)
        return self.start_s + (self.end_s - self.start_s) * np.union1d(even, early)

    def survey(self) -> Iterator[Floats]:
        """The frames of the first look."""
        lattice = self.survey_lattice
        return (self.frame(lattice, time_s) for time_s in self.survey_times_s)

    def probes(self) -> Iterator[tuple[float, Floats]]:
        """Many more times than the survey's and among them its own, each with the fractions at some of its nodes."""
        through_middle = [axis[len(axis) // 2 % _PROBE_STRIDE :: _PROBE_STRIDE] for axis in self.survey_lattice]
        x, y = np.meshgrid(*through_middle)
        gaps = math.ceil((self.end_s - self.start_s) / self.briefest_s)
        for time_s in np.union1d(np.linspace(self.start_s, self.end_s, gaps + 1), self.survey_times_s):
            yield time_s, self._called(x.flatten(), y.flatten(), time_s)  # copies, which the function may spoil

    def _called(self, x: Floats, y: Floats, time_s: float) -> Floats:
        earliest_s = self.start_s + _FIRST_INSTANT * (self.end_s - self.start_s)
        time_s = np.clip(time_s, earliest_s, self.end_s)
        try:
            with np.errstate(all="ignore"):  # np.where works out the side that it does not use too
                given = self.function(x, y, time_s)
        except Exception as error:
            raise InputError(
                f"the function failed at {time_s:.4g} s, given arrays of x and y and one time: "
                f"{type(error).__name__}: {error}"
            ) from error
        fractions = _one_number_each(given, len(x))
        is_possible = fractions >= LEAST_FRACTION  # false of NaN too
        if not is_possible.all():
            at = int(is_possible.argmin())
            raise InputError(
                f"the function gives {fractions[at]:g} at x = {x[at]:.4g} m, y = {y[at]:.4g} m and {time_s:.4g} s: "
                "it should give a volume fraction, and 0 where there is no gas"
            )
        return fractions


def _one_number_each(given: object, count: int) -> Floats:
    values = np.asarray(given)
    if values.dtype.kind not in "iuf" or values.shape not in ((), (count,)):
        raise InputError(
            f"the function should give one number for each of {count:,} points, "
            f"not values of type {values.dtype} and shape {values.shape}"
        )
    if isinstance(given, np.ma.MaskedArray):
        values = np.where(given.mask, np.nan, values)
    return np.broadcast_to(values.astype(float, copy=False), count)


def followed(formula: Formula, lfl: float, ufl: float) -> FieldFrames:
    """Frames with fine nodes where a survey finds the cloud, at times between which it changes little."""
    times_s = np.union1d(formula.survey_times_s, _turning_times_s(formula, lfl, ufl))
    survey = formula.frames(formula.survey_lattice, times_s, lfl)
    if not any(survey.blocks):
        return survey
    lattice = _finer_round_the_cloud(survey)
    chooser = _TimeChooser(formula, lattice, lfl, ufl, remnant_m2=_REMNANT * survey.areas_m2.max())
    return formula.frames(lattice, chooser.times_s(survey.times_s), lfl)


def _turning_times_s(formula: Formula, lfl: float, ufl: float) -> list[float]:
    """The times that the survey lacks: without them, gas would come and go again unseen between two of its frames."""
    survey_times_s = set(formula.survey_times_s)
    is_over = ((time_s, np.array([frame >= lfl, frame > ufl])) for time_s, frame in formula.probes())
    turning_s = []
    for (before_s, before), (_, after) in pairwise(is_over):
        if before_s in survey_times_s:  # as the first is
            last_seen = before
            returned = 0
        returned += int(np.count_nonzero((before != last_seen) & (after == last_seen)))
        if returned > _LEAST_RETURN * np.count_nonzero(before[0]):
            turning_s.append(before_s)
            last_seen = before
            returned = 0
    _check_frame_count(len(turning_s))
    return turning_s


def _check_frame_count(count: int) -> None:
    if count > _MOST_FRAMES:
        raise InputError(f"its cloud changes too fast to be followed in {_MOST_FRAMES:,} frames")


def _finer_round_the_cloud(survey: FieldFrames) -> Lattice:
    """The survey's own nodes stay all round, since the cloud may go further between its times."""
    block = survey.block_round(0, len(survey.times_s))
    assert block is not None
    west, south, east, north = survey.bounds_of(block)
    area_m2 = (east - west) * (north - south)
    wanted_m = min(math.sqrt(area_m2 / _FINE_NODES), survey.inradius_m / _NODES_PER_INRADIUS)
    spacing_m = max(wanted_m, math.sqrt(area_m2 / _MOST_FINE_NODES))
    return Lattice(_divided(survey.x, block.columns, spacing_m), _divided(survey.y, block.rows, spacing_m))


def _divided(axis: Floats, part: slice, spacing_m: float) -> Floats:
    """An even axis, with each gap in one part of it cut into pieces of about this length."""
    coarse = axis[part]
    pieces = max(round((axis[1] - axis[0]) / spacing_m), 1)
    fine = np.linspace(coarse[0], coarse[-1], pieces * (len(coarse) - 1) + 1)
    return np.concatenate([axis[: part.start], fine, axis[part.stop :]])


class _TimeChooser:
    """Halves each gap between two times for as long as the cloud changes much in it."""

    def __init__(self, formula: Formula, lattice: Lattice, lfl: float, ufl: float, remnant_m2: float) -> None:
        self._formula = formula
        self._lattice = lattice
        self._lfl = lfl
        self._ufl = ufl
        self._remnant_m2 = remnant_m2
        self._node_areas_m2 = np.outer(np.gradient(lattice.y), np.gradient(lattice.x))
        self._shortest_gap_s = _SHORTEST_GAP * (formula.end_s - formula.start_s)

    def times_s(self, survey_times_s: Floats) -> Floats:
        chosen_s = [survey_times_s[0]]
        latest = self._state(chosen_s[0])
        for survey_time_s in survey_times_s[1:]:
            to_come = [(survey_time_s, self._state(survey_time_s))]  # the soonest is last
            while to_come:
                next_s, upcoming = to_come[-1]
                if next_s - chosen_s[-1] > self._shortest_gap_s and self._changes_much(latest, upcoming):
                    halfway_s = (chosen_s[-1] + next_s) / 2
                    to_come.append((halfway_s, self._state(halfway_s)))
                else:
                    to_come.pop()
                    chosen_s.append(next_s)
                    latest = upcoming
            _check_frame_count(len(chosen_s))
        return np.array(chosen_s)

    def _state(self, time_s: float) -> _State:
        fractions = self._formula.frame(self._lattice, time_s)
        return (fractions >= self._lfl).astype(np.int8) + (fractions > self._ufl)

    def _changes_much(self, before: _State, after: _State) -> bool:
        changed_m2 = self._node_areas_m2[before != after].sum()
        size_m2 = max(self._node_areas_m2[before > 0].sum(), self._node_areas_m2[after > 0].sum(), self._remnant_m2)
        if changed_m2 <= _MOST_CHANGE * size_m2:
            return False
        return not (_is_within_a_node(before, of=after) and _is_within_a_node(after, of=before))


def _is_within_a_node(state: _State, of: _State) -> bool:
    """If so, more frames could not show a smaller move."""
    from scipy import ndimage  # slow to import

    return bool((state <= ndimage.maximum_filter(of, size=3)).all())
