"""The parts of a report, in the order in which they are read, and the numbers that they are cited by."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from gridign.report.ranked_warnings import RankedWarning
from gridign.report.table import Table
from gridign.report.tree_drawing import TreeDrawing


class Paragraph(NamedTuple):
    text: str


class Link(NamedTuple):
    """A paragraph that leads to a section."""

    text: str
    anchor: str


class Warnings(NamedTuple):
    """Those of one rank."""

    heading: str
    entries: Sequence[RankedWarning]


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
    is_chart: bool
    """A chart is printed smaller than a map."""


class Tree(NamedTuple):
    """An event tree, which is numbered among the figures."""

    title: str
    explanation: str
    drawing: TreeDrawing


Block = Paragraph | Link | Warnings | Bullets | Listing | Figure | Tree | Table
"""`report.html` has a macro for each, under the class's name."""

_SERIES: dict[type, str] = {Figure: "Figure", Tree: "Figure", Table: "Table"}


class Section(NamedTuple):
    anchor: str
    title: str
    blocks: Sequence[Block]


class NumberedBlock(NamedTuple):
    kind: str
    """The name of the block's class."""
    number: int
    """Among the figures or the tables of the whole report. Other blocks have 0."""
    block: Block

    @property
    def series(self) -> str:
        return _SERIES.get(type(self.block), "")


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
            series = _SERIES.get(type(block), "")
            if series:
                counts[series] += 1
            blocks.append(NumberedBlock(type(block).__name__, counts[series], block))
        if blocks:
            kept.append(
                NumberedSection(number=len(kept) + 1, anchor=section.anchor, title=section.title, blocks=blocks)
            )
    return kept
