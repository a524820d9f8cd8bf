"""Saving a result as CF NetCDF, and opening it again.

CF wants a dimension's coordinate to be numeric. So in the file, names such as those of the sources stand in a variable
`<dimension>_label`, and they are put back when it is opened.
"""

import os
import re
from collections.abc import Callable, Hashable
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import xarray as xr

from gridign.base.arguments import checks_arguments
from gridign.errors import InputError, located
from gridign.io.checksums import checksum
from gridign.io.files import identity, local_file, whole
from gridign.io.netcdf import new_netcdf, open_netcdf
from gridign.results import geotiff
from gridign.results.provenance import checksums_in
from gridign.version import RESULT_FORMAT

_NOT_IN_A_NAME = re.compile("[/%]")
"""NetCDF allows no slash, which an input such as "yard/pumps.p" has."""
_TEXT_DTYPE_KINDS = "OUT"
"""NumPy's codes for objects, fixed-width strings and strings of any length."""


@checks_arguments
def save_result(result: xr.Dataset, path: str | os.PathLike[str]) -> None:
    """Write a result as CF NetCDF, or its maps as a GeoTIFF, whole or not at all.

    Parameters
    ----------
    result : xarray.Dataset
        A result of any kind.
    path : str or path
        The file to write. One that is there already is replaced, unless the result was made from it. A
        missing folder is made. A name that ends in .tif gives a GeoTIFF with a band for each map, which is for
        a GIS or a `SourceMap`, and not for `load_result`.
    """
    check_not_an_input(Path(path), result)
    write = geotiff.write_maps if Path(path).suffix.lower() in geotiff.SUFFIXES else write_netcdf
    with whole(Path(path)) as file:
        write(result, file)


def write_netcdf(result: xr.Dataset, file: Path) -> None:
    """Straight into a file, for a caller that has a scratch folder of its own."""
    labelled = _renamed(_names_moved_to_labels(result), _escaped)
    labelled = labelled.compute()  # a store would leave Dask's arrays unwritten
    with new_netcdf(file) as opened:
        labelled.dump_to_store(xr.backends.NetCDF4DataStore(opened), encoding=_encoding(labelled))


def check_not_an_input(path: Path, result: xr.Dataset) -> None:
    """Refuse to write over a file that a result was made from."""
    if not path.is_file():
        return
    checksums = checksums_in(result)
    is_named = identity(path) in {identity(Path(name)) for name in checksums}
    # The names may be relative to another working folder, so the content is asked too.
    if is_named or checksum(path) in checksums.values():
        raise InputError(f"{path}: the result was made from this file; write to another")


@checks_arguments
def load_result(path: str | os.PathLike[str]) -> xr.Dataset:
    """Open a saved result.

    Parameters
    ----------
    path : str or path
        A file from `save_result` or from a command's `-o`, written by this release of gridign or an earlier one.

    Returns
    -------
    xarray.Dataset
        The result as it was before it was saved, held in memory.
    """
    file = local_file(path)
    with located(file):
        try:
            store = xr.backends.NetCDF4DataStore(open_netcdf(file))
            labelled = xr.load_dataset(store, decode_times=False, decode_timedelta=False)
        except (OSError, ValueError) as error:
            raise InputError(f"cannot be read as NetCDF: {error}") from None
        if not 1 <= labelled.attrs.get("format_version", 0) <= RESULT_FORMAT:
            raise InputError(
                f"is not a gridign result of format {RESULT_FORMAT} or earlier; a newer one needs a newer gridign"
            )
    return _names_put_back(_renamed(labelled, unquote))


def _escaped(name: str) -> str:
    """As in a URL."""
    return _NOT_IN_A_NAME.sub(lambda found: f"%{ord(found.group()):02X}", name)


def _renamed(result: xr.Dataset, new_name: Callable[[str], str]) -> xr.Dataset:
    names = {name: new_name(name) for name in (*result.variables, *result.dims) if isinstance(name, str)}
    changed = {old: new for old, new in names.items() if new != old}
    return result.rename(changed) if changed else result


def _label_variable(dimension: Hashable) -> str:
    return f"{dimension}_label"


def _names_moved_to_labels(result: xr.Dataset) -> xr.Dataset:
    named = [dim for dim in result.dims if dim in result.coords and result[dim].dtype.kind in _TEXT_DTYPE_KINDS]
    labels = {_label_variable(dim): result[dim].variable.to_base_variable() for dim in named}
    return result.assign_coords(labels).drop_vars(named)


def _names_put_back(labelled: xr.Dataset) -> xr.Dataset:
    named = [dim for dim in labelled.dims if _label_variable(dim) in labelled.coords]
    names = {dim: labelled[_label_variable(dim)].variable for dim in named}
    return labelled.drop_vars([_label_variable(dim) for dim in named]).assign_coords(names)


def _encoding(result: xr.Dataset) -> dict[Hashable, dict[str, Any]]:
    encoding: dict[Hashable, dict[str, Any]] = {}
    for name, coordinate in result.coords.items():
        if coordinate.dtype.kind == "f":
            encoding[name] = {"_FillValue": None}  # CF allows a coordinate no missing values
    for name, variable in result.data_vars.items():
        if variable.ndim > 1:
            encoding[name] = {"zlib": True, "complevel": 1}  # maps are mostly zeros, so the quickest level will do
    return encoding
