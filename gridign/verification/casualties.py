"""Who is in the cloud when each trial of the Monte Carlo lights. It uses shapely, and no grid or steps."""

import numpy as np
import shapely
from numpy.random import Generator

from gridign.base.arrays import Bounds, Floats
from gridign.verification.monte_carlo import in_wind_frame
from gridign.verification.shapes import Shape

_UNIT_DISC = shapely.Point(0, 0).buffer(1, quad_segs=32)
"""Its sides lie within 0.03 % of the true circle."""


def share_burnt(place: Bounds, shape: Shape, from_deg: float, time_s: Floats) -> Floats:
    """The share of a rectangle of the plane that is in the cloud at each time of ignition; 0 where that is infinite."""
    west, south, east, north = place
    x, y = in_wind_frame(np.array([west, east, east, west]), np.array([south, south, north, north]), from_deg)
    lit = np.flatnonzero(np.isfinite(time_s))
    cloud = shape.at(time_s[lit, None])
    # Stretching an ellipse into the unit disc keeps every share of an area as it is.
    corners = np.stack([(x - cloud.centre) / cloud.half_length, y / cloud.half_width], axis=-1)
    share = np.zeros(len(time_s))
    share[lit] = _share_in_unit_disc(corners)
    return share


def _share_in_unit_disc(corners: Floats) -> Floats:
    """Of each convex polygon, given as [polygon, corner, x or y]. Only those near the outline need be clipped."""
    is_within = (np.linalg.norm(corners, axis=-1) <= 1).all(axis=1)
    centre = corners.mean(axis=1)
    reach = np.linalg.norm(corners - centre[:, None], axis=-1).max(axis=1)
    is_near = ~is_within & (np.linalg.norm(centre, axis=-1) < 1 + reach)

    share = np.where(is_within, 1.0, 0.0)
    near = shapely.polygons(corners[is_near])
    share[is_near] = shapely.area(shapely.intersection(near, _UNIT_DISC)) / shapely.area(near)
    return share


def whole_people(deaths: Floats, random: Generator) -> Floats:
    """Each number rounded up or down at random, so that its mean stays as it is."""
    return np.floor(deaths + random.random(len(deaths)))
