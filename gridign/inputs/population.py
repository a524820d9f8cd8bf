"""People from a map of their own."""

from dataclasses import KW_ONLY
from typing import Literal, NamedTuple

import numpy as np
import shapely

from gridign.base.arrays import Bounds, Floats, Geometries
from gridign.base.checked import Name, checked, together
from gridign.base.limits import Limits
from gridign.base.plane import Plane
from gridign.errors import InputError
from gridign.inputs.land_use import Shelter
from gridign.inputs.maps import Sheet
from gridign.io.layers import RASTERS, Layer, opened, place
from gridign.io.reader import as_number


class PlacedPopulation(NamedTuple):
    """A map of people, on the plane."""

    sheet: Sheet
    """What was understood of the file. It holds no land use."""
    polygons: Geometries
    deaths_per_m2: dict[str, Floats]
    """By period, for each polygon: the people who would die in a fire."""


@checked
class Population(Layer, Shelter):
    """People from a map's own field, such as a census. They add to those of the land uses."""

    _: KW_ONLY
    field: str
    night_field: str | None = None
    per: Literal["feature", "ha"] = "feature"
    name: Name | None = None

    def __post_init__(self) -> None:
        together(self, "indoor_share", "indoor_lethality")
        if self.suffix in RASTERS:
            raise InputError("a population should be a layer of polygons, not a raster")

    def read(self, plane: Plane, window: Bounds, limits: Limits) -> PlacedPopulation:
        """The polygons, and by period the people per m2 who would die in a fire."""
        fields = {"day": self.field, "night": self.night_field or self.field}
        with opened(self, self.field, limits) as reader:
            placed = place(self, reader, plane, window, list(dict.fromkeys(fields.values())))
            if (shapely.get_dimensions(placed.features.geometry) < 2).any():
                raise InputError("a population should be a layer of polygons")
            area = 1e4 if self.per == "ha" else np.maximum(placed.whole_area, 1e-9)
            densities = {}
            for period, name in fields.items():
                people = np.array([as_number(value, name) for value in placed.features.fields[name]])
                if (people < 0).any():
                    raise InputError(f"{name}: should not be negative, and one feature has {people.min():g}")
                densities[period] = people / area * self.lethality
        sheet = Sheet(
            self.file.name, notes=placed.features.notes, layer=placed.layer, crs=placed.crs, extent=placed.extent
        )
        sheet.is_population = True
        return PlacedPopulation(sheet, placed.features.geometry, densities)
