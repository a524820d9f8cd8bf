"""A source map as the kernels take it: each cell's sources shared between neighbours on a ladder of rates.

The recurrence serves sources that all have one k = lambda p. Where k differs from cell to cell, sources with a k
between two rungs are shared between those two, so that both their number and their mean k are kept:

    1 - exp(-k tau)  is taken as  (1 - w) (1 - exp(-k_below tau))  +  w (1 - exp(-k_above tau)),

with w = (k - k_below) / (k_above - k_below). That is exact for a short tau and for a long one. In between it is low by
at most 0.081 ln(k_above / k_below)^2, which is 0.11 % with twenty rungs to a factor of ten.
"""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from gridign.base.arrays import Floats, Ints, floats
from gridign.grid.cells import MapCells
from gridign.ignition.equations import Behaviour, cell_hazard, each_as_one_chance, split_eq_4
from gridign.ignition.source_groups import AS_GOOD_AS_CONTINUOUS_PER_S, behaviour_by_piece
from gridign.kernels.records import CellContents
from gridign.kernels.recurrence import Rates

_RUNGS_IN_A_DECADE = 20
_LOWEST_RUNG_PER_S = 1e-9
"""In a day, exp(-k tau) falls by under 0.01 %. Slower sources stand here, with their own initial rate."""


class CellEntries(NamedTuple):
    """What the cells of a map's window hold, in the form of a grid's entries."""

    entry_start: Ints
    """Each cell's first entry, and then twice the number of entries: the last cell stands for all that is outside."""
    channel: Ints
    amount: Floats

    def under(self, cell: Ints, size: Floats) -> CellContents:
        """For sample points in these cells, each with its size: its area in m2, times the source group's mu."""
        return CellContents(
            first_entry=self.entry_start[cell],
            stop_entry=self.entry_start[cell + 1],
            size_m2=size,
            channel=self.channel,
            amount=self.amount,
        )


class Ladder(NamedTuple):
    """The two parts of `split_eq_4`. Times its source group's mu, each amount is per m2."""

    on_contact: CellEntries
    """The hazard of first contact, in one channel."""
    after_contact: CellEntries
    """The rate at which hazard rises just after it, with a channel for each rung."""
    k_per_s: Floats
    """For each rung."""

    @property
    def rates(self) -> Rates:
        return Rates(np.arange(len(self.k_per_s) + 1), self.k_per_s)


_latest: WeakKeyDictionary[MapCells, tuple[str, Ladder]] = WeakKeyDictionary()
"""Each period, fuel and side of the boundary has the same ladder, which is large."""


def ladder_of(cells: MapCells, even: Behaviour) -> Ladder:
    """`even` has those of p, a and lambda that are the same in every cell, and NaN for the others."""
    key = repr(even)  # as text, since NaN is not equal to itself
    latest = _latest.get(cells)
    if latest is None or latest[0] != key:
        latest = _latest[cells] = key, _built(cells, even)
    return latest[1]


def _built(cells: MapCells, even: Behaviour) -> Ladder:
    p, a, lambda_per_s = behaviour_by_piece(cells, even)
    p, a, lambda_per_s = each_as_one_chance(p, a, lambda_per_s, lambda_per_s > AS_GOOD_AS_CONTINUOUS_PER_S)
    log_q_at_contact, k_per_s, initial_rate_per_s = split_eq_4(p, a, lambda_per_s)

    by_cell = cells.sum_by_cell(cell_hazard(cells.amount, log_q_at_contact))
    lights = np.flatnonzero(by_cell)
    on_contact = _entries(cells, lights, np.zeros(len(lights), np.int32), by_cell[lights])

    later = np.flatnonzero(initial_rate_per_s)
    rungs, rung, share = _on_rungs(np.maximum(k_per_s[later], _LOWEST_RUNG_PER_S))
    rate = (cells.amount * initial_rate_per_s)[later, None] * share
    after_contact = _entries(cells, np.repeat(cells.cell[later], rung.shape[1]), rung.ravel(), rate.ravel())
    return Ladder(on_contact, after_contact, rungs)


def _on_rungs(k_per_s: Floats) -> tuple[Floats, Ints, Floats]:
    """The rungs; and as [piece, neighbour], the rungs of each piece and the share of its initial rate on each."""
    distinct = np.unique(k_per_s)
    rung_count = 0
    if len(distinct):
        rung_count = int(np.ceil(_RUNGS_IN_A_DECADE * np.log10(distinct[-1] / distinct[0]))) + 1
    if len(distinct) <= max(rung_count, 2):  # so few that each can have a rung of its own, and be exact
        return distinct, np.searchsorted(distinct, k_per_s)[:, None], np.ones((len(k_per_s), 1))

    rungs = np.geomspace(distinct[0], distinct[-1], max(rung_count, 2))
    below = np.searchsorted(rungs[1:-1], k_per_s)
    w = (k_per_s - rungs[below]) / np.diff(rungs)[below]
    share_above = w * rungs[below + 1] / k_per_s
    share_below = (1 - w) * rungs[below] / k_per_s
    return rungs, np.column_stack([below, below + 1]), np.column_stack([share_below, share_above])


def _entries(cells: MapCells, cell: Ints, channel: Ints, amount: Floats) -> CellEntries:
    """From entries in the order of their cells, with those of one cell and one channel added up.

    The recurrence relies on that: it has room for only one entry of each channel at a point.
    """
    from scipy.sparse import csr_array

    entry_start = np.append(0, np.cumsum(np.bincount(cell, minlength=cells.cell_count + 1)))
    by_cell = csr_array((amount, channel, entry_start), shape=(cells.cell_count + 1, channel.max(initial=0) + 1))
    by_cell.sum_duplicates()
    return CellEntries(by_cell.indptr.astype(np.int32), by_cell.indices.astype(np.int32), floats(by_cell.data))
