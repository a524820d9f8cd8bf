"""The study file: its tables, its variants, and the objects that they become."""

import json
import os
from dataclasses import KW_ONLY, field
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, TypeAdapter

from gridign.base.checked import Name, build, checked, stated, unique
from gridign.base.limits import Limits
from gridign.errors import located
from gridign.inputs.library import Library, LibraryFile
from gridign.inputs.maps import Map
from gridign.inputs.population import Population
from gridign.inputs.release import Release
from gridign.inputs.site import CellSize, Isolation, Site
from gridign.inputs.sources import Surveyed
from gridign.inputs.winds import Screening
from gridign.io.files import LocalFile, local_file, relative_to
from gridign.io.layers import Selection, Shape
from gridign.io.toml import read_toml
from gridign.physics.weather import Weather
from gridign.study.rows import Row, expand
from gridign.study.study import Study
from gridign.study.variants import varied

_Files = Annotated[tuple[LocalFile, ...], BeforeValidator(lambda given: [given] if isinstance(given, str) else given)]


@checked
class SiteTable:
    background: str
    cell_m: CellSize = 5.0
    crs: str | None = None
    boundary: Shape | None = None


@checked
class PopulatedArea(Selection):
    _: KW_ONLY
    name: Name


@checked
class StudyFile(LibraryFile):
    """A gridign study."""

    _: KW_ONLY
    library: _Files = ()
    site: SiteTable
    map: tuple[Map, ...] = ()
    population: tuple[Population, ...] = ()
    populated_area: tuple[PopulatedArea, ...] = ()
    source: tuple[Surveyed, ...] = ()
    isolation: Isolation | None = None
    release: Annotated[tuple[Release, ...], Field(min_length=1)]
    weather: Annotated[tuple[Weather, ...], Field(min_length=1)]
    screening: Screening = field(default_factory=Screening)
    limits: Limits = field(default_factory=Limits)
    variant: tuple[dict[str, Any], ...] = ()


def load_study(path: str | os.PathLike[str]) -> Study:
    """Read and check a study file. Its maps and clouds are read when they are needed."""
    file = local_file(path)
    with located(file), relative_to(file.parent):
        tables, text = read_toml(file)
        base = _study(tables, file, text)
        variants: dict[str, Study] = {}
        for entry in tables.get("variant", ()):
            with located("variant"):
                name: str = build(Name, entry.get("name", ""))
                unique([*variants, name, "base"], "variants")
            with located(f"variant '{name}'"):
                changes = {key: value for key, value in entry.items() if key != "name"}
                variants[name] = Study(**_study(varied(_with_rows(tables, []), changes, base["site"]), file, text))
        return Study(**base, variants=variants)


def schema() -> dict[str, Any]:
    """The JSON Schema of a study file, for editors."""
    found = json.loads(json.dumps(TypeAdapter(StudyFile).json_schema()).replace('"oneOf"', '"anyOf"'))
    for key in ("source", "release"):
        found["properties"][key]["items"] = {"anyOf": [found["properties"][key]["items"], {"required": ["file"]}]}
    pair = {"type": "array", "items": {"type": "number"}, "minItems": 2, "maxItems": 2}
    found["$defs"]["Range"] |= pair | {"type": ["object", "array"]}
    found["properties"]["library"] = {"type": ["string", "array"], "items": {"type": "string"}}
    return {"$schema": "https://json-schema.org/draft/2020-12/schema"} | found


def _with_rows(tables: dict[str, Any], notes: list[str]) -> dict[str, Any]:
    """The tables, with each source or release that names a file replaced by that file's rows."""
    tables = dict(tables)
    with located("limits"):
        limits: Limits = build(Limits, tables.get("limits", {}))
    crs = tables["site"].get("crs") if isinstance(tables.get("site"), dict) else None
    for key, kind in (("source", Surveyed), ("release", Release)):
        if isinstance(tables.get(key), list):
            entries = []
            for entry in tables[key]:
                if not (isinstance(entry, dict) and "file" in entry):
                    entries.append(entry)
                    continue
                with located(key):
                    entries += expand(entry, kind, crs, limits, notes)
            tables[key] = entries
    return tables


def _study(tables: dict[str, Any], file: Path, text: str) -> dict[str, Any]:
    notes: list[str] = []
    tables = _with_rows(tables, notes)
    with located("library"):
        files: list[Path] = list(build(_Files, tables.get("library", ())))
    shared = Library()
    for path in files:
        shared = shared.with_file(path)
    own: LibraryFile = build(LibraryFile, {key: tables[key] for key in ("land_use", "item", "fuel") if key in tables})
    library = shared.with_tables(own)

    def entry(kind: type, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        with located(getattr(given, "where", f"{'release' if kind is Release else 'source'}['{given.get('name')}']")):
            named = {
                key: find(given[key])
                for key, find in (("fuel", library.fuel), ("type", library.item))
                if isinstance(given.get(key), str)
            }
            if not isinstance(given, Row):
                return given | named
            files.append(given.file)
            return build(kind, given | named)

    for key, kind in (("source", Surveyed), ("release", Release)):
        if isinstance(tables.get(key), list):
            tables[key] = [entry(kind, given) for given in tables[key]]
    found: StudyFile = build(StudyFile, tables)
    unique([area.name for area in found.populated_area], "populated areas")
    site = {
        **stated(found.site),
        "maps": found.map,
        "land_uses": [library.land_use(name) for name in own.land_use],
        "library": list(shared.land_uses.values()),
        "sources": found.source,
        "isolation": found.isolation,
        "population": found.population,
        "populated_areas": {area.name: area for area in found.populated_area},
        "limits": found.limits,
    }
    return {
        "site": build(Site, site),
        "releases": found.release,
        "weathers": found.weather,
        "screening": found.screening,
        "title": found.title or file.absolute().parent.name,
        "origin": Study.Origin(file, text, tuple(dict.fromkeys(files)), tuple(notes)),
    }
