"""Places of an atlas worked one by one, by the engine of a screening."""

from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from gridign.analysis.siting.figures import FireMap, figures_of
from gridign.analysis.siting.layout import Layout, at_points
from gridign.base.arrays import Floats
from gridign.errors import Caution
from gridign.runs.gather import gather_cautions
from gridign.runs.prepare import Preparation, prepare
from gridign.runs.scenario import Expected
from gridign.runs.screening.api import Options
from gridign.runs.screening.schedule import task_sums
from gridign.runs.screening.tasks import workshop_and_tasks
from gridign.runs.weighted_sum import IgnitionSum

_SCENARIOS_AT_ONCE = 200_000
_WITH_OWN_TRACKS_AT_ONCE = 5_000
"""Where each place has tracks of its own, which must be held."""
_TRUE_OF_ALL_OR_NONE = frozenset({"detector-out-of-reach", "source-map-out-of-reach", "dominant-source"})
"""Codes that say nothing about an area unless they hold for every part of it."""


class SinglePoints(NamedTuple):
    figures: Floats
    """As [measure, point]."""
    fire_map: FireMap
    cautions: list[Caution]
    """Those that a screening gives, for a release that is equally likely at each point."""


def single_points(layout: Layout, xy: Floats, options: Options) -> SinglePoints:
    """At rows of x and y on the plane, in batches that fit in memory."""
    at_once = _WITH_OWN_TRACKS_AT_ONCE if layout.placed.needs.by_place else _SCENARIOS_AT_ONCE
    batch_size = max(at_once // layout.placed.branch_count, 1)
    figures: list[Floats] = []
    fire_map = FireMap.blank(layout.preparation.grid.window)

    def add(of_point: Floats, own_fire_map: FireMap) -> None:
        nonlocal fire_map
        figures.append(of_point)
        fire_map = fire_map.add(own_fire_map)
        if options.progress:
            options.progress(len(figures), len(xy))

    batches = (xy[first : first + batch_size] for first in range(0, len(xy), batch_size))
    cautions = [_work(_prepared(layout, batch, options), options, add) for batch in batches]
    return SinglePoints(np.column_stack(figures), fire_map, joined_cautions(cautions))


def joined_cautions(each: Sequence[list[Caution]]) -> list[Caution]:
    """From those of several sets of places. A warning of one kind is given for one set, and not again for others."""
    codes_of_each = [{caution.code for caution in cautions} for cautions in each]
    passed_over = _TRUE_OF_ALL_OR_NONE - set.intersection(*codes_of_each)
    joined = []
    for cautions, codes in zip(each, codes_of_each, strict=True):
        joined += [caution for caution in cautions if caution.code not in passed_over]
        passed_over |= codes
    return joined


def _prepared(layout: Layout, xy: Floats, options: Options) -> Preparation:
    """With a release at each point. They share the layout's clouds and grid, if they can."""
    whole = layout.preparation
    if layout.placed.needs.by_place:
        releases = at_points(layout.release, whole.plane, xy)
        return prepare(whole.site, releases, whole.weathers, whole.winds, whole.plane, solvers=options.solvers)
    moved = [
        replace(layout.placed, points=at[None], north_deg=north_deg[None], pieces=shapely.points(at[None]))
        for at, north_deg in zip(xy, whole.plane.north_deg(xy), strict=True)
    ]
    return replace(whole, placed=moved)


def _work(preparation: Preparation, options: Options, add: Callable[[Floats, FireMap], None]) -> list[Caution]:
    """Pass on the figures and the fire of each release in turn, and return the cautions of them all."""
    workshop, tasks = workshop_and_tasks(preparation, keep_hazard=False)
    ignitions = []
    with closing(task_sums(workshop, tasks, None, options.workers, options.client)) as sums:
        for task, total in zip(tasks, sums, strict=True):
            (of_point,) = total.by_point
            add(figures_of(Expected(*of_point)), FireMap(task.window, total.harm.fire_map))
            ignitions.append(total.ignitions)
    if preparation.placed[0].needs.by_place:
        return _cautions_of_own_clouds(preparation, ignitions)
    return _cautions_of_shared_clouds(preparation, ignitions)


def _cautions_of_own_clouds(preparation: Preparation, ignitions: list[IgnitionSum]) -> list[Caution]:
    """Each place has its own numbers in a warning, and the first place's stand for those of the rest."""
    return joined_cautions(
        [
            gather_cautions(replace(preparation, placed=[placed]), [own], name_releases=False)
            for placed, own in zip(preparation.placed, ignitions, strict=True)
        ]
    )


def _cautions_of_shared_clouds(preparation: Preparation, ignitions: list[IgnitionSum]) -> list[Caution]:
    """As for one release, which is equally likely at each of the points."""
    mean = IgnitionSum.empty(preparation.prepared_site)
    for own in ignitions:
        mean.merge(own)
    mean.p_by_group /= len(ignitions)
    mean.p_delayed_with_high /= len(ignitions)
    together = replace(preparation.placed[0], points=np.vstack([placed.points for placed in preparation.placed]))
    return gather_cautions(replace(preparation, placed=[together]), [mean], name_releases=False)
