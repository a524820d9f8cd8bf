"""One map on the plane: its areas and lines, each with a land use."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from gridign.base.arrays import Bounds, Floats, Geometries
from gridign.base.geometry import enclosed, parts
from gridign.errors import Caution, listed
from gridign.inputs.land_use import LandUse

DRAWN_LINE = "drawn line"
"""The kind of scenery that everything in a CAD drawing is."""

_SHORTFALL_ALLOWED = 0.07
"""How far a map may end inside the bounds without a warning, as a share of their longer side."""
_SIZE_DIGITS = 9
"""Areas that agree to this many digits are of one size, so that rounding does not decide which lies on top."""


class Feature(NamedTuple):
    """An area or a line on the plane."""

    shape: BaseGeometry
    use: LandUse
    class_name: str
    """The class that it had in the file."""


class _SizedArea(NamedTuple):
    feature: Feature
    whole_area_m2: float
    """Before any of it was cut away, so that the order of areas does not depend on the cloud's reach."""


@dataclass
class Sheet:
    """One map on the plane, and what was understood of its file."""

    name: str
    areas: list[Feature] = field(default_factory=list)
    """In order from the bottom up."""
    lines: list[Feature] = field(default_factory=list)
    scenery: list[tuple[str, BaseGeometry]] = field(default_factory=list)
    """Buildings, roads and the like, each after its kind. They are only for the figures."""
    skipped: dict[str, int] = field(default_factory=dict)
    """The number of features that were skipped, by class."""
    cautions: list[Caution] = field(default_factory=list)
    tiles: bool = False
    """Whether its areas are known never to overlap, as a raster's are."""
    is_population: bool = False
    layer: str = ""
    crs: str = ""
    """The file's own, in words."""
    extent: Bounds | None = None
    """Of the file, on the plane."""

    def ends_short_of(self, bounds: Bounds) -> bool:
        """Whether the file's extent stops well inside some bounds, on any side."""
        if self.extent is None:
            return False
        map_west, map_south, map_east, map_north = self.extent
        west, south, east, north = bounds
        shortfall_m = max(map_west - west, map_south - south, east - map_east, north - map_north)
        return shortfall_m > _SHORTFALL_ALLOWED * max(east - west, north - south)

    def draw(self, geometry: Geometries, sizes: Floats, uses: list[LandUse], classes: list[str], loose: bool) -> None:
        """Sort features into areas and lines, by what their land use can carry.

        Each feature has its geometry, its whole area in m2, its land use and its class. `loose` is for a drawing, where
        areas are drawn as outlines, and separate segments that meet may enclose one.
        """
        areas = [
            _SizedArea(Feature(shape, uses[index], classes[index]), sizes[index])
            for index, shape in _polygons_by_feature(geometry)
        ]
        outlines_by_class: dict[str, list[Feature]] = {}
        lines, feature_of_line = parts(geometry, dimension=1)
        for shape, index in zip(lines, feature_of_line, strict=True):
            line = Feature(shape, uses[index], classes[index])
            if _is_outline(line, loose):
                outlines_by_class.setdefault(line.class_name, []).append(line)
            else:
                self.lines.append(line)
        for outlines in outlines_by_class.values():
            areas += self._areas_within(outlines, loose)
        self.areas = [area.feature for area in sorted(areas, key=_from_the_bottom_up)]

        self._note_empty_areas()
        _, feature_of_point = parts(geometry, dimension=0)
        self._note_points([classes[index] for index in feature_of_point])

    def _areas_within(self, outlines: list[Feature], loose: bool) -> list[_SizedArea]:
        """The areas that the outlines of one class enclose."""
        _, use, class_name = outlines[0]
        faces, unused_count = enclosed(np.array([outline.shape for outline in outlines]), loose)
        if unused_count and (use.sources or use.people_per_ha):
            text = f"{unused_count} lines of '{class_name}' enclose no area, and '{use.name}' has no sources per km"
            self.cautions.append(Caution("lines-carry-nothing", text))
        return [_SizedArea(Feature(face, use, class_name), face.area) for face in faces]

    def _note_empty_areas(self) -> None:
        for name in dict.fromkeys(area.use.name for area in self.areas if not area.use.on_areas):
            text = f"areas of '{name}' carry nothing: its sources are per km"
            self.cautions.append(Caution("areas-carry-nothing", text))

    def _note_points(self, point_classes: list[str]) -> None:
        if point_classes:
            class_names = listed(dict.fromkeys(point_classes), 5)
            text = f"{len(point_classes)} points ({class_names}) are not areas and carry nothing"
            self.cautions.append(Caution("points-carry-nothing", text))


def _polygons_by_feature(geometry: Geometries) -> Iterator[tuple[int, BaseGeometry]]:
    """The index of each feature that has polygons, and those polygons as one shape."""
    polygons, feature_of_polygon = parts(geometry, dimension=2)
    indices, starts, counts = np.unique(feature_of_polygon, return_index=True, return_counts=True)
    for index, start, count in zip(indices, starts, counts, strict=True):
        if count == 1:
            yield index, polygons[start]
        else:
            yield index, shapely.union_all(polygons[start : start + count])


def _is_outline(line: Feature, loose: bool) -> bool:
    """Whether a line stands for the area within it, and not for itself as a road does."""
    if not line.use.on_lines:
        return True
    return loose and line.use.on_areas and line.shape.is_closed


def _from_the_bottom_up(area: _SizedArea) -> tuple[float, str]:
    """The smaller lies on top. Names settle a tie, so that the order in the file never matters."""
    rounded_m2 = float(f"{area.whole_area_m2:.{_SIZE_DIGITS}g}")
    return -rounded_m2, area.feature.use.name
