"""The greatest value of a headline figure, with every uncertain input anywhere within its range."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Floats
from gridign.ignition.response import Response

_CLIMBS = 6
_STARTS_OF_A_SEARCH = 3
_SEARCH_STEPS = (1, 1 / 2, 1 / 4, 1 / 4, 1 / 8, 1 / 16, 1 / 32, 1 / 64)
"""As shares of each range."""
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
    at: Floats
    """For each factor or input; NaN where the figure is nil or unknown throughout."""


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


def worst_by_search(
    figures_at: Callable[[Floats], Floats], low: Floats, high: Floats, samples: Floats, sampled_figures: Floats
) -> list[WorstCase]:
    """For each measure, where there are no gradients: a compass search from the best of some samples.

    `figures_at` goes from [point, input] to [point, measure], and the points lie between `low` and `high`.
    """
    known: dict[bytes, Floats] = {}

    def figures_once(points: Floats) -> Floats:
        """The measures often climb together, and a run is costly."""
        new = {point.tobytes(): point for point in points if point.tobytes() not in known}
        if new:
            known.update(zip(new, figures_at(np.array(list(new.values()))), strict=True))
        return np.array([known[point.tobytes()] for point in points])

    best_samples = np.argsort(-sampled_figures, axis=0)[:_STARTS_OF_A_SEARCH].ravel()
    starts = np.vstack([np.clip(samples[best_samples], low, high), low, high, (low + high) / 2])
    cases = []
    for measure, values in enumerate(figures_once(starts).T):
        case = WorstCase(values.max(), starts[np.argmax(values)])
        if not case.value > 0:
            cases.append(case._replace(at=np.full(len(low), np.nan)))
            continue
        for step in _SEARCH_STEPS:
            case = _stepped(case, step, low, high, figures_once, measure)
        cases.append(case)
    return cases


def _stepped(
    case: WorstCase, step: float, low: Floats, high: Floats, figures_at: Callable[[Floats], Floats], measure: int
) -> WorstCase:
    """The best of a step each way along each input, and of all the steps that gain taken together."""
    moves = np.diag(step * (high - low))
    down = np.maximum(case.at - moves, low)
    up = np.minimum(case.at + moves, high)
    if_down, if_up = np.split(figures_at(np.vstack([down, up]))[:, measure], 2)
    better_way = np.where(if_up > if_down, up.diagonal(), down.diagonal())
    together = np.where(np.maximum(if_down, if_up) > case.value, better_way, case.at)

    tried = np.vstack([case.at, down, up, together])
    values = figures_at(tried)[:, measure]
    return WorstCase(values.max(), tried[np.argmax(values)])
