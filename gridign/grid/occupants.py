"""The people within a populated area: those of its land uses, and those of the population maps."""

from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from gridign.base.arrays import Floats, Geometries, Ints
from gridign.base.checked import PERIODS, Period
from gridign.grid.site_geometry import SiteGeometry


class Occupants(NamedTuple):
    shapes: Geometries
    """Where they overlap, their people add up."""
    deaths_per_m2: Floats
    """For each shape, the people who would die in a fire."""


def occupants_of(area: BaseGeometry, geometry: SiteGeometry) -> dict[Period, Occupants]:
    """By period. Ground with nobody on it is left out."""
    numbers, mapped = _parts_within(geometry.areas, area)
    unmapped = area.difference(shapely.union_all(geometry.areas[numbers]))
    uses = [*(geometry.uses[number] for number in numbers), geometry.background]
    shapes = [mapped, np.array([unmapped], object)]
    densities = {period: [np.array([use.deaths_per_m2(period) for use in uses])] for period in PERIODS}

    for people in geometry.people:
        numbers, polygons = _parts_within(people.polygons, area)
        shapes.append(polygons)
        for period in PERIODS:
            densities[period].append(people.deaths_per_m2[period][numbers])

    all_shapes = np.concatenate(shapes)
    occupants = {}
    for period in PERIODS:
        deaths_per_m2 = np.concatenate(densities[period])
        is_occupied = deaths_per_m2 > 0
        occupants[period] = Occupants(all_shapes[is_occupied], deaths_per_m2[is_occupied])
    return occupants


def _parts_within(shapes: Geometries, area: BaseGeometry) -> tuple[Ints, Geometries]:
    """The numbers of the shapes that meet an area, and the part of each that is in it."""
    numbers = np.flatnonzero(shapely.intersects(area, shapes))
    return numbers, shapely.intersection(shapes[numbers], area)
