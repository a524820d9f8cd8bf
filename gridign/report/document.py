"""The parts of a report, in the order in which they are read, and the numbers that they are cited by."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from gridign.report.table import Table


class Paragraph(NamedTuple):
    text: str


class Bullets(NamedTuple):
    items: Sequence[str]


class Listing(NamedTuple):
    """Text whose lines and spaces are kept."""

    title: str
    text: str


class Figure(NamedTuple):
    name: str
    """The stem of its file, which the page has as `data-figure`."""
    title: str
    explanation: str
    png: bytes


Block = Paragraph | Bullets | Listing | Figure | Table
"""`report.html` has a macro for each, under the class's name."""


class Section(NamedTuple):
    anchor: str
    title: str
    blocks: Sequence[Block]


class NumberedBlock(NamedTuple):
    kind: str
    """The name of the block's class."""
    number: int
    """Among the blocks of its kind, through the whole report."""
    block: Block


class NumberedSection(NamedTuple):
    number: int
    anchor: str
    title: str
    blocks: list[NumberedBlock]


def numbered(sections: Iterable[Section]) -> list[NumberedSection]:
    """Tables with no rows are left out, and then sections with nothing in them."""
    counts: Counter[str] = Counter()
    kept: list[NumberedSection] = []
    for section in sections:
        blocks = []
        for block in section.blocks:
            if isinstance(block, Table) and not block.rows:
                continue
            kind = type(block).__name__
            counts[kind] += 1
            blocks.append(NumberedBlock(kind, counts[kind], block))
        if blocks:
            kept.append(
                NumberedSection(number=len(kept) + 1, anchor=section.anchor, title=section.title, blocks=blocks)
            )
    return kept
