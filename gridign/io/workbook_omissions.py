"""What calamine gives as an empty cell, though it is not. Such a cell would take its key's default without a word.

That is an error such as #REF!, a formula that no spreadsheet has worked out, and a merged cell of an .ods file.
"""

import io
import re
import zipfile
from dataclasses import dataclass, field
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from gridign.io.guesses import note_guess

Position = tuple[int, int]
"""A row and a column, from 0."""

_NO_SAVED_VALUE = "a formula with no saved value"
_ANY_ERROR = "#ERROR"
_SIGN_IN_XLSX = re.compile(rb"""t=["']e["']|<(\w+:)?f[\s>/]""")
_SIGN_IN_ODS = re.compile(rb"rows-spanned|formula=|value-type=.error")
_REFERENCE = re.compile(r"(?P<letters>[A-Z]{1,3})\d+")


@dataclass
class Omissions:
    """Of one sheet."""

    text_by_cell: dict[Position, str] = field(default_factory=dict)
    merged: list[tuple[Position, Position]] = field(default_factory=list)
    """The first and the last cell of each range."""


def omissions_of(workbook: bytes, sheet: str) -> Omissions:
    """For a sheet that calamine has read."""
    if not workbook.startswith(b"PK"):  # .xls is not a zip
        return _of_xls(workbook, sheet)
    with zipfile.ZipFile(io.BytesIO(workbook)) as archive:
        try:
            if is_ods(workbook):
                return _of_ods(archive.read("content.xml"), sheet)
            return _of_xlsx(archive.read(_part_of_xlsx(archive, sheet)))
        except (ElementTree.ParseError, KeyError, ValueError):
            return _not_searched()


def is_ods(workbook: bytes) -> bool:
    """Whether it is an OpenDocument file, whatever it is called."""
    if not workbook.startswith(b"PK"):
        return False
    with zipfile.ZipFile(io.BytesIO(workbook)) as archive:
        return "content.xml" in archive.namelist()


def column_number(letters: str) -> int:
    """1 for A, and 27 for AA."""
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))


def _not_searched() -> Omissions:
    note_guess("it could not be searched for errors such as #REF!, so any counts as an empty cell")
    return Omissions()


def _of_xls(workbook: bytes, sheet_name: str) -> Omissions:
    import xlrd

    try:
        book = xlrd.open_workbook(file_contents=workbook, on_demand=True, ragged_rows=True, logfile=io.StringIO())
        sheet = book.sheet_by_name(sheet_name)
    except Exception:  # xlrd is stricter than calamine, and fails in many ways
        return _not_searched()
    errors = {
        (row, column): xlrd.error_text_from_code.get(cell.value, _ANY_ERROR)
        for row in range(sheet.nrows)
        for column, cell in enumerate(sheet.row(row))
        if cell.ctype == xlrd.XL_CELL_ERROR
    }
    return Omissions(text_by_cell=errors)


def _part_of_xlsx(archive: zipfile.ZipFile, sheet: str) -> str:
    """The name of the file in the zip that holds a sheet."""
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    link_by_sheet = {each.get("name"): _attribute(each, "id") for each in sheets}
    target_by_link = {link.get("Id"): link.attrib["Target"] for link in links}
    target = target_by_link[link_by_sheet[sheet]]
    return "xl/" + target.removeprefix("/").removeprefix("xl/")


def _of_xlsx(xml: bytes) -> Omissions:
    found = Omissions()
    if not _SIGN_IN_XLSX.search(xml):
        return found
    row_number = 0
    for row in ElementTree.fromstring(xml).iterfind("{*}sheetData/{*}row"):
        # A row or a cell that does not say where it is follows the last.
        row_number = int(row.get("r", row_number + 1))
        column = 0
        for cell in row.iterfind("{*}c"):
            reference = _REFERENCE.fullmatch(cell.get("r", ""))
            column = column_number(reference["letters"]) if reference else column + 1
            if text := _fault_in_xlsx(cell):
                found.text_by_cell[row_number - 1, column - 1] = text
    return found


def _fault_in_xlsx(cell: Element) -> str | None:
    value = cell.findtext("{*}v")
    if cell.get("t") == "e":
        return value or _ANY_ERROR
    gives_text = cell.get("t") in ("str", "inlineStr")  # which may rightly be empty
    if cell.find("{*}f") is not None and not value and not gives_text:
        return _NO_SAVED_VALUE
    return None


def _of_ods(xml: bytes, sheet: str) -> Omissions:
    found = Omissions()
    if not _SIGN_IN_ODS.search(xml):
        return found
    tables = {_attribute(table, "name"): table for table in ElementTree.fromstring(xml).iterfind(".//{*}table")}
    top = 0
    for row in tables[sheet].iterfind(".//{*}table-row"):
        left = 0
        for cell in row:
            if text := _fault_in_ods(cell):
                found.text_by_cell[top, left] = text
            bottom = top + _count(cell, "number-rows-spanned") - 1
            right = left + _count(cell, "number-columns-spanned") - 1
            if (bottom, right) != (top, left):
                found.merged.append(((top, left), (bottom, right)))
            left += _count(cell, "number-columns-repeated")
        top += _count(row, "number-rows-repeated")
    return found


def _fault_in_ods(cell: Element) -> str | None:
    # LibreOffice gives a cell two types, of which only its own says that it is an error.
    types = [value for name, value in cell.attrib.items() if name.endswith("}value-type")]
    if "error" in types:
        return cell.findtext("{*}p") or _ANY_ERROR
    if _attribute(cell, "formula") and not types and cell.find("{*}p") is None:
        return _NO_SAVED_VALUE
    return None


def _attribute(element: Element, name: str) -> str | None:
    """In whatever namespace."""
    return next((value for full_name, value in element.attrib.items() if full_name.endswith("}" + name)), None)


def _count(element: Element, name: str) -> int:
    return int(_attribute(element, name) or 1)
