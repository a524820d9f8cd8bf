"""The tables of a grid and of a cell history."""

from collections.abc import Iterator

import xarray as xr

from gridign.report.table import Table
from gridign.results.summary import summary


def of_grid(grid: xr.Dataset) -> Iterator[Table]:
    figures = summary(grid)
    note = "In {nx} × {ny} cells of {cell_m:g} m.".format(**figures["grid"])
    yield Table("Scattered sources", ["Source", "Expected number"], list(figures["expected_sources"].items()), note)
    yield Table("Land uses", ["Land use", "Area (m²)"], list(figures["land_use_m2"].items()))


def of_cell_history(history: xr.Dataset) -> Iterator[Table]:
    rows = list(zip(history.time_s.values.tolist(), history.cumulative_probability.values.tolist(), strict=True))
    yield Table("Ignition so far", ["Time (s)", "Probability"], rows)
