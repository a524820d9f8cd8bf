"""The warning for land that has only continuous sources, under a cloud that stands on it.

Such a source lights the cloud at first contact (eq. 4 with an infinite lambda). If there is none where the cloud
arrives, the model gives that land no second chance, however long the gas stays.
"""

from collections import defaultdict

import numpy as np

from gridign.base.arrays import Bools, Floats
from gridign.base.units import S_PER_MIN
from gridign.clouds.interface import Track
from gridign.errors import Caution, listed
from gridign.ignition.sampling import CloudSampling
from gridign.ignition.source_groups import SourceGroup

_LONG_S = 900.0
"""Longer than a sudden cloud or a ten-minute release stays over a point."""
_LEAST_SHARE = 0.1
"""Of the cloud's area, summed over time. Land with less of it could add little."""
AS_GOOD_AS_LIT = 0.99
_MOST_NAMES = 4


def stands_on_continuous_land(sampling: CloudSampling, groups: list[SourceGroup], p_lit: float) -> list[int]:
    """The rows, among `groups`, of land with only continuous sources on which this cloud stands for long.

    `p_lit` is the chance that the cloud lights at all. Where that is nearly certain, a later chance would add nothing.
    """
    if p_lit > AS_GOOD_AS_LIT:
        return []
    rows = []
    for rows_of_land in lands_to_watch(sampling.cloud.ground, groups):
        channels = [groups[row].channel for row in rows_of_land]
        if _stands_on(sampling, _area_by_point(sampling, channels)):
            rows += rows_of_land
    return rows


def lands_to_watch(track: Track, groups: list[SourceGroup]) -> list[list[int]]:
    """The rows of each land use whose sources are all continuous, and scattered over its area; if the cloud lasts."""
    if track.breaks[-1] - track.breaks[0] < _LONG_S:
        return []
    rows_by_land: dict[str, list[int]] = defaultdict(list)
    for row, group in enumerate(groups):
        if group.mu > 0:
            rows_by_land[group.land_use].append(row)
    return [rows for rows in rows_by_land.values() if all(_is_continuous(groups[row]) for row in rows)]


def _is_continuous(group: SourceGroup) -> bool:
    is_on_lines = getattr(group.source, "on_lines", False)
    return group.kind == "scattered" and group.given_behaviour.is_continuous and not is_on_lines


def _area_by_point(sampling: CloudSampling, channels: list[int]) -> Floats:
    counted = np.zeros((len(sampling.grid.channels), 1))
    counted[channels] = 1
    (area_m2,) = sampling.points.held(counted)
    return area_m2


def _stands_on(sampling: CloudSampling, land_m2: Floats) -> bool:
    visits = sampling.outdoors.inside
    visit_s = visits.end - visits.start
    on_land_m2_s = land_m2[visits.point] @ visit_s
    in_all_m2_s = sampling.points.area_m2[visits.point] @ visit_s
    covered_m2 = land_m2[visits.contacts().point].sum()
    return bool(stays_long(on_land_m2_s, in_all_m2_s, covered_m2))


def stays_long(on_land_m2_s: Floats, in_all_m2_s: Floats, covered_m2: Floats) -> Bools:
    """Whether the gas stays long on the part of a land use that it covers, and that part is enough to matter.

    The first two are the area under the cloud, summed over time: of that land use, and in all.
    """
    return (on_land_m2_s > _LEAST_SHARE * in_all_m2_s) & (on_land_m2_s >= _LONG_S * covered_m2)


def on_standing_cloud(stood_on: list[SourceGroup]) -> list[Caution]:
    if not stood_on:
        return []
    names = listed(dict.fromkeys(group.land_use for group in stood_on), _MOST_NAMES)
    text = (
        f"the cloud stands for over {_LONG_S / S_PER_MIN:g} minutes on land with only continuous sources ({names}), "
        "which light it on arrival or never: add a steady or intermittent source, or the answer may be far too low"
    )
    return [Caution("cloud-stands-on-continuous-sources", text)]
