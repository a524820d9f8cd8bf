"""Sobol indices by Saltelli's method: the share of each figure's variance that is due to each input."""

from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Floats

_CONSTANT = 1e-12
"""A figure whose spread is under this share of its mean does not vary."""


class SobolIndices(NamedTuple):
    """As [measure, input]; NaN for a figure that does not vary."""

    first: Floats
    total: Floats

    @classmethod
    def unknown(cls, measure_count: int, input_count: int) -> "SobolIndices":
        return cls(*np.full((2, measure_count, input_count), np.nan))


def sobol_indices(figures: Floats, more: list[Floats]) -> SobolIndices:
    """Each is as [sample, measure].

    `more` has those of a second set of samples, and then those of the first set with each input in turn taken from the
    second. It is empty if there is only one input.
    """
    from scipy import stats

    count, measure_count = figures.shape
    varying = np.flatnonzero(figures.std(axis=0) > _CONSTANT * np.abs(figures.mean(axis=0)))
    indices = SobolIndices.unknown(measure_count, max(len(more) - 1, 1))
    if not more:
        indices.first[varying] = 1
        indices.total[varying] = 1
        return indices

    other_figures = more[0]
    with_one_swapped = np.array(more[1:])
    for measure in varying:
        # SciPy centres these in place, hence the copies.
        evaluations = {
            "f_A": figures[None, :, measure].copy(),
            "f_B": other_figures[None, :, measure].copy(),
            "f_AB": with_one_swapped[:, None, :, measure].copy(),
        }
        found = stats.sobol_indices(func=evaluations, n=count)
        indices.first[measure] = found.first_order
        indices.total[measure] = found.total_order
    return indices
