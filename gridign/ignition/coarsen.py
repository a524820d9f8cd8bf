"""A timeline in as few steps as will serve, so that those of a whole screening fit in memory."""

import numpy as np

from gridign.base.arrays import Floats, Ints
from gridign.ignition.equations import all_types_hazard
from gridign.ignition.response import Timeline
from gridign.kernels import outcome as kernels

_FEWEST_STEPS = 64
_EARLY_SHARES = np.geomspace(1e-7, 0.05, 24)
"""Of the whole hazard. At a high density, the cloud lights while so little of it has come."""
_NOTABLE_JUMP = 0.01
"""Of a row's whole hazard."""
_TOLERANCE = 5e-3
_TOLERANCE_IN_TIME = 2e-3
"""Of the hazard so far, or of `_SLIGHT_HAZARD` if that is more."""
_SLIGHT_HAZARD = 0.01
"""Of the whole hazard."""
_TINY = 1e-300


def coarsened(timeline: Timeline) -> Timeline:
    """Steps are merged where neither hazard nor harm changes much, as long as each source keeps its own harm."""
    count = _FEWEST_STEPS
    while count < len(timeline.is_instant):
        coarse = _merged(timeline, _times_to_keep(timeline, count))
        if _serves_every_row(coarse, timeline):
            return coarse
        count *= 4
    return timeline


def _finite(dH: Floats) -> Floats:
    return np.where(np.isinf(dH), 0, dH)


def _times_to_keep(timeline: Timeline, count: int) -> Ints:
    dH, is_instant, at_end = timeline.dH, timeline.is_instant, timeline.at_end
    last = len(is_instant) - 1
    hazard_share = _greatest_share(_finite(dH))
    harm_share = _greatest_share(np.abs(np.diff(at_end, axis=0, prepend=0)).T)
    p_by_step, _ = kernels.ignite(all_types_hazard(dH), is_instant)
    ignition_share = p_by_step / max(p_by_step.sum(), _TINY)

    progress = np.cumsum(hazard_share + harm_share + 2 * ignition_share)
    even = np.searchsorted(progress, np.linspace(0, progress[-1], count)).clip(max=last)
    hazard = np.cumsum(all_types_hazard(_finite(dH)))
    early = np.searchsorted(hazard, hazard[-1] * _EARLY_SHARES)
    jumps = np.flatnonzero(np.isinf(dH).any(axis=0) | (is_instant & (hazard_share > _NOTABLE_JUMP)))
    kept = np.unique(np.concatenate([[0, 1, last], even, early, np.maximum(early - 1, 0), jumps, jumps - 1]))
    if timeline.end_s is None:
        return kept
    return _with_bends(kept, timeline.end_s, hazard)


def _with_bends(kept: Ints, end_s: Floats, hazard: Floats) -> Ints:
    """Keep more steps until the hazard rises evenly in time between them, so that P(t) can be read at any time."""
    allowed = _TOLERANCE_IN_TIME * np.maximum(hazard, _SLIGHT_HAZARD * hazard[-1])
    while True:
        excess = np.abs(np.interp(end_s, end_s[kept], hazard[kept]) - hazard) - allowed
        excess[kept] = 0
        if not excess.max() > 0:
            return kept
        kept = np.union1d(kept, excess.argmax())


def _greatest_share(rows: Floats) -> Floats:
    """For each step, the greatest share of any row's total that falls in it."""
    shares = rows / np.maximum(rows.sum(axis=1, keepdims=True), _TINY)
    return shares.max(axis=0, initial=0)


def _merged(timeline: Timeline, kept: Ints) -> Timeline:
    """Within a merged step, the values follow the straight line that fits them best against the hazard."""
    firsts = np.append(0, kept[:-1] + 1)
    merged_step = np.repeat(np.arange(len(kept)), np.diff(kept, prepend=-1))
    # A step with no finite hazard still needs its values, if it is a certain ignition and so stands alone.
    hazard = all_types_hazard(_finite(timeline.dH)) + _TINY
    share = hazard / np.add.reduceat(hazard, firsts)[merged_step]
    share_before = np.cumsum(share) - share - merged_step
    from_middle = (2 * share_before + share - 1)[:, None]  # from -1 at the merged step's start to 1 at its end

    share = share[:, None]
    own_mean = (timeline.at_start + timeline.at_end) / 2
    own_half_rise = (timeline.at_end - timeline.at_start) / 2
    mean = np.add.reduceat(share * own_mean, firsts)
    half_rise = np.add.reduceat(share * (3 * own_mean * from_middle + own_half_rise * share), firsts).clip(-mean, mean)
    return Timeline(
        dH=np.add.reduceat(timeline.dH, firsts, axis=1),
        is_instant=np.logical_and.reduceat(timeline.is_instant, firsts),
        at_start=mean - half_rise,
        at_end=mean + half_rise,
        central_share=_merged_central_share(timeline, firsts),
        end_s=None if timeline.end_s is None else timeline.end_s[kept],
    )


def _merged_central_share(timeline: Timeline, firsts: Ints) -> Floats | None:
    """The mean by hazard. A certain ignition stands alone in its step, so any weight serves for it."""
    if timeline.central_share is None:
        return None
    weights = _finite(timeline.dH) + _TINY
    return np.add.reduceat(weights * timeline.central_share, firsts, axis=1) / np.add.reduceat(weights, firsts, axis=1)


def _serves_every_row(coarse: Timeline, fine: Timeline) -> bool:
    """Whether each row, were it faint and alone, would bring the same harm as before."""
    exact, rough = (_finite(each.dH) @ (each.at_start + each.at_end) for each in (fine, coarse))
    # A row that hardly ever meets a harm is judged against what its hazard would bring on average.
    row_hazard = _finite(fine.dH).sum(axis=1, keepdims=True)
    on_average = row_hazard * exact.sum(axis=0) / max(row_hazard.sum(), _TINY)
    return bool((np.abs(rough - exact) <= _TOLERANCE * np.maximum(exact, on_average)).all())
