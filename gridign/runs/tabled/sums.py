"""What `runs.weighted_sum` adds up for one scenario, for the sweeps of a batch.

Throughout, `weights` is each sweep's weight times the chance that there is its cloud. A sweep that is left out has 0.
"""

import numpy as np

from gridign.base.arrays import Floats, Ints, floats
from gridign.base.checked import Period
from gridign.harm import fn
from gridign.harm.flash_fire import Fires, Harm
from gridign.harm.places import HarmAtPlaces
from gridign.ignition.coarsen import coarsened
from gridign.ignition.response import Timeline, timelines
from gridign.kernels import tabled_fires
from gridign.kernels.records import TabledVisits
from gridign.results.standing_cloud import AS_GOOD_AS_LIT, lands_to_watch, stays_long
from gridign.runs.prepared_site import PreparedSite
from gridign.runs.scenario import Expected, figures_of_branch, values_by_step
from gridign.runs.tabled.batch import Batch
from gridign.runs.tabled.cloud_table import hazard_table_of
from gridign.runs.tabled.visits import visits_by_sweep
from gridign.runs.weighted_sum import HarmSum, IgnitionSum, timeline_by_group


def delayed_figures(site: PreparedSite, batch: Batch, p_cloud: float) -> Expected[Floats]:
    """Of each sweep, given the release, and without the harm of an immediate fire."""
    sweeps, measures = batch.means.shape[:2]
    p_by_fire = p_cloud * batch.p_by_slice.reshape(sweeps, -1)
    by_fire = batch.means.reshape(sweeps, measures, -1)
    harm_measures, obstructed_m2 = np.split(by_fire, [len(Harm._fields)], axis=1)
    by_class = obstructed_m2.transpose(1, 0, 2).reshape(-1, p_by_fire.size)
    p_explosion_if_lit = site.obstruction.p_explosion(by_class, batch.harm.area_m2.ravel()).reshape(sweeps, -1)
    nothing = np.zeros(sweeps)
    return figures_of_branch(
        p_delayed=p_cloud * batch.p_so_far[:, -1],
        p_explosion=np.einsum("sf,sf->s", p_by_fire, p_explosion_if_lit),
        later=Harm(*np.einsum("smf,sf->ms", harm_measures, p_by_fire)),
        at_once=Harm(nothing, nothing, nothing, nothing),
        p_detected=nothing,
    )


def add_ignitions(total: IgnitionSum, groups: Ints, batch: Batch, weights: Floats) -> None:
    """`groups` has each row's place among those of the prepared site."""
    p_by_row = weights @ batch.p_by_source
    total.p_by_group += np.bincount(groups[: len(p_by_row)], p_by_row, len(total.p_by_group))
    total.p_delayed_with_high += float(weights @ batch.p_so_far[:, -1])
    total.greatest_swept_m2 = max(total.greatest_swept_m2, batch.table.swept_m2)


def rows_stood_on(site: PreparedSite, batch: Batch, which: Ints) -> list[int]:
    """`stands_on_continuous_land`, in any of some sweeps."""
    table, samples = batch.table, batch.sampled.samples
    lands = lands_to_watch(table.cloud.ground, table.sources.groups)
    which = which[batch.p_so_far[which, -1] <= AS_GOOD_AS_LIT]
    if not lands or not len(which):
        return []
    is_of_land = np.zeros((table.sources.channel_count, len(lands)))
    for land, rows in enumerate(lands):
        is_of_land[table.sources.channel[rows], land] = 1
    per_unit = np.column_stack([site.grid.is_area, is_of_land])
    mean_m2 = tabled_fires.mean_by_slice(batch.inside, samples, per_unit, np.zeros(batch.tilt.shape), slices=1)
    in_all_m2_s, on_land_m2_s = np.split(mean_m2[which, :, :, 0] @ table.unlit.lengths_s, [1], axis=1)
    count, covered = np.zeros((2, *batch.sampled.totals.shape))
    tabled_fires.tally_touched(batch.inside, samples, np.full(len(count), np.inf), count, covered)
    is_stood_on = stays_long(on_land_m2_s, in_all_m2_s, covered[which] @ is_of_land).any(axis=0)
    return [row for land in np.flatnonzero(is_stood_on) for row in lands[land]]


def add_harm(total: HarmSum, batch: Batch, weights: Floats, cell_m: float) -> None:
    samples = batch.sampled.samples
    _add_burnt(batch, batch.inside, weights / cell_m**2, samples.area_m2, samples.cell, total.fire_map.reshape(-1))
    counted = np.flatnonzero(weights)
    probability = weights[counted, None, None] * batch.p_by_slice[counted]
    harm = Harm(*(measure[counted].ravel() for measure in batch.harm))
    if len(counted):
        total.p_by_deaths = fn.with_fires(total.p_by_deaths, Fires(probability.ravel(), harm))


def harm_at_places(site: PreparedSite, batch: Batch, weights: Floats, period: Period) -> HarmAtPlaces:
    """The cloud is asked at the very point of each receptor."""
    p_by_receptor, deaths_by_area = site.places.unharmed()
    count = len(p_by_receptor)
    if count:
        inside = batch.table.cloud.ground.exposure(*batch.placements.in_track_frame(site.places.receptors)).inside
        receptor = np.tile(np.arange(count, dtype=np.int32), len(weights))
        visits = visits_by_sweep(inside, count * np.arange(len(weights) + 1), receptor, batch.table.steps)
        _add_burnt(batch, visits, weights, np.ones(count), np.arange(count), p_by_receptor)
    deaths_per_unit = site.places.deaths_per_unit[period]
    if deaths_per_unit.any():
        samples = batch.sampled.samples
        burnt = np.zeros(len(deaths_per_unit))
        _add_burnt(batch, batch.inside, weights, samples.amount, samples.channel.astype(np.int64), burnt)
        deaths_by_area = burnt @ deaths_per_unit
    return HarmAtPlaces(p_by_receptor, deaths_by_area)


def _add_burnt(batch: Batch, visits: TabledVisits, weights: Floats, held: Floats, into: Ints, burnt: Floats) -> None:
    tabled_fires.add_burnt(visits, weights[:, None] * batch.p_by_step, batch.tilt, held, into, burnt)


def hazard_of_sweep(site: PreparedSite, groups: Ints, batch: Batch, sweep: int, weight: float) -> Timeline:
    """`hazard_to_keep` for one sweep, with the deaths apart."""
    table = hazard_table_of(batch.table.unlit.times, floats(batch.dH[sweep].T))
    harm = Harm(*(measure[sweep] for measure in batch.harm))
    at_start, at_end = values_by_step(harm, len(table.times), deaths_apart=True)
    (timeline,) = timelines(table, weight * at_start, weight * at_end, None, with_times=False)
    return timeline_by_group(coarsened(timeline), groups[table.rows], len(site.groups))
