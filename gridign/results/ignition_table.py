"""When a run's cloud lights, and what it is like then: what a blast or fire model needs of gridign."""

import math
from collections.abc import Hashable

import numpy as np
import pandas as pd
import xarray as xr

from gridign.base.arguments import checks_arguments
from gridign.base.arrays import Floats, Ints
from gridign.base.plane import LON_LAT, mover
from gridign.errors import InputError
from gridign.results.kinds import RUN, require

_STORED = ("branch", "start_s", "end_s", "p", "area_m2", "x", "y", "mass_kg")
_ROWS = 50
"""About how many each branch gets by default."""
_NOTABLE_JUMP = 0.01
"""Of a branch's ignitions. An instant with this share gets a row of its own."""
_MOST_ROWS = 1_000_000
_ROUNDING = 1e-5
"""Enough for a result that has been stored in single precision."""


@checks_arguments
def ignition_table(result: xr.Dataset, interval_s: float | None = None) -> pd.DataFrame:
    """The probability of delayed ignition in each interval of time, with the cloud's area, centre and mass then.

    Parameters
    ----------
    result : xarray.Dataset
        A run, fresh or from `load_result`.
    interval_s : float, optional
        The length of every interval, in s. By default there are about 50 for each branch, which are shortest where
        ignition is likeliest and where the cloud changes fastest.

    Returns
    -------
    pandas.DataFrame
        A row for each `branch` and each interval from `start_s` to `end_s`. `probability` is given the release, and
        adds up to `p_delayed`; `per_year` is its frequency. The rest are means over the ignitions in the interval:
        `time_s`, `area_m2`, the centre's `x` and `y` in the site's CRS, its `lon` and `lat`, and
        `flammable_mass_kg`. What is unknown is NaN.
    """
    require(result, [RUN], *(f"interval_{name}" for name in _STORED))
    if interval_s is not None and not 0 < interval_s < math.inf:
        raise InputError(f"interval_s: should be a number greater than 0, not {interval_s:g}")
    steps = pd.DataFrame({name: result[f"interval_{name}"].values.ravel() for name in _STORED}, dtype=float)
    steps = steps[steps.p.notna()]  # a join may have padded it
    if result.p_delayed.ndim or not math.isclose(steps.p.sum(), float(result.p_delayed), rel_tol=_ROUNDING):
        raise InputError("result: its intervals do not add up to p_delayed; pass one run, as it came")

    labels = _branch_labels(result)
    by_branch = [_rows(own, interval_s).assign(branch=labels[number]) for number, own in steps.groupby("branch")]
    rows = pd.concat(by_branch, ignore_index=True)
    in_site_crs, lon_lat = _off_the_plane(result, rows[["x", "y"]].to_numpy())
    return pd.DataFrame(
        {
            "branch": rows.branch,
            "start_s": rows.start_s,
            "end_s": rows.end_s,
            "probability": rows.p,
            "per_year": rows.p * float(result.frequency_per_year),
            "time_s": rows.time_s,
            "area_m2": rows.area_m2,
            "x": in_site_crs[:, 0],
            "y": in_site_crs[:, 1],
            "lon": lon_lat[:, 0],
            "lat": lon_lat[:, 1],
            "flammable_mass_kg": rows.mass_kg,
        }
    )


def _branch_labels(result: xr.Dataset) -> dict[Hashable, str]:
    """By their numbers, since a join may have put them in another order."""
    if "branch" not in result.dims:
        return {0: "only"}
    return dict(zip(result.branch_number.values.tolist(), result.branch.values.tolist(), strict=True))


