"""Maps of land use and of people, and how a map's classes become land uses."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, field
from typing import Annotated, Any, NamedTuple

import numpy as np
import shapely
from pydantic import BeforeValidator, Discriminator, Tag
from shapely.geometry.base import BaseGeometry

from gridign.base.arrays import Bounds, Floats, Geometries
from gridign.base.checked import Name, checked, one_of
from gridign.base.geometry import enclosed, parts
from gridign.base.limits import Limits
from gridign.base.plane import Plane
from gridign.data import table
from gridign.errors import InputError, listed, located, look_up
from gridign.inputs.land_use import LandUse, LandUseName
from gridign.io.layers import OSM, RASTERS, Layer, opened, place
from gridign.io.reader import Features, as_text, name_key

SKIP = "skip"
_EMPTY = "(empty)"
Classes = Annotated[
    dict[str, LandUseName],
    BeforeValidator(lambda given: {as_text(k): v for k, v in given.items()} if isinstance(given, dict) else given),
]
ClassesOrTable = Annotated[
    Annotated[Classes, Tag("<entries>")] | Annotated[str, Tag("<table>")],
    Discriminator(lambda given: "<table>" if isinstance(given, str) else "<entries>"),
]


class Feature(NamedTuple):
    """An area or a line on the plane."""

    shape: BaseGeometry
    use: LandUse
    class_name: str
    """The class that it had in the file."""


@dataclass
class Sheet:
    """One map on the plane, with its areas in order from the bottom up."""

    name: str
    areas: list[Feature] = field(default_factory=list)
    lines: list[Feature] = field(default_factory=list)
    skipped: dict[str, int] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    tiles: bool = False
    """Whether its areas are known never to overlap."""
    is_population: bool = False
    layer: str = ""
    crs: str = ""
    extent: Bounds | None = None

    def draw(self, geometry: Geometries, sizes: Floats, uses: list[LandUse], classes: list[str], loose: bool) -> None:
        """Sort features into areas and lines by what their land use can carry. `loose` segments may enclose areas."""
        found, outlines = [], {}  # type: ignore[var-annotated]
        polygons, owner = parts(geometry, 2)
        for index, pieces in zip(
            np.unique(owner), np.split(polygons, np.flatnonzero(np.diff(owner)) + 1), strict=False
        ):
            shape = pieces[0] if len(pieces) == 1 else shapely.union_all(pieces)
            found.append((sizes[index], shape, uses[index], classes[index]))
        for line, index in zip(*parts(geometry, 1), strict=True):
            use = uses[index]
            if use.on_lines and not (loose and use.on_areas and line.is_closed):
                self.lines.append(Feature(line, use, classes[index]))
            else:
                outlines.setdefault(classes[index], (use, []))[1].append(line)
        for name, (use, lines) in outlines.items():
            faces, unused = enclosed(np.array(lines), loose)
            found += [(face.area, face, use, name) for face in faces]
            if unused and (use.sources or use.people_per_ha):
                self.notes.append(f"{unused} lines of '{name}' enclose no area, and '{use.name}' has no sources per km")
        # The smaller lies on top. Names settle a tie, so that the order in the file never matters.
        found.sort(key=lambda entry: (-float(f"{entry[0]:.9g}"), entry[2].name))
        self.areas = [Feature(*entry[1:]) for entry in found]
        for name in dict.fromkeys(use.name for _, use, _ in self.areas if not use.on_areas):
            self.notes.append(f"areas of '{name}' carry nothing: its sources are per km")
        points = [classes[index] for index in parts(geometry, 0)[1]]
        if points:
            self.notes.append(
                f"{len(points)} points ({listed(dict.fromkeys(points), 5)}) are not areas and carry nothing"
            )


@checked
class Map(Layer):
    """A map of land use."""

    _: KW_ONLY
    name: Name | None = None
    class_field: str | None = None
    classes: ClassesOrTable | None = None
    """Land uses by class, or a ready table: osm, corine, nlcd or worldcover."""
    overrides: Classes | None = None
    """Entries that go before those of `classes`."""
    use: LandUseName | None = None
    """One land use for every feature, in place of a class field."""

    def __post_init__(self) -> None:
        if isinstance(self.classes, str):
            look_up(table("classes"), self.classes, "class table")
        if self.suffix in RASTERS:
            if self.class_field or self.use:
                raise InputError("a raster's classes are its values: it takes no class_field or use")
        elif not self._by_tags:
            one_of(self, "class_field", "use")
        self.entries()

    @property
    def _by_tags(self) -> bool:
        return self.suffix in OSM and self.class_field is None and self.use is None and self.classes is not None

    @property
    def key_field(self) -> str | None:
        return "value" if self.suffix in RASTERS else self.class_field

    def entries(self) -> dict[str, str | LandUse]:
        """Land uses by class in lower case, those that take precedence first."""
        base: dict[str, Any] = {} if isinstance(self.classes, str) else self.classes or {}
        if isinstance(self.classes, str):
            ready = look_up(table("classes"), self.classes, "class table")
            base = {as_text(value): use for use, values in ready.items() for value in values}
            if self.classes.lower() == "osm" and self.class_field:
                prefix = f"{self.class_field.casefold()}="
                base = {
                    key.removeprefix(prefix): use for key, use in base.items() if key.startswith(prefix) or key == "*"
                }
        merged: dict[str, str | LandUse] = {}
        for given in (self.overrides or {}, base):
            folded = {_class_key(key): use for key, use in given.items()}
            if len(folded) < len(given):
                raise InputError("classes: two entries differ only in letter case or spaces")
            merged |= {key: use for key, use in folded.items() if key not in merged}
        return merged

    def read(
        self, plane: Plane, window: Bounds, uses: Callable[[Any], LandUse], names: set[str], limits: Limits
    ) -> Sheet:
        """`uses` finds a land use, and `names` are those that it knows, in lower case."""
        entries = self.entries()
        tags = list(dict.fromkeys(key.partition("=")[0] for key in entries if "=" in key))
        fields = tags if self._by_tags else [self.key_field] if self.key_field else []
        with opened(self, self.key_field, limits) as reader:
            placed = place(self, reader, plane, window, fields)
            classes = self._classes(placed.features, entries)
            if self.suffix in OSM and self.class_field and classes and not any(classes):
                placed.features.notes.append(f"nothing in reach has the tag '{self.class_field}'")
        sheet = Sheet(self.file.name, notes=placed.features.notes, tiles=self.suffix in RASTERS)
        sheet.layer, sheet.crs, sheet.extent = placed.layer, placed.crs, placed.extent
        is_point = shapely.get_dimensions(placed.features.geometry) == 0
        targets: dict[str, LandUse | None] = {}
        unknown = set()
        for name in dict.fromkeys(filter(None, classes)):
            key = _class_key(name)
            wildcard = entries.get(f"{key.partition('=')[0]}=*", entries.get("*"))
            target = self.use or entries.get(key, name if key in names or key == SKIP else wildcard)
            skipped = target is None or (isinstance(target, str) and target.strip().casefold() == SKIP)
            targets[name] = None if skipped else uses(target)
            if target is None:
                unknown.add(name)
        unknown &= {name for name, point in zip(classes, is_point, strict=True) if not point}
        if unknown:
            with located(self.file):
                raise InputError(f'no land use for {listed(sorted(unknown), 60)}: add each to classes, or "*" = "skip"')
        for name in filter(None, classes):
            if targets[name] is None:
                sheet.skipped[name] = sheet.skipped.get(name, 0) + 1
        kept = [(index, use) for index, name in enumerate(classes) if (use := targets.get(name))]
        index = [i for i, _ in kept]
        if sheet.tiles and any(use.has_zones for _, use in kept):
            raise InputError(f"{self.file}: a zone's chance is for a polygon, so it cannot come from a raster")
        geometry, sizes = placed.features.geometry[index], placed.whole_area[index]
        sheet.draw(geometry, sizes, [use for _, use in kept], [classes[i] for i in index], self.suffix == ".dxf")
        if not (sheet.areas or sheet.lines):
            passed = f" (skipped: {listed(sheet.skipped, 8)})" * bool(sheet.skipped)
            sheet.notes.append(f"it gives no land use within the cloud's reach{passed}")
        elif self.suffix in (*OSM, *RASTERS) and sheet.extent:  # these are meant to cover the ground
            overhang = np.multiply(np.subtract(sheet.extent, window), [1, 1, -1, -1]).max()
            if overhang > 0.07 * max(window[2] - window[0], window[3] - window[1]):
                sheet.notes.append("it ends short of the cloud's reach, and the ground past its edge is background")
        nlcd = {str(code) for codes in table("classes")["nlcd"].values() for code in codes}
        if str(self.classes).lower() == "corine" and len(targets) > 2 and set(targets) <= nlcd:
            sheet.notes.append("all its codes in reach are NLCD's too: see whether classes should be nlcd")
        return sheet

    def _classes(self, found: Features, entries: dict[str, Any]) -> list[str]:
        """Each feature's class; empty for an OpenStreetMap feature that has none of the tags."""
        if self.use is not None:
            return ["(all)"] * len(found.geometry)
        if not self._by_tags:
            return [
                as_text(value) or ("" if self.suffix in OSM else _EMPTY) for value in found.fields[self.key_field or ""]
            ]
        rank = {key: index for index, key in enumerate(entries)}

        def best(values: tuple[Any, ...]) -> str:
            tags = [(key, f"{key}={as_text(value)}") for key, value in zip(found.fields, values, strict=True) if value]
            ranked = [(rank.get(tag.casefold(), rank.get(f"{key}=*", len(rank))), tag) for key, tag in tags]
            return min(ranked, default=(0, ""))[1]

        if not found.fields:
            raise InputError('name a class_field, or give classes as tags such as "landuse=industrial"')
        return [best(values) for values in zip(*found.fields.values(), strict=True)]


def _class_key(name: str) -> str:
    key = name_key(name)
    return key.removesuffix(".0") if key.removesuffix(".0").isdigit() else key or _EMPTY
