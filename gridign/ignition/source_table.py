"""The source groups of one period and one fuel, as columns of the few numbers that the kernels need."""

import math
from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Bools, Floats, Ints
from gridign.ignition.equations import split_eq_4
from gridign.ignition.heights import MOST_SLICES
from gridign.ignition.ladder import Ladder, ladder_of
from gridign.ignition.source_groups import Setting, SourceGroup
from gridign.kernels.recurrence import Rates


class Detection(NamedTuple):
    """Gas detection, which stops the sources that have `isolated_after_s`."""

    detectors: Floats
    """Rows of x and y on the plane."""
    p_works: float


class GridRows(NamedTuple):
    """The rows of one setting that lie on the grid."""

    on_contact: Ints
    """Those that can light the cloud on first contact."""
    after_contact: Ints
    """Those that can light it later, sorted by channel."""
    rates: Rates
    """Of `after_contact`."""
    channels: tuple[int, ...]


class SurveyedRows(NamedTuple):
    """Surveyed sources that meet the cloud together. They are all outdoors, or all indoors."""

    rows: Ints
    height_m: Floats | float | None
    """One for them all; or one for each row, where the site's sources are at many heights."""
    air_changes_per_h: Floats | None
    """For each row, if they are indoors."""


class SourceTable:
    """One row for each source group. Those on the grid come before the surveyed ones."""

    def __init__(self, groups: list[SourceGroup], channel_count: int, detection: Detection) -> None:
        self.groups = groups
        self.channel_count = channel_count
        self.detection = detection

        self.mu = np.array([group.mu for group in groups], float)
        self.p, self.a, self.lambda_per_s = np.reshape([group.behaviour for group in groups], (-1, 3)).T
        self.log_q_at_contact, self.k_per_s, initial_rate_per_s = split_eq_4(self.p, self.a, self.lambda_per_s)
        # A steady source's mu is itself a rate, and with k = 0 it never decays.
        self.initial_rate_per_s = np.where([group.kind == "steady" for group in groups], 1.0, initial_rate_per_s)
        self.isolated_after_s = np.array([_isolated_after_s(group) for group in groups], float)

        self.channel = np.array([group.channel for group in groups], int)
        self.height_m = np.array([group.source.height_m or 0.0 for group in groups], float)
        self.at = np.reshape([group.at for group in groups], (-1, 2))
        self.grid_row_count = sum(group.kind != "surveyed" for group in groups)
        self._has_own_height = self._rows_at_own_heights()
        sliced = (group for group, has_own in zip(groups, self._has_own_height, strict=True) if not has_own)
        self.sliced_heights_m = list(dict.fromkeys(group.source.height_m for group in sliced))
        """Those at which the sources need a slice of the cloud."""
        self.certain_zones = self._certain_zones()
        self.on_grid: dict[Setting, GridRows] = {}
        self.surveyed: list[SurveyedRows] = []
        self._sort_rows()
        self.ladders: dict[int, Ladder] = {
            row: ladder_of(group.cells, group.given_behaviour) for row, group in enumerate(groups) if group.cells
        }
        """By row, for the source maps. They are in none of `on_grid`, and their columns of eq. 4 mean nothing."""
        self._brought_to_ground: dict[float, SourceTable] = {}

    def _rows_at_own_heights(self) -> Bools:
        """For each row: whether it is a raised surveyed source, among too many heights to slice the cloud at each."""
        is_raised = (self.height_m > 0) & (np.arange(len(self.groups)) >= self.grid_row_count)
        return is_raised & (len(np.unique(self.height_m[is_raised])) > MOST_SLICES)

    def _certain_zones(self) -> list[int]:
        """The boundary may cut a certain zone into two groups. One of them stands for the whole."""
        certain = np.flatnonzero(np.isinf(self.mu)).tolist()
        return list({(self.groups[row].source, self.groups[row].land_use): row for row in certain}.values())

    def _sort_rows(self) -> None:
        """Those that can light a cloud, into batches that meet it together."""
        can_light = (self.log_q_at_contact < 0) | (self.initial_rate_per_s > 0)
        on_grid: dict[Setting, list[int]] = defaultdict(list)
        at_one_height: dict[tuple[float | None, bool], list[int]] = defaultdict(list)
        at_own_heights: dict[bool, list[int]] = defaultdict(list)
        for row in np.flatnonzero(can_light & (self.mu > 0) & np.isfinite(self.mu)).tolist():
            group = self.groups[row]
            is_indoors = bool(group.source.air_changes_per_h)
            if self._has_own_height[row]:
                at_own_heights[is_indoors].append(row)
            elif group.kind == "surveyed":
                at_one_height[group.source.height_m, is_indoors].append(row)
            elif not group.cells:
                on_grid[group.setting].append(row)
        self.on_grid = {setting: self._grid_rows(np.array(rows)) for setting, rows in on_grid.items()}
        self.surveyed = [
            *(self._surveyed_rows(rows, height_m, indoors) for (height_m, indoors), rows in at_one_height.items()),
            *(self._surveyed_rows(rows, self.height_m[rows], indoors) for indoors, rows in at_own_heights.items()),
        ]

    def _surveyed_rows(self, rows: list[int], height_m: Floats | float | None, are_indoors: bool) -> SurveyedRows:
        if not are_indoors:
            return SurveyedRows(np.array(rows), height_m, None)
        air_changes_per_h = [self.groups[row].source.air_changes_per_h for row in rows]
        return SurveyedRows(np.array(rows), height_m, np.array(air_changes_per_h, float))

    def _grid_rows(self, rows: Ints) -> GridRows:
        after_contact = rows[self.initial_rate_per_s[rows] > 0]
        after_contact = after_contact[np.argsort(self.channel[after_contact], kind="stable")]
        first_row = np.searchsorted(self.channel[after_contact], np.arange(self.channel_count + 1))
        return GridRows(
            on_contact=rows[self.log_q_at_contact[rows] < 0],
            after_contact=after_contact,
            rates=Rates(first_row, self.k_per_s[after_contact]),
            channels=tuple(np.unique(self.channel[rows]).tolist()),
        )

    def with_groups(self, groups: list[SourceGroup]) -> "SourceTable":
        """Other sources on the same grid."""
        return SourceTable(groups, self.channel_count, self.detection)

    def brought_to_ground(self, above_m: float) -> "SourceTable":
        """The table with the sources above some height put at ground level. Its rows are the same sources."""
        if above_m not in self._brought_to_ground:
            by_row = zip(self.groups, self.height_m > above_m, strict=True)
            groups = [_at_ground(group) if is_above else group for group, is_above in by_row]
            self._brought_to_ground[above_m] = self.with_groups(groups)
        return self._brought_to_ground[above_m]


def _isolated_after_s(group: SourceGroup) -> float:
    delay_s = group.source.isolated_after_s
    return math.inf if delay_s is None else delay_s


def _at_ground(group: SourceGroup) -> SourceGroup:
    return replace(group, source=replace(group.source, height_m=0.0))
