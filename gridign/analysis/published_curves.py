"""The published curves of probability against a cloud's area, read off at round areas."""

from collections.abc import Mapping

import numpy as np

from gridign.base.arrays import Floats

Curves = Mapping[str, tuple[Floats, Floats]]
"""By the method's name, its areas in m² and its probabilities of ignition, as `comparison.by_area` gives them."""

ROUND_AREAS_M2 = (10, 100, 1_000, 10_000, 100_000, 1_000_000)


def at_round_areas(curves: Curves) -> dict[int, list[float]]:
    """For each area, the probability by each curve in turn. It is NaN beyond a curve's ends."""
    return {area_m2: [_read_off(area_m2, *curve) for curve in curves.values()] for area_m2 in ROUND_AREAS_M2}


def _read_off(at_m2: float, area_m2: Floats, p: Floats) -> float:
    """Interpolate between logarithms, in which the curves are nearly straight."""
    log_p = np.interp(np.log(at_m2), np.log(area_m2), np.log(p), left=np.nan, right=np.nan)
    return float(np.exp(log_p))
