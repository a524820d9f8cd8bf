"""The records of a calibration in bands of their fitted probability: how many lit, and how many should have."""

from typing import NamedTuple

import numpy as np
import xarray as xr

_MOST_BANDS = 8
_IGNITIONS_TO_A_BAND = 5
"""Or of records that did not ignite, if those are the fewer."""


class Band(NamedTuple):
    records: int
    ignitions: int
    p_as_given: float
    """The mean over its records."""
    p_fitted: float
    low: float
    """Of Wilson's 95 % interval on the share that ignited."""
    high: float

    @property
    def share_ignited(self) -> float:
        return self.ignitions / self.records


def bands(calibration: xr.Dataset) -> list[Band]:
    """Of about equal size, from the least likely. Like records stay together, and those held out are left out."""
    from scipy.stats import binomtest

    is_fitted = ~np.isnan(calibration.ignited.values)
    ignited = calibration.ignited.values[is_fitted]
    p_as_given = calibration.p_as_given.values[is_fitted]
    p_fitted = calibration.p_fitted.values[is_fitted]
    rarer = min(ignited.sum(), (1 - ignited).sum())
    count = int(np.clip(rarer // _IGNITIONS_TO_A_BAND, 1, _MOST_BANDS))
    records_below = np.searchsorted(np.sort(p_fitted), p_fitted)
    band_of = records_below * count // len(p_fitted)

    found = []
    for band in np.unique(band_of):
        members = band_of == band
        records = int(members.sum())
        ignitions = int(ignited[members].sum())
        interval = binomtest(ignitions, records).proportion_ci(method="wilson")
        found.append(
            Band(
                records=records,
                ignitions=ignitions,
                p_as_given=float(p_as_given[members].mean()),
                p_fitted=float(p_fitted[members].mean()),
                low=float(interval.low),
                high=float(interval.high),
            )
        )
    return found
