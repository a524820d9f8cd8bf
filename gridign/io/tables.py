"""CSV tables as spreadsheets save them, in and out."""

import csv
import io
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from gridign.base.arrays import Floats
from gridign.errors import InputError, listed, suggestion
from gridign.io import numerals
from gridign.io.files import decode, read_input
from gridign.io.formats import WORKBOOK, has_signature
from gridign.io.in_memory import InMemory
from gridign.io.numerals import COMMA, MARKS, POINT
from gridign.io.reader import HUGE

_BLANK = {"", "-", "na", "n/a", "#n/a", "nan", "null", "none"}
_DELIMITERS = (",", ";", "\t", "|", " ")
_HEADER_LINES = 60
"""How far down the header is sought, past any title and notes."""
_STARTS_OF_A_FORMULA = ("=", "+", "-", "@")


def column_key(name: str) -> str:
    """`Half width (m)` and `half_width_m` are one column."""
    return re.sub(r"[\W_]+", "_", name.casefold()).strip("_")


@dataclass(frozen=True)
class Table:
    """Cells as text, which become numbers when a column is asked for."""

    names: list[str]
    """Of the columns, as written."""
    rows: list[list[str]]
    lines: list[int]
    """The line of the file that each row is on, counted from 1."""
    delimiter: str

    @cached_property
    def keys(self) -> list[str]:
        """The names of the columns, as they are matched."""
        return [column_key(name) for name in self.names]

    def __contains__(self, name: str) -> bool:
        return column_key(name) in self.keys

    def index(self, name: str) -> int:
        """Where a column is in each row."""
        if name not in self:
            raise InputError(f"has no column '{name}'; {suggestion(name, self.names)}")
        if self.keys.count(column_key(name)) > 1:
            raise InputError(f"has two columns named '{name}'")
        return self.keys.index(column_key(name))

    def text(self, name: str) -> list[str]:
        """A column as it was written."""
        index = self.index(name)
        return [row[index] for row in self.rows]

    @staticmethod
    def is_blank(cell: str) -> bool:
        """Whether a cell is empty, or says that it has no value."""
        return cell.casefold() in _BLANK

    def numbers(self, name: str, *, blanks: bool = False, words: Iterable[str] = ()) -> Floats:
        """A column of finite numbers. With `blanks`, empty cells and any of `words` are NaN."""
        no_value = _BLANK.union(words) if blanks else set()
        values = np.full(len(self.rows), math.nan)
        for row, cell in enumerate(self.text(name)):
            if cell.casefold() in no_value:
                continue
            value = self.number(cell, row, name)
            if abs(value) > HUGE:
                raise InputError(f"line {self.lines[row]}, {name}: should be a finite number, not '{cell}'")
            values[row] = value
        return values

    def number(self, cell: str, row: int, name: str) -> float:
        """A cell of the column `name` as a number. One that could be two numbers is refused, never guessed at."""
        text = numerals.tidied(cell)
        readings = numerals.readings(text, self._marks_of_column(name))
        if len(readings) == 1:
            return readings.pop()

        where = f"line {self.lines[row]}, {name}"
        if not readings:
            shown = f"{cell!r:.60}" if cell else "empty"
            hint = " (the column mixes decimal points and commas)" if any(numerals.readings(text, MARKS)) else ""
            raise InputError(f"{where}: should be a number, not {shown}{hint}")

        # Other columns may show that 1,250 is 1.25, but never that it is 1250.
        as_decimal, as_thousands = sorted(readings, key=abs)
        if self._mark_of_table is not None and self._mark_of_table in text:
            return as_decimal
        raise InputError(
            f"{where}: '{cell}' could be {as_decimal:g} or {as_thousands:g}; save it without thousands separators"
        )

    def _marks_of_column(self, name: str) -> Sequence[str]:
        """The decimal marks that a column may use, judged from its cells that can be read in only one way."""
        if name not in self._marks_by_column:
            votes = numerals.votes(self.text(name))
            commonest = max(votes, key=votes.__getitem__)
            self._marks_by_column[name] = (commonest,) if votes[commonest] else MARKS
        return self._marks_by_column[name]

    @cached_property
    def _marks_by_column(self) -> dict[str, Sequence[str]]:
        """Filled as the columns are read."""
        return {}

    @cached_property
    def _mark_of_table(self) -> str | None:
        """The one decimal mark that the table as a whole suggests, if it suggests only one."""
        cells = [cell for row in self.rows for cell in row]
        seen = [mark for mark, count in numerals.votes(cells).items() if count]
        if seen:
            return seen[0] if len(seen) == 1 else None
        # No cell settles it. A point is the usual mark, but semicolons between the cells go with decimal commas.
        if self.delimiter == ";":
            return None
        if any(COMMA in cell and numerals.reading(numerals.tidied(cell), COMMA) for cell in cells):
            return None
        return POINT


