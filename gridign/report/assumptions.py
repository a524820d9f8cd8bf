"""The tables in which a report states the inputs that its result rests on."""

import json
from collections.abc import Container, Iterable, Iterator

import xarray as xr

from gridign.inputs.source_map import SOURCE_MAPS
from gridign.report.table import NO_HEADER, Table
from gridign.results import kinds
from gridign.results.plain import weather_label, words
from gridign.results.provenance import guesses_in
from gridign.results.records import Record

_NOT_IN_THE_SITE_TABLE = ("kind", "sources", "source_maps", "land_uses", "library")
"""All but the class's name have tables of their own."""
_NOTHING_STATED: tuple[Record, ...] = ({}, {"kind": "Limits"})


def assumptions(result: xr.Dataset) -> Iterator[Table]:
    inputs = json.loads(result.attrs["inputs"])
    # A run records one release and one weather, and a screening a list of each.
    releases = inputs.get("releases") or [inputs["release"]]
    weathers = inputs.get("weathers") or [inputs["weather"]]
    if kinds.kind_of(result) is not kinds.CHECK:  # which has them among its own tables
        yield guesses_table(result)
    yield _of_site(inputs["site"])
    yield Table("Releases", ["Release", "As given"], [[entry["name"], _as_given(entry)] for entry in releases])
    yield Table("Weather", ["Weather", "As given"], [[weather_label(entry), _as_given(entry)] for entry in weathers])
    yield _of_land_uses(inputs["land_uses"])
    yield _of_sources(inputs["land_uses"], inputs["site"])
    yield library_table("Where the figures come from", json.loads(result.attrs["library"]))


def guesses_table(result: xr.Dataset) -> Table:
    """What the readers decided where neither a file nor the study said."""
    return Table("Guesses made in reading the files", ["File", "Guess"], guesses_in(result))


def library_table(title: str, entries: Iterable[Record]) -> Table:
    """Library entries, with how far each can be trusted and where it comes from."""
    columns = {"kind": "Kind", "name": "Name", "standing": "Standing", "citation": "Source"}
    rows = [[entry.get(key, "") for key in columns] for entry in entries]
    return Table(title, list(columns.values()), rows)


def _of_site(site: Record) -> Table:
    rows = [
        [key, words(value)]
        for key, value in site.items()
        if key not in _NOT_IN_THE_SITE_TABLE and value not in _NOTHING_STATED
    ]
    return Table("Site", NO_HEADER, rows)


def _of_land_uses(land_uses: list[Record]) -> Table:
    rows = [[use["name"], _as_given(use, without=("sources", "citation"))] for use in land_uses]
    return Table("Land uses in reach", ["Land use", "As given"], rows)


def _of_sources(land_uses: list[Record], site: Record) -> Table:
    rows = [[use["name"], source["name"], _as_given(source)] for use in land_uses for source in use.get("sources", ())]
    rows += [[SOURCE_MAPS, source["name"], _as_given(source)] for source in site.get("source_maps", ())]
    rows += [["surveyed", source["name"], _as_given(source)] for source in site.get("sources", ())]
    return Table("Ignition sources", ["Land use", "Source", "As given"], rows)


def _as_given(entry: Record, without: Container[str] = ()) -> str:
    return words({key: value for key, value in entry.items() if key not in without}, bare=True)
