"""The contours of individual risk, which the figure and the GIS file share."""

from typing import NamedTuple

import numpy as np
import shapely
import xarray as xr
from shapely.geometry.base import BaseGeometry

from gridign.base.arrays import Floats
from gridign.results.criteria import criteria_in, with_criteria_levels
from gridign.results.report_keys import report_in
from gridign.results.risk_tiles import overlapping_risk_maps

LEVEL_COUNT = 4
"""How many powers of ten are contoured."""
_HEADROOM = 0.95
"""The top level is at most this share of the greatest risk. A level that the risk only touches encloses nothing."""


class RiskContour(NamedTuple):
    per_year: float
    area: BaseGeometry
    """Where the individual risk is greater than that, on the plane."""
    criteria: list[str]
    """The names of any that are at this level."""


def risk_levels(risk_per_year: Floats) -> list[float]:
    """The powers of ten at which individual risk is contoured, lowest first. Empty if there is no risk."""
    top = _HEADROOM * float(np.nan_to_num(risk_per_year).max())
    if not top:
        return []
    highest_power = int(np.floor(np.log10(top)))
    lowest_power = highest_power - LEVEL_COUNT + 1
    return [10.0**power for power in range(lowest_power, highest_power + 1)]


def levels_of(result: xr.Dataset) -> list[float]:
    """Those of the result's `[report]`, or else the powers of ten; lowest first."""
    return sorted(set(report_in(result).risk_levels or risk_levels(result.individual_risk.values)))


def risk_contours(screening: xr.Dataset) -> list[RiskContour]:
    """The area within each level, the criteria's among them, lowest first."""
    from gridign.clouds.surfaces import Surface  # it loads Numba, which a figure has no need of

    maps = list(overlapping_risk_maps(screening))
    contours = []
    for level, criteria in with_criteria_levels(levels_of(screening), criteria_in(screening)).items():
        reaching = [each for each in maps if each.per_year.max() >= level]
        pieces = [Surface(each.per_year - level, each.x, each.y).outline() for each in reaching]
        area = pieces[0] if len(pieces) == 1 else shapely.union_all(pieces)
        if not area.is_empty:
            contours.append(RiskContour(level, area, criteria))
    return contours
