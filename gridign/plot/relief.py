"""The relief under a map: shaded hills with their contours, buildings and walls."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from gridign.base.arrays import Floats
from gridign.plot.shapes import draw_outline, fill_area
from gridign.results.relief_drawing import DrawnGround

_SHADING, _CONTOURS, _BARRIERS = -3.8, -3.6, 0.5
"""zorders. The ground lies on the land uses and under the roads, and barriers show through a map's colours."""
_CONTOUR_STYLE: dict[str, Any] = {"color": "#8C6239", "lw": 0.45, "alpha": 0.75}
_MOST_CONTOURS = 14
_LEAST_RISE_M = 0.05
"""Ground that rises less than this is drawn as flat."""
_DARKEST = 0.22
_STEEP_QUANTILE = 0.98
_LEAST_SHADED_SLOPE = 0.02
"""The steepest slopes on a map get the darkest shade, unless they are gentler than this."""


def draw_relief(ax: Axes, drawing: dict[str, Any]) -> list[Artist]:
    """Whatever relief a result keeps. Returns the entries for the legend."""
    relief = drawing.get("relief") or {}
    legend: list[Artist] = []
    if relief.get("ground"):
        legend += _draw_ground(ax, DrawnGround.from_json(relief["ground"]))
    if relief.get("buildings"):
        style = {"fc": "#8A8580", "ec": "#4D4945", "lw": 0.4, "zorder": _BARRIERS}
        legend.append(fill_area(ax, relief["buildings"], label="solid building", **style))
    if relief.get("walls"):
        legend.append(draw_outline(ax, relief["walls"], "wall or bund", color="#7A3B10", lw=1.8, zorder=_BARRIERS))
    return legend


def _draw_ground(ax: Axes, ground: DrawnGround) -> list[Artist]:
    heights_m = ground.heights_m
    lowest_m, highest_m = np.nanmin(heights_m), np.nanmax(heights_m)
    if highest_m - lowest_m < _LEAST_RISE_M:
        return []
    west, south, east, north = ground.bounds
    extent = (west, east, south, north)
    cell_m = (east - west) / heights_m.shape[1]
    black = np.zeros((*heights_m.shape, 3))
    shading = np.dstack([black, _DARKEST * _shade(heights_m, cell_m)])
    ax.imshow(shading, origin="lower", extent=extent, interpolation="bilinear", zorder=_SHADING, label="_hills")

    levels_m = MaxNLocator(_MOST_CONTOURS, steps=[1, 2, 5, 10]).tick_values(lowest_m, highest_m)
    contours = ax.contour(
        heights_m,
        levels=levels_m,
        origin="lower",
        extent=extent,
        colors=_CONTOUR_STYLE["color"],
        linewidths=_CONTOUR_STYLE["lw"],
        linestyles="solid",
        alpha=_CONTOUR_STYLE["alpha"],
        zorder=_CONTOURS,
    )
    for label in ax.clabel(contours, list(contours.levels)[1::2], fmt="%g", fontsize=6, zorder=_CONTOURS):
        label.set_clip_on(True)  # a map may show only a part of the ground
        label.set_in_layout(False)
    return [Line2D([], [], label=f"ground, every {levels_m[1] - levels_m[0]:g} m", **_CONTOUR_STYLE)]


def _shade(heights_m: Floats, cell_m: float) -> Floats:
    """From 0 to 1, in light from the north-west. Level ground is a little shaded, so that lit slopes stand out."""
    rise_north, rise_east = np.gradient(heights_m, cell_m)
    away_from_light = np.nan_to_num(rise_north - rise_east) / np.sqrt(2)
    steep = max(np.quantile(np.abs(away_from_light), _STEEP_QUANTILE), _LEAST_SHADED_SLOPE)
    return np.where(np.isnan(heights_m), 0.0, np.clip((away_from_light / steep + 0.5) / 1.5, 0, 1))
