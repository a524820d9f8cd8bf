"""The cloud crossing the map while the probability of ignition rises."""

import os
from pathlib import Path
from typing import Any

import numpy as np
import shapely
import xarray as xr
from matplotlib.animation import PillowWriter
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from shapely.plotting import patch_from_polygon

from gridign.base.arguments import checks_arguments
from gridign.base.arrays import Floats
from gridign.io.files import whole
from gridign.plot.backdrop import paint_land_uses
from gridign.plot.base_map import BASE_MAP, finish_map
from gridign.plot.frame import drawing_of
from gridign.plot.style import BLUE, finish_chart, probability_limits, set_title
from gridign.results.kinds import RUN, require
from gridign.results.store import check_not_an_input

FRAMES = 48
"""A good number of `outlines` for the run."""

_FRAMES_PER_S = 8
_DOTS_PER_INCH = 80
_CLOUD_STYLE: dict[str, Any] = {"fc": (0, 0.45, 0.7, 0.35), "ec": BLUE}
_BLANK_TITLE = " "
"""Each frame sets its own."""


@checks_arguments
def animate(result: xr.Dataset, path: str | os.PathLike[str]) -> None:
    """Write a GIF of the cloud crossing the site, beside the probability that it has lit so far.

    Parameters
    ----------
    result : xarray.Dataset
        A run. There is a frame for each outline that it kept, so make it with some dozens of `outlines`.
    path : str or path
        The file to write, whole or not at all.
    """
    require(result, [RUN], "cumulative_probability", *BASE_MAP)
    check_not_an_input(Path(path), result)
    time_s = result.time_s.values
    p_lit = result.cumulative_probability.values

    figure = Figure((9.6, 4.8), layout="constrained")
    map_ax, chart_ax = figure.subplots(1, 2, width_ratios=(3, 2))
    legend = [*paint_land_uses(map_ax, result), Patch(label="flammable cloud", **_CLOUD_STYLE)]
    finish_map(map_ax, result, _BLANK_TITLE, legend)
    curve_so_far = _start_chart(chart_ax, time_s, p_lit)

    writer = PillowWriter(fps=_FRAMES_PER_S)
    with whole(Path(path)) as file, writer.saving(figure, file, dpi=_DOTS_PER_INCH):
        for now_s, wkt in drawing_of(result)["outlines"]:
            patches = _draw_cloud(map_ax, wkt)
            is_past = time_s < now_s
            p_now = np.interp(now_s, time_s, p_lit)
            curve_so_far.set_data([*time_s[is_past], now_s], [*p_lit[is_past], p_now])
            set_title(map_ax, f"{now_s:.0f} s after the release")
            set_title(chart_ax, f"Lit by now: {p_now:.1%}")
            writer.grab_frame()
            figure.set_layout_engine("none")  # keep the first frame's layout, so that the axes stand still
            for patch in patches:
                patch.remove()


def _start_chart(ax: Axes, time_s: Floats, p_lit: Floats) -> Line2D:
    """Draw the whole curve faintly, and return the bold line that will follow it."""
    ax.plot(time_s, p_lit, color="#cccccc")
    (curve_so_far,) = ax.plot([], [], "-o", color=BLUE, lw=2.5, markevery=[-1])
    ax.set(xlim=(time_s[0], time_s[-1]), ylim=probability_limits(p_lit[-1]))
    finish_chart(ax, title=_BLANK_TITLE, xlabel="Time since the release (s)", ylabel="Probability of ignition so far")
    return curve_so_far


def _draw_cloud(ax: Axes, wkt: str) -> list[Patch]:
    parts = shapely.get_parts(shapely.from_wkt(wkt))
    return [ax.add_patch(patch_from_polygon(part, **_CLOUD_STYLE)) for part in parts if part.area]
