"""A result's arrays as plain dictionaries, keyed by their labels."""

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


def single_numbers(result: xr.Dataset) -> Record:
    """The variables that have no dimension."""
    return {str(name): variable.item() for name, variable in result.data_vars.items() if variable.ndim == 0}


def by_label(array: xr.DataArray) -> Record:
    """An array as a dictionary, nested once for each further dimension."""
    labels = [str(label) for label in array.coords[array.dims[0]].values]
    if array.ndim == 1:
        return dict(zip(labels, array.values.tolist(), strict=True))
    return {label: by_label(row) for label, row in zip(labels, array, strict=True)}
