"""An event tree laid out as lines and labels, which the page draws as SVG. Its text stays text, and prints sharply."""

import math
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from gridign.report.table import shown
from gridign.results.event_trees import EventTree, Fork

# In the drawing's own units, which are about pixels.
_WIDTH = 720
_ROW_HEIGHT = 27
_HEADING_Y = 13
_FIRST_ROW_Y = 42
_FIRST_FORK_X = 70
_LAST_FORK_END_X = 450
_OUTCOME_X = 458
_PROBABILITY_END_X = 640
_ABOVE_LINE = 5
_HALF_A_LETTER = 4


class Label(NamedTuple):
    x: float
    y: float
    text: str
    style: Literal["", "heading", "number", "heading number"] = ""
    """Its CSS classes. A number ends at x, and other text starts there."""


@dataclass
class TreeDrawing:
    width: float = _WIDTH
    paths: list[str] = field(default_factory=list)
    """In SVG's path commands."""
    labels: list[Label] = field(default_factory=list)
    rows: int = 0

    @property
    def height(self) -> float:
        return _FIRST_ROW_Y + (self.rows - 0.5) * _ROW_HEIGHT


def drawn(tree: EventTree) -> TreeDrawing:
    drawing = TreeDrawing()
    for question in tree.questions:
        drawing.labels.append(Label(_x_of(tree, question), _HEADING_Y, question, "heading"))
    drawing.labels.append(Label(_OUTCOME_X, _HEADING_Y, "Outcome", "heading"))
    drawing.labels.append(Label(_PROBABILITY_END_X, _HEADING_Y, "Probability", "heading number"))
    if math.isfinite(tree.frequency_per_year):
        drawing.labels.append(Label(_WIDTH, _HEADING_Y, "A year", "heading number"))

    y = _draw_forks(drawing, tree, tree.forks, p_before=1.0)
    drawing.paths.append(f"M0 {y:g}H{_FIRST_FORK_X}")
    drawing.labels.append(Label(0, y - _ABOVE_LINE, "Release"))
    return drawing


def _draw_forks(drawing: TreeDrawing, tree: EventTree, forks: tuple[Fork, ...], p_before: float) -> float:
    """Draw the answers to one question and all that follows them. Returns the y at which a line leads into them."""
    x = _x_of(tree, forks[0].question)
    heights = []
    for fork in forks:
        if fork.then:
            y = _draw_forks(drawing, tree, fork.then, fork.p)
            end_x = _x_of(tree, fork.then[0].question)
        else:
            y = _draw_outcome(drawing, tree, fork)
            end_x = _LAST_FORK_END_X
        # A fork that is never reached has no probability of its own.
        p_given_before = fork.p / p_before if p_before else None
        drawing.paths.append(f"M{x:g} {y:g}H{end_x:g}")
        drawing.labels.append(Label(x + _HALF_A_LETTER, y - _ABOVE_LINE, f"{fork.answer} {shown(p_given_before)}"))
        heights.append(y)
    drawing.paths.append(f"M{x:g} {heights[0]:g}V{heights[-1]:g}")
    return (heights[0] + heights[-1]) / 2


def _draw_outcome(drawing: TreeDrawing, tree: EventTree, fork: Fork) -> float:
    """On the next row, whose y is returned."""
    y = _FIRST_ROW_Y + drawing.rows * _ROW_HEIGHT
    drawing.rows += 1
    text_y = y + _HALF_A_LETTER
    drawing.labels.append(Label(_OUTCOME_X, text_y, fork.outcome))
    drawing.labels.append(Label(_PROBABILITY_END_X, text_y, shown(fork.p), "number"))
    if math.isfinite(tree.frequency_per_year):
        drawing.labels.append(Label(_WIDTH, text_y, shown(fork.p * tree.frequency_per_year), "number"))
    return y


def _x_of(tree: EventTree, question: str) -> float:
    column_width = (_LAST_FORK_END_X - _FIRST_FORK_X) / len(tree.questions)
    return round(_FIRST_FORK_X + tree.questions.index(question) * column_width)
