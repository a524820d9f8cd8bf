"""CSV tables as spreadsheets save them, in and out."""

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from gridign.base.arrays import Floats
from gridign.errors import InputError, listed, suggestion
from gridign.io.files import decode, read_bytes

SUFFIXES = (".csv", ".tsv", ".txt", ".tab", ".dat", ".xlsx", ".xls")
"""Workbooks are here so that they get a message."""
_BLANK = {"", "-", "na", "n/a", "#n/a", "nan", "null", "none"}
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?|[+-]?inf(inity)?", re.IGNORECASE | re.ASCII)
_GROUPED = r"[+-]?[1-9]\d{{0,2}}(\{0}\d{{3}})+(\{1}\d*)?"
_HEADER_LINES = 60


def column_key(name: str) -> str:
    """`Half width (m)` and `half_width_m` are one column."""
    return re.sub(r"[\W_]+", "_", name.casefold()).strip("_")


@dataclass(frozen=True)
class Table:
    names: list[str]
    """As written."""
    rows: list[list[str]]
    lines: list[int]
    delimiter: str

    @cached_property
    def keys(self) -> list[str]:
        return [column_key(name) for name in self.names]

    def __contains__(self, name: str) -> bool:
        return column_key(name) in self.keys

    def index(self, name: str) -> int:
        if name not in self:
            raise InputError(f"has no column '{name}'; {suggestion(name, self.names)}")
        if self.keys.count(column_key(name)) > 1:
            raise InputError(f"has two columns named '{name}'")
        return self.keys.index(column_key(name))

    def text(self, name: str) -> list[str]:
        index = self.index(name)
        return [row[index] for row in self.rows]

    @staticmethod
    def is_blank(cell: str) -> bool:
        return cell.casefold() in _BLANK

    def numbers(self, name: str, *, blanks: bool = False, words: Iterable[str] = ()) -> Floats:
        """A column of numbers. With `blanks`, empty cells and any of `words` are NaN."""
        missing = _BLANK | set(words) if blanks else set()
        values = np.empty(len(self.rows))
        for row, cell in enumerate(self.text(name)):
            values[row] = math.nan if cell.casefold() in missing else self.number(cell, row, name)
            if abs(values[row]) > 1e15:
                raise InputError(f"line {self.lines[row]}, {name}: should be a finite number, not '{cell}'")
        return values

    def number(self, cell: str, row: int, name: str) -> float:
        text = _bare(cell)
        readings = {value for mark in self._marks(name) if (value := _reading(text, mark)) is not None}
        if len(readings) == 2 and len(self._usual_marks) == 1 and self._usual_marks in text:
            readings = {min(readings, key=abs)}
        if len(readings) == 1:
            return readings.pop()
        where = f"line {self.lines[row]}, {name}"
        if readings:
            low, high = sorted(readings, key=abs)
            raise InputError(f"{where}: '{cell}' could be {low:g} or {high:g}; save it without thousands separators")
        hint = " (the column mixes decimal points and commas)" if any(_reading(text, mark) for mark in ".,") else ""
        raise InputError(f"{where}: should be a number, not {f'{cell!r:.60}' if cell else 'empty'}{hint}")

    def _marks(self, name: str) -> str:
        """The decimal marks that a column may use, judged from its cells that can be read in only one way."""
        if name not in self._judged:
            votes = _votes(self.text(name))
            self._judged[name] = max(votes, key=votes.__getitem__) if any(votes.values()) else ".,"
        return self._judged[name]

    @cached_property
    def _judged(self) -> dict[str, str]:
        return {}

    @cached_property
    def _usual_marks(self) -> str:
        """Decimal marks seen anywhere. Other columns may show that 1,250 is 1.25, but never that it is 1250."""
        cells = [cell for row in self.rows for cell in row]
        votes = _votes(cells)
        plain = self.delimiter != ";" and not any("," in cell and _reading(_bare(cell), ",") for cell in cells)
        return "".join(mark for mark in votes if votes[mark]) or "." * plain


