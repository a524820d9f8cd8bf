"""The figures of one swept scenario, at any factors on its densities."""

from typing import Generic, NamedTuple, TypeVar

import numpy as np

from gridign.base.arrays import Floats
from gridign.harm.delayed import step_ends
from gridign.ignition.location import central_share_of_dH, cores_of
from gridign.ignition.response import Response, Timelines, timelines
from gridign.runs.scenario import BranchOutcome
from gridign.runs.single import Run

T = TypeVar("T")


class Figures(NamedTuple, Generic[T]):
    """One thing for each figure, by its name in a run. An array with an axis of figures has them in this order."""

    p_ignition: T
    p_delayed: T
    p_edge: T
    p_central: T
    edge_share: T
    p_flash_fire: T
    p_explosion: T
    mean_time_s: T
    risk_m2: T
    risk_offsite_m2: T
    fatalities: T
    fatalities_offsite: T


class _IfLit(NamedTuple):
    """What a delayed ignition adds to each expected value. The chance comes first, as `Response` needs."""

    chance: Floats
    explosion: Floats
    time_s: Floats
    area_m2: Floats
    offsite_area_m2: Floats
    deaths: Floats
    deaths_offsite: Floats


def figures_at(run: Run, scales: Floats) -> Floats:
    """From factors as [point, source group] to the figures as [point, figure]."""
    preparation, outcome = run
    by_measure = np.zeros((len(_IfLit._fields), len(scales)))
    p_central = np.zeros(len(scales))
    for branch in outcome.branches:
        response = _response_of(run, branch)
        scale_by_row = scales[:, branch.table.rows]
        expected = response(scale_by_row).T
        central_share = response.central_share(scale_by_row)
        assert central_share is not None
        by_measure += expected
        p_central += _IfLit(*expected).chance * np.nan_to_num(central_share)

    delayed = _IfLit(*by_measure)
    immediate = outcome.scenario.immediate
    p_edge = delayed.chance - p_central
    p_if_it_can_light = np.where(delayed.chance > 0, delayed.chance, np.nan)
    figures = Figures(
        p_ignition=immediate.probability + delayed.chance,
        p_delayed=delayed.chance,
        p_edge=p_edge,
        p_central=p_central,
        edge_share=p_edge / p_if_it_can_light,
        p_flash_fire=np.maximum(delayed.chance - delayed.explosion, 0),
        p_explosion=delayed.explosion,
        mean_time_s=delayed.time_s / p_if_it_can_light,
        risk_m2=delayed.area_m2,
        risk_offsite_m2=delayed.offsite_area_m2,
        fatalities=preparation.deaths_if_known(delayed.deaths + immediate.expected.deaths),
        fatalities_offsite=preparation.deaths_if_known(delayed.deaths_offsite + immediate.expected.deaths_offsite),
    )
    return np.column_stack(figures)


def _response_of(run: Run, branch: BranchOutcome) -> Response:
    at_start, at_end = (branch.given_release(values) for values in _values_by_step(branch))
    central_share = central_share_of_dH(branch.sweep, cores_of(branch.sweep.exposed, run.release.edge))
    kept = Timelines.of(timelines(branch.table, at_start, at_end, central_share))
    return Response(kept, fixed=np.zeros(len(_IfLit._fields)))


def _values_by_step(branch: BranchOutcome) -> tuple[Floats, Floats]:
    """For an ignition at the start and at the end of each step, as [step, measure]."""
    table, harm = branch.table, branch.delayed.harm
    by_slice = np.array(
        [branch.p_explosion_if_lit, harm.area_m2, harm.offsite_area_m2, harm.deaths, harm.deaths_offsite]
    )
    at_start, at_end = step_ends(by_slice.reshape(len(by_slice), len(table.times), -1))

    def with_chance_and_time(values: Floats, time_s: Floats) -> Floats:
        explosion, *of_harm = values
        return np.column_stack(_IfLit(np.ones(len(time_s)), explosion, time_s, *of_harm))

    return with_chance_and_time(at_start, table.times - table.lengths_s), with_chance_and_time(at_end, table.times)
