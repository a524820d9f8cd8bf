"""The correlation of the ground with a stencil, at every cell of a tile: by FFT, or directly if the stencil is sparse.

    correlation[y, x] = the sum over squares s and offsets v, u of ground[s, y + v, x + u] stencil[s, v, u]

Its adjoint spreads a weight at each cell of the tile over the cells that the stencil reaches from there.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import fft
from scipy.sparse import csr_array

from gridign.base.arrays import Floats, floats
from gridign.kernels.atlas import add_correlation, add_spread

_TERMS_FOR_A_TRANSFORM = 25
"""A direct sum adds about so many terms in the time that an FFT takes for one cell."""
_TERMS_FOR_A_ROW = 20
"""And so many in the time that it takes to start on a row."""
ROUNDING = 1e-13
"""Of the greatest value that a correlation could have. An FFT leaves errors under this where there should be zeros."""


class Correlator(ABC):
    """For a tile of [y, x] cells, and stencils of [square, y, x]. Each kind has its own form for what it is given."""

    def __init__(self, tile: tuple[int, int], stencil: tuple[int, int, int]) -> None:
        self.tile = tile
        self.stencil_shape = stencil
        self.reach = (tile[0] + stencil[1] - 1, tile[1] + stencil[2] - 1)

    @abstractmethod
    def ground(self, amounts: Floats) -> Any:
        """From amounts as [square, y, x] over the reach."""

    @abstractmethod
    def stencil(self, table: csr_array, step: int) -> Any:
        """From one step of a stencil's table."""

    @abstractmethod
    def correlation(self, pairs: Sequence[tuple[Any, Any]]) -> Floats:
        """Over the tile, summed over one or more pairs of a ground and a stencil."""

    @abstractmethod
    def spread(self, weights: Floats, stencil: Any) -> None:
        """Add weights over the tile, spread by a stencil, to `spread_so_far`."""

    @abstractmethod
    def spread_so_far(self) -> Floats:
        """Over the reach, with the squares of each cell added up."""


def quickest(tile: tuple[int, int], stencil: tuple[int, int, int], tables: Sequence[csr_array]) -> Correlator:
    """For correlations with every step of these tables."""
    by_fft = ByFFT(tile, stencil)
    transforms = sum((stencil[0] + 1) * np.count_nonzero(np.diff(table.indptr)) for table in tables)
    terms = sum(table.nnz for table in tables) * tile[0] * (tile[1] + _TERMS_FOR_A_ROW)
    if terms < _TERMS_FOR_A_TRANSFORM * transforms * math.prod(by_fft.size):
        return Direct(tile, stencil)
    return by_fft


def entries_of(table: csr_array, step: int) -> tuple[Any, Floats]:
    """The squares that have a value in one step, and those values."""
    entries = slice(table.indptr[step], table.indptr[step + 1])
    return table.indices[entries], table.data[entries]


class ByFFT(Correlator):
    """The rows are transformed apart from the columns, so that those of the padding are never worked."""

    def __init__(self, tile: tuple[int, int], stencil: tuple[int, int, int]) -> None:
        super().__init__(tile, stencil)
        self.size = (fft.next_fast_len(self.reach[0]), fft.next_fast_len(self.reach[1], real=True))
        self._spread = np.zeros((self.size[0], self.size[1] // 2 + 1), complex)

    def ground(self, amounts: Floats) -> Any:
        return self._spectrum(amounts)

    def stencil(self, table: csr_array, step: int) -> Any:
        """The conjugate of its spectrum."""
        squares, values = entries_of(table, step)
        dense = np.zeros(self.stencil_shape)
        dense.flat[squares] = values
        return self._conjugate_spectrum(dense)

    def correlation(self, pairs: Sequence[tuple[Any, Any]]) -> Floats:
        products = (ground[square] * stencil[square] for ground, stencil in pairs for square in range(len(ground)))
        total = next(products)
        for product in products:
            total += product
        return self._restored(total, self.tile)

    def spread(self, weights: Floats, stencil: Any) -> None:
        product = self._conjugate_spectrum(weights)
        product *= stencil[0] if len(stencil) == 1 else stencil.sum(axis=0)
        self._spread += product

    def spread_so_far(self) -> Floats:
        return self._restored(self._spread.conj(), self.reach)

    def _spectrum(self, cells: Floats) -> Any:
        return fft.fft(fft.rfft(cells, self.size[1]), self.size[0], axis=-2, overwrite_x=True)

    def _conjugate_spectrum(self, cells: Floats) -> Any:
        rows = fft.ihfft(cells, self.size[1], norm="forward")
        return fft.ifft(rows, self.size[0], axis=-2, norm="forward", overwrite_x=True)

    def _restored(self, spectrum: Any, shape: tuple[int, int]) -> Floats:
        rows = fft.ifft(spectrum, axis=0, overwrite_x=True)[: shape[0]]
        return floats(fft.irfft(rows, self.size[1])[:, : shape[1]])


class Direct(Correlator):
    def __init__(self, tile: tuple[int, int], stencil: tuple[int, int, int]) -> None:
        super().__init__(tile, stencil)
        self._spread = np.zeros(self.reach)

    def ground(self, amounts: Floats) -> Any:
        return amounts.ravel()

    def stencil(self, table: csr_array, step: int) -> Any:
        """Where each entry lies in the flat ground, for the tile's first cell; and its value."""
        squares, values = entries_of(table, step)
        square, row, column = np.unravel_index(squares, self.stencil_shape)
        return (square * self.reach[0] + row) * self.reach[1] + column, values

    def correlation(self, pairs: Sequence[tuple[Any, Any]]) -> Floats:
        total = np.zeros(self.tile)
        for ground, (offsets, values) in pairs:
            add_correlation(ground, self.reach[1], offsets, values, total)
        return total

    def spread(self, weights: Floats, stencil: Any) -> None:
        offsets, values = stencil
        cells, entry_cell = np.unique(offsets % self._spread.size, return_inverse=True)
        add_spread(weights, self.reach[1], cells, floats(np.bincount(entry_cell, values)), self._spread.ravel())

    def spread_so_far(self) -> Floats:
        return self._spread
