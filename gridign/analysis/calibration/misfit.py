"""How far the model's probabilities are from a target.

Each misfit is a deviance: a value of an unknown is within the interval of a given confidence while the least misfit
that goes with it is no more than z squared above the least of all.
"""

from typing import NamedTuple, Protocol

import numpy as np

from gridign.analysis.calibration.chances import Chances
from gridign.base.arrays import Bools, Floats

_LEAST_P = 1e-100
"""Keeps a logarithm finite."""


class Linearised(NamedTuple):
    """For each case. A good step dp in the probabilities makes the sum of (weight x dp - residual) squared least."""

    residual: Floats
    weight: Floats


class Misfit(Protocol):
    def __call__(self, chances: Chances) -> float: ...

    def linearised(self, chances: Chances) -> Linearised: ...


class OfRecords(NamedTuple):
    """-2 ln L, where the likelihood L is the chance of just these ignitions."""

    ignited: Bools
    is_fitted: Bools
    """The others are only predicted."""

    def __call__(self, chances: Chances) -> float:
        return float(-2 * np.log(self._p_of_outcome(chances)[self.is_fitted]).sum())

    def linearised(self, chances: Chances) -> Linearised:
        """The method of Berndt, Hall, Hall and Hausman: the curvature is taken as the sum of the squared scores."""
        return Linearised(
            residual=np.where(self.ignited, 1.0, -1.0),
            weight=np.where(self.is_fitted, 1 / self._p_of_outcome(chances), 0),
        )

    def _p_of_outcome(self, chances: Chances) -> Floats:
        return np.maximum(np.where(self.ignited, chances.lit, chances.unlit), _LEAST_P)


class OfCurve(NamedTuple):
    """The mean square of ln(model / target), over that of the `scatter`.

    It is a mean and not a sum, since the rates are the user's choice: more of them are not more evidence.
    """

    p_target: Floats
    scatter: float = 1.0

    def __call__(self, chances: Chances) -> float:
        return float(np.mean((self.log_ratios(chances) / self.scatter) ** 2))

    def linearised(self, chances: Chances) -> Linearised:
        """The method of Gauss and Newton."""
        return Linearised(residual=-self.log_ratios(chances), weight=1 / np.maximum(chances.lit, _LEAST_P))

    def log_ratios(self, chances: Chances) -> Floats:
        return np.log(np.maximum(chances.lit, _LEAST_P) / self.p_target)
