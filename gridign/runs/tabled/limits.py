"""Which sweeps a table cannot serve: those for which `scenario.evaluate` would add instants, steps or sample points."""

import math

import numpy as np

from gridign.base.arrays import Bools, Floats
from gridign.base.checked import Period
from gridign.clouds.interface import Points
from gridign.harm.delayed import DOUBT_TOLERANCE
from gridign.harm.fire_edge import may_need_cuts
from gridign.harm.flash_fire import Harm
from gridign.ignition.early_ignition import NEARLY_CERTAIN, are_too_few
from gridign.ignition.heights import CloudByHeight
from gridign.ignition.source_table import SourceTable
from gridign.kernels.doubt import find_doubt_of_each
from gridign.kernels.tabled_fires import tally_touched
from gridign.runs.prepared_site import PreparedSite
from gridign.runs.tabled.batch import Batch, Placements

_MOST_POINTS_AT_ONCE = 200_000


def meets_an_item(cloud: CloudByHeight, sources: SourceTable, placements: Placements) -> Bools:
    """For each sweep: whether its cloud touches a detector or a surveyed source, at a moment that is its own."""
    is_met = _touches(cloud, None, sources.detection.detectors, placements)
    # A source that is too high for the cloud to speak of is tried at ground level, for a warning.
    if (sources.height_m > cloud.known_to_m).any():
        sources = sources.brought_to_ground(cloud.known_to_m)
    for surveyed in sources.surveyed:
        is_met |= _touches(cloud, surveyed.height_m, sources.at[surveyed.rows], placements)
    return is_met


def _touches(cloud: CloudByHeight, height_m: Floats | float | None, xy: Floats, placements: Placements) -> Bools:
    """`height_m` is one for all the points, or one for each."""
    is_touched = np.zeros(len(placements.at), bool)
    if not len(xy):
        return is_touched
    sweeps = np.arange(len(is_touched))
    for some in np.array_split(sweeps, math.ceil(len(sweeps) / max(_MOST_POINTS_AT_ONCE // len(xy), 1))):
        x, y = placements.take(some).in_track_frame(xy)
        if isinstance(height_m, np.ndarray):
            exposure = cloud.exposure_at_own_heights(Points(x, y, np.tile(height_m, len(some))), None)
        else:
            exposure = cloud.exposure_at(height_m, x, y, None)
        is_touched[some[exposure.inside.point // len(xy)]] = True
    return is_touched


def needs_more(site: PreparedSite, batch: Batch, period: Period) -> Bools:
    """For each sweep of a batch: whether its figures cannot be taken as they are."""
    table = batch.table
    per_unit = site.harm_per_unit(period).by_channel_and_measure
    is_instant = table.unlit.is_instant
    return (
        _reaches_a_certain_zone(batch)
        | _has_a_busy_step(batch)
        | _lights_within_few_points(batch)
        | _has_doubtful_steps(batch)
        | may_need_cuts(batch.p_by_slice, batch.means, is_instant, batch.sampled.most, per_unit, table.resolution)
    )


def _reaches_a_certain_zone(batch: Batch) -> Bools:
    sources = batch.table.sources
    return np.asarray(batch.sampled.totals[:, sources.channel[np.isinf(sources.mu)]].any(axis=1))


def _has_a_busy_step(batch: Batch) -> Bools:
    """As in `accumulate_hazard`."""
    busiest = batch.p_by_step[:, ~batch.table.unlit.is_instant].max(axis=1, initial=0)
    return busiest > batch.table.resolution.busy_share * batch.p_by_step.sum(axis=1)


def _lights_within_few_points(batch: Batch) -> Bools:
    """As in `cuts_where_it_lights`. Unless ignition is certain, it is enough that the fire holds a point."""
    p_lit = batch.p_so_far[:, -1]
    is_certain = p_lit >= NEARLY_CERTAIN
    nearly_all = NEARLY_CERTAIN * np.where(is_certain, 1, p_lit)
    lit_by_step = (batch.p_so_far >= nearly_all[:, None]).argmax(axis=1)
    has_a_point = batch.means[:, 0, :, -1].cumsum(axis=1)[np.arange(len(p_lit)), lit_by_step] > 0
    is_too_few = (p_lit > 0) & ~has_a_point
    if is_certain.any():
        touched, amount = np.zeros((2, *batch.sampled.totals.shape))
        tally_touched(batch.inside, batch.sampled.samples, np.where(is_certain, lit_by_step + 1.0, 0), touched, amount)
        channel_of_row = batch.table.sources.channel[: batch.dH.shape[2], None]
        p_by_channel = batch.p_by_source @ (channel_of_row == np.arange(touched.shape[1]))
        is_too_few |= is_certain & are_too_few(touched, p_by_channel)
    return np.asarray(is_too_few)


def _has_doubtful_steps(batch: Batch) -> Bools:
    """As in `doubtful_steps`."""
    gradual = np.flatnonzero(~batch.table.unlit.is_instant)
    doubt = np.zeros((len(batch.dH), len(gradual)))
    per_s = batch.table.steps.per_s
    find_doubt_of_each(gradual, batch.total_dH, per_s, batch.p_by_slice, batch.means, len(Harm._fields), doubt)
    return doubt.sum(axis=1) > DOUBT_TOLERANCE
