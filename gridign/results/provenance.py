"""What a result rests on: its inputs, their checksums, and the library entries that it used."""

import json
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import xarray as xr

from gridign.base.keys import without
from gridign.clouds.leaks.cloud import LeakCloud
from gridign.errors import Caution, InputError
from gridign.inputs.items import Item, item
from gridign.inputs.land_use import LandUse
from gridign.inputs.release import Release
from gridign.inputs.report import Report
from gridign.inputs.sources import Source, Steady
from gridign.io.guesses import Guess, guesses_made
from gridign.io.readings import checksums_as_read, files_read
from gridign.physics.fluids import coolprop_version
from gridign.physics.fuels import Fuel
from gridign.published.method import METHODS
from gridign.results.origin import Origin
from gridign.results.plain import plain
from gridign.results.report_keys import report_attributes
from gridign.version import RESULT_FORMAT, __version__

_HANDED_ON = (
    *("Conventions", "title", "source", "history", "references", "format_version"),
    *("inputs", "checksums", "guesses", "library", "study", "report"),
    *("variant", "release", "weather", "from_deg", "cloud", "harm_basis"),
)
"""The attributes that a result passes to any that is made from it."""


class LibraryEntry(NamedTuple):
    kind: str
    name: str
    standing: str
    citation: str


class Provenance(NamedTuple):
    attributes: dict[str, Any]
    cautions: tuple[Caution, ...] = ()
    """From the reading of the study."""

    @classmethod
    def of(cls, result: xr.Dataset) -> "Provenance":
        return cls({key: result.attrs[key] for key in _HANDED_ON if key in result.attrs})

    def with_report(self, report: Report) -> "Provenance":
        """The same, with this `[report]` table in place of any other."""
        return self._replace(attributes=without(self.attributes, "report") | report_attributes(report))


def record(
    title: str, inputs: dict[str, Any], library: list[LibraryEntry], origin: Origin | None, **about: object
) -> Provenance:
    """`about` says what was worked out, such as which release in which weather."""
    checksums: dict[str, str] = {}
    plain_inputs = plain(inputs, checksums)
    checksums |= _of_other_files_read(checksums)
    if origin is not None:
        plain_inputs["files"] = [str(file) for file in (origin.file, *origin.other_files)]
        _check_same_as_loaded(checksums, origin)
        checksums |= origin.checksums
    guesses = dict.fromkeys([*(origin.guesses if origin else ()), *guesses_made()])
    attributes = {
        "Conventions": "CF-1.11",
        "title": title,
        "source": f"gridign {__version__}",
        "history": f"Computed by gridign {__version__}",
        "references": "Rew, Spencer & Franks, A framework for ignition probability of flammable gas clouds",
        "format_version": RESULT_FORMAT,
        "inputs": json.dumps(plain_inputs),
        "checksums": json.dumps(checksums),
        "guesses": json.dumps([guess._asdict() for guess in guesses]),
        "library": json.dumps([entry._asdict() for entry in library]),
        **about,
    }
    if origin is None:
        return Provenance(attributes)
    if origin.variant is not None:
        attributes |= {"title": f"{title}, variant '{origin.variant}'", "variant": origin.variant}
    attributes |= report_attributes(origin.report)
    if origin.text is not None:
        attributes["study"] = origin.text
    return Provenance(attributes, origin.cautions)


def _of_other_files_read(known: dict[str, str]) -> dict[str, str]:
    """Such as the route of a study's first release, on which a run of any other is centred."""
    known_files = {Path(name).absolute() for name in known}
    others = [file for file in files_read() if file.absolute() not in known_files]
    return {name: sha256 for file in others for name, sha256 in checksums_as_read(file).items()}


def _check_same_as_loaded(checksums: dict[str, str], origin: Origin) -> None:
    """One file may hold both rows, which are read with the study, and a map. It can be given only one checksum."""
    for name, sha256 in checksums.items():
        if origin.checksums.get(name, sha256) != sha256:
            raise InputError(f"{name}: it has changed since the study was loaded; load the study again")


def checksums_in(result: xr.Dataset) -> dict[str, str]:
    """Of the files that a result was made from, by path."""
    checksums: dict[str, str] = json.loads(result.attrs.get("checksums", "{}"))
    return checksums


def guesses_in(result: xr.Dataset) -> list[Guess]:
    """What was guessed in reading the files that a result was made from."""
    return [Guess(**guess) for guess in json.loads(result.attrs.get("guesses", "[]"))]


def library_entries(uses: list[LandUse], surveyed: Iterable[Source], releases: Iterable[Release]) -> list[LibraryEntry]:
    """Each land use, type of source, fuel and method, once."""
    entries = [_entry("land use", ancestor) for use in uses for ancestor in use.lineage]
    for source in (*surveyed, *(source for use in uses for source in use.sources)):
        kind = source.item if isinstance(source, Steady) else getattr(source, "type", None)
        if kind:
            entries.append(_entry("type", item(kind)))
    for release in releases:
        if release.gas:
            entries.append(_entry("fuel", release.gas))
        if isinstance(release.cloud, LeakCloud):
            entries.append(_of_properties(release.cloud.source.store.fluid.name))
        if isinstance(release.immediate, str):
            method = METHODS[release.immediate.strip().lower()]
            entries.append(
                LibraryEntry(kind="method", name=method.name, standing=method.standing, citation=method.citation)
            )
    return list(dict.fromkeys(entries))


@cache
def _of_properties(fluid: str) -> LibraryEntry:
    citation = f"CoolProp {coolprop_version()}"
    return LibraryEntry(kind="properties", name=fluid, standing="published", citation=citation)


def _entry(kind: str, used: LandUse | Item | Fuel) -> LibraryEntry:
    return LibraryEntry(
        kind=kind, name=used.name, standing=used.standing or "the study's own", citation=used.citation or ""
    )


def harm_basis(releases: list[Release]) -> str:
    """Which fires the deaths count: an immediate one harms nobody unless it is given a radius."""
    without_radius = [release for release in releases if release.immediate_harm_radius_m is None]
    if len(without_radius) == len(releases):
        return "delayed ignition only"
    if any(release.immediate_ignition().probability for release in without_radius):
        return "delayed ignition only for some releases"
    return "immediate and delayed ignition"
