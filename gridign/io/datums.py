"""Whether a CRS can be tied to the earth. Where PROJ knows no shift for a datum it applies none, and says nothing."""

import math
from functools import lru_cache

import numpy as np

from gridign.base.plane import LOCAL, LON_LAT, Plane, mover, parse_crs
from gridign.errors import Caution
from gridign.io.guesses import note_guess

_WGS_84_RADIUS_M = 6_378_137.0  # GRS 80 has it too
_SAME_RADIUS_M = 0.5


def datum_cautions(crs: str, plane: Plane) -> list[Caution]:
    """For a file's CRS, if its datum is unknown about the plane's centre. A likely one is only noted as a guess."""
    if crs in (LOCAL, LON_LAT) or plane.crs == LOCAL:
        return []
    ((lon, lat),) = mover(plane.crs, LON_LAT)(np.zeros((1, 2))).tolist()
    return datum_cautions_at(crs, lon, lat)


def datum_cautions_at(crs: str, lon: float, lat: float) -> list[Caution]:
    """The same, about any place. A datum's shift may be known in one country and not in the next."""
    if not _is_ballpark(crs, lon, lat):
        return []
    if _is_likely_wgs_84(crs):
        note_guess("no shift is known for its datum, so it was taken as WGS 84; if it is not, give its crs")
        return []
    text = (
        "no shift is known here for its datum, so it may lie hundreds of metres from all that is given in lon and lat "
        'or in another CRS: check the crs, or give it by its code, such as "EPSG:27700"'
    )
    return [Caution("datum-unknown", text)]


def _is_likely_wgs_84(crs: str) -> bool:
    """Most datums on its ellipsoid lie within 2 m of it, and maps on a sphere take its lon and lat as they are."""
    ellipsoid = parse_crs(crs).ellipsoid
    if ellipsoid is None or ellipsoid.semi_major_metre == ellipsoid.semi_minor_metre:
        return True
    return math.isclose(ellipsoid.semi_major_metre, _WGS_84_RADIUS_M, abs_tol=_SAME_RADIUS_M)


@lru_cache(maxsize=64)
def _is_ballpark(crs: str, lon: float, lat: float) -> bool:
    """That is PROJ's word for a transformation that leaves out the shift between datums."""
    import pyproj

    transformer = pyproj.Transformer.from_crs(LON_LAT, parse_crs(crs), always_xy=True)
    transformer.transform(lon, lat)  # of several transformations, the point decides which is used
    try:
        used = transformer.get_last_used_operation()
    except pyproj.exceptions.ProjError:  # there was nothing to do
        used = transformer
    return "ballpark" in used.description.lower()