class _Header(NamedTuple):
    """A line that may be the header, split at one delimiter."""

    line: int
    """Counted from 1."""
    delimiter: str
    names: list[str]
    columns_found: int
    """How many of the needed columns it has."""

    @property
    def merit(self) -> tuple[int, int]:
        """More needed columns is better, and then more cells; but any sentence splits into many at its spaces."""
        return self.columns_found, 0 if self.delimiter == " " else len(self.names)

    @property
    def is_one_cell(self) -> bool:
        return self.delimiter != " " and len(self.names) == 1


def read_table(path: Path | InMemory, needs: Sequence[str]) -> Table:
    """A table whose header is the first line that has every column in `needs`."""
    data = read_input(path)
    if has_signature(data, WORKBOOK):
        raise InputError("is a workbook: save the sheet as CSV")
    lines = decode(data, path).split("\n")
    try:
        header = _find_header(lines, needs)
        cells_by_line = _split_body(lines, header)
    except csv.Error as error:
        raise InputError(f"is not a readable table: {error}") from None

    # A spreadsheet pads its lines with empty cells.
    width = 1 + max(index for index, name in enumerate(header.names) if name)
    names = header.names[:width]
    rows = {
        line: _fitted(cells, line, width, header.delimiter)
        for line, cells in cells_by_line.items()
        if _holds_data(cells, names)
    }
    if not rows:
        raise InputError("has a header but no rows")
    return Table(names=names, rows=list(rows.values()), lines=list(rows), delimiter=header.delimiter)


def _csv_reader(lines: Iterable[str], delimiter: str) -> Any:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != "\t")


def _find_header(lines: list[str], needs: Sequence[str]) -> _Header:
    wanted = {column_key(name) for name in needs}
    best = _Header(line=0, delimiter=",", names=[], columns_found=-1)  # any real line is better
    for line, text in enumerate(lines[:_HEADER_LINES], start=1):
        # max keeps the first of equals, so an earlier line and a more usual delimiter win a tie.
        best = max([best, *_ways_to_split(text, line, wanted)], key=lambda header: header.merit)
        # A lone cell may be a title that happens to be a column's name, so the search goes on.
        if best.columns_found == len(wanted) and not best.is_one_cell:
            break
    if best.columns_found == len(wanted):
        return best
    present = {column_key(name) for name in best.names}
    missing = [name for name in needs if column_key(name) not in present]
    shown = [f"{name:.40}" for name in best.names if name]
    raise InputError(f"has no column {listed(missing)}; its columns are: {listed(shown)}")


def _ways_to_split(text: str, line: int, wanted: set[str]) -> Iterator[_Header]:
    for delimiter in _DELIMITERS:
        if delimiter == " " and len(wanted) <= 1:  # one word could turn up in any title
            continue
        names = [name.strip() for name in next(_csv_reader([text], delimiter), [])]
        found = wanted.intersection(column_key(name) for name in names)
        yield _Header(line=line, delimiter=delimiter, names=names, columns_found=len(found))


def _split_body(lines: list[str], header: _Header) -> dict[int, list[str]]:
    """The cells of each row below the header, by the line on which it ends. A quoted cell may span lines."""
    body = io.StringIO("\n".join(lines[header.line :]))
    reader = _csv_reader(body, header.delimiter)
    cells_by_line = {}
    for row in reader:
        cells_by_line[header.line + reader.line_num] = [cell.strip() for cell in row]
    return cells_by_line


def _holds_data(cells: list[str], names: list[str]) -> bool:
    """Whether a row is neither empty, nor the header again, nor a comment."""
    if not any(cells) or cells[: len(names)] == names:
        return False
    is_comment = len(cells) == 1 and len(names) > 1 and cells[0].startswith("#")
    return not is_comment


def _fitted(cells: list[str], line: int, width: int, delimiter: str) -> list[str]:
    """A row with one cell for each column. One that was split in the wrong places is refused."""
    if any(cells[width:]):
        raise InputError(f"line {line} has more cells than the header: quote any cell that holds '{delimiter}'")
    for cell in cells:
        _, _, later_lines = cell.partition("\n")
        if delimiter in later_lines:  # the cell has swallowed the rows after it
            raise InputError(f"line {line}: a quotation mark before it is not closed")
    padding = [""] * (width - len(cells))
    return cells[:width] + padding


def write_table(path: Path, rows: Sequence[dict[str, Any]]) -> None:
    """CSV with the first row's keys as its header, in UTF-8 with the mark that spreadsheets need."""
    with path.open("w", newline="", encoding="utf-8-sig") as file:
        if not rows:
            return
        writer = csv.writer(file)
        writer.writerow(_as_cell(name) for name in rows[0])
        for row in rows:
            writer.writerow(_as_cell(value) for value in row.values())


def _as_cell(value: str | float | None) -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe. A missing number is an empty cell."""
    if isinstance(value, str):
        return f"'{value}" if value.lstrip().startswith(_STARTS_OF_A_FORMULA) else value
    if value is None or math.isnan(value):
        return ""
    return f"{value:.8g}"
