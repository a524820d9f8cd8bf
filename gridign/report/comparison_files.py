"""A comparison's second table."""

from pathlib import Path

import xarray as xr

from gridign.io.tables import write_table
from gridign.results.records import cloud_records


def write_cloud_table(comparison: xr.Dataset, folder: Path) -> None:
    rows = [{"model": model, **figures} for model, figures in cloud_records(comparison).items()]
    if rows:
        write_table(folder / "by_cloud.csv", rows)
