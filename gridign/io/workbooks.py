"""The sheets of an Excel or OpenDocument workbook, as rows of text."""

import datetime
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from gridign.errors import InputError, listed
from gridign.io.guesses import note_guess
from gridign.io.reader import match

if TYPE_CHECKING:
    from python_calamine import CalamineSheet

_SHEETS_IN_ZIP = re.compile(r"xl/worksheets/[^/]+\.xml|content\.xml")
_FORMULA_WITHOUT_VALUE = re.compile(rb't="e"|value-type="error"|</f>(?:<v ?/>|<v></v>)?</c>')
"""An error such as #REF!, or a formula that no spreadsheet has yet worked out. Calamine gives both as empty."""
_FILLED_CELL = re.compile(rb'<c r="(?P<column>[A-Z]{1,3})(?P<row>\d{1,7})"[^>/]*>')
_MOST_SHEET_BYTES = 1e9
_MOST_CELLS = 5e7
_HALF_A_SECOND = datetime.timedelta(milliseconds=500)


class Worksheet(NamedTuple):
    """Every cell from A1, so that rows have the numbers that a spreadsheet shows."""

    name: str
    rows: list[list[str]]
    stored_numbers: frozenset[str]
    """The text of each cell that is stored as a number, and so can be read in only one way."""
    is_alone: bool
    """Whether the workbook has no other sheet."""


def worksheets(data: bytes, name: str | None) -> Iterator[Worksheet]:
    """The sheet of this name, or else each one that is not hidden."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        _look_inside(data)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        of_cells = [sheet for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        if name is None:
            chosen = [sheet.name for sheet in of_cells if sheet.visible == SheetVisibleEnum.Visible]
        else:
            chosen = [_as_spelt(name, [sheet.name for sheet in of_cells])]
        for each in chosen:
            yield _read_sheet(workbook.get_sheet_by_name(each), is_alone=len(of_cells) == 1)
    except (CalamineError, zipfile.BadZipFile, zlib.error) as error:
        raise InputError(f"is not a workbook that can be read, or has a password: {error}") from None


def _as_spelt(name: str, names: list[str]) -> str:
    spelt = match(name, names)
    if spelt is None:
        raise InputError(f"has no sheet '{name}'; its sheets are: {listed(names)}")
    return spelt


def _look_inside(data: bytes) -> None:
    """For what calamine would pass over, or could not survive."""
    if not data.startswith(b"PK"):  # .xls is not a zip
        return
    without_value = 0
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > _MOST_SHEET_BYTES:
            raise InputError("unpacks to over 1 GB: save the sheet by itself")
        for name in filter(_SHEETS_IN_ZIP.fullmatch, archive.namelist()):
            xml = archive.read(name)
            _check_extent(xml)
            without_value += len(_FORMULA_WITHOUT_VALUE.findall(xml))
    if without_value:
        note_guess(f"a formula with an error or no saved value counts as empty: {without_value:,} in the workbook")


def _check_extent(xml: bytes) -> None:
    """Calamine makes room for the whole rectangle of a sheet, and ends the process if there is none."""
    column = b"A"
    row = 1
    for cell in _FILLED_CELL.finditer(xml):
        column = max(column, cell["column"], key=lambda letters: (len(letters), letters))
        row = max(row, int(cell["row"]))
    width = sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(column)))
    if width * row > _MOST_CELLS:
        raise InputError(f"a sheet has cells as far as column {column.decode()} and row {row:,}: clear the stray ones")


def _read_sheet(sheet: "CalamineSheet", is_alone: bool) -> Worksheet:
    values = sheet.to_python(skip_empty_area=False)
    rows = [[_as_text(value) for value in row] for row in values]
    # A cell that is merged down several rows is stored in the first, and meant for them all.
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        for row in rows[top + 1 : bottom + 1]:
            if left < len(row):
                row[left] = rows[top][left]
    stored_numbers = frozenset(_as_text(value) for row in values for value in row if isinstance(value, float))
    return Worksheet(name=sheet.name, rows=rows, stored_numbers=stored_numbers, is_alone=is_alone)


def _as_text(value: object) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    # A time is stored as a fraction of a day, so 14:00 may come as 13:59:59.999.
    if isinstance(value, datetime.datetime):
        return (value + _HALF_A_SECOND).isoformat(" ", "seconds")
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.timedelta):
        hours, minutes = divmod((value + _HALF_A_SECOND) // datetime.timedelta(minutes=1), 60)
        return f"{hours:02}:{minutes:02}"
    return str(value).strip()
