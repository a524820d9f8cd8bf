"""What must be known of a Shapefile besides what GDAL says."""

import struct
from pathlib import Path

from gridign.errors import Caution, InputError
from gridign.io.files import read_bytes
from gridign.io.guesses import note_guess
from gridign.io.sidecars import sidecar

_HEADER_BYTES = 100  # of a .shp, and of a .shx
_INDEX_BYTES_PER_SHAPE = 8
_LENGTH_IN_WORDS = struct.Struct(">24xI")  # in the header of a .shp; a word is two bytes
_RECORD_COUNT = struct.Struct("<4xI")  # in the header of a .dbf


def check_parts(shapefile: Path) -> list[Caution]:
    """Refuse a Shapefile that lacks a part. If its parts disagree, GDAL reads only as far as the shortest."""
    shapes = (_needed(shapefile, ".shx").stat().st_size - _HEADER_BYTES) // _INDEX_BYTES_PER_SHAPE
    records = _from_header(_needed(shapefile, ".dbf"), _RECORD_COUNT)
    cautions = []
    if shapes != records:
        text = f"{shapefile.name} has {shapes} shapes and {records} rows of attributes, so some are lost or mismatched"
        cautions.append(Caution("features-not-read", text))
    if shapefile.stat().st_size < 2 * _from_header(shapefile, _LENGTH_IN_WORDS):
        cautions.append(Caution("features-not-read", f"{shapefile.name} is cut short, so its last shapes are lost"))
    return cautions


def _needed(shapefile: Path, suffix: str) -> Path:
    part = sidecar(shapefile, suffix)
    if part is None:
        raise InputError(f"{shapefile.with_suffix(suffix).name} is missing from beside {shapefile.name}")
    return part


def _from_header(path: Path, layout: struct.Struct) -> int:
    header = read_bytes(path, layout.size)
    if len(header) < layout.size:
        raise InputError(f"cannot be read: {path.name} is cut short")
    (number,) = layout.unpack(header)
    return int(number)


def with_guessed_encoding(values: list[object]) -> list[object]:
    """With no .cpg, GDAL goes by the .dbf's own mark, or else takes Latin-1. Text that is valid UTF-8 was UTF-8."""
    decoded = [_as_utf_8(value) for value in values]
    example = next((value for value in decoded if isinstance(value, str) and not value.isascii()), None)
    if example is not None:
        note_guess(f"it has no .cpg to name its encoding: check that '{example}' is spelt rightly")
    return decoded


def _as_utf_8(value: object) -> object:
    if not isinstance(value, str):
        return value
    try:
        return value.encode("latin-1").decode()
    except UnicodeError:
        return value
