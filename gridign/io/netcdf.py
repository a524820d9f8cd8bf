"""Opening and making NetCDF files, whatever their path.

On Windows the NetCDF library fails on a path that is not ASCII, such as any under C:\\Users\\Jürgen. There Python
opens the file, and the library works on its bytes.
"""

import mmap
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import netCDF4

from gridign.io.scratch import netcdf_failures

_TAKES_ONLY_ASCII = os.name == "nt"
_NAME_IN_MEMORY = "gridign.nc"
_FIRST_BYTES = 65_536
"""Of a file that is made in memory. It grows as needed."""


def open_netcdf(source: Path | bytes) -> netCDF4.Dataset:
    """A file, or a file's content, for reading. A file is not read until its values are asked for."""
    if isinstance(source, bytes):
        return netCDF4.Dataset(_NAME_IN_MEMORY, memory=source)
    if _library_takes(source):
        return netCDF4.Dataset(source.absolute())
    with source.open("rb") as file:
        mapped = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    return netCDF4.Dataset(_NAME_IN_MEMORY, memory=mapped)


@contextmanager
def new_netcdf(path: Path) -> Iterator[netCDF4.Dataset]:
    """An empty NetCDF-4 file, to be filled inside the block. A failure to write it is an OSError."""
    with netcdf_failures():
        if _library_takes(path):
            with netCDF4.Dataset(path.absolute(), "w") as file:
                yield file
            return
        file = netCDF4.Dataset(_NAME_IN_MEMORY, "w", memory=_FIRST_BYTES)
        try:
            yield file
        finally:
            content = file.close()
        path.write_bytes(content)


def _library_takes(path: Path) -> bool:
    return not _TAKES_ONLY_ASCII or str(path.absolute()).isascii()
