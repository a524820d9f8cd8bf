"""Numbers as people write them: with a decimal point or a decimal comma, and perhaps with thousands grouped."""

import re
from collections.abc import Iterable

POINT = "."
COMMA = ","
MARKS = (POINT, COMMA)

_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?|[+-]?inf(inity)?", re.IGNORECASE | re.ASCII)
_GROUPED = {  # by the decimal mark
    POINT: re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?"),
    COMMA: re.compile(r"[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?"),
}
_SPACE_BETWEEN_THOUSANDS = re.compile(r"(?<=\d)[\s'’](?=\d{3}(\D|$))")  # or the Swiss apostrophe
_TYPESET_MINUS = "−"
_FOOTNOTE = re.compile(r"(?<=\d)\s*[*†‡#?]+$")
_FOOTNOTE_OR_LETTER = re.compile(r"(?<=\d)\s*([*†‡#?]+|[A-Za-z])$")


def without_flag(cell: str, letters: bool = False) -> tuple[str, bool]:
    """A cell without the mark after its number, as in 7*, and whether it had one.

    Stations flag a reading with a letter, as in 12s. Elsewhere a letter is more likely a unit, which must not be lost.
    """
    figure, count = (_FOOTNOTE_OR_LETTER if letters else _FOOTNOTE).subn("", cell)
    return figure, count > 0


def tidied(cell: str) -> str:
    """A cell with a plain minus sign, and no spaces or apostrophes between its thousands."""
    return _SPACE_BETWEEN_THOUSANDS.sub("", cell).replace(_TYPESET_MINUS, "-")


def reading(text: str, mark: str) -> float | None:
    """A tidied cell as a number, if `mark` is the decimal mark and the other may group thousands; else None."""
    grouping_mark = COMMA if mark == POINT else POINT
    if grouping_mark in text:
        if not _GROUPED[mark].fullmatch(text):
            return None
        text = text.replace(grouping_mark, "")
    text = text.replace(mark, POINT)
    return float(text) if _PLAIN.fullmatch(text) else None


def readings(text: str, marks: Iterable[str]) -> set[float]:
    """Every number that a tidied cell could be, with any of these decimal marks."""
    values = (reading(text, mark) for mark in marks)
    return {value for value in values if value is not None}


def votes(cells: Iterable[str]) -> dict[str, int]:
    """For each decimal mark, how many different cells can be read with it and not with the other."""
    count = dict.fromkeys(MARKS, 0)
    for cell in {cell for cell in cells if POINT in cell or COMMA in cell}:
        text = tidied(cell)
        fitting = [mark for mark in MARKS if reading(text, mark) is not None]
        if len(fitting) == 1:
            count[fitting[0]] += 1
    return count
