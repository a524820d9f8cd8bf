"""The placemarks of a KML file, each with what it takes from the folders that hold it."""

import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from shapely.geometry.base import BaseGeometry

from gridign.errors import InputError
from gridign.io.files import decode, read_bytes
from gridign.io.formats import HEAD_BYTES, check_content
from gridign.io.kml.shapes import shape_of

TIME_FIELDS = ("timestamp", "begin", "end")
"""The fields that hold a TimeStamp, and the two ends of a TimeSpan."""

_PATH_BY_TIME_FIELD = dict(zip(TIME_FIELDS, ("TimeStamp/when", "TimeSpan/begin", "TimeSpan/end"), strict=True))
_CONTAINERS = ("Document", "Folder")
_NUMBER_TYPES = ("int", "uint", "short", "ushort", "float", "double")
_TRUTH_BY_TEXT = {"1": True, "true": True, "0": False, "false": False}
_DECLARED_ENCODING = re.compile(rb"""\A\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_DEEPEST_NESTING = 100


class Placemark(NamedTuple):
    folder: str
    """The name of the Folder or Document that it is directly in."""
    shape: BaseGeometry | None
    fields: dict[str, Any]
    is_hidden: bool


class _Inherited(NamedTuple):
    """What a folder hands down to all that is in it."""

    folder: str
    is_hidden: bool
    times: dict[str, str]
    depth: int

    def within(self, element: Element) -> "_Inherited":
        """A feature shows only if all the folders round it do. Its own time goes before theirs."""
        is_unticked = _TRUTH_BY_TEXT.get(_text(element, "visibility").lower()) is False
        times = {name: text for name, path in _PATH_BY_TIME_FIELD.items() if (text := _text(element, path))}
        return self._replace(is_hidden=self.is_hidden or is_unticked, times=times or self.times, depth=self.depth + 1)


class KmlFile:
    """One file, which is held in memory."""

    def __init__(self, path: Path) -> None:
        root = _parsed(path)
        self.has_network_links = root.find(".//NetworkLink") is not None
        self.draped_pictures = [_text(overlay, "name") or "(no name)" for overlay in root.iter("GroundOverlay")]
        self._type_by_field = {field.get("name"): field.get("type") for field in root.iter("SimpleField")}
        self._folders_by_name: Counter[str] = Counter()
        outermost = _Inherited(folder=path.stem, is_hidden=False, times={}, depth=0)
        self.placemarks = list(self._placemarks_in(root, outermost))

    def _placemarks_in(self, container: Element, inherited: _Inherited) -> Iterator[Placemark]:
        if inherited.depth > _DEEPEST_NESTING:
            raise InputError(f"has folders within folders more than {_DEEPEST_NESTING} deep")
        for element in container:
            if element.tag in _CONTAINERS:
                folder = self._distinct(_text(element, "name") or inherited.folder)
                yield from self._placemarks_in(element, inherited.within(element)._replace(folder=folder))
            elif element.tag == "Placemark":
                own = inherited.within(element)
                fields = own.times | self._fields_of(element)
                yield Placemark(folder=own.folder, shape=shape_of(element), fields=fields, is_hidden=own.is_hidden)

    def _distinct(self, folder: str) -> str:
        """Namesakes are numbered as a GIS shows them."""
        self._folders_by_name[folder] += 1
        number = self._folders_by_name[folder]
        return folder if number == 1 else f"{folder} (#{number})"

    def _fields_of(self, placemark: Element) -> dict[str, Any]:
        """Its name, description and snippet, and its ExtendedData. A field with no value is left out."""
        fields: dict[str, Any] = {
            "id": placemark.get("id", ""),
            "Name": _text(placemark, "name"),
            "description": _text(placemark, "description"),
            "snippet": _text(placemark, "snippet") or _text(placemark, "Snippet"),
        }
        untyped = {data.get("name", ""): _text(data, "value") for data in placemark.iterfind("ExtendedData/Data")}
        typed = {
            data.get("name", ""): _typed(_text(data, "."), self._type_by_field.get(data.get("name")))
            for data in placemark.iterfind("ExtendedData/SchemaData/SimpleData")
        }
        return {name: value for each in (fields, untyped, typed) for name, value in each.items() if value != ""}


def _text(element: Element, path: str) -> str:
    return element.findtext(path, "").strip()


def _typed(text: str, type_name: str | None) -> Any:
    """A value as its Schema declares it, or else as text."""
    if type_name == "bool":
        return _TRUTH_BY_TEXT.get(text.lower(), text)
    try:
        return float(text) if type_name in _NUMBER_TYPES else text
    except ValueError:
        return text


def _parsed(path: Path) -> Element:
    """The file's elements, with no prefixes on their names. Many files use a prefix that they never declare."""
    content = _decoded(read_bytes(path)).lstrip().encode()
    check_content(path, content[:HEAD_BYTES])
    builder = TreeBuilder()
    parser = expat.ParserCreate("utf-8")
    parser.buffer_text = True
    parser.StartElementHandler = lambda name, attributes: builder.start(_without_prefix(name), attributes)
    parser.EndElementHandler = lambda name: builder.end(_without_prefix(name))
    parser.CharacterDataHandler = builder.data
    try:
        parser.Parse(content, True)
    except expat.ExpatError as error:
        raise InputError(f"cannot be read: {error}") from None
    return builder.close()


def _decoded(content: bytes) -> str:
    """In the encoding that it declares, unless an editor has since saved it in another."""
    declared = _DECLARED_ENCODING.match(content)
    if declared and not declared[1].lower().startswith(b"utf"):
        try:
            return content.decode(declared[1].decode())
        except (UnicodeError, LookupError):
            pass
    return decode(content)


def _without_prefix(name: str) -> str:
    _, _, local_name = name.rpartition(":")
    return local_name
