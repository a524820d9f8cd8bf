"""A result's arrays as plain dictionaries, keyed by their labels."""

from collections.abc import Iterable
from typing import Any

import xarray as xr

Record = dict[str, Any]
"""Values by name: one row of a table, or one JSON object."""


def records(result: xr.Dataset, dimension: str) -> dict[str, Record]:
    """For each label of a dimension, the variables that lie along it alone."""
    columns = {
        str(name): variable.values.tolist()
        for name, variable in result.data_vars.items()
        if variable.dims == (dimension,)
    }
    return {
        str(label): {name: column[index] for name, column in columns.items()}
        for index, label in enumerate(result[dimension].values)
    }


def release_records(screening: xr.Dataset) -> dict[str, Record]:
    """The figures of each release in all weathers, without the `release_` in front of their names."""
    return {
        release: {name.removeprefix("release_"): value for name, value in record.items()}
        for release, record in records(screening, "release").items()
    }


def cloud_records(comparison: xr.Dataset) -> dict[str, Record]:
    """The figures under each cloud, without the `model_` in front of their names. A supplied one has none."""
    if "model" not in comparison.dims:
        return {}
    return {
        model: {name.removeprefix("model_"): value for name, value in record.items()}
        for model, record in records(comparison, "model").items()
    }


def single_numbers(result: xr.Dataset) -> Record:
    """The variables that have no dimension."""
    return {str(name): variable.item() for name, variable in result.data_vars.items() if variable.ndim == 0}


def by_label(array: xr.DataArray) -> Record:
    """An array as a dictionary, nested once for each further dimension."""
    # From plain lists: to index the array itself, xarray would import Dask.
    return _nested([array.coords[dim].values for dim in array.dims], array.values.tolist())


def _nested(axes: list[Iterable[object]], values: list[Any]) -> Record:
    labels, *inner_axes = axes
    rows = [_nested(inner_axes, row) for row in values] if inner_axes else values
    return dict(zip(map(str, labels), rows, strict=True))