def _rows(steps: pd.DataFrame, interval_s: float | None) -> pd.DataFrame:
    """Of one branch."""
    if interval_s is None:
        return _merged(steps, _rows_by_progress(steps))
    start_s, end_s = steps.start_s.iloc[0], steps.end_s.iloc[-1]
    if (end_s - start_s) / interval_s > _MOST_ROWS:
        raise InputError(f"interval_s: {interval_s:g} s would give over {_MOST_ROWS:,} rows")
    edges_s = interval_s * np.arange(math.floor(start_s / interval_s) + 1, math.ceil(end_s / interval_s))
    pieces = _cut_at(steps, edges_s)
    return _merged(pieces, np.searchsorted(edges_s, pieces.end_s))


def _rows_by_progress(steps: pd.DataFrame) -> Ints:
    """For each step, its row. Half of the rows follow the ignitions, a quarter the area, and a quarter the time."""
    length_s = (steps.end_s - steps.start_s).to_numpy()
    p_share = _shares(steps.p.to_numpy())
    area_share = _shares(np.abs(np.diff(steps.area_m2, prepend=0)))
    progress = np.cumsum(p_share / 2 + area_share / 4 + _shares(length_s) / 4)
    ends_a_row = np.diff(np.floor(_ROWS * progress), prepend=0) > 0
    # A slight instant joins the next row, so that it is not left as a row of its own.
    ends_a_row &= length_s > 0
    is_jump = (length_s == 0) & (p_share > _NOTABLE_JUMP)
    opens_a_row = np.append(False, (ends_a_row | is_jump)[:-1]) | is_jump
    return np.cumsum(opens_a_row)


def _shares(values: Floats) -> Floats:
    return values / (values.sum() or 1)


def _cut_at(steps: pd.DataFrame, edges_s: Floats) -> pd.DataFrame:
    """A step's chance is shared among its pieces by their length."""
    start_s, end_s = steps.start_s.to_numpy(), steps.end_s.to_numpy()
    cuts_s = np.setdiff1d(edges_s, end_s)
    piece_end_s = np.concatenate([end_s, cuts_s])
    order = np.argsort(piece_end_s, kind="stable")
    piece_end_s = piece_end_s[order]
    step = np.concatenate([np.arange(len(end_s)), np.searchsorted(end_s, cuts_s)])[order]

    piece_start_s = np.append(start_s[0], piece_end_s[:-1])
    length_s = (end_s - start_s)[step]
    share = np.divide(piece_end_s - piece_start_s, length_s, out=np.ones(len(step)), where=length_s > 0)
    return steps.iloc[step].assign(start_s=piece_start_s, end_s=piece_end_s, p=share * steps.p.to_numpy()[step])


def _merged(steps: pd.DataFrame, row_of_step: Ints) -> pd.DataFrame:
    """Means are weighted by the chance of ignition; or by time, in a row in which the cloud cannot light."""
    _, firsts, row = np.unique(row_of_step, return_index=True, return_inverse=True)
    p, start_s, end_s = steps[["p", "start_s", "end_s"]].to_numpy().T
    p_by_row = np.add.reduceat(p, firsts)
    length_s = end_s - start_s
    weights = np.select([p_by_row[row] > 0, np.add.reduceat(length_s, firsts)[row] > 0], [p, length_s], default=1.0)
    shares = weights / np.add.reduceat(weights, firsts)[row]

    averaged = {"time_s": (start_s + end_s) / 2}
    averaged |= {name: steps[name].to_numpy() for name in ("area_m2", "x", "y", "mass_kg")}
    means = {name: np.add.reduceat(shares * values, firsts) for name, values in averaged.items()}
    return pd.DataFrame(
        {"start_s": start_s[firsts], "end_s": np.maximum.reduceat(end_s, firsts), "p": p_by_row, **means}
    )


def _off_the_plane(result: xr.Dataset, xy: Floats) -> tuple[Floats, Floats]:
    """In the site's CRS, and in lon and lat. A local site is its own plane, and has no place on the earth."""
    if "crs" not in result:
        return xy, np.full(xy.shape, np.nan)
    plane_crs = result.crs.attrs["crs_wkt"]
    return mover(plane_crs, result.attrs["site_crs"])(xy), mover(plane_crs, LON_LAT)(xy)
