"""A cloud alone, in the wind's frame."""

from collections.abc import Sequence

from matplotlib import colormaps
from matplotlib.axes import Axes
from shapely.geometry.base import BaseGeometry

from gridign.plot.shapes import draw_outline
from gridign.plot.style import RED, SMALL_FONT_PT, finish_chart, line_dashes, plain_text

_SOME_OUTLINES = slice(8, None, 15)
"""About eight of the 120 or so that are exported. The very first are too small to see."""


def cloud_outlines(outlines: Sequence[tuple[float, BaseGeometry]], title: str, ax: Axes) -> Axes:
    """Draw some of a track's outlines, which are given with their times in seconds."""
    chosen = [(time_s, outline) for time_s, outline in outlines[_SOME_OUTLINES] if not outline.is_empty]
    for number, (time_s, outline) in enumerate(chosen):
        colour = colormaps["viridis"](0.85 * number / max(len(chosen) - 1, 1))  # its yellow end is too faint
        draw_outline(ax, outline, f"{time_s:.4g} s", color=colour, ls=line_dashes(number, styles=2))
    ax.plot(0, 0, "*", ms=12, color=RED, mec="white", label="release")
    ax.set_aspect("equal", adjustable="datalim")
    ax.legend(frameon=False, fontsize=SMALL_FONT_PT, loc="upper left", bbox_to_anchor=(1, 1))
    return finish_chart(
        ax, title=plain_text(title, 70), xlabel="Downwind (m)", ylabel="Across the wind (m)", legend=False
    )
