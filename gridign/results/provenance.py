"""What a result rests on: its inputs, their checksums, and the library entries that it used."""

import dataclasses
import hashlib
import json
import math
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from gridign.base.checked import stated
from gridign.inputs.land_use import LandUse
from gridign.inputs.release import Release
from gridign.inputs.sources import Source, Steady, item
from gridign.io.files import checksum, with_sidecars
from gridign.published.method import METHODS
from gridign.version import RESULT_FORMAT, __version__


def plain(value: Any, files: dict[str, str]) -> Any:
    """An input as JSON data, with bulky parts as their SHA-256. Files that it names are added to `files`."""
    if isinstance(value, str | int) or (isinstance(value, float) and math.isfinite(value)):
        return value
    if isinstance(value, Path):
        files.update({str(file): checksum(file) for file in with_sidecars(value)})
        return str(value)
    if dataclasses.is_dataclass(value):
        return {"kind": type(value).__name__} | {key: plain(entry, files) for key, entry in stated(value).items()}
    if isinstance(value, dict):
        return {str(key): plain(entry, files) for key, entry in value.items()}
    if isinstance(value, tuple) and value and isinstance(value[0], tuple) and isinstance(value[0][0], shapely.Geometry):
        shapes, uses = zip(*value, strict=True)
        names = [getattr(use, "name", use) for use in uses]
        return f"{len(value)} features, sha256 {digest(names, shapely.to_wkb(shapes, hex=True).tolist())}"
    if isinstance(value, list | tuple):
        return [plain(entry, files) for entry in value]
    if isinstance(value, shapely.Geometry):
        return f"{value.geom_type}, sha256 {hashlib.sha256(value.wkb).hexdigest()}"
    if hasattr(value, "coords"):
        axes = [(str(name), axis.values.tolist(), axis.attrs) for name, axis in value.coords.items()]
        return f"DataArray, sha256 {digest(np.asarray(value), repr((value.name, value.dims, value.attrs, axes)))}"
    return str(value) if isinstance(value, float) else value


def words(value: Any, bare: bool = False) -> str:
    """What `plain` gives, for people. `bare` leaves out a table's kind and name."""
    if isinstance(value, dict):
        keys = ", ".join(f"{key} = {words(entry)}" for key, entry in value.items() if key not in ("kind", "name"))
        is_named = value.get("kind") in ("Fuel", "Item", "LandUse")
        return keys if bare else value.get("name", keys) if is_named else f"{value.get('kind', '')}({keys})"
    if isinstance(value, list):
        return f"[{', '.join(map(words, value[:12]))}{', …' * (len(value) > 12)}]"
    return f"{value:.8g}" if isinstance(value, float) else str(value)


def digest(*parts: Any) -> str:
    found = hashlib.sha256()
    for part in parts:
        data = part.tobytes() if isinstance(part, np.ndarray) else json.dumps(part).encode()
        found.update(len(data).to_bytes(8) + data)
    return found.hexdigest()


def library_entries(
    uses: Iterable[LandUse], surveyed: Iterable[Source], releases: Iterable[Release]
) -> list[dict[str, str]]:
    """The kind, name, standing and citation of each entry."""
    uses = list(uses)
    entries: list[tuple[str, Any]] = [("land use", base) for use in uses for base in use.lineage]
    for source in (*surveyed, *(source for use in uses for source in use.sources)):
        kind = source.item if isinstance(source, Steady) else getattr(source, "type", None)
        entries += [("type", item(kind))] if kind else []
    rows = [(kind, entry.name, entry.standing, entry.citation) for kind, entry in entries]
    for release in releases:
        if release.gas:
            rows.append(("fuel", release.gas.name, release.gas.standing, release.gas.citation))
        if isinstance(release.immediate, str):
            method = METHODS[release.immediate.strip().lower()]
            rows.append(("method", method.name, "published", method.citation))
    return [
        {"kind": kind, "name": name, "standing": standing or "the study's own", "citation": citation or ""}
        for kind, name, standing, citation in dict.fromkeys(rows)
    ]


def attributes(
    content: str, title: str, inputs: dict[str, Any], library: list[dict[str, str]], notes: list[str]
) -> dict[str, Any]:
    """The attributes that every saved result has."""
    files: dict[str, str] = {}
    described = plain(inputs, files)
    return {
        "Conventions": "CF-1.11",
        "title": title,
        "source": f"gridign {__version__}",
        "history": f"Computed by gridign {__version__}",
        "references": "Rew, Spencer & Franks, A framework for ignition probability of flammable gas clouds",
        "content": content,
        "format_version": RESULT_FORMAT,
        "inputs": json.dumps(described),
        "checksums": json.dumps(files),
        "library": json.dumps(library),
        "warnings": "\n".join(dict.fromkeys(" ".join(note.split()) for note in notes)),
    }
