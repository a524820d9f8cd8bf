"""The source groups of one period and one fuel, as columns of the few numbers that the kernels need."""

import math
from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Floats, Ints
from gridign.ignition.equations import split_eq_4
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
    """The surveyed sources at one height that are all outdoors, or all indoors."""

    rows: Ints
    height_m: float | None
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
        self.height_m = np.array([group.setting.height_m or 0.0 for group in groups], float)
        self.at = np.reshape([group.at for group in groups], (-1, 2))
        self.grid_row_count = sum(group.kind != "surveyed" for group in groups)
        self.settings = list(dict.fromkeys(group.setting for group in groups))
        self.certain_zones = self._certain_zones()
        self.on_grid: dict[Setting, GridRows] = {}
        self.surveyed: list[SurveyedRows] = []
        self._sort_rows()
        self.ladders: dict[int, Ladder] = {
            row: ladder_of(group.cells, group.given_behaviour) for row, group in enumerate(groups) if group.cells
        }
        """By row, for the source maps. They are in none of `on_grid`, and their columns of eq. 4 mean nothing."""
        self._brought_to_ground: dict[frozenset[float], SourceTable] = {}

    def _certain_zones(self) -> list[int]:
        """The boundary may cut a certain zone into two groups. One of them stands for the whole."""
        certain = np.flatnonzero(np.isinf(self.mu)).tolist()
        return list({(self.groups[row].source, self.groups[row].land_use): row for row in certain}.values())

    def _sort_rows(self) -> None:
        """Those that can light a cloud, into batches that meet it together."""
        can_light = (self.log_q_at_contact < 0) | (self.initial_rate_per_s > 0)
        on_grid: dict[Setting, list[int]] = defaultdict(list)
        surveyed: dict[tuple[float | None, bool], list[int]] = defaultdict(list)
        for row in np.flatnonzero(can_light & (self.mu > 0) & np.isfinite(self.mu)).tolist():
            group = self.groups[row]
            setting = group.setting
            if group.kind == "surveyed":
                surveyed[setting.height_m, bool(setting.air_changes_per_h)].append(row)
            elif not group.cells:
                on_grid[setting].append(row)
        self.on_grid = {setting: self._grid_rows(np.array(rows)) for setting, rows in on_grid.items()}
        self.surveyed = [
            SurveyedRows(np.array(rows), height_m, self._air_changes_per_h(rows) if are_indoors else None)
            for (height_m, are_indoors), rows in surveyed.items()
        ]

    def _air_changes_per_h(self, rows: list[int]) -> Floats:
        return np.array([self.groups[row].source.air_changes_per_h for row in rows], float)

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

    def brought_to_ground(self, heights_m: frozenset[float]) -> "SourceTable":
        """The table with the sources at some heights put at ground level. Its rows are the same sources."""
        if heights_m not in self._brought_to_ground:
            groups = [_at_ground(group) if group.setting.height_m in heights_m else group for group in self.groups]
            self._brought_to_ground[heights_m] = self.with_groups(groups)
        return self._brought_to_ground[heights_m]


def _isolated_after_s(group: SourceGroup) -> float:
    delay_s = group.source.isolated_after_s
    return math.inf if delay_s is None else delay_s


def _at_ground(group: SourceGroup) -> SourceGroup:
    return replace(group, source=replace(group.source, height_m=0.0))
