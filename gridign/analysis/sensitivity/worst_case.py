"""The greatest value of a headline figure, with every density anywhere within its range."""

from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Floats
from gridign.ignition.response import Response

_CLIMBS = 6
_SHIFT = 1e-4
"""Of its high end: added to a range that starts from zero, so that it has a logarithm."""


class Ranges(NamedTuple):
    """For each factor: the rows that it multiplies, as [factor, row], and its least and greatest scale."""

    rows: Floats
    low: Floats
    high: Floats

    def by_row(self, scales: Floats) -> Floats:
        """From scales on the factors to scales on the rows of the hazard table."""
        return 1 + (scales - 1) @ self.rows


class WorstCase(NamedTuple):
    value: float
    scales: Floats
    """For each factor; NaN where the figure is nil or unknown throughout."""


def worst_case(response: Response, ranges: Ranges, samples: Floats, measure: int) -> WorstCase:
    """Risk peaks at some density between the ends, so climb by exact gradients from the best samples and corners."""
    from scipy.optimize import minimize

    _, low, high = ranges
    samples = np.clip(samples, low, high)
    corners = np.where(samples > np.median(samples, axis=0), high, low)
    starts = np.unique(np.vstack([samples, corners, low, high, np.ones(len(low))]), axis=0)
    values = response(ranges.by_row(starts))[:, measure]
    best_start = values.max()
    if not best_start > 0:
        return WorstCase(best_start, np.full(len(low), np.nan))
    shift = np.where(low > 0, 0, _SHIFT * high)

    def downhill(logs: Floats) -> tuple[float, Floats]:
        """The figure and its gradient, turned over and scaled for the minimiser."""
        by_row = ranges.by_row(np.exp(logs) - shift)
        value = response(by_row[None])[0, measure]
        gradient = ranges.rows @ response.slopes(by_row)[:, measure] * np.exp(logs)
        return -value / best_start, -gradient / best_start

    bounds = np.log(np.column_stack([low + shift, high + shift]))
    climbs = [
        minimize(downhill, np.log(start + shift), jac=True, method="L-BFGS-B", bounds=bounds, options={"gtol": 1e-8})
        for start in starts[np.argsort(-values)[:_CLIMBS]]
    ]
    highest = min(climbs, key=lambda climb: climb.fun)
    return WorstCase(-highest.fun * best_start, np.clip(np.exp(highest.x) - shift, low, high))
