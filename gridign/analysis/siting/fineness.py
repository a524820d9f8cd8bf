"""How finely an atlas takes a cloud: its steps of time, the squares of a cell, and its sample points."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Floats, floats
from gridign.clouds.interface import Track
from gridign.clouds.intervals import Intervals
from gridign.ignition.heights import CloudByHeight
from gridign.runs.stagger import STEPS_IN_A_SQUARE

_STEPS_IN_A_TURNOVER = 3.0
"""A turnover is when as much ground has come under the cloud, or left it, as the cloud has ever covered at once."""
_TURNOVERS_IN_A_LIFE = 1.0
"""Added evenly, so that a cloud that stands still has some steps."""
_SMALLEST_CLOUD = 0.01
"""Of its greatest area. Growth from less than this gets no more steps for being so rapid."""
_FEWEST_STEPS = 24
_MOST_STEPS = 400
_INSTANT = 1e-7
"""Of the cloud's life: the first step and the last."""
_MOST_STEP_RATIO = 2.2
_SHORTEST_HALVED = 1e-3
"""Of the cloud's life."""
_TRIAL_POINTS = 4_000
_SQUARES_IN_AN_INRADIUS = 10
_MOST_SPLIT = 4
_POINTS = 8_000
_FEWER_POINTS_IN_A_FAN = 8
_POINTS_IN_AN_INRADIUS = 10
_MOST_POINTS = 500_000


class Refinement(NamedTuple):
    """How many times more finely than at first."""

    in_time: int = 1
    in_space: int = 1
    """Along each side of a cell."""
    in_points: int = 1
    """In their number."""


class Fineness(NamedTuple):
    edges_s: Floats
    """Of the steps. The first step and the last are instants."""
    split: int
    """Each cell is so many squares wide, and the ground is taken as even within a square."""
    spacing_m: float
    """The most that there may be between sample points."""

    @property
    def nodes_s(self) -> Floats:
        """The middle of each step."""
        return (self.edges_s[:-1] + self.edges_s[1:]) / 2

    @classmethod
    def of(
        cls, cloud: CloudByHeight, heights_m: Iterable[float], cell_m: float, refinement: Refinement, is_in_fan: bool
    ) -> "Fineness":
        """For sources at some heights. The clouds of a fan need fewer points, as their errors cancel."""
        split = min(math.ceil(_SQUARES_IN_AN_INRADIUS * cell_m / (cloud.inradius_m or math.inf)), _MOST_SPLIT)
        points = _POINTS * refinement.in_points / (_FEWER_POINTS_IN_A_FAN if is_in_fan else 1)
        wanted_m = min(math.sqrt(cloud.hull_area_m2 / points), cloud.inradius_m / _POINTS_IN_AN_INRADIUS)
        spacing_m = max(wanted_m, math.sqrt(cloud.hull_area_m2 / _MOST_POINTS)) or cell_m
        tracks = [track for track in map(cloud.at, (None, *heights_m)) if track is not None and len(track.hull)]
        edges_s = _edges_s(cloud.ground, tracks or [cloud.ground], refinement.in_time)
        return cls(edges_s, max(split, 1) * refinement.in_space, spacing_m)


def in_unit_square(count: int) -> Floats:
    """Rows of x and y that fill it evenly, and never repeat."""
    return (0.5 + np.outer(np.arange(count), STEPS_IN_A_SQUARE)) % 1


def _edges_s(ground: Track, tracks: list[Track], times: int) -> Floats:
    """The steps are there to follow the harm, so they are closest where the cloud on the ground changes fastest."""
    start_s = min(track.breaks[0] for track in tracks)
    life_s = max(track.breaks[-1] for track in tracks) - start_s
    share_of_life, turnovers = _turnovers(_trial_visits(ground), start_s, life_s)
    turnovers += _TURNOVERS_IN_A_LIFE * share_of_life
    steps = times * int(np.clip(_STEPS_IN_A_TURNOVER * turnovers[-1], _FEWEST_STEPS, _MOST_STEPS))
    inner = np.interp(np.linspace(0, turnovers[-1], steps + 1), turnovers, share_of_life)
    instants = np.round(_graded(inner) / _INSTANT).clip(1, 1 / _INSTANT - 1)
    return floats(start_s + life_s * np.concatenate([[0], _INSTANT * np.unique(instants), [1]]))


def _graded(edges: Floats) -> Floats:
    """With each step halved until it is not much longer than its neighbours, since it may hide a sudden change."""
    while True:
        lengths = np.diff(edges)
        padded = np.pad(lengths, 1, mode="edge")
        shorter_neighbour = np.minimum(padded[:-2], padded[2:])
        is_long = lengths > np.maximum(_MOST_STEP_RATIO * shorter_neighbour, _SHORTEST_HALVED)
        if not is_long.any():
            return edges
        edges = np.sort(np.append(edges, (edges[:-1] + lengths / 2)[is_long]))


def _trial_visits(track: Track) -> Intervals:
    if not len(track.hull):
        return Intervals.blank()
    west, south, east, north = track.bounds
    x, y = floats((in_unit_square(_TRIAL_POINTS) * (east - west, north - south) + (west, south)).T)
    return track.exposure(x, y).inside


def _turnovers(visits: Intervals, start_s: float, life_s: float) -> tuple[Floats, Floats]:
    """Shares of the cloud's life, from 0 to 1, and how many turnovers there have been by each."""
    when = (np.append(visits.start, visits.end) - start_s) / life_s
    order = np.argsort(when, kind="stable")
    when = when[order]
    covered = np.cumsum(np.repeat([1, -1], visits.size)[order])
    greatest_so_far = np.maximum.accumulate(covered) + _SMALLEST_CLOUD * covered.max(initial=0)
    # What is there from the first instant, or until the last, needs no steps to come and go in.
    is_change = (when > _INSTANT) & (when < 1 - _INSTANT)
    turnovers = np.cumsum(np.concatenate([[0], 1 / greatest_so_far[is_change], [0]]))
    return np.concatenate([[0], when[is_change], [1]]), turnovers
