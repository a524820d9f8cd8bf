"""People from a map of their own, such as a census or a raster of counts."""

from dataclasses import KW_ONLY
from typing import Literal, NamedTuple

import numpy as np
import shapely

from gridign.base.arrays import Bounds, Floats, Geometries
from gridign.base.checked import Name, checked, together
from gridign.base.geometry import clipped
from gridign.base.limits import Limits
from gridign.base.plane import Plane
from gridign.base.units import M2_PER_HA
from gridign.errors import Caution, InputError
from gridign.inputs.land_use import Shelter
from gridign.inputs.maps import Sheet
from gridign.io.layers import Layer, opened
from gridign.io.placing import Placed, place
from gridign.io.reader import Reader, as_number

_M2_BY_UNIT = {"ha": M2_PER_HA, "km2": 1e6}
_LEAST_AREA_M2 = 1e-9
"""Keeps a polygon of no area from dividing by zero."""


class PlacedPopulation(NamedTuple):
    """A map of people, on the plane."""

    sheet: Sheet
    """What was understood of the file. It holds no land use."""
    polygons: Geometries
    people_per_m2: dict[str, Floats]
    """By period, for each polygon."""
    lethality: float

    @property
    def deaths_per_m2(self) -> dict[str, Floats]:
        """The same, of the people who would die in a fire."""
        return {period: people * self.lethality for period, people in self.people_per_m2.items()}

    def people_within(self, bounds: Bounds) -> dict[str, float]:
        """By period, in a rectangle of the plane."""
        areas_m2 = shapely.area(clipped(self.polygons, bounds))
        return {period: float(people @ areas_m2) for period, people in self.people_per_m2.items()}


@checked
class Population(Layer, Shelter):
    """People from a census's polygons or a raster's pixels. They add to those of the land uses, and bring no sources.

    Parameters
    ----------
    file
        A file of polygons or a raster, such as WorldPop's or GHS-POP; or a GeoDataFrame or a DataArray.
    field
        The attribute that holds the number of people. For a raster of several bands, the band's description or number.
    night_field
        The same, for the number at night. By default `field`.
    per
        "feature" (the default) or "pixel" if the number is spread over its whole polygon or pixel; "ha" or "km2" if it
        is a density. A raster must be given one of the last three.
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
    field: str | None = None
    night_field: str | None = None
    per: Literal["feature", "pixel", "ha", "km2"] = "feature"
    name: Name | None = None

    def __post_init__(self) -> None:
        together(self, "indoor_share", "indoor_lethality")
        if self.is_raster:
            if self.per == "feature":
                raise InputError('a raster needs per = "pixel" if it holds counts, or "ha" or "km2" if densities')
        elif self.field is None:
            raise InputError("give the field that holds the number of people")
        elif self.per == "pixel":
            raise InputError('per = "pixel" is for a raster: give "feature", "ha" or "km2"')

    def read(self, plane: Plane, bounds: Bounds, limits: Limits) -> PlacedPopulation:
        """The polygons or pixels that meet a rectangle of the plane, and the people in them."""
        with opened(self, self.field, limits) as file:
            reader, day_field = self._pixels(file, limits) if self.is_raster else (file, self.field or "")
            field_by_period = {"day": day_field, "night": self.night_field or day_field}
            placed = place(self, reader, plane, bounds, list(dict.fromkeys(field_by_period.values())))
            polygons = placed.features.geometry
            if (shapely.get_dimensions(polygons) < 2).any():
                raise InputError("a population should be a layer of polygons")
            people_per_m2 = {period: self._people_per_m2(placed, field) for period, field in field_by_period.items()}
        sheet = Sheet(
            name=self.file.name,
            cautions=placed.features.cautions,
            is_population=True,
            layer=placed.layer,
            crs=placed.crs,
            extent=placed.extent,
        )
        if self.is_raster and sheet.ends_short_of(bounds):
            text = "it ends short of the cloud's reach, and gives no people past its edge"
            sheet.cautions.append(Caution("map-ends-short", text))
        return PlacedPopulation(sheet=sheet, polygons=polygons, people_per_m2=people_per_m2, lethality=self.lethality)

    def _pixels(self, raster: Reader, limits: Limits) -> tuple[Reader, str]:
        """A raster's pixels as polygons, and the band that holds the people by day."""
        from gridign.io.pixel_squares import PixelSquares
        from gridign.io.rasters import RasterReader

        assert isinstance(raster, RasterReader)
        band = self.field or self.layer
        if band is None and raster.has_several_bands:
            raise InputError(f"has several bands; name one with field = ...: {raster.band_names}")
        return PixelSquares(raster, limits), band or "band 1"

    def _people_per_m2(self, placed: Placed, field: str) -> Floats:
        values = placed.features.fields[field]
        if self.is_raster and min(values, default=0) < 0:
            raise InputError(
                f"a pixel holds {min(values):g} people: if that stands for no data, mark it so in the file"
            )
        people = np.array([as_number(value, field) for value in values])
        if (people < 0).any():
            raise InputError(f"{field}: should not be negative, and one feature has {people.min():g}")
        if self.per in _M2_BY_UNIT:
            return people / _M2_BY_UNIT[self.per]
        # The people of a polygon live all over it, and not only in the part that is within reach.
        return people / np.maximum(placed.whole_area, _LEAST_AREA_M2)
