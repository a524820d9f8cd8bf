"""How well probabilities foretell which releases ignited."""

from typing import NamedTuple

import numpy as np
from scipy.special import expit
from scipy.stats import binomtest

LEAST_P = 0.001
"""Probabilities are clipped to this and to 1 less this, so that one sure forecast cannot decide a score."""
_RESAMPLES = 10_000
_SEED = 0
_NEWTON_STEPS = 50


class Estimate(NamedTuple):
    """A figure with its 95 % interval."""

    value: float
    low: float
    high: float

    def __format__(self, spec: str) -> str:
        return f"{self.value:{spec}} ({self.low:{spec}} to {self.high:{spec}})"


def clipped(p: np.ndarray) -> np.ndarray:
    return np.clip(p, LEAST_P, 1 - LEAST_P)


def observed_share(ignited: np.ndarray) -> Estimate:
    """With Wilson's interval."""
    interval = binomtest(int(ignited.sum()), len(ignited)).proportion_ci(method="wilson")
    return Estimate(float(ignited.mean()), interval.low, interval.high)


class Scorer:
    """Scores forecasts of some records, with intervals from resampling the records with replacement.

    Every forecast meets the same resamples, so the interval of a difference between two allows for what they share.
    A forecast is not fitted again to each resample.
    """

    def __init__(self, ignited: np.ndarray) -> None:
        self._ignited = ignited
        self._resamples = np.random.default_rng(_SEED).integers(len(ignited), size=(_RESAMPLES, len(ignited)))

    def log_loss(self, p: np.ndarray) -> Estimate:
        """The mean of -ln of the probability that was given to what happened. Less is better."""
        return _estimate(self._losses(p))

    def skill(self, p: np.ndarray, reference: np.ndarray) -> Estimate:
        """The share by which the log loss falls below that of a reference."""
        return _estimate(1 - self._losses(p) / self._losses(reference))

    def excess_loss(self, p: np.ndarray, reference: np.ndarray) -> Estimate:
        """The log loss, less that of a reference."""
        return _estimate(self._losses(p) - self._losses(reference))

    def _losses(self, p: np.ndarray) -> np.ndarray:
        """The log loss of the records as they are, and then of each resample."""
        p_of_outcome = np.where(self._ignited, clipped(p), 1 - clipped(p))
        by_record = -np.log(p_of_outcome)
        return np.append(by_record.mean(), by_record[self._resamples].mean(axis=1))


def _estimate(figures: np.ndarray) -> Estimate:
    low, high = np.percentile(figures[1:], [2.5, 97.5])
    return Estimate(float(figures[0]), float(low), float(high))


def logistic_curve(x: np.ndarray, ignited: np.ndarray, is_fitted: np.ndarray) -> np.ndarray:
    """P = 1 / (1 + exp(-a - b x)) for every record, by maximum likelihood on those that are fitted."""
    design = np.column_stack([np.ones(len(x)), x])
    rows = design[is_fitted]
    coefficients = np.zeros(2)
    for _ in range(_NEWTON_STEPS):
        p = expit(rows @ coefficients)
        gradient = rows.T @ (ignited[is_fitted] - p)
        information = (rows.T * p * (1 - p)) @ rows
        coefficients += np.linalg.solve(information, gradient)
    return expit(design @ coefficients)
