"""Telling longitude and latitude from metres, in shapes and points that come with no CRS of their own.

Read as metres, a site in degrees is a speck some way from the origin. A real small site lies at the origin, where
there is only ocean, or is too large to be in degrees.
"""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from gridign.base.arrays import Bools, Floats, Geometries
from gridign.base.plane import LOCAL, is_geographic
from gridign.errors import Caution, InputError

_SPECK = 0.05
"""Nothing on a site is so few metres across, whereas so many degrees are over 5 km."""
_DOUBTFUL_SPAN = 2.0
_ROUNDING = 1e-6
"""Points this close are one point, which could be in any unit."""
_OPEN_OCEAN_DEG = 4.0
"""There is no land this near to longitude 0, latitude 0."""
_MOST_LON_DEG = 360
"""Some programs count longitude from 0 to 360. Latitude may be in either place, since the two are often swapped."""
_MOST_LAT_DEG = 90

SITE_ADVICE = 'give metres, or set the site\'s crs = "EPSG:4326"'


def check_not_degrees(
    shapes: BaseGeometry | Geometries,
    crs: str = LOCAL,
    *,
    doubtful_span: float = _DOUBTFUL_SPAN,
    advice: str = SITE_ADVICE,
) -> list[Caution]:
    """Refuse shapes that are surely in degrees though `crs` is not, and caution against those that may be.

    They may be if together they span less than `doubtful_span`, or if some of several are specks.
    """
    each_bounds = np.reshape(shapely.bounds(shapes), (-1, 4))
    if is_geographic(crs) or np.isnan(each_bounds).all():
        return []
    bounds = shapely.total_bounds(shapes)
    west, south, east, north = bounds
    coordinates = f"the coordinates (x {west:.7g} to {east:.7g}, y {south:.7g} to {north:.7g})"
    if _could_be_degrees(bounds, _SPECK):
        raise InputError(f"{coordinates} look like degrees, not metres: {advice}")

    speck_count = _could_be_degrees(each_bounds, _SPECK).sum()
    if _could_be_degrees(bounds, doubtful_span):
        doubt = coordinates
    elif speck_count:
        doubt = f"{speck_count} of the shapes are under {_SPECK:g} m across, and"
    else:
        return []
    return [Caution("may-be-degrees", f"{doubt} may be in degrees, but were taken as metres")]


def _could_be_degrees(bounds: Floats, greatest_span: float) -> Bools:
    """For one west, south, east and north, or for rows of them."""
    west, south, east, north = bounds.T
    span = np.maximum(east - west, north - south)
    x = np.maximum(np.abs(west), np.abs(east))
    y = np.maximum(np.abs(south), np.abs(north))
    is_on_earth = (np.maximum(x, y) <= _MOST_LON_DEG) & (np.minimum(x, y) <= _MOST_LAT_DEG)
    is_off_origin = np.hypot(x, y) > _OPEN_OCEAN_DEG
    return (span > _ROUNDING) & (span < greatest_span) & is_on_earth & is_off_origin
