"""Tables as spreadsheets and weather services save them: text or workbooks in, and CSV out."""

import csv
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from gridign.base.arrays import Floats
from gridign.errors import InputError, listed, suggestion
from gridign.io import numerals
from gridign.io.cells import column_key, is_gap, key_with_unit, unit_key
from gridign.io.files import decode, read_input
from gridign.io.formats import WORKBOOK, has_signature
from gridign.io.guesses import guesses_about, note_guess
from gridign.io.in_memory import InMemory
from gridign.io.numerals import COMMA, MARKS, POINT
from gridign.io.reader import HUGE
from gridign.io.table_layout import Layout, MissingColumns, layout_of_cells, layout_of_text
from gridign.io.workbooks import worksheets

_STARTS_OF_A_FORMULA = ("=", "+", "-", "@")


@dataclass(frozen=True)
class Table:
    """Cells as text, which become numbers when a column is asked for."""

    names: list[str]
    """Of the columns, as written."""
    rows: list[list[str]]
    lines: list[int]
    """The line of the file that each row is on, counted from 1."""
    delimiter: str
    file_name: str = ""
    """For the guesses that are made in reading its cells."""
    units: dict[str, str] = field(default_factory=dict)
    """From a row of units, by the column's name. So are the `second_names`, from a second row of names."""
    second_names: dict[str, str] = field(default_factory=dict)
    notes: Sequence[str] = ()
    """The lines of the preamble and of the footer."""
    sheet: str | None = None
    """Of a workbook, the one that was read."""
    stored_numbers: frozenset[str] = frozenset()
    """The cells that a workbook stores as numbers."""

    @cached_property
    def keys(self) -> list[str]:
        """The names of the columns, as they are matched."""
        return [column_key(name) for name in self.names]

    @cached_property
    def keys_with_units(self) -> list[str]:
        """The same, each with its unit from the row of units. A column is known by either."""
        return [key_with_unit(name, self.units.get(name, "")) for name in self.names]

    def __contains__(self, name: str) -> bool:
        return column_key(name) in self.keys + self.keys_with_units

    def index(self, name: str) -> int:
        """Where a column is in each row."""
        key = column_key(name)
        keys = self.keys if key in self.keys else self.keys_with_units
        if key not in keys:
            raise InputError(f"has no column '{name}'; {suggestion(name, self.names)}")
        if keys.count(key) > 1:
            raise InputError(f"has two columns named '{name}'")
        return keys.index(key)

    def text(self, name: str) -> list[str]:
        """A column as it was written."""
        index = self.index(name)
        return [row[index] for row in self.rows]

    def said_of(self, name: str) -> list[str]:
        """All that the file says of a column: its names, its unit, and each note that defines it."""
        written = self.names[self.index(name)]
        # Such as "FH = Hourly mean wind speed", "WS - wind speed" or BADC-CSV's "long_name,speed,Mean speed,knots".
        defines_it = re.compile(rf"[#\s]*(long_name,)?{re.escape(written)}(\s*[=:,;\t]| [-–] |  )")
        definitions = [note for note in self.notes if defines_it.match(note)]
        said = [written, self.units.get(written), self.second_names.get(written), *definitions]
        return [text for text in said if text]

    def check_unit(self, name: str, key: str) -> None:
        """Refuse a column that stands for `key`, if the row of units gives it another unit than the key ends with."""
        unit = self.units.get(self.names[self.index(name)], "")
        if unit_key(unit) and not key.endswith(f"_{unit_key(unit)}"):
            raise InputError(f"column '{name}' is in {unit}, which is not the unit of {key}")

    def numbers(self, name: str, *, blanks: bool = False, words: Iterable[str] = (), **forms: bool) -> Floats:
        """A column of finite numbers. With `blanks`, gaps and any of `words` are NaN. `forms` are as for `number`."""
        value_of_cell: dict[str, float] = {}
        cells = self.text(name)
        for row, cell in enumerate(cells):
            if cell in value_of_cell:
                continue
            if blanks and (is_gap(cell) or cell.casefold() in words):
                value_of_cell[cell] = math.nan
                continue
            value_of_cell[cell] = self.number(cell, row, name, **forms)
            if abs(value_of_cell[cell]) > HUGE:
                raise InputError(f"line {self.lines[row]}, {name}: should be a finite number, not '{cell}'")
        return np.array([value_of_cell[cell] for cell in cells])

    def number(self, cell: str, row: int, name: str, *, percent: bool = False, letters: bool = False) -> float:
        """A cell of the column `name` as a number. One that could be two numbers is refused, never guessed at.

        With `percent`, 10% is 0.1. With `letters`, a letter after the number is a flag, as * always is.
        """
        if cell in self.stored_numbers:
            return float(cell)
        if percent and cell.endswith("%"):
            return self.number(cell.removesuffix("%").strip(), row, name) / 100
        figure, is_flagged = numerals.without_flag(cell, letters)
        if is_flagged:
            note_guess(f"{name}: a number with a flag after it was read without the flag", self.file_name)
        text = numerals.tidied(figure)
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
            votes = numerals.votes(cell for cell in self.text(name) if cell not in self.stored_numbers)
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


def read_table(path: Path | InMemory, needs: Sequence[str], sheet: str | None = None) -> Table:
    """A table whose header is the first line that has every column in `needs`.

    Of a workbook it is on `sheet`, or else on the first sheet that has those columns.
    """
    data = read_input(path)
    with guesses_about(path):
        if has_signature(data, WORKBOOK):
            return _read_workbook(data, needs, sheet, path.name)
        if sheet is not None:
            raise InputError("sheet applies only to a workbook")
        return _as_table(layout_of_text(decode(data).split("\n"), needs), path.name)


def _read_workbook(data: bytes, needs: Sequence[str], sheet: str | None, file_name: str) -> Table:
    faults = []
    for worksheet in worksheets(data, sheet):
        try:
            layout = layout_of_cells(worksheet.rows, needs)
        except MissingColumns as fault:
            faults.append(f"sheet '{worksheet.name}' {fault}")
            continue
        except InputError as fault:
            raise InputError(f"sheet '{worksheet.name}': {fault}") from None
        if sheet is None and not worksheet.is_alone:
            note_guess(f"sheet '{worksheet.name}' was read; name another with sheet")
        return replace(_as_table(layout, file_name), sheet=worksheet.name, stored_numbers=worksheet.stored_numbers)
    raise MissingColumns(". And ".join(faults) or f"has no visible sheet with the columns {listed(needs)}")


def _as_table(layout: Layout, file_name: str) -> Table:
    return Table(
        names=layout.names,
        rows=list(layout.rows.values()),
        lines=list(layout.rows),
        delimiter=layout.delimiter,
        file_name=file_name,
        units=dict(zip(layout.names, layout.units, strict=True)),
        second_names=dict(zip(layout.names, layout.second_names, strict=True)),
        notes=layout.notes,
    )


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
