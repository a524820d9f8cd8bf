"""People from a map of their own, such as a census."""

from dataclasses import KW_ONLY
from typing import Literal, NamedTuple

import numpy as np
import shapely

from gridign.base.arrays import Bounds, Floats, Geometries
from gridign.base.checked import Name, checked, together
from gridign.base.limits import Limits
from gridign.base.plane import Plane
from gridign.base.units import M2_PER_HA
from gridign.errors import InputError
from gridign.inputs.land_use import Shelter
from gridign.inputs.maps import Sheet
from gridign.io.layers import Layer, opened
from gridign.io.placing import Placed, place
from gridign.io.reader import as_number

_LEAST_AREA_M2 = 1e-9
"""Keeps a polygon of no area from dividing by zero."""


class PlacedPopulation(NamedTuple):
    """A map of people, on the plane."""

    sheet: Sheet
    """What was understood of the file. It holds no land use."""
    polygons: Geometries
    deaths_per_m2: dict[str, Floats]
    """By period, for each polygon: the people who would die in a fire."""


@checked
class Population(Layer, Shelter):
    """People from a map's own field, such as a census. They add to those of the land uses, and bring no sources.

    Parameters
    ----------
    file
        A file of polygons, or a GeoDataFrame.
    field
        The attribute that holds the number of people.
    night_field
        The attribute that holds the number at night. By default `field`.
    per
        "feature" (the default) if the number is spread over its whole polygon, or "ha" if it is per hectare.
    name
        For a variant to refer to. By default it refers to the file.
    layer
        The layer to read. By default the one that has `field`.
    crs
        Such as "EPSG:27700". By default the file's own.
    metres_per_unit
        For a drawing: the length of its unit, in m.
    origin
        For a drawing: the Place of its 0, 0. On a site in plain metres, by default the site's own 0, 0.
    rotation_deg
        For a drawing: the bearing of its y axis, in degrees clockwise from true north. By default 0.
    indoor_share, indoor_lethality
        Together, each from 0 to 1: the share of the people who are indoors, and the share of those that a fire kills.
        By default all are outdoors, where a fire kills everyone in it.
    """

    _: KW_ONLY
    field: str
    night_field: str | None = None
    per: Literal["feature", "ha"] = "feature"
    name: Name | None = None

    def __post_init__(self) -> None:
        together(self, "indoor_share", "indoor_lethality")
        if self.is_raster:
            raise InputError("a population should be a layer of polygons, not a raster")

    def read(self, plane: Plane, bounds: Bounds, limits: Limits) -> PlacedPopulation:
        """The polygons that meet a rectangle of the plane, and the people in them."""
        field_by_period = {"day": self.field, "night": self.night_field or self.field}
        fields = list(dict.fromkeys(field_by_period.values()))
        with opened(self, self.field, limits) as reader:
            placed = place(self, reader, plane, bounds, fields)
            polygons = placed.features.geometry
            if (shapely.get_dimensions(polygons) < 2).any():
                raise InputError("a population should be a layer of polygons")
            deaths_per_m2 = {
                period: self._people_per_m2(placed, field) * self.lethality for period, field in field_by_period.items()
            }
        sheet = Sheet(
            name=self.file.name,
            cautions=placed.features.cautions,
            is_population=True,
            layer=placed.layer,
            crs=placed.crs,
            extent=placed.extent,
        )
        return PlacedPopulation(sheet, polygons, deaths_per_m2)

    def _people_per_m2(self, placed: Placed, field: str) -> Floats:
        people = np.array([as_number(value, field) for value in placed.features.fields[field]])
        if (people < 0).any():
            raise InputError(f"{field}: should not be negative, and one feature has {people.min():g}")
        if self.per == "ha":
            return people / M2_PER_HA
        # The people of a polygon live all over it, and not only in the part that is within reach.
        return people / np.maximum(placed.whole_area, _LEAST_AREA_M2)
