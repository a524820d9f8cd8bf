"""What must be known of a GeoJSON file besides what GDAL says. ArcGIS's JSON comes this way too."""

import codecs
import json
import mmap
import re
from pathlib import Path
from typing import Any, NamedTuple

from gridign.errors import Caution, InputError
from gridign.io.files import decode, read_bytes
from gridign.io.formats import HEAD_BYTES, check_content

# The "crs" member of old GeoJSON, which may link to a definition that GDAL would fetch.
_CRS_MEMBER = re.compile(rb'(?i)"crs"\s*:\s*\{[^}]*(\}[^}]*)?')
_ESCAPED_LETTER_OF_CRS = re.compile(rb"(?i)\\u00(43|63|52|72|53|73)")
_LINK_OR_ESCAPE = re.compile(rb'(?i)"(link|url|href)"|\\u00')
_NAMES_LON_LAT = re.compile(rb"4326|CRS:?84|WGS ?84")
_ONE_PAGE_OF_SEVERAL = re.compile(rb'"exceededTransferLimit"\s*:\s*true')
_LARGEST_COUNTED_BYTES = 50_000_000
_RECORD_SEPARATOR = "\x1e"


class Written(NamedTuple):
    """How much a file's text holds. GDAL passes over a malformed feature, part or hole without a word."""

    features: int
    rings: int


class GeoJsonText:
    """A file whose text has been checked, and is fit to hand to GDAL."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self.as_utf_8: bytes | None = None
        """Its text, if the file is in another encoding."""
        head = read_bytes(path, HEAD_BYTES)
        if not head:  # an empty file cannot be mapped into memory
            check_content(path, head)
        with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as mapped:
            if _is_wide_text(head) or _is_windows_text(mapped):
                self.as_utf_8 = decode(mapped[:]).encode()
            content = self.as_utf_8 or mapped
            check_content(path, content[:HEAD_BYTES])
            self._crs_member = _crs_member(content)
            self._is_one_page = _ONE_PAGE_OF_SEVERAL.search(content) is not None

    @property
    def has_crs_member(self) -> bool:
        return bool(self._crs_member)

    @property
    def names_another_crs_than_lon_lat(self) -> bool:
        return self.has_crs_member and not _NAMES_LON_LAT.search(self._crs_member)

    @property
    def cautions(self) -> list[Caution]:
        if self._is_one_page:
            text = "it holds only part of the features that were asked for: the server's transfer limit was exceeded"
            return [Caution("features-not-read", text)]
        return []

    def written(self) -> Written | None:
        """None for a file that is too large to count, or that only GDAL's laxer reading takes for JSON."""
        if self._path.stat().st_size > _LARGEST_COUNTED_BYTES:
            return None
        text = (self.as_utf_8 or read_bytes(self._path)).decode("utf-8-sig", errors="replace")
        rings = 0

        def counted(member: dict[str, Any]) -> dict[str, Any]:
            """Coordinates are let go as soon as they are counted, to save memory."""
            nonlocal rings
            rings += _ring_count(member.get("type"), member.pop("coordinates", None))
            return member

        try:
            document = json.loads(text, object_hook=counted)
        except json.JSONDecodeError as error:
            return _one_feature_to_a_line(text) if error.msg == "Extra data" else None
        except RecursionError:
            return None
        features = document.get("features")
        return Written(len(features) if isinstance(features, list) else 1, rings)


def _one_feature_to_a_line(text: str) -> Written:
    lines = text.replace(_RECORD_SEPARATOR, "").split("\n")
    return Written(features=sum(line.startswith("{") for line in lines), rings=0)


def _ring_count(kind: object, coordinates: object) -> int:
    if not isinstance(coordinates, list):
        return 0
    if kind == "Polygon":
        return len(coordinates)
    if kind == "MultiPolygon":
        return sum(len(polygon) for polygon in coordinates if isinstance(polygon, list))
    return 0


def _crs_member(content: bytes | mmap.mmap) -> bytes:
    """Empty if there is none. One that is a link, or could be one in disguise, is refused."""
    members = [found.group() for found in _CRS_MEMBER.finditer(content)]
    if _ESCAPED_LETTER_OF_CRS.search(content) or any(_LINK_OR_ESCAPE.search(member) for member in members):
        raise InputError("gives its crs as a link, which is not followed: remove the member, and set crs in the study")
    return members[0] if members else b""


def _is_wide_text(head: bytes) -> bool:
    """Whether it is UTF-16 or UTF-32, which start with a byte order mark or have zeros in their first letter."""
    return head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) or b"\0" in head[:4]


def _is_windows_text(content: mmap.mmap) -> bool:
    """Whether the first accented letters are not valid UTF-8, as where Windows-1252 wrote them."""
    accented = re.search(rb"[\x80-\xff]+", content)
    if accented is None:
        return False
    try:
        accented.group().decode()
    except UnicodeError:
        return True
    return False
