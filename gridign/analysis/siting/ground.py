"""The site as a few layers: maps in which the hazard, or the harm, is linear.

By `split_eq_4`, a source adds a p on first contact, and then (1 - a p) k psi(tau), with psi = (1 - exp(-k tau)) / k.
So all the sources of one setting make one layer for contact, and one for each k. A site may have dozens of rates k, but
their curves psi are so alike that a few of them, in the right mix, give all the others.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.special import exprel

from gridign.base.arrays import Floats, floats
from gridign.base.checked import Period
from gridign.grid.cells import Grid, MapCells, Window
from gridign.grid.rasterise import rasterise
from gridign.harm.flash_fire import HarmPerUnit
from gridign.ignition.equations import Coefficients, cell_hazard, split_eq_4
from gridign.ignition.ladder import CellEntries, ladder_of
from gridign.ignition.source_groups import Setting, SourceGroup, source_groups
from gridign.runs.prepare import Preparation

_PSI_TOLERANCE = 5e-4
"""Relative, at any tau that is tried."""
_TRIAL_TAUS = np.geomspace(1e-5, 1, 80)
"""As shares of the longest."""


class Layer(NamedTuple):
    """An amount per m2 of the ground."""

    by_strip: Floats
    """Of the ground's own grid."""
    mapped: Floats | None = None
    """What the source maps add, as [y, x] over the atlas's grid."""


class SourceLayer(NamedTuple):
    setting: Setting
    k_per_s: float | None
    """None for the hazard of first contact. Otherwise the layer is the rate at which the hazard then starts to rise."""
    layer: Layer


class Ground:
    """By day or by night, with each cell divided into `split` by `split` squares. The cloud lasts `longest_s`."""

    def __init__(self, preparation: Preparation, period: Period, split: int, longest_s: float) -> None:
        self.split = split
        self._window = preparation.grid.window
        self._grid = _divided(preparation, split)
        fuel = preparation.releases[0].gas
        groups = source_groups(preparation.site, preparation.geometry, self._grid, period, fuel)
        # A certain zone is out of reach of the places that are correlated.
        groups = [group for group in groups if 0 < group.mu < np.inf]
        self.surveyed = [group for group in groups if group.kind == "surveyed"]

        by_setting = defaultdict(list)
        for group in groups:
            # A source map has a group on each side of the boundary, and either stands for both.
            if group.kind != "surveyed" and not (group.cells and group.onsite):
                by_setting[group.setting].append(group)
        self.sources = [layer for alike in by_setting.values() for layer in self._layers_of(alike, longest_s)]
        per_unit = HarmPerUnit(self._grid, period).by_channel_and_measure
        self.harm = [Layer(self._grid.by_strip(measure)) for measure in per_unit.T]
        """For each measure of `Harm`."""

    def amounts(self, layer: Layer, window: Window) -> Floats:
        """On a window of the atlas's grid, as [square within the cell, y, x]."""
        split = self.split
        squares = self._grid.spread(layer.by_strip, _in_squares(window, split))
        by_square = squares.reshape(window.ny, split, window.nx, split).transpose(1, 3, 0, 2)
        amounts = floats(by_square.reshape(split**2, window.ny, window.nx))
        if layer.mapped is not None:
            amounts += layer.mapped[window.within(self._window)]
        return amounts

    def _layers_of(self, groups: list[SourceGroup], longest_s: float) -> Iterator[SourceLayer]:
        """Of groups that share a setting."""
        all_k_per_s = np.unique(np.concatenate([_rates_of(group) for group in groups]))
        kept_k_per_s, mix = few_rates(all_k_per_s, longest_s)

        # Each has a column for contact, and then one for each rate that is kept.
        by_channel = np.zeros((len(self._grid.channels), 1 + len(kept_k_per_s)))
        by_cell = None
        for group in groups:
            own_mix = mix[np.searchsorted(all_k_per_s, _rates_of(group))]
            if group.cells is None:
                by_channel[group.channel] += _of_land_use(group, own_mix)
                continue
            if by_cell is None:
                by_cell = np.zeros((self._window.ny, self._window.nx, by_channel.shape[1]))
            by_cell[group.cells.window.within(self._window)] += _of_source_map(group, group.cells, own_mix)

        for column, k_per_s in enumerate([None, *kept_k_per_s.tolist()]):
            mapped = None if by_cell is None else by_cell[..., column]
            yield SourceLayer(groups[0].setting, k_per_s, Layer(self._grid.by_strip(by_channel[:, column]), mapped))


