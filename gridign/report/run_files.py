"""A run's table for a blast or fire model."""

from pathlib import Path

import xarray as xr

from gridign.io.tables import write_table
from gridign.results.ignition_table import ignition_table


def write_run_files(run: xr.Dataset, folder: Path) -> None:
    write_table(folder / "ignition_table.csv", ignition_table(run).to_dict("records"))
