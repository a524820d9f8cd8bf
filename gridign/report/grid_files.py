"""A grid's maps for a GIS."""

from pathlib import Path

import xarray as xr

from gridign.results.geotiff import write_maps


def write_grid_geotiff(grid: xr.Dataset, folder: Path) -> None:
    write_maps(grid, folder / "grid.tif")