def few_rates(k_per_s: Floats, longest_s: float) -> tuple[Floats, Floats]:
    """Some of the rates; and as [rate, rate kept], the mix of their curves psi that gives the curve of each."""
    psi_per_tau = exprel(-np.outer(k_per_s, longest_s * _TRIAL_TAUS))
    kept: list[int] = []
    mix = np.zeros((len(k_per_s), 0))
    error = np.ones(len(k_per_s))
    while error.max(initial=0) > _PSI_TOLERANCE:
        kept.append(int(error.argmax()))
        ratios = psi_per_tau[kept].T / psi_per_tau[:, :, None]  # as [rate, tau, rate kept]
        mix = np.linalg.pinv(ratios).sum(axis=2)  # the least squares that bring each row of ratios to 1
        mix[kept] = np.eye(len(kept))
        error = abs(np.einsum("rtk,rk->rt", ratios, mix) - 1).max(axis=1)
    return k_per_s[kept], mix


def _coefficients(group: SourceGroup) -> Coefficients:
    """Of a group on a land use, each as an array of one. A steady source is a rate that never decays."""
    if group.kind == "steady":
        return Coefficients(log_q_at_contact=np.zeros(1), k_per_s=np.zeros(1), initial_rate_per_s=np.ones(1))
    p, a, lambda_per_s = np.array(group.behaviour)[:, None]
    return split_eq_4(p, a, lambda_per_s)


def _rates_of(group: SourceGroup) -> Floats:
    """The k of those of its sources that can still light the cloud after first contact."""
    if group.cells is not None:
        return ladder_of(group.cells, group.given_behaviour).k_per_s
    coefficients = _coefficients(group)
    return coefficients.k_per_s[coefficients.initial_rate_per_s > 0]


def _of_land_use(group: SourceGroup, mix: Floats) -> Floats:
    """For a unit of its channel: the hazard of contact, and its initial rate on each rate that is kept."""
    coefficients = _coefficients(group)
    on_contact = cell_hazard(np.asarray(group.mu), coefficients.log_q_at_contact)
    return np.append(on_contact, group.mu * coefficients.initial_rate_per_s * mix.sum(axis=0))


def _of_source_map(group: SourceGroup, cells: MapCells, mix: Floats) -> Floats:
    """The same for a m2 of each cell of the map's window, as [y, x, column]."""
    ladder = ladder_of(cells, group.given_behaviour)

    def by_cell(entries: CellEntries, per_channel: Floats) -> Floats:
        shape = (cells.cell_count + 1, len(per_channel))
        return floats(csr_array((entries.amount, entries.channel, entries.entry_start), shape) @ per_channel)[:-1]

    columns = np.hstack([by_cell(ladder.on_contact, np.ones((1, 1))), by_cell(ladder.after_contact, mix)])
    return group.mu * columns.reshape(cells.window.ny, cells.window.nx, -1)


def _divided(preparation: Preparation, split: int) -> Grid:
    """The site on squares. A source map is even within a cell, as it is for a single point, so it keeps its cells."""
    grid = preparation.grid
    if split == 1:
        return grid
    return replace(rasterise(preparation.geometry, _in_squares(grid.window, split)), source_maps=grid.source_maps)


def _in_squares(window: Window, split: int) -> Window:
    column, row, nx, ny, cell_m = window
    return Window(column=split * column, row=split * row, nx=split * nx, ny=split * ny, cell_m=cell_m / split)
