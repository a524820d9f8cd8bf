"""The flammable part of a jet between two heights, seen from above.

In each section the LFL is an ellipse. The slice of the jet between two sections is the convex body round their two
ellipses, so its plan is the convex ring round its corners.
"""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from gridign.base.arrays import Floats, Ints
from gridign.clouds.surfaces import polygons_in
from gridign.clouds.tracks.jet_path import scales_to_lfl
from gridign.kernels.jet_sections import Sections

_ROUND_AN_ELLIPSE = np.linspace(0, 2 * np.pi, 49)
"""A multiple of four sides, so that there is a corner at the top, at the bottom and at each side."""


def plan_corners(sections: Sections, lfl: float, bottom_m: float, top_m: float) -> tuple[Floats, Ints]:
    """The x and y of the corners of every slice, cut off at two heights; and the slice of each, in rising order."""
    rings = _ellipses(sections, lfl)
    near, far = rings[:-1], rings[1:]
    # The edges of each slice go round its near face, round its far face, and from one to the other.
    starts = np.concatenate([near[:, :-1], far[:, :-1], near[:, :-1]], axis=1)
    ends = np.concatenate([near[:, 1:], far[:, 1:], far[:, :-1]], axis=1)

    start_z, end_z = starts[..., 2], ends[..., 2]
    slices, corners = np.nonzero((start_z >= bottom_m) & (start_z <= top_m))
    each_xy = [starts[slices, corners, :2]]
    each_slices = [slices]
    for height_m in {bottom_m, top_m}:
        cut = np.nonzero((start_z < height_m) != (end_z < height_m))
        share = (height_m - start_z[cut]) / (end_z[cut] - start_z[cut])
        each_xy.append((starts[cut] + share[:, None] * (ends[cut] - starts[cut]))[:, :2])
        each_slices.append(cut[0])

    slices = np.concatenate(each_slices)
    in_order = np.argsort(slices, kind="stable")
    return np.concatenate(each_xy)[in_order], slices[in_order]


def plan_of(sections: Sections, lfl: float, bottom_m: float, top_m: float) -> BaseGeometry:
    """The area over which some height between the two is at or over the LFL."""
    xy, slices = plan_corners(sections, lfl, bottom_m, top_m)
    has_area = np.bincount(slices)[slices] > 2
    if not has_area.any():
        return shapely.Polygon()
    _, numbers = np.unique(slices[has_area], return_inverse=True)
    plans = shapely.convex_hull(shapely.linestrings(xy[has_area], indices=numbers))
    # Neighbours meet along a line, where rounding could leave a crack between them.
    overlap_m = 1e-9 * np.abs(xy).max()
    return polygons_in(shapely.union_all(shapely.buffer(plans, overlap_m, join_style="bevel")))


def _ellipses(sections: Sections, lfl: float) -> Floats:
    """A closed ring at the LFL in each section, as [section, corner, x y or z]."""
    scales = scales_to_lfl(sections.log_fraction, lfl)
    to_side_m = (scales * sections.width_m)[:, None] * sections.sideways
    to_top_m = (scales * sections.depth_m)[:, None] * sections.upwards
    cosines = np.cos(_ROUND_AN_ELLIPSE)[:, None]
    sines = np.sin(_ROUND_AN_ELLIPSE)[:, None]
    return sections.centre_m[:, None] + cosines * to_side_m[:, None] + sines * to_top_m[:, None]
