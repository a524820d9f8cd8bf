"""The delayed fires of a run, step by step and branch by branch: their chance, size, place and fuel.

`results.ignition_table` gathers them into longer intervals, for a blast or fire model.
"""

import numpy as np

from gridign.base.arrays import Floats
from gridign.base.plane import apply
from gridign.kernels.centre import add_moment_changes
from gridign.results.datasets import Entries
from gridign.runs.scenario import BranchOutcome, ScenarioOutcome

_MOST_MASSES = 200
"""The flammable mass is asked for at so many times, and is linear in between."""
_DUST = 1e-9
"""Of the greatest area: what rounding may leave behind when the cloud has gone."""


def fire_entries(outcome: ScenarioOutcome) -> Entries:
    """The branches lie end to end. The centres are on the plane."""
    by_branch = [_columns(number, branch) for number, branch in enumerate(outcome.branches)]
    columns = {name: np.concatenate([each[name] for each in by_branch]) for name in by_branch[0]}
    return {
        "interval": ("interval", np.arange(len(columns["p"]), dtype=np.int32)),
        **{f"interval_{name}": ("interval", values) for name, values in columns.items()},
    }


def _columns(number: int, outcome: BranchOutcome) -> dict[str, np.ndarray]:
    """Without the first step, which is empty."""
    table = outcome.table
    # An instant has a length only for the sake of the sums. Here it has none.
    opens_an_instant = np.append(table.is_instant[1:], False)
    times = np.minimum.accumulate(np.where(opens_an_instant, np.inf, table.times)[::-1])[::-1]
    middle_s = (times[:-1] + times[1:]) / 2
    x, y = _centres(outcome, middle_s).T
    return {
        "branch": np.full(len(middle_s), number, np.int32),
        "start_s": times[:-1],
        "end_s": times[1:],
        "p": outcome.given_release(table.p_by_step[1:]),
        "area_m2": _area_m2(outcome)[1:],
        "x": x,
        "y": y,
        "mass_kg": _mass_kg(outcome, middle_s),
    }


def _area_m2(outcome: BranchOutcome) -> Floats:
    """For each step, the mean over its slices by their chances, so that chance times area adds up to the risk."""
    step_count = len(outcome.table.times)
    p = outcome.delayed.probability.reshape(step_count, -1)
    area_m2 = outcome.delayed.harm.area_m2.reshape(step_count, -1)
    weights = np.where(p.any(axis=1, keepdims=True), p, 1.0)
    return (weights / weights.sum(axis=1, keepdims=True) * area_m2).sum(axis=1)


def _centres(outcome: BranchOutcome, middle_s: Floats) -> Floats:
    """Rows of x and y. While the cloud covers no ground, its centre is where it last did, or first will."""
    sampling = outcome.sampling
    points = sampling.points
    change = np.zeros((len(outcome.table.times), 3))
    add_moment_changes(outcome.sweep.steps.visits(sampling.outdoors.inside), points.area_m2, points.x, points.y, change)
    at_ends = np.cumsum(change, axis=0)
    area_m2, x_m3, y_m3 = (at_ends[:-1] + at_ends[1:]).T / 2
    is_there = area_m2 > _DUST * area_m2.max()
    if not is_there.any():
        return np.full((len(middle_s), 2), np.nan)
    x, y = (np.interp(middle_s, middle_s[is_there], each[is_there] / area_m2[is_there]) for each in (x_m3, y_m3))
    return apply(sampling.placement, np.column_stack([x, y]))


def _mass_kg(outcome: BranchOutcome, middle_s: Floats) -> Floats:
    some_steps = np.linspace(0, len(middle_s) - 1, _MOST_MASSES).round().astype(int)
    asked_s = np.unique(middle_s[some_steps])
    return np.interp(middle_s, asked_s, outcome.sampling.cloud.ground.flammable_mass_kg(asked_s))
