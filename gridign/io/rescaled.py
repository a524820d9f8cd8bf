"""An open map whose coordinates are in another unit than its CRS's."""

from collections.abc import Sequence

import shapely

from gridign.base.arrays import Bounds
from gridign.io.reader import Features, Reader


class Rescaled(Reader):
    """Another reader, with all of its coordinates multiplied by a factor."""

    def __init__(self, reader: Reader, factor: float) -> None:
        self._reader = reader
        self._factor = factor
        self.layer = reader.layer
        self.header_unit = reader.header_unit
        self.extent = _scaled(reader.extent, factor)

    def read(self, bounds: Bounds | None, fields: Sequence[str]) -> Features:
        self._reader.around = _scaled(self.around, 1 / self._factor)
        features = self._reader.read(_scaled(bounds, 1 / self._factor), fields)
        features.geometry = shapely.transform(features.geometry, lambda xy: xy * self._factor)
        return features


def _scaled(bounds: Bounds | None, factor: float) -> Bounds | None:
    if bounds is None:
        return None
    west, south, east, north = bounds
    return west * factor, south * factor, east * factor, north * factor
