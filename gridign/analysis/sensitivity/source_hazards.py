"""A run's hazard table with one row for each source that a reader can adjust, and only the steps that hold hazard."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
import xarray as xr

from gridign.analysis.sensitivity.factors import HAVE_A_DENSITY, Factor, by_origin, factors
from gridign.base.arrays import Bools, Floats, Ints
from gridign.errors import InputError
from gridign.ignition.response import Timelines
from gridign.results.hazard_reader import stored_hazard
from gridign.results.headlines import Headlines

_MOST_WITHOUT_A_DENSITY = 12
"""Surveyed sources and zones past this many share one row."""


class AdjustableSource(NamedTuple):
    name: str
    rows: Bools
    """Of the run's own table."""
    density: float | None = None
    """As given. A surveyed source or a zone has none: it is either there or not."""
    unit: str = ""


class BranchHazard(NamedTuple):
    """One branch of the run, with isolation either working or not."""

    probability: float
    """That the release does not light at once, and takes this branch."""
    start_s: Floats
    end_s: Floats
    dH: Floats
    """As [source, step]: the finite part."""
    certain: Ints
    """As [source, step]: how many of its groups are sure to light the cloud."""
    at_start: Headlines[Floats]
    """For each step, what an ignition at its start adds to each figure, weighted by `probability`."""
    at_end: Headlines[Floats]


class SourceHazards(NamedTuple):
    sources: list[AdjustableSource]
    """Those with a density come first, and each sort is in falling order of hazard."""
    branches: list[BranchHazard]
    branch_count: int
    """With those that meet no source, which `branches` leaves out."""
    immediate_deaths: float
    """NaN if deaths are unknown."""


def source_hazards(run: xr.Dataset) -> SourceHazards:
    groups, response, _ = stored_hazard(run)
    timelines = response.timelines
    hazard_by_row = timelines.dH.sum(axis=1)
    met = [factor for factor in factors(by_origin(groups)) if hazard_by_row[factor.rows].any()]
    met.sort(key=lambda factor: -hazard_by_row[factor.rows].sum())
    sources = _adjustable(met, is_met=hazard_by_row > 0)

    starts = [*np.flatnonzero(timelines.is_start), len(timelines.is_start)]
    has_hazard = timelines.dH.sum(axis=0) > 0
    # A timeline's first step is empty: it ends before the cloud exists.
    steps_by_branch = [first + 1 + np.flatnonzero(has_hazard[first + 1 : stop]) for first, stop in pairwise(starts)]
    return SourceHazards(
        sources=sources,
        branches=[_branch(timelines, steps, sources) for steps in steps_by_branch if len(steps)],
        branch_count=len(steps_by_branch),
        immediate_deaths=float(Headlines(*response.fixed).deaths),
    )


def _adjustable(met: list[Factor], is_met: Bools) -> list[AdjustableSource]:
    """Every row that is met belongs to exactly one of them."""
    with_density = [factor for factor in met if factor.group.kind in HAVE_A_DENSITY]
    without = [factor for factor in met if factor.group.kind not in HAVE_A_DENSITY]
    sources = [AdjustableSource(name, rows, group.density, group.unit) for name, group, rows in with_density]
    sources += [AdjustableSource(name, rows) for name, _, rows in without[:_MOST_WITHOUT_A_DENSITY]]
    is_left = is_met & ~np.any([source.rows for source in sources], axis=0)
    if is_left.any():
        sources.append(AdjustableSource("all other sources", is_left))
    return sources


def _branch(timelines: Timelines, steps: Ints, sources: list[AdjustableSource]) -> BranchHazard:
    if timelines.end_s is None:
        raise InputError("result: its hazard table is not as it was made (step_end_s is missing)")
    dH = timelines.dH[:, steps]
    is_certain = np.isinf(dH)
    finite_dH = np.where(is_certain, 0, dH)
    at_end = Headlines(*timelines.at_end[steps].T)
    return BranchHazard(
        probability=float(at_end.chance[0]),
        start_s=timelines.end_s[steps - 1],
        end_s=timelines.end_s[steps],
        dH=np.array([finite_dH[source.rows].sum(axis=0) for source in sources]),
        certain=np.array([is_certain[source.rows].sum(axis=0) for source in sources]),
        at_start=Headlines(*timelines.at_start[steps].T),
        at_end=at_end,
    )
