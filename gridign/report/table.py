"""A short table, for the terminal and the report alike, and how a number is written in one."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from gridign.results.records import Record

Cell = str | float | None
UNKNOWN = "–"
NO_HEADER = ("", "")
"""For a table of labels and values."""
_NUMBER = re.compile(r"(-?\d[\d,.]*(e[-+]\d+)?)?")
"""Or nothing."""


class Table(NamedTuple):
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    note: str = ""

    def cut(self, most_rows: int) -> "Table":
        """The first rows, with a note of how many more there are."""
        left_out = len(self.rows) - most_rows
        if left_out <= 0:
            return self
        return self._replace(rows=self.rows[:most_rows], note=f"and {left_out} more. {self.note}".strip())

    def numeric_columns(self) -> set[int]:
        """For the page, which also sets flush right the numbers that were written out as they were given."""
        return {
            column
            for column in range(len(self.header))
            if self.is_numeric(column) or (column and all(_NUMBER.fullmatch(shown(row[column])) for row in self.rows))
        }

    def is_numeric(self, column: int) -> bool:
        """Whether a column holds only numbers, percentages and blanks, and so is set flush right."""
        texts = [cell for cell in (row[column] for row in self.rows) if isinstance(cell, str)]
        return all(text == "" or text.endswith("%") for text in texts)


def table_of_records(
    title: str, records: Mapping[str, Record], *, names: str, columns: Mapping[str, str], note: str = ""
) -> Table:
    """A row for each record, under its name. A column with nothing in it is left out.

    `names` is the heading of the first column, and `columns` gives the heading for each key of a record.
    """
    keys = [key for key in columns if any(shown(record[key]) not in (UNKNOWN, "") for record in records.values())]
    return Table(
        title=title,
        header=[names, *(columns[key] for key in keys)],
        rows=[[name, *(record[key] for key in keys)] for name, record in records.items()],
        note=note,
    )


def without_empty_columns(table: Table) -> Table:
    """For a table that has a column for all that may be known."""
    kept = [
        column
        for column in range(len(table.header))
        if any(shown(row[column]) not in (UNKNOWN, "") for row in table.rows)
    ]
    return table._replace(
        header=[table.header[column] for column in kept], rows=[[row[column] for column in kept] for row in table.rows]
    )


def shown(value: Cell) -> str:
    """A number to three significant figures, or whole if it is a count or a thousand or more. Text stays as it is."""
    if isinstance(value, str):
        return value
    if value is None or not math.isfinite(value):
        return UNKNOWN
    if value == 0:
        return "0"
    if not 1e-3 <= abs(value) < 1e9:
        return f"{value:.2e}"
    rounds_to_thousands = abs(value) >= 999.5
    if rounds_to_thousands or isinstance(value, int | np.integer):
        return f"{value:,.0f}"
    return f"{value:#.3g}".rstrip(".")  # the # keeps the zeros of 0.500, but leaves a point after 100
