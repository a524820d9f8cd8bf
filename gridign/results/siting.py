"""The best and the worst place of an atlas."""

from typing import Any

import numpy as np
import xarray as xr

from gridign.base.arrays import Floats
from gridign.base.plane import LOCAL, mover

Place = dict[str, float]


def ranking_measure(atlas: xr.Dataset) -> str:
    """Deaths, or the fire's area if no people are given."""
    return "fatalities" if atlas.fatalities.notnull().any() else "risk_m2"


def extremes(harm: Floats, risk_m2: Floats) -> tuple[int, int]:
    """Which of some places is the best, and which the worst. Among those of equal harm, the fire's area decides."""
    best = np.where(harm == harm.min(), risk_m2, np.inf).argmin()
    worst = np.where(harm == harm.max(), risk_m2, -np.inf).argmax()
    return int(best), int(worst)


def best_and_worst(atlas: xr.Dataset) -> dict[str, Place]:
    """Each with its x and y on the map, the same in the site's CRS, its figures, and how many places tie with it."""
    harm = atlas[ranking_measure(atlas)].values
    cells = np.flatnonzero(np.isfinite(harm))
    best, worst = extremes(harm.flat[cells], atlas.risk_m2.values.flat[cells])
    places = {}
    for label, cell in (("best", cells[best]), ("worst", cells[worst])):
        row, column = np.unravel_index(cell, harm.shape)
        at = atlas.isel(y=row, x=column)
        site_x, site_y = _in_site_crs(atlas, float(at.x), float(at.y))
        places[label] = {
            "x": float(at.x),
            "y": float(at.y),
            "site_x": site_x,
            "site_y": site_y,
            **{name: float(at[name]) for name in atlas.measure.values.tolist()},
            "equal_places": int(np.count_nonzero(np.isclose(harm, harm[row, column], rtol=1e-9, atol=0))),
        }
    return places


def details_of_atlas(atlas: xr.Dataset) -> dict[str, Any]:
    differences = zip(atlas.measure.values.tolist(), atlas.atlas_difference.values.tolist(), strict=True)
    return {**best_and_worst(atlas), "method": atlas.attrs["method"], "atlas_difference": dict(differences)}


def _in_site_crs(atlas: xr.Dataset, x: float, y: float) -> list[float]:
    site_crs = atlas.attrs["site_crs"]
    if site_crs == LOCAL:
        return [x, y]
    return list(mover(atlas.crs.attrs["crs_wkt"], site_crs)(np.array([[x, y]]))[0].tolist())
