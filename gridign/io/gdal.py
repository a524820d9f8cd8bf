"""What the readers that go through GDAL share: its errors and warnings, and the geometry that it gives."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import pyogrio
import shapely
from numpy.typing import NDArray

from gridign.base.arrays import Geometries
from gridign.base.limits import Limits
from gridign.errors import Caution, InputError

SMALL_FILE_BYTES = 5_000_000
"""A file under this size is read whole, and then cut to the bounds."""
BYTES_PER_VERTEX = 16  # x and y, as doubles
_MOST_WARNINGS = 3


@contextmanager
def gdal_errors() -> Iterator[list[Caution]]:
    """Turn GDAL's errors into InputError. Its warnings are in the list once the block has ended."""
    cautions: list[Caution] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            yield cautions
        except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError, UnicodeError, IndexError) as error:
            cause, _, _ = str(error).partition("; It might help")  # the rest is advice for programmers
            raise InputError(f"cannot be read: {cause}") from None
    texts = dict.fromkeys(str(warning.message) for warning in caught if warning.category is RuntimeWarning)
    worth_showing = [text for text in texts if "Non closed ring" not in text]  # such a ring is closed on reading
    cautions.extend(Caution("gdal-warning", f"GDAL says: {text}") for text in worth_showing[:_MOST_WARNINGS])


def wkb_bytes(wkb: NDArray[np.object_]) -> int:
    return sum(len(item) for item in wkb if item is not None)


def geometries(wkb: NDArray[np.object_], limits: Limits) -> Geometries:
    """Flat geometry from well-known binary, with None for any that is beyond repair."""
    size_bytes = wkb_bytes(wkb)
    if size_bytes > SMALL_FILE_BYTES:  # a small file's vertices are counted once it is cut to the bounds
        limits.check("max_vertices", size_bytes / BYTES_PER_VERTEX, "the number of vertices", "simplify the map")
    with np.errstate(invalid="ignore"):
        geometry: Geometries = shapely.from_wkb(wkb, on_invalid="fix")
    if not np.isfinite(shapely.get_coordinates(geometry)).all():
        raise InputError("has a coordinate that is not a finite number")
    return geometry
