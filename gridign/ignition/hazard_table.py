"""The hazard table: how much each source group adds to H = -ln Q in each step, and the chances that follow from it.

Every chance here is given that the release did not light at once.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Bools, Floats, Ints
from gridign.ignition.equations import all_types_hazard, ignition_probability
from gridign.kernels import outcome as kernels
from gridign.kernels.cover import StepShapes

_LONGEST_INSTANT = 2e-8
"""As a share of the cloud's life. It is kept short, since a jet may be full grown in a millionth of its life."""
_STOP_TOLERANCE = 1e-7
"""As a share of the cloud's life: a step that ends this soon after a source stops is the instant of its stopping."""


class Branch(NamedTuple):
    """One way that isolation can go."""

    probability: float
    dH: Floats


class _Ignitions(NamedTuple):
    """Of one branch, and weighted by its probability."""

    total_dH: Floats
    p_by_step: Floats
    p_at_end: Floats


class _Shares(NamedTuple):
    """How one branch's ignitions are shared among the sources. Their product is the chance by source and step."""

    claims: Floats
    """As [row, step]."""
    p_per_claim: Floats
    """For each step."""


@dataclass(kw_only=True)
class HazardTable:
    times: Floats
    """Step n ends at times[n]. The first time is a moment before the cloud exists."""
    rows: Ints
    """For each row, its source group."""
    dH: Floats
    """As [row, step]; infinite for a certain ignition."""
    stops_s: Floats
    """For each row, when it stops if isolation works."""
    p_isolated: float

    @cached_property
    def lengths_s(self) -> Floats:
        """For each step."""
        return np.concatenate([[0.0], self.times[1:] - self.times[:-1]])

    @cached_property
    def is_instant(self) -> Bools:
        """For each step."""
        return self.lengths_s < _LONGEST_INSTANT * self._life_s

    @property
    def _life_s(self) -> float:
        return float(self.times[-1] - self.times[0])

    @cached_property
    def branches(self) -> list[Branch]:
        """Isolated sources all stop or all go on, so eq. 9 holds within each branch and not across them."""
        if not self.p_isolated or not (self.stops_s < self.times[-1]).any():
            return [Branch(1.0, self.dH)]
        isolated = Branch(self.p_isolated, self._dH_until_stops())
        if self.p_isolated == 1:
            return [isolated]
        return [Branch(1 - self.p_isolated, self.dH), isolated]

    def _dH_until_stops(self) -> Floats:
        """A source that stops within a step has the share of that step's dH which comes before its stop."""
        tolerance_s = _STOP_TOLERANCE * self._life_s
        has_stopped = self.times > self.stops_s[:, None] + tolerance_s
        dH = np.where(has_stopped, 0, self.dH)

        rows = np.flatnonzero(has_stopped[:, -1] & ~has_stopped[:, 0])
        step = has_stopped.argmax(axis=1)[rows]
        running_s = self.stops_s[rows] - self.times[step - 1]
        is_within = running_s > tolerance_s
        rows, step, running_s = rows[is_within], step[is_within], running_s[is_within]
        dH[rows, step] = self.dH[rows, step] * running_s / self.lengths_s[step]
        return dH

    @cached_property
    def p_so_far(self) -> Floats:
        """P(t): the chance of ignition by each time."""
        return _added([branch.probability * ignition_probability(branch.dH) for branch in self.branches])

    @cached_property
    def _ignitions(self) -> list[_Ignitions]:
        ignitions = []
        for probability, dH in self.branches:
            total_dH = all_types_hazard(dH)
            p_by_step, p_at_end = kernels.ignite(total_dH, self.is_instant)
            ignitions.append(_Ignitions(total_dH, probability * p_by_step, probability * p_at_end))
        return ignitions

    @property
    def total_dH(self) -> Floats:
        """For each step, of all the sources together, if none is isolated, unless isolation is certain."""
        return self._ignitions[0].total_dH

    @cached_property
    def p_by_step(self) -> Floats:
        """The chance of ignition within each step: the rise of P(t), without the rounding of a difference."""
        return _added([branch.p_by_step for branch in self._ignitions])

    @cached_property
    def p_at_time(self) -> Floats:
        """Each step's chance shared between its two ends, so that `p_at_time @ times` is the time expected."""
        p_at_time = self._p_at_end.copy()
        p_at_time[:-1] += (self.p_by_step - self._p_at_end)[1:]
        return p_at_time

    @cached_property
    def _p_at_end(self) -> Floats:
        return _added([branch.p_at_end for branch in self._ignitions])

    @cached_property
    def step_shapes(self) -> StepShapes:
        """When ignition comes within each step, as a linear density that has the right mean."""
        per_s, tilt = np.zeros((2, len(self.times)))
        kernels.shape_steps(self.lengths_s, self.is_instant, self.p_by_step, self._p_at_end, per_s, tilt)
        return StepShapes(self.times, per_s, tilt)

    @cached_property
    def _shares(self) -> list[_Shares]:
        """For each branch. A step's chance is shared in proportion to dH, and equally among certain ignitions."""
        shares = []
        for branch, ignitions in zip(self.branches, self._ignitions, strict=True):
            claims, total = branch.dH, ignitions.total_dH
            is_certain = np.isinf(total)
            if is_certain.any():
                claims = np.where(is_certain, np.isinf(claims), claims)
                total = claims.sum(axis=0)
            # A chance is never more than the hazard that brings it, so this is at most 1 however small both are.
            shares.append(_Shares(claims, ignitions.p_by_step / np.where(total > 0, total, 1)))
        return shares

    def p_by_source(self, in_steps: Bools | None = None) -> Floats:
        """For each row, the chance that it lights the cloud: in some of the steps, or by default in any."""
        by_branch = []
        for claims, p_per_claim in self._shares:
            counted = p_per_claim if in_steps is None else np.where(in_steps, p_per_claim, 0)
            by_branch.append(np.einsum("rs,s->r", claims, counted))  # `@` would start threads for a large table
        return _added(by_branch)

    def p_by_step_from(self, share_of_dH: Floats) -> Floats:
        """For each step, the chance of an ignition by some part of the hazard, given as a share of each dH."""
        return _added([np.einsum("rs,rs->s", share_of_dH, claims) * each for claims, each in self._shares])

    def p_per_unit_dH(self, rows: slice) -> Floats:
        """As [row, step], for some rows: the chance of ignition that each unit of a finite dH brings."""
        dH = self.dH[rows]
        p = _added([claims[rows] * p_per_claim for claims, p_per_claim in self._shares])
        return np.divide(p, dH, out=np.zeros(dH.shape), where=(dH > 0) & np.isfinite(dH))


def _added(by_branch: list[Floats]) -> Floats:
    return sum(by_branch[1:], by_branch[0])
