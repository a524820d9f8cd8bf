"""Scattered sources as the paper draws them: for each type j, a map of mu, p, a and lambda over the cells i.

The engine never needs these maps, since it keeps each land use apart. They are made for users to see and to edit.
"""

import math
from collections import Counter
from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Bools, Floats, Ints, floats
from gridign.base.units import M2_PER_HA
from gridign.grid.cells import Grid, MapCells
from gridign.ignition.equations import each_as_one_chance, split_eq_4
from gridign.ignition.source_groups import SourceGroup, behaviour_by_piece


class Layer(NamedTuple):
    """One type of source. Each array has an entry for each cell of the grid, row after row."""

    mu_per_ha: Floats
    p: Floats
    a: Floats
    lambda_per_s: Floats
    is_mixed: Bools
    """Whether the cell's sources differ in p, a or lambda, so that these are means."""


class _Pieces(NamedTuple):
    """Each is some like sources in one cell."""

    cell: Ints
    mu_per_ha: Floats
    """Over the whole cell."""
    p: Floats
    a: Floats
    lambda_per_s: Floats


def by_layer(groups: list[SourceGroup]) -> dict[str, list[SourceGroup]]:
    """Sources of one name share a layer, unless they meet the gas differently. Each then adds its land use's name."""
    alike: dict[tuple[object, ...], list[SourceGroup]] = {}
    for group in groups:
        alike.setdefault((group.source.name, group.setting, group.source.isolated_after_s), []).append(group)
    layers_by_name = Counter(name for name, *_ in alike)
    layers = {}
    for members in alike.values():
        name = members[0].source.name
        label = name if layers_by_name[name] == 1 else f"{name} ({members[0].land_use})"
        layers[label] = members
    return layers


def layer_of(groups: list[SourceGroup], grid: Grid) -> Layer:
    """A cell with no sources gets the p, a and lambda of the densest, so that a user can put more of them there."""
    cell_count = grid.window.nx * grid.window.ny
    source_maps = {group.cells: group for group in groups if group.cells}  # each has a group on each side of the fence
    parts = [_of_land_use(group, grid) for group in groups if not group.cells]
    parts += [_of_source_map(group, cells, grid) for cells, group in source_maps.items()]
    pieces = _Pieces._make(np.concatenate(column) for column in zip(*parts, strict=True))

    by_piece = np.array([pieces.p, pieces.a, pieces.lambda_per_s])
    if len(pieces.cell):
        usual = by_piece[:, pieces.mu_per_ha.argmax()]
    else:
        usual = np.nan_to_num(_as_shown(groups[0]), posinf=math.inf)
    by_cell = np.repeat(usual[:, None], cell_count, axis=1)
    by_cell[:, pieces.cell] = by_piece

    is_mixed = np.zeros(cell_count, bool)
    is_mixed[pieces.cell[(by_cell[:, pieces.cell] != by_piece).any(axis=0)]] = True
    if is_mixed.any():
        by_cell[:, is_mixed] = _means(_Pieces._make(column[is_mixed[pieces.cell]] for column in pieces))
    p, a, lambda_per_s = by_cell
    mu_per_ha = np.bincount(pieces.cell, pieces.mu_per_ha, cell_count).astype(float)
    return Layer(mu_per_ha=mu_per_ha, p=p, a=a, lambda_per_s=lambda_per_s, is_mixed=is_mixed)


def _as_shown(group: SourceGroup) -> Floats:
    """p, a and lambda after ignition control. A continuous source keeps its infinite lambda."""
    return np.array(group.given_behaviour if group.given_behaviour.is_continuous else group.behaviour, float)


def _of_land_use(group: SourceGroup, grid: Grid) -> _Pieces:
    mu_per_ha = M2_PER_HA * group.mu * grid.amounts(grid.channels[group.channel]).ravel()
    cell = np.flatnonzero(mu_per_ha > 0)
    p, a, lambda_per_s = np.repeat(_as_shown(group)[:, None], len(cell), axis=1)
    return _Pieces(cell=cell, mu_per_ha=mu_per_ha[cell], p=p, a=a, lambda_per_s=lambda_per_s)


def _of_source_map(group: SourceGroup, cells: MapCells, grid: Grid) -> _Pieces:
    rows, columns = cells.window.within(grid.window)
    row, column = np.divmod(cells.cell, cells.window.nx)
    p, a, lambda_per_s = behaviour_by_piece(cells, group.given_behaviour)
    pieces = _Pieces(
        cell=(rows.start + row) * grid.window.nx + columns.start + column,
        mu_per_ha=M2_PER_HA * group.mu * cells.amount,
        p=p,
        a=a,
        lambda_per_s=lambda_per_s,
    )
    return _Pieces._make(each[pieces.mu_per_ha > 0] for each in pieces)


def _means(pieces: _Pieces) -> Floats:
    """p, a and lambda of each cell that has any of the pieces, in the cells' order.

    They keep the mean p, and both parts of `split_eq_4`: the chance on first contact, and the rate just after it.
    """
    _, cell = np.unique(pieces.cell, return_inverse=True)
    share = pieces.mu_per_ha / np.bincount(cell, pieces.mu_per_ha)[cell]
    p, a, lambda_per_s = each_as_one_chance(pieces.p, pieces.a, pieces.lambda_per_s, np.isinf(pieces.lambda_per_s))

    def mean(by_piece: Floats) -> Floats:
        return floats(np.bincount(cell, share * by_piece))

    mean_p = mean(p)
    p_contact = mean(a * p)
    initial_rate_per_s = mean(split_eq_4(p, a, lambda_per_s).initial_rate_per_s)
    mean_a = _divided(p_contact, mean_p)
    mean_lambda_per_s = _divided(initial_rate_per_s, (1 - p_contact) * mean_p)
    return np.array([np.minimum(mean_p, 1), np.minimum(mean_a, 1), mean_lambda_per_s])


def _divided(top: Floats, bottom: Floats) -> Floats:
    """0 where the bottom is: the number then makes no difference to eq. 4."""
    return np.divide(top, bottom, out=np.zeros(len(top)), where=bottom > 0)
