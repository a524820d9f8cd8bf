"""Where a variant's land differs from the base case's: the two maps, one laid over the other."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from gridign.analysis.difference.change import Change, keys_changed
from gridign.base.checked import PERIODS, Period
from gridign.base.geometry import POLYGONS, parts
from gridign.base.units import M2_PER_HA
from gridign.grid.site_geometry import SiteGeometry
from gridign.inputs.land_use import LandUse
from gridign.inputs.sources import Steady
from gridign.results.differences import PEOPLE, SOURCES
from gridign.results.plain import plain

_SLIVER_M2 = 1e-3
"""A smaller area is what rounding leaves between two outlines that are one."""


class _Land(NamedTuple):
    """A land use, and some of the ground or the lines that have it."""

    use: LandUse
    shape: BaseGeometry


def land_changes(old: SiteGeometry, new: SiteGeometry) -> list[Change]:
    """As far as both have been read."""
    extent = shapely.box(*old.bounds).intersection(shapely.box(*new.bounds))
    largest_first = sorted(_of_areas(old, new, extent), key=lambda change: -(change.area_m2 or 0))
    return [*largest_first, *_of_zones(old, new), *_of_lines(old, new, extent)]


def unmapped(geometry: SiteGeometry) -> BaseGeometry:
    """Where the background shows."""
    return shapely.box(*geometry.bounds).difference(shapely.union_all(geometry.areas))


def _of_areas(old: SiteGeometry, new: SiteGeometry, extent: BaseGeometry) -> Iterator[Change]:
    """One change for each pair of land uses of which the second takes ground from the first."""
    before, after = _not_in_both(map(_Land, old.uses, old.areas), map(_Land, new.uses, new.areas))
    if _identity(old.background) == _identity(new.background):
        # The background then matters only where an area has come or gone.
        was_mapped, is_mapped = (shapely.union_all([land.shape for land in each]) for each in (before, after))
        before.append(_Land(old.background, is_mapped.difference(was_mapped)))
        after.append(_Land(new.background, was_mapped.difference(is_mapped)))
    else:
        before.append(_Land(old.background, unmapped(old)))
        after.append(_Land(new.background, unmapped(new)))

    for was, now in product(_by_land_use(before), _by_land_use(after)):
        if _identity(was.use) == _identity(now.use):
            continue
        polygons, _ = parts(np.array([was.shape.intersection(now.shape).intersection(extent)]), POLYGONS)
        shape = shapely.MultiPolygon(list(polygons[shapely.area(polygons) > _SLIVER_M2]))
        if not shape.is_empty:
            yield _of_ground(was.use, now.use, shape)


def _of_ground(old: LandUse, new: LandUse, shape: BaseGeometry) -> Change:
    causes = []
    if _people_of(old) != _people_of(new):
        causes.append(PEOPLE)
    if _sources_of(old) != _sources_of(new):
        causes.append(SOURCES)

    def more_people(period: Period) -> float:
        return ((new.people(period) or 0) - (old.people(period) or 0)) * shape.area / M2_PER_HA

    change = Change(
        kind="land use",
        name=new.name,
        how="added",
        detail=f"in place of '{old.name}'",
        causes=tuple(causes),
        shape=shape,
        area_m2=shape.area,
        people_by_day=more_people("day"),
        people_by_night=more_people("night"),
    )
    if old.name == new.name:
        return change._replace(how="changed", detail=keys_changed(_keys_of(old), _keys_of(new)))
    return change


def _of_zones(old: SiteGeometry, new: SiteGeometry) -> Iterator[Change]:
    """A zone's chance is for each polygon, so the same ground in more polygons has more sources."""
    before, after = (Counter(use.name for use in each.uses if use.has_zones) for each in (old, new))
    for name in before:
        if after[name] not in (0, before[name]):
            detail = f"polygons from {before[name]} to {after[name]}"
            yield Change(kind="zones", name=name, how="changed", detail=detail, causes=(SOURCES,))


def _of_lines(old: SiteGeometry, new: SiteGeometry, extent: BaseGeometry) -> Iterator[Change]:
    lines = ([_Land(line.use, line.shape) for line in each.lines] for each in (old, new))
    before, after = ({land.use.name: land for land in _by_land_use(each)} for each in _not_in_both(*lines))
    for name in before | after:
        was, now = before.get(name), after.get(name)
        land = now or before[name]
        change = Change(kind="line", name=name, how="added", causes=(SOURCES,), shape=land.shape.intersection(extent))
        if now is None:
            change = change._replace(how="removed")
        elif was is not None:
            change = change._replace(how="changed", detail=keys_changed(_keys_of(was.use), _keys_of(now.use)))
            if not was.shape.equals(now.shape):
                change = change._replace(how="moved", old_shape=was.shape.intersection(extent))
        if any(shape is not None and not shape.is_empty for shape in (change.shape, change.old_shape)):
            yield change


def _not_in_both(old: Iterable[_Land], new: Iterable[_Land]) -> tuple[list[_Land], list[_Land]]:
    """Of each. Most of a large map is the same in both, and need not be overlaid."""

    def by_content(lands: Iterable[_Land]) -> dict[tuple[str, bytes, int], _Land]:
        identities: dict[str, str] = {}
        copies: Counter[tuple[str, bytes]] = Counter()  # two roads on one line count twice
        keyed = {}
        for land in lands:
            if land.use.name not in identities:
                identities[land.use.name] = _identity(land.use)
            content = (identities[land.use.name], land.shape.wkb)
            copies[content] += 1
            keyed[*content, copies[content]] = land
        return keyed

    before, after = by_content(old), by_content(new)
    return [before[key] for key in before if key not in after], [after[key] for key in after if key not in before]


def _by_land_use(lands: list[_Land]) -> list[_Land]:
    uses = {land.use.name: land.use for land in lands}
    shapes = defaultdict(list)
    for land in lands:
        shapes[land.use.name].append(land.shape)
    return [_Land(use, shapely.union_all(shapes[name])) for name, use in uses.items()]


def _identity(use: LandUse) -> str:
    return json.dumps([use.name, _keys_of(use)], sort_keys=True)


def _keys_of(use: LandUse) -> dict[str, Any]:
    """All that bears on the answer, whether it is the land use's own or inherited."""
    traits = ("people_per_ha", "indoor_share", "indoor_lethality", "obstruction", "control")
    keys = {trait: getattr(use, trait) for trait in traits}
    for source in use.sources:
        keys[f"'{source.name}' by {source.period}" if source.period else f"'{source.name}'"] = source
    described: dict[str, Any] = plain(keys, checksums={})
    return described


def _people_of(use: LandUse) -> list[float]:
    """Those on each m2 whom a fire would kill, in each period."""
    return [use.deaths_per_m2(period) for period in PERIODS]


def _sources_of(use: LandUse) -> list[object]:
    if not use.sources:
        return []
    described = [plain(use.sources, checksums={}), use.control or "typical"]
    if any(isinstance(source, Steady) and source.item and source.item.name == "person" for source in use.sources):
        described.append(use.people_per_ha)
    return described
