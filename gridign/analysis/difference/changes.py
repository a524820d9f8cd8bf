"""What a variant changes, and where: its land, its sources, its people, its releases and its weather."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from gridign.analysis.difference.case import Case
from gridign.analysis.difference.change import Change, keys_changed
from gridign.analysis.difference.land_changes import land_changes
from gridign.base.arrays import Bounds
from gridign.errors import InputError
from gridign.grid.site_geometry import SiteGeometry, read_site_geometry
from gridign.inputs.site import Site
from gridign.results.differences import OTHER, PEOPLE, SOURCES
from gridign.results.plain import plain
from gridign.runs.prepare import Preparation

_SAME_PLACE_M = 1e-6


def changes_between(base: Case, variant: Case, bounds: Bounds) -> list[Change]:
    """Land is compared within `bounds`, which hold the clouds of every case."""
    old, new = base.preparation, variant.preparation
    old_geometry, new_geometry = _geometry_within(old, bounds), _geometry_within(new, bounds)
    return [
        *land_changes(old_geometry, new_geometry),
        *_of_population(old.site, new.site, old_geometry, new_geometry),
        *_of_boundary(old_geometry.boundary, new_geometry.boundary),
        *_of_entries("source", SOURCES, _surveyed(old), _surveyed(new)),
        *_of_entries("source map", SOURCES, _source_maps(old), _source_maps(new)),
        *_of_entries("gas detection", SOURCES, _detection(old), _detection(new)),
        *_of_entries("release", OTHER, _releases(old), _releases(new)),
        *_of_entries("relief", OTHER, _relief(old), _relief(new)),
        *_of_entries("weather", OTHER, _weathers(old), _weathers(new)),
        *_of_entries("setting", OTHER, _settings(base), _settings(variant)),
    ]


def _geometry_within(preparation: Preparation, bounds: Bounds) -> SiteGeometry:
    if preparation.geometry.bounds == bounds:
        return preparation.geometry
    try:
        return read_site_geometry(preparation.site, preparation.plane, bounds)
    except InputError:  # a fault in a part of the map that none of its clouds reaches must not cost the comparison
        return preparation.geometry


class _Entry:
    """One named input: its keys, and where it is on the plane."""

    def __init__(self, name: str, given: object, shape: BaseGeometry | None = None) -> None:
        self.name = name
        self.keys = plain(given, checksums={})
        self.shape = shape


def _of_entries(kind: str, cause: str, old: Iterable[_Entry], new: Iterable[_Entry]) -> Iterator[Change]:
    before, after = ({entry.name.casefold(): entry for entry in entries} for entries in (old, new))
    for key in before | after:
        was, now = before.get(key), after.get(key)
        entry = now or before[key]
        change = Change(kind=kind, name=entry.name, how="added", causes=(cause,), shape=entry.shape)
        if was is None:
            yield change
        elif now is None:
            yield change._replace(how="removed")
        elif not _is_same_place(was.shape, now.shape):
            yield change._replace(how="moved", detail=keys_changed(was.keys, now.keys), old_shape=was.shape)
        elif detail := keys_changed(was.keys, now.keys):
            yield change._replace(how="changed", detail=detail)


def _is_same_place(one: BaseGeometry | None, other: BaseGeometry | None) -> bool:
    if one is None or other is None:
        return one is other
    return bool(shapely.equals_exact(one, other, _SAME_PLACE_M, normalize=True))


def _with_period(source: Any) -> str:
    """Sources by day and by night may share a name."""
    return f"{source.name} (by {source.period})" if source.period else str(source.name)


def _surveyed(preparation: Preparation) -> list[_Entry]:
    placed = zip(preparation.site.sources, preparation.geometry.sources, strict=True)
    return [_Entry(_with_period(source), source, shapely.Point(at)) for source, at in placed]


def _source_maps(preparation: Preparation) -> list[_Entry]:
    entries = []
    for cells in preparation.grid.source_maps:
        entry = _Entry(_with_period(cells.source), cells.source)
        if any(callable(getattr(cells.source, key)) for key in cells.source.varying):
            # A function's text does not show the values that it closes over.
            entry.keys["values"] = plain(cells.as_given, checksums={})
        entries.append(entry)
    return entries


def _detection(preparation: Preparation) -> list[_Entry]:
    if preparation.site.isolation is None:
        return []
    return [_Entry("detectors", preparation.site.isolation, shapely.MultiPoint(preparation.geometry.detectors))]


def _releases(preparation: Preparation) -> list[_Entry]:
    return [_Entry(placed.release.name, placed.release, placed.needs.shape) for placed in preparation.placed]


def _relief(preparation: Preparation) -> list[_Entry]:
    if preparation.site_relief is None:
        return []
    site = preparation.site
    entries = [_Entry(wall.name, wall, preparation.site_relief.wall_lines[wall.name]) for wall in site.walls]
    if site.elevation is not None:
        entries.append(_Entry("elevation", site.elevation))
    buildings = preparation.site_relief.barriers.buildings
    if len(buildings):
        entries.append(_Entry("buildings", {"count": len(buildings), "area_m2": round(shapely.area(buildings).sum())}))
    return entries


def _weathers(preparation: Preparation) -> list[_Entry]:
    return [_Entry(weather.label, weather) for weather in preparation.weathers]


def _settings(case: Case) -> list[_Entry]:
    return [_Entry("winds", case.screening), _Entry("cells", {"cell_m": case.preparation.site.cell_m})]


def _of_boundary(old: BaseGeometry | None, new: BaseGeometry | None) -> Iterator[Change]:
    """It decides who is a worker and who is of the public."""
    before, after = ([] if shape is None else [_Entry("site", {}, shape)] for shape in (old, new))
    return _of_entries("boundary", PEOPLE, before, after)


def _of_population(old: Site, new: Site, old_geometry: SiteGeometry, new_geometry: SiteGeometry) -> Iterator[Change]:
    """All the maps of people as one, since they add up."""
    if plain(old.population, checksums={}) == plain(new.population, checksums={}):
        return
    before, after = _counted_polygons(old_geometry), _counted_polygons(new_geometry)
    differing = [polygon for key, polygon in (before | after).items() if (key in before) != (key in after)]
    yield Change(
        kind="population",
        name="maps of people",
        how="changed",
        causes=(PEOPLE,),
        shape=shapely.union_all(differing).intersection(shapely.box(*new_geometry.bounds)),
        people_by_day=_people_in(new_geometry, "day") - _people_in(old_geometry, "day"),
        people_by_night=_people_in(new_geometry, "night") - _people_in(old_geometry, "night"),
    )


def _counted_polygons(geometry: SiteGeometry) -> dict[tuple[object, ...], BaseGeometry]:
    """Those that hold anyone, each by its outline and its people."""
    polygons: dict[tuple[object, ...], BaseGeometry] = {}
    for people in geometry.people:
        by_period = np.column_stack(list(people.people_per_m2.values())).tolist()
        for polygon, densities in zip(people.polygons, by_period, strict=True):
            if any(densities):
                polygons[polygon.wkb, people.lethality, *densities] = polygon
    return polygons


def _people_in(geometry: SiteGeometry, period: str) -> float:
    return sum(people.people_within(geometry.bounds)[period] for people in geometry.people)
