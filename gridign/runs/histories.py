"""The branches of a run on one axis of time, so that their curves can be added up."""

from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Floats
from gridign.harm.flash_fire import Harm, HarmPerUnit, amounts_in_cloud, amounts_swept
from gridign.ignition.accumulate import Sweep, sweep_on
from gridign.ignition.time_steps import shared_steps
from gridign.runs.scenario import BranchOutcome, ScenarioOutcome


class History(NamedTuple):
    """One branch, at each of the run's times."""

    outcome: BranchOutcome
    sweep: Sweep
    in_cloud: Floats
    """As [channel, time]."""
    swept: Floats
    """So far, as [channel, time]."""
    swept_m2: Floats
    if_lit: Harm[Floats]

    @property
    def p_at_time(self) -> Floats:
        """The chance of this branch and an ignition at each time, given the release."""
        return self.outcome.given_release(self.sweep.table.p_at_time)


def histories_of(outcome: ScenarioOutcome, harm_per_unit: HarmPerUnit, also_s: Floats | None = None) -> list[History]:
    """Several branches are swept again on the steps that they share, so that P(t) is still exact at each time.

    So is a lone one, if steps must also end at the times `also_s`.
    """
    sweeps = [branch.sweep for branch in outcome.branches]
    steps = shared_steps([sweep.table for sweep in sweeps]) if len(sweeps) > 1 else sweeps[0].steps
    if also_s is not None:
        steps = steps.ending_also_at(also_s)
    if steps is not sweeps[0].steps:
        sweeps = [sweep_on(sweep.exposed, steps) for sweep in sweeps]
    return [_history(branch, sweep, harm_per_unit) for branch, sweep in zip(outcome.branches, sweeps, strict=True)]


def _history(outcome: BranchOutcome, sweep: Sweep, harm_per_unit: HarmPerUnit) -> History:
    in_cloud = amounts_in_cloud(outcome.sampling, sweep.steps)
    swept = amounts_swept(outcome.sampling, sweep.steps)
    return History(
        outcome=outcome,
        sweep=sweep,
        in_cloud=in_cloud,
        swept=swept,
        swept_m2=harm_per_unit.of(swept).area_m2,
        if_lit=harm_per_unit.of(in_cloud),
    )


def mean_if_lit(histories: list[History]) -> Harm[Floats]:
    """The harm of a fire at each time, with each branch weighted by its chance of lighting then.

    At a time when none can light, each is weighted by its own probability.
    """
    p_at_time = np.array([history.p_at_time for history in histories])
    p_of_branch = np.array([[history.outcome.branch.probability] for history in histories])
    weights = np.where(p_at_time.any(axis=0), p_at_time, p_of_branch)
    shares = weights / weights.sum(axis=0)
    return Harm(*np.einsum("bt,bmt->mt", shares, np.array([history.if_lit for history in histories])))
