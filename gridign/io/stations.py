"""What a weather file's preamble says of its station; and EPW files, which have a preamble but no header."""

import re
from pathlib import Path
from typing import NamedTuple

from gridign.errors import InputError
from gridign.io.files import decode, read_input
from gridign.io.in_memory import InMemory
from gridign.io.tables import Table

EPW_DIRECTION = "Wind Direction"
EPW_SPEED = "Wind Speed"
_EPW_FIELDS = {
    # By position, from the EnergyPlus Weather File Data Dictionary.
    "Year": 0,
    "Month": 1,
    "Day": 2,
    "Hour": 3,
    "Minute": 4,
    EPW_DIRECTION: 20,
    EPW_SPEED: 21,
    "Total Sky Cover": 22,
    "Opaque Sky Cover": 23,
    "Ceiling Height": 25,
}

_NUMBER = r"\s*[+-]?\d+(?:\.\d*)?\s*"
_LAT = rf"(?P<lat>{_NUMBER})"
_LON = rf"(?P<lon>{_NUMBER})"
_ZONE = rf"(?P<utc_offset_h>{_NUMBER})"
_STATION_LINES = (
    rf"LOCATION,.*,{_LAT},{_LON},{_ZONE},{_NUMBER}",  # EPW
    rf"\d{{6}},.*,\w\w,{_ZONE},{_LAT},{_LON},{_NUMBER}",  # TMY3
    rf"location,G,{_LAT},{_LON}",  # BADC-CSV, as the Met Office's MIDAS
    rf"Latitude \(decimal degrees\):{_LAT}",  # PVGIS
    rf"Longitude \(decimal degrees\):{_LON}",
)
_GREATEST = {"lon": 180, "lat": 90, "utc_offset_h": 14}


class Station(NamedTuple):
    """Each is None if the file does not say."""

    lon: float | None = None
    lat: float | None = None
    utc_offset_h: float | None = None
    """How far the clock of the record is ahead of UTC."""


def station_of(table: Table) -> Station:
    """From the lines that EPW, TMY3, BADC-CSV and PVGIS files have above their rows."""
    stated: dict[str, float] = {}
    for note in table.notes:
        for pattern in _STATION_LINES:
            if found := re.fullmatch(pattern, note):
                stated |= {key: float(text) for key, text in found.groupdict().items()}
    for key, value in stated.items():
        if abs(value) > _GREATEST[key]:
            raise InputError(f"its preamble gives the station's {key} as {value:g}, which cannot be")
    return Station(**stated)


def is_epw(path: Path | InMemory) -> bool:
    """Whether its name says that it is an EnergyPlus weather file."""
    return path.suffix.lower() == ".epw"


def read_epw(path: Path | InMemory) -> Table:
    """The times, wind and cloud of an EnergyPlus weather file, under the names of its data dictionary."""
    lines = decode(read_input(path), path).split("\n")
    preamble_end = next((line for line, text in enumerate(lines, 1) if text.upper().startswith("DATA PERIODS")), None)
    if preamble_end is None:
        raise InputError("is not an EPW file: it has no line of DATA PERIODS")

    rows = {}
    for line, text in enumerate(lines[preamble_end:], start=preamble_end + 1):
        if text.strip(", "):
            rows[line] = _epw_row(text.split(","), line)
    if not rows:
        raise InputError("has a header but no rows")
    return Table(
        names=list(_EPW_FIELDS),
        rows=list(rows.values()),
        lines=list(rows),
        delimiter=",",
        file_name=path.name,
        units={EPW_SPEED: "m/s"},
        notes=[text.rstrip(",") for text in lines[:preamble_end]],
    )


def _epw_row(fields: list[str], line: int) -> list[str]:
    if len(fields) <= max(_EPW_FIELDS.values()):
        raise InputError(f"line {line} has only {len(fields)} fields, too few for a row of EPW")
    cells = {name: fields[position].strip() for name, position in _EPW_FIELDS.items()}
    # Hour 1 is the hour that ends at 01:00. So its minute 15 is 00:15, and its minute 60, or 0, is 01:00.
    if cells["Minute"] == "60":
        cells["Minute"] = "0"
    elif cells["Minute"].strip("0") and cells["Hour"].isdecimal():
        cells["Hour"] = str(int(cells["Hour"]) - 1)
    return list(cells.values())