def _votes(cells: list[str]) -> dict[str, int]:
    votes = {".": 0, ",": 0}
    for cell in {cell for cell in cells if "." in cell or "," in cell}:
        fits = [mark for mark in votes if _reading(_bare(cell), mark) is not None]
        if len(fits) == 1:
            votes[fits[0]] += 1
    return votes


def _bare(cell: str) -> str:
    return re.sub(r"(?<=\d)[\s'’](?=\d{3}(\D|$))", "", cell).replace("−", "-")


def _reading(text: str, mark: str) -> float | None:
    """The number, if `mark` is the decimal mark and the other may group thousands."""
    other = "," if mark == "." else "."
    if other in text:
        if not re.fullmatch(_GROUPED.format(other, mark), text):
            return None
        text = text.replace(other, "")
    text = text.replace(mark, ".")
    return float(text) if _PLAIN.fullmatch(text) else None


def read_table(path: Path, needs: Sequence[str]) -> Table:
    """A table whose header is the first line that has every column in `needs`."""
    data = read_bytes(path)
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError("is a workbook: save the sheet as CSV")
    lines = decode(data).split("\n")
    try:
        start, delimiter, names = _header(lines, needs)
        reader = csv.reader(io.StringIO("\n".join(lines[start + 1 :])), delimiter=delimiter, **_dialect(delimiter))
        found = [(start + 1 + reader.line_num, [cell.strip() for cell in row]) for row in reader]
    except csv.Error as error:
        raise InputError(f"is not a readable table: {error}") from None
    width = max(index for index, name in enumerate(names) if name) + 1
    rows, numbers = [], []
    for number, row in found:
        if not any(row) or row[:width] == names[:width] or (row[0].startswith("#") and len(row) == 1 < width):
            continue
        if any(row[width:]):
            raise InputError(f"line {number} has more cells than the header: quote any cell that holds '{delimiter}'")
        if any("\n" in cell and delimiter in cell.partition("\n")[2] for cell in row):
            raise InputError(f"line {number}: a quotation mark before it is not closed")
        rows.append((row + [""] * width)[:width])
        numbers.append(number)
    if not rows:
        raise InputError("has a header but no rows")
    return Table(names[:width], rows, numbers, delimiter)


def _dialect(delimiter: str) -> dict[str, Any]:
    return {"skipinitialspace": delimiter != "\t"}


def _header(lines: list[str], needs: Sequence[str]) -> tuple[int, str, list[str]]:
    wanted = {column_key(name) for name in needs}
    nearest: tuple[tuple[int, int], int, str, list[str]] = ((-1, 0), 0, ",", [])
    for start, line in enumerate(lines[:_HEADER_LINES]):
        for delimiter in ",;\t| ":
            names = [name.strip() for name in next(csv.reader([line], delimiter=delimiter, **_dialect(delimiter)), [])]
            score = len(wanted & set(map(column_key, names))), len(names) * (delimiter != " ")
            if score > nearest[0] and (delimiter != " " or len(wanted) > 1):
                nearest = score, start, delimiter, names
        if nearest[0][0] == len(wanted) and nearest[0][1] != 1:
            break
    if nearest[0][0] == len(wanted):
        return nearest[1:]
    missing = [name for name in needs if column_key(name) not in map(column_key, nearest[3])]
    raise InputError(f"has no column {listed(missing)}; its columns are: {listed(f'{n:.40}' for n in nearest[3] if n)}")


def write_table(path: Path, rows: Sequence[dict[str, Any]]) -> None:
    """UTF-8 with the mark that spreadsheets need. Text that a spreadsheet would run as a formula gets a leading '."""

    def cell(value: Any) -> Any:
        if isinstance(value, str):
            return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value
        return "" if value is None or value != value else f"{value:.8g}"

    with path.open("w", newline="", encoding="utf-8-sig") as file:
        csv.writer(file).writerows([map(cell, rows[0]), *(map(cell, row.values()) for row in rows)] if rows else [])
