"""The sizes of a layer's cells and of its source, where a study gives none. The rules are gridign's own."""

import math
from collections.abc import Sequence

from gridign.clouds.layer.feed import Feed

_USUAL_CELL_M = 5.0
_LEAST_CELL_M = 1.25
_FEWEST_CELLS = 16
_MOST_CELLS = 128
"""In the radius that the cloud could have."""
_TYPICAL_DEPTH_M = 1.5
_TYPICAL_ENTRAINMENT = 0.1
"""w / u* in a heavy layer."""


def default_cell_m(feeds: Sequence[Feed], lfl_g: float, friction_m_s: float, end_s: float) -> float:
    """5 m, halved or doubled to suit the disc that the fuel would fill at the LFL, whose g' is `lfl_g`."""
    # A wind carries off a steady source's gas, so only the last of it is flammable at one time.
    lasts_s = _TYPICAL_DEPTH_M / (_TYPICAL_ENTRAINMENT * friction_m_s) if friction_m_s else math.inf
    flammable_m3 = 0.0
    for feed in feeds:
        share_at_once = min(min(lasts_s, end_s) / feed.duration_s, 1.0) if feed.duration_s else 1.0
        flammable_m3 += share_at_once * feed.volume_m3 * feed.reduced_gravity / lfl_g
    radius_m = math.sqrt(flammable_m3 / (math.pi * _TYPICAL_DEPTH_M))
    radius_m = max(radius_m, *(feed.radius_m for feed in feeds))

    cell_m = _USUAL_CELL_M
    while radius_m < _FEWEST_CELLS * cell_m and cell_m > _LEAST_CELL_M:
        cell_m /= 2
    while radius_m > _MOST_CELLS * cell_m:
        cell_m *= 2
    return cell_m


def default_radius_m(feed: Feed, cell_m: float) -> float:
    """A sudden cloud is as tall as its radius. A steady source has its own length, (Q^2 / g')^(1/5), or a cell's."""
    if not feed.duration_s:
        return (feed.volume_m3 / math.pi) ** (1 / 3)
    flow_m3_s = feed.volume_m3 / feed.duration_s
    return max((flow_m3_s**2 / feed.reduced_gravity) ** (1 / 5), cell_m)
