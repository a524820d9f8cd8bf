"""Fewer hazard tables that stand for many, so that a finely swept screening can keep its hazard in memory."""

import math

import numpy as np

from gridign.base.arrays import Floats
from gridign.ignition.response import Response, Timeline, Timelines
from gridign.results.headlines import YEARLY

_FEWEST_DRAWS = 16


def thinned(timelines: list[Timeline], share: float) -> list[Timeline]:
    """About a share of them, weighted so that at the given densities each measure adds up to just what it did.

    They are drawn at even steps through their importance, so the few sweeps that reach a house are not passed over.
    """
    draws = max(math.ceil(share * len(timelines)), _FEWEST_DRAWS)
    if draws >= len(timelines):
        return timelines
    measures = np.array([_at_given_densities(timeline) for timeline in timelines])
    # What would burn counts too: a sweep that adds little now may add much at other densities.
    at_stake = np.array([timeline.at_end.max(axis=0) for timeline in timelines])
    # The measures after the headlines are parts of the deaths, which must not count twice.
    headlines = slice(len(YEARLY))
    by_criterion = np.hstack([measures[:, headlines], at_stake[:, headlines], np.ones((len(timelines), 1))])
    importance = _shares(by_criterion).sum(axis=1)

    weights = _weights_of_a_draw(importance, draws)
    # So that no measure is left with nothing.
    weights[measures[:, headlines].argmax(axis=0)] = 1
    is_missed = (weights @ measures == 0) & measures.any(axis=0)
    weights[measures[:, is_missed].argmax(axis=0)] = 1
    drawn = np.flatnonzero(weights)
    weights = weights[drawn]
    estimate = weights @ measures[drawn]
    correction = np.divide(measures.sum(axis=0), estimate, out=np.ones_like(estimate), where=estimate > 0)
    return [_scaled(timelines[number], weight * correction) for number, weight in zip(drawn, weights, strict=True)]


def _scaled(timeline: Timeline, by_measure: Floats) -> Timeline:
    return timeline._replace(at_start=by_measure * timeline.at_start, at_end=by_measure * timeline.at_end)


def _weights_of_a_draw(importance: Floats, draws: int) -> Floats:
    """For each, how many it stands for: 0 if it is not drawn."""
    expected_draws = draws * importance / importance.sum()
    chosen = np.searchsorted(np.cumsum(expected_draws), np.arange(draws) + 0.5)
    return np.bincount(chosen, minlength=len(importance)) / expected_draws


def _at_given_densities(timeline: Timeline) -> Floats:
    response = Response(Timelines.of([timeline]), fixed=np.zeros(timeline.at_end.shape[1]))
    (measures,) = response(np.ones((1, response.row_count)))
    return measures


def _shares(columns: Floats) -> Floats:
    totals = columns.sum(axis=0)
    return columns[:, totals > 0] / totals[totals > 0]
