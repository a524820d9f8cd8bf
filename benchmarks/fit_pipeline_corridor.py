"""Fit the library's `pipeline-corridor` and `pipeline-records` to the records of liquefied gas releases.

usage: python -m benchmarks.fit_pipeline_corridor RECORDS [--exact]

There are two numbers: the probability of immediate ignition, and the rate of one steady source by day.
docs/validation.md says where the records come from and which files are expected.
"""

import argparse
import tomllib
import warnings
from pathlib import Path
from statistics import NormalDist

import numpy as np
import pandas as pd
import xarray as xr

import gridign as gi

from .incidents import Scenario, read_releases, runs_on, scenarios_of

_NIGHT_OVER_DAY = 1 / 6
"""Fixed, and not fitted. It is the ratio of RISKAT's densities."""
_TRIAL_PER_HA_PER_MIN = 1e-3
"""The runs are made at this rate, and the fit scales it."""
_Z_90 = NormalDist().inv_cdf(0.95)
_Z_95 = NormalDist().inv_cdf(0.975)


def trial_runs(by_record: list[list[Scenario]]) -> list[list[xr.Dataset]]:
    rates = {"day": _TRIAL_PER_HA_PER_MIN, "night": _NIGHT_OVER_DAY * _TRIAL_PER_HA_PER_MIN}
    sources = [gi.Steady("activity", period=period, rate_per_ha_per_min=rate) for period, rate in rates.items()]
    return runs_on(gi.LandUse("corridor", sources), by_record)


def fit(runs: list[list[xr.Dataset]], records: pd.DataFrame, is_fitted: np.ndarray) -> xr.Dataset:
    """By maximum likelihood. The records that are not fitted still get their `p_fitted`."""
    outcomes = [ignited if fitted else None for ignited, fitted in zip(records.ignited, is_fitted, strict=True)]
    return gi.calibrate(runs, ignited=outcomes, immediate="fit")


def in_words(fitted: xr.Dataset) -> str:
    """The two numbers, with their 95 % intervals."""
    floor, floor_low, floor_high = (float(fitted[f"p_immediate{end}"]) for end in ("", "_low", "_high"))
    rate, low, high = (fitted[f"scale{end}"].item() * _TRIAL_PER_HA_PER_MIN for end in ("", "_low", "_high"))
    return (
        f"immediate {floor:.3f} ({floor_low:.3f} to {floor_high:.3f}), "
        f"and {rate:.2e} ({low:.2e} to {high:.2e}) ignitions a hectare a minute by day"
    )


def print_entries(fitted: xr.Dataset) -> None:
    """The figures as the library holds them: each a median, and the factor within which it lies nine times in ten."""
    (land_use,) = tomllib.loads(fitted.attrs["library_file"])["land_use"].values()
    print("pipeline-corridor, in gridign/data/land_uses.toml:")
    for source in land_use["source"]:
        rate = source["rate_per_ha_per_min"]
        print(f"  by {source['period']}: median = {rate['median']:.4g}, factor = {rate['factor']:.3g}")

    factor_95 = np.sqrt(float(fitted.p_immediate_high / fitted.p_immediate_low))
    print("pipeline-records, in gridign/published/pipelines.py:")
    print(f"  p = {float(fitted.p_immediate):.3g}, factor = {factor_95 ** (_Z_90 / _Z_95):.3g}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("records", type=Path, help="the folder of the records")
    parser.add_argument("--exact", action="store_true", help="run each record at its own mass, and not on a ladder")
    options = parser.parse_args()
    warnings.simplefilter("ignore", gi.ModelWarning)

    records = read_releases(options.records)
    runs = trial_runs(scenarios_of(records, exact=options.exact))
    fitted = fit(runs, records, is_fitted=np.ones(len(records), bool))
    print(f"Fitted to all {len(records)} records: {in_words(fitted)}.\n")
    print_entries(fitted)
    print(f"\nWarnings of the runs and the fit: {', '.join(fitted.attrs['warning_codes'].split()) or 'none'}")


if __name__ == "__main__":
    main()
