"""The flammable part of a jet between two heights, seen from above.

In each section the LFL is an ellipse. The slice of the jet between two sections is the convex body round their two
ellipses, so its plan is the convex ring round its corners.
"""

from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from gridign.base.arrays import Floats, Ints
from gridign.clouds.surfaces import polygons_in
from gridign.clouds.tracks.jet_path import scales_to_lfl
from gridign.kernels.jet_sections import Sections

_ROUND_AN_ELLIPSE = np.linspace(0, 2 * np.pi, 49)
"""A multiple of four sides, so that there is a corner at the top, at the bottom and at each side."""
_GRID_BITS = 24


class Corners(NamedTuple):
    """Of the slices of a jet, in order of their slice."""

    xy: Floats
    slice_number: Ints


def plan_corners(sections: Sections, lfl: float, bottom_m: float, top_m: float) -> Corners:
    """Of every slice, cut off at two heights."""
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

    return _each_once(_snapped(np.concatenate(each_xy)), np.concatenate(each_slices))


def plan_of(corners: Corners) -> BaseGeometry:
    """The area over which some height between the two is at or over the LFL."""
    has_area = np.bincount(corners.slice_number)[corners.slice_number] > 2
    if not has_area.any():
        return shapely.Polygon()
    _, numbers = np.unique(corners.slice_number[has_area], return_inverse=True)
    plans = shapely.convex_hull(shapely.linestrings(corners.xy[has_area], indices=numbers))
    return polygons_in(shapely.union_all(plans))


def _snapped(xy: Floats) -> Floats:
    """On a fine binary grid, so that rounding leaves no crack between slices that meet along a line."""
    _, exponent = np.frexp(np.abs(xy).max(initial=0))
    grid_m = 2.0 ** (exponent - _GRID_BITS)
    return np.round(xy / grid_m) * grid_m


def _each_once(xy: Floats, slices: Ints) -> Corners:
    """GEOS can lose most of the hull of a thin set of points, if some are repeated."""
    rows = np.column_stack([xy, slices])
    in_order = np.lexsort(rows.T)
    is_new = np.diff(rows[in_order], axis=0, prepend=np.nan).any(axis=1)
    return Corners(xy[in_order[is_new]], slices[in_order[is_new]])


def _ellipses(sections: Sections, lfl: float) -> Floats:
    """A closed ring at the LFL in each section, as [section, corner, x y or z]."""
    scales = scales_to_lfl(sections.log_fraction, lfl)
    to_side_m = (scales * sections.width_m)[:, None] * sections.sideways
    to_top_m = (scales * sections.depth_m)[:, None] * sections.upwards
    cosines = np.cos(_ROUND_AN_ELLIPSE)[:, None]
    sines = np.sin(_ROUND_AN_ELLIPSE)[:, None]
    return sections.centre_m[:, None] + cosines * to_side_m[:, None] + sines * to_top_m[:, None]
