"""The unknowns that make a misfit least, their profile intervals, and which of them the data cannot tell apart."""

import math
from collections.abc import Callable, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from gridign.analysis.calibration.chances import ChanceModel
from gridign.analysis.calibration.misfit import Misfit
from gridign.base.arrays import Bools, Floats

Z_95 = 1.959963984540054
"""95 % of the standard normal distribution is within this of 0."""
Z_90 = 1.6448536269514722

_MOST_STEPS = 200
_SETTLED = 1e-9
"""A step that lowers the misfit by less than this is the last."""
_NO_WORSE = 1e3 * _SETTLED
_STEP_LENGTHS = 0.5 ** np.arange(30)
_DAMPING = 1e-4
"""Keeps a step from sliding along a ridge on which the misfit is level."""
_BRACKET_RATIO = 4.0
_LOG_TOLERANCE = 1e-4
_MOST_CONFOUNDED = 4


class Interval(NamedTuple):
    low: float
    """0 if the data do not need the unknown at all."""
    high: float
    """Infinite if they set it no limit."""


class Fit:
    """`best` are the unknowns at which the misfit is least."""

    def __init__(self, model: ChanceModel, misfit: Misfit, start: Floats | None = None) -> None:
        self.model = model
        self._misfit = misfit
        self._count = len(model.most)
        self._start = self._scanned_start() if start is None else start
        best, self.least_misfit = self._descend(self._start, is_free=np.ones(self._count, bool))
        self.best = np.where(best < model.least, 0.0, best)

    def restated(self, misfit: Misfit) -> "Fit":
        """The same fit under a multiple of its misfit."""
        return Fit(self.model, misfit, self._start)

    def interval(self, unknown: int, z: float) -> Interval:
        """The profile interval: at each value of this unknown, the others are fitted afresh."""

        def excess(log_value: float) -> float:
            return self._rise_with([unknown], math.exp(log_value)) - z**2

        least, most = self.model.least[unknown], self.model.most[unknown]
        log_best = math.log(min(max(self.best[unknown], least), most))
        low = 0.0
        if self._rise_with([unknown], 0.0) > z**2:
            low = _crossing(excess, log_best, math.log(least))
        high = math.inf
        if self._rise_with([unknown], most) > z**2:
            high = _crossing(excess, log_best, math.log(most))
        return Interval(low, high)

    def is_limitless(self, unknown: int) -> bool:
        """Whether the fit is at its best when every cloud that meets these sources is lit, so that no value is best."""
        return self._rise_with([unknown], self.model.most[unknown]) < _NO_WORSE

    def bears_on_misfit(self, unknown: int) -> bool:
        """It does not if its sources meet only the clouds of records that are held out, or that light anyway."""
        none = np.zeros(self._count)
        weight = self._misfit.linearised(self.model(none)).weight
        return bool((weight * self.model.slopes(none)[:, unknown]).any())

    def confounded(self, z: float) -> list[tuple[int, ...]]:
        """The smallest sets of unknowns of which the data need one or another, but none in particular."""
        needless = [unknown for unknown in range(self._count) if self._rise_with([unknown], 0.0) <= z**2]
        if len(needless) < 2 or self._rise_with(needless, 0.0) <= z**2:
            return []
        for size in range(2, min(len(needless), _MOST_CONFOUNDED) + 1):
            if found := [some for some in combinations(needless, size) if self._rise_with(some, 0.0) > z**2]:
                return found
        return [tuple(needless)]

    def _rise_with(self, held: Sequence[int], value: float) -> float:
        """How far the least misfit rises when some unknowns are held at a value."""
        is_free = ~np.isin(np.arange(self._count), held)
        # An unknown that is best at 0 may have to take another's place, and cannot set out from a chance of 0.
        starts = [np.where(is_free, start, value) for start in (self.best, self._start)]
        _, misfit = self._descend(min(starts, key=self._misfit_at), is_free)
        return misfit - self.least_misfit

    def _misfit_at(self, unknowns: Floats) -> float:
        return self._misfit(self.model(unknowns))

    def _scanned_start(self) -> Floats:
        """An equal part of what each unknown would be if it were alone, as found by a scan in powers of ten."""
        start = np.zeros(self._count)
        for unknown, alone in enumerate(np.eye(self._count)):
            least, most = self.model.least[unknown], self.model.most[unknown]
            values = np.geomspace(least, most, math.ceil(math.log10(most / least)) + 1)
            start[unknown] = min(values, key=lambda value: self._misfit_at(value * alone))
        return start / self._count

    def _descend(self, start: Floats, is_free: Bools) -> tuple[Floats, float]:
        unknowns = start
        misfit = self._misfit_at(start)
        for _ in range(_MOST_STEPS if is_free.any() else 0):
            further, lower = self._best_along(unknowns, self._step(unknowns, is_free))
            gain = misfit - lower
            if gain > 0:
                unknowns, misfit = further, lower
            if gain < _SETTLED:
                break
        return unknowns, misfit

    def _step(self, unknowns: Floats, is_free: Bools) -> Floats:
        """Solve the linearised problem by least squares, with no unknown under 0."""
        from scipy.optimize import nnls

        residual, weight = self._misfit.linearised(self.model(unknowns))
        slopes = weight[:, None] * self.model.slopes(unknowns)
        sizes = np.linalg.norm(slopes, axis=0)
        moves = is_free & (sizes > 0)
        step = np.zeros(self._count)
        if moves.any():
            # In these units every column has a length of 1.
            now = unknowns[moves] * sizes[moves]
            matrix = np.vstack([slopes[:, moves] / sizes[moves], _DAMPING * np.eye(len(now))])
            then, _ = nnls(matrix, matrix @ now + np.pad(residual, (0, len(now))))
            step[moves] = (then - now) / sizes[moves]
        return step

    def _best_along(self, unknowns: Floats, step: Floats) -> tuple[Floats, float]:
        """Halve a step for as long as that helps, or until it is better than none."""
        at_start = self._misfit_at(unknowns)
        best, least = unknowns, math.inf
        for length in _STEP_LENGTHS:
            trial = np.clip(unknowns + length * step, 0, self.model.most)
            misfit = self._misfit_at(trial)
            if misfit >= least and least <= at_start + _SETTLED:
                break
            if misfit < least:
                best, least = trial, misfit
        return best, least


def _crossing(excess: Callable[[float], float], log_inside: float, log_end: float) -> float:
    """Walk from a value inside the interval towards an end, and find where the excess passes through 0."""
    from scipy.optimize import brentq

    count = math.ceil(abs(log_end - log_inside) / math.log(_BRACKET_RATIO)) + 1
    for inner, outer in pairwise(np.linspace(log_inside, log_end, count)):
        if excess(outer) > 0:
            return math.exp(brentq(excess, inner, outer, xtol=_LOG_TOLERANCE))
    return math.exp(log_end)
