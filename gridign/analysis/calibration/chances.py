"""Each case's probability of ignition as a function of the numbers that are being fitted.

The *unknowns* are the scales s, and then, if it is fitted, the hazard of immediate ignition h = -ln(1 - p_immediate).
By eqs. 7 to 9, a case has failed to light with probability

    Q = exp(-h) x the sum over its timelines of weight x exp(-(fixed hazard + the sum over j of s_j H_j)).
"""

from typing import NamedTuple

import numpy as np

from gridign.analysis.calibration.cases import Case, FinalHazard
from gridign.analysis.calibration.choice import Choice, Named
from gridign.base.arrays import Floats
from gridign.errors import InputError

_NO_HAZARD = 1e-12
_CERTAIN_HAZARD = 30.0
_ROUNDING = 1e-6


class Chances(NamedTuple):
    """For each case. Both are worked out, so that each keeps its digits when the other is nearly 1."""

    lit: Floats
    unlit: Floats


class _Timelines(NamedTuple):
    weights: Floats
    fixed_hazard: Floats
    scaled_hazard: Floats
    """As [timeline, scale], at a scale of 1."""


class ChanceModel:
    """Immediate ignition is each result's own, unless `p_immediate` gives each case's or it is fitted."""

    def __init__(self, cases: list[Case], choice: Choice, p_immediate: Floats | None, fits_immediate: bool) -> None:
        scale_of = {named: scale for scale, sources in enumerate(choice.values()) for named in sources}
        keeps_immediate = p_immediate is None and not fits_immediate
        parts = []
        counts = []
        for number, case in enumerate(cases):
            own = [_timelines(result, scale_of, len(choice), keeps_immediate) for result in case]
            if p_immediate is not None:
                own = [_with_immediate(part, p_immediate[number]) for part in own]
            parts += [
                part._replace(weights=result.share * part.weights) for result, part in zip(case, own, strict=True)
            ]
            counts.append(sum(len(part.weights) for part in own))

        self._weights = np.concatenate([part.weights for part in parts])
        self._fixed_hazard = np.concatenate([part.fixed_hazard for part in parts])
        self._hazard = np.vstack([part.scaled_hazard for part in parts])
        if fits_immediate:  # it is one more hazard, which every timeline has
            self._hazard = np.column_stack([self._hazard, np.ones(len(self._weights))])
        self._starts = np.cumsum([0, *counts[:-1]])

        hazard = self._hazard[self._weights > 0]
        if not hazard.any(axis=0).all():
            raise InputError("the releases all light at once, so the sources have no bearing on the answer")
        self.least = _NO_HAZARD / hazard.max(axis=0)
        """For each unknown, a value so small that it is as good as 0."""
        self.most = _CERTAIN_HAZARD / np.where(hazard > _NO_HAZARD * hazard.max(axis=0), hazard, np.inf).min(axis=0)
        """And one so large that every cloud that meets its sources is lit."""

    def __call__(self, unknowns: Floats) -> Chances:
        hazard = self._fixed_hazard + self._hazard @ unknowns
        return Chances(lit=self._by_case(-np.expm1(-hazard)), unlit=self._by_case(np.exp(-hazard)))

    def slopes(self, unknowns: Floats) -> Floats:
        """The derivative of the probability of ignition, as [case, unknown]."""
        unlit = np.exp(-self._fixed_hazard - self._hazard @ unknowns)
        return np.add.reduceat((self._weights * unlit)[:, None] * self._hazard, self._starts)

    def _by_case(self, by_timeline: Floats) -> Floats:
        return np.add.reduceat(self._weights * by_timeline, self._starts)


def _timelines(result: FinalHazard, scale_of: dict[Named, int], scale_count: int, keeps_immediate: bool) -> _Timelines:
    """With weights that add up to 1."""
    scaled_hazard = np.zeros((len(result.weights), scale_count))
    fixed_hazard = np.zeros(len(result.weights))
    for group, hazard in zip(result.groups, result.hazard.T, strict=True):
        scale = scale_of.get(Named(group.land_use, group.source))
        if scale is None or group.kind not in ("scattered", "steady"):
            fixed_hazard += hazard
        else:
            scaled_hazard[:, scale] += hazard

    if result.p_immediate == 1 and keeps_immediate:
        return _with_immediate(_Timelines(np.zeros(len(fixed_hazard)), fixed_hazard, scaled_hazard), 1.0)
    if not keeps_immediate and not (result.has_one_immediate and result.p_immediate < 1):
        raise InputError("immediate: it can be replaced only in a result whose releases share one value, under 1")
    given_a_cloud = _Timelines(result.weights / (1 - result.p_immediate), fixed_hazard, scaled_hazard)
    left_over = 1 - given_a_cloud.weights.sum()  # a large screening keeps only a weighted sample of its timelines
    if abs(left_over) > _ROUNDING:
        given_a_cloud = _with_another(given_a_cloud, left_over, hazard=0.0)
    return _with_immediate(given_a_cloud, result.p_immediate) if keeps_immediate else given_a_cloud


def _with_immediate(timelines: _Timelines, p_immediate: float) -> _Timelines:
    """Immediate ignition is a timeline of its own, on which the release is certain to light."""
    if p_immediate == 0:
        return timelines
    return _with_another(timelines._replace(weights=(1 - p_immediate) * timelines.weights), p_immediate, np.inf)


def _with_another(timelines: _Timelines, weight: float, hazard: float) -> _Timelines:
    return _Timelines(
        weights=np.append(timelines.weights, weight),
        fixed_hazard=np.append(timelines.fixed_hazard, hazard),
        scaled_hazard=np.pad(timelines.scaled_hazard, ((0, 1), (0, 0))),
    )
