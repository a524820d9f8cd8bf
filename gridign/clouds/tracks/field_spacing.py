"""Whether a field's frames are close enough together for the speed of its cloud.

Between two frames the gas fades at one place and rises at the next: it does not travel. So the further a cloud moves
from one frame to the next, the more wrongly the ground between is exposed.
"""

import math
from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Bools, Floats
from gridign.errors import Caution

_MOST_MOVE = 0.3
"""The share of its area that a cloud may leave for new ground between frames. Up to here, a Gaussian puff with a peak
of up to ten times the LFL has its time over the ground right to 5 %, and its swept area to 2 %."""
_ADVISED_MOVE = 0.25
"""A little less, so that the advice holds however the cloud falls on the nodes."""
_REMNANT = 0.25
"""Of its greatest area. Any drifting cloud outruns its frames as it starts or dwindles, but it covers little then."""
_WITH_DIAGONALS = np.ones((3, 3), bool)


class Gap(NamedTuple):
    """Two successive frames between which the cloud moves too far."""

    seconds: float
    move: float
    """How far it goes, in lengths of itself."""
    area_m2: float
    """The greater of its two areas."""
    overlaps: bool

    @property
    def parts_needed(self) -> int:
        return math.ceil(self.move / _ADVISED_MOVE)


class Nodes(NamedTuple):
    """The part of a field's lattice that holds the cloud in two successive frames."""

    x: Floats
    y: Floats
    areas_m2: Floats
    """As [y, x]."""


def wide_gap(before: Bools, after: Bools, nodes: Nodes, seconds: float) -> Gap | None:
    """From which nodes are in the cloud in two frames. None if it only grows or shrinks, or moves little."""
    before_m2 = nodes.areas_m2[before].sum()
    after_m2 = nodes.areas_m2[after].sum()
    kept_m2 = nodes.areas_m2[before & after].sum()
    move = 1 - kept_m2 / min(before_m2, after_m2)
    if move <= _MOST_MOVE:
        return None
    if kept_m2 and _is_within_a_node(before, after):  # more frames could not show a smaller move
        return None
    # The overlap says less and less of the distance as it nears zero.
    move = max(move, _lengths_moved(before, after, nodes))
    return Gap(seconds=seconds, move=move, area_m2=max(before_m2, after_m2), overlaps=bool(kept_m2))


def on_gaps(gaps: list[Gap], greatest_area_m2: float) -> list[Caution]:
    """One caution for all of a field's wide gaps, with the frames that would close them."""
    gaps = [gap for gap in gaps if not gap.overlaps or gap.area_m2 >= _REMNANT * greatest_area_m2]
    if not gaps:
        return []
    jump_count = sum(not gap.overlaps for gap in gaps)
    if jump_count:
        fault = f"successive frames do not overlap ({jump_count} times), so ground between them is missed"
    else:
        fault = "the frames are too far apart for the cloud's speed, so ground between them is wrongly exposed"
    more = sum(gap.parts_needed - 1 for gap in gaps)
    seconds = min(gap.seconds / gap.parts_needed for gap in gaps)
    advice = f"supply about {more:,} more frames, one every {seconds:.3g} s where it is fastest"
    return [Caution("frames-apart", f"{fault}: {advice}")]


def _is_within_a_node(before: Bools, after: Bools) -> bool:
    from scipy import ndimage  # slow to import

    near_before = ndimage.binary_dilation(before, _WITH_DIAGONALS)
    near_after = ndimage.binary_dilation(after, _WITH_DIAGONALS)
    return bool(near_after[before].all() or near_before[after].all())


def _lengths_moved(before: Bools, after: Bools, nodes: Nodes) -> float:
    """How far the centroid goes, over the cloud's mean length in that direction."""
    xy = np.stack(np.meshgrid(nodes.x, nodes.y), axis=-1)
    start, end = (np.average(xy[frame], axis=0, weights=nodes.areas_m2[frame]) for frame in (before, after))
    east_m, north_m = end - start
    heading = math.atan2(north_m, east_m)
    across_m = xy @ (-math.sin(heading), math.cos(heading))
    lengths_m = [_mean_length_m(across_m[frame], nodes.areas_m2[frame]) for frame in (before, after)]
    return math.hypot(east_m, north_m) / float(np.mean(lengths_m))


def _mean_length_m(across_m: Floats, areas_m2: Floats) -> float:
    """The area of some nodes over their width, which takes in half a node on each side."""
    width_m = np.ptp(across_m) + math.sqrt(areas_m2.mean())
    return float(areas_m2.sum() / width_m)
