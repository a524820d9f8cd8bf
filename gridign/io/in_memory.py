"""An object from Python that stands where a file would."""

from dataclasses import dataclass, field
from typing import Any, Literal

ObjectKind = Literal["vector", "table", "raster", "field"]


@dataclass(frozen=True, repr=False)
class InMemory:
    """A copy of a table, of features or of an array, as it was when it was given.

    Later edits to the original do not reach it. It travels whole to a worker, and is known by its content.
    """

    kind: ObjectKind
    name: str
    """For messages, such as "GeoDataFrame of 12 features"."""
    sha256: str
    content: Any = field(compare=False)
    """The bytes of a table as CSV, or of a raster as GeoTIFF; `Features` with their CRS; or an xarray object."""

    @property
    def suffix(self) -> str:
        """It has none."""
        return ""

    @property
    def stem(self) -> str:
        """What its rows are named after, if they have no names."""
        return "row"

    def __str__(self) -> str:
        return self.name

    def __repr__(self) -> str:
        return f"<{self.name}>"


def counted_name(given: object, count: int, noun: str) -> str:
    """Such as "DataFrame of 12 rows"."""
    return f"{type(given).__name__} of {count:,} {noun}{'' if count == 1 else 's'}"
