"""What lies under a map's data: the land uses, and the buildings, roads and water by which people know the place.

All of it is drawn below a zorder of 0, unless it is traced over the data.
"""

import base64
import io
import math
from typing import Any

import numpy as np
import shapely
import xarray as xr
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, to_hex, to_rgb
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke
from PIL import Image

from gridign.inputs.maps.sheet import DRAWN_LINE
from gridign.io.osm.tags import BUILDING, COAST, PATH, RAILWAY, ROAD, STREAM, WATER
from gridign.plot.frame import drawing_of, extent_of
from gridign.plot.relief import draw_relief
from gridign.plot.shapes import draw_outline, fill_area
from gridign.plot.style import LIGHT_GREY, MID_GREY, plain_text

_BACKGROUND_COLOUR = "#F5F4EF"
_WATER_COLOUR = "#B5DCF0"
_BUILT_IN_COLOURS = {"none": _WATER_COLOUR, "industrial": "#D9CBE6", "urban": "#F6D5C0", "rural": "#D5E8C4"}
"""As topographic maps have them. "none" is most often water."""
_OTHER_COLOURS = ("#F0E2A0", "#F2A98F", "#9AD3BF", "#FBC4D0", "#D6BC9A", "#A9B9DE", "#CFD98A", "#BC9FD6", "#CCCCCC")
"""Pale enough to lie under contours."""
_SHADES = 3
_DARKENING = 0.82
"""When the colours run out they are used again, each time darker by this factor, up to `_SHADES` times."""

_MOST_PIXELS = 1500
"""Along a side. A larger grid is thinned, since no figure could show its cells."""
_MOST_LAND_USES_IN_LEGEND = 20

_LAND_USE_AREAS, _SCENERY, _PICTURE, _LAND_USE_LINES = -9, -7, -5, -3  # zorders, each with room for one above it
_TINT = 0.25
"""How strongly a land use colours a picture."""
_FADED = {"RGB": 0.4, "L": 0.65}
"""How much white is mixed into a picture. In grey it lies under a scale of colours, which it must not darken."""
_ROAD_CASING = [withStroke(linewidth=2.3, foreground="#A8A8A8")]
_LINE_CASING = [withStroke(linewidth=3.4, foreground="#777777")]
_SCENERY_AREAS: dict[str, dict[str, Any]] = {
    WATER: {"fc": _WATER_COLOUR, "ec": "none"},
    BUILDING: {"fc": (0.25, 0.22, 0.2, 0.38), "ec": "none"},  # its land use shows through
}
_SCENERY_LINES: dict[str, dict[str, Any]] = {
    COAST: {"color": "#74B3D6", "lw": 0.6},
    STREAM: {"color": "#74B3D6", "lw": 0.8},
    PATH: {"color": "#B3ABA0", "lw": 0.45},
    ROAD: {"color": "white", "lw": 1.4, "path_effects": _ROAD_CASING},
    RAILWAY: {"color": "#777777", "lw": 0.8, "dashes": (5, 2)},
    DRAWN_LINE: {"color": "#777777", "lw": 0.4},
}
_SCENERY_IN_LEGEND = (WATER, BUILDING, ROAD, RAILWAY)


def land_use_colours(result: xr.Dataset) -> dict[str, str]:
    """By name. They go by the site's list of land uses, and not by which of them a result happens to show."""
    drawing = drawing_of(result)
    in_result = result.land_use.values.tolist()
    names = dict.fromkeys([*drawing.get("land_use_order", ()), *in_result, *(drawing.get("land_use_areas") or ())])
    fixed = _BUILT_IN_COLOURS | {drawing["background"]: _BACKGROUND_COLOUR}
    others = [name for name in names if name not in fixed]
    return fixed | {name: _other_colour(number) for number, name in enumerate(others)}


def _other_colour(number: int) -> str:
    times_used, place = divmod(number, len(_OTHER_COLOURS))
    red, green, blue = np.array(to_rgb(_OTHER_COLOURS[place])) * _DARKENING ** (times_used % _SHADES)
    return to_hex((red, green, blue))


def paint_land_uses(ax: Axes, result: xr.Dataset) -> list[Artist]:
    """Colour the land uses, draw the scenery on them, and return the entries for the legend."""
    drawing = drawing_of(result)
    colours = land_use_colours(result)
    ax.set_facecolor(colours[drawing["background"]])
    areas = drawing.get("land_use_areas")
    if areas is None:
        shown = _paint_cells(ax, result, colours)
    else:
        shown = list(areas)
        for name, shape in areas.items():
            fill_area(ax, shape, fc=colours[name], ec="none", zorder=_LAND_USE_AREAS, label=f"_{name}")

    if drawing.get("picture"):
        _draw_picture(ax, drawing["picture"], "RGB")
        for name, shape in (areas or {}).items():
            if name != drawing["background"]:
                fill_area(ax, shape, fc=(colours[name], _TINT), ec=colours[name], lw=1, zorder=_PICTURE + 1)

    legend: list[Artist] = [
        Patch(fc=colours[name], ec=MID_GREY, lw=0.5, label=plain_text(name, 24))
        for name in colours
        if name in (drawing["background"], *shown)
    ]
    for name, shape in drawing.get("land_use_lines", {}).items():
        style = {"color": colours[name], "lw": 2.2, "path_effects": _LINE_CASING, "zorder": _LAND_USE_LINES}
        legend.append(draw_outline(ax, shape, plain_text(name, 24), **style))
    return [*legend[:_MOST_LAND_USES_IN_LEGEND], *_draw_scenery(ax, drawing), *draw_relief(ax, drawing)]


def _paint_cells(ax: Axes, result: xr.Dataset, colours: dict[str, str]) -> list[str]:
    """Each by its main land use, for a result that has no outlines. Returns the names of those that show."""
    stride = math.ceil(max(result.land_use_map.shape) / _MOST_PIXELS)
    # A diff's map has -1 where the base case's map could not be read.
    cells = np.ma.masked_less(result.land_use_map.values[::stride, ::stride], 0)
    names = result.land_use.values.tolist()
    ax.imshow(
        cells,
        cmap=ListedColormap([colours[name] for name in names]),
        vmin=-0.5,
        vmax=len(names) - 0.5,
        origin="lower",
        extent=extent_of(result),
        interpolation_stage="rgba",  # blend the colours, since a blend of two indices is a third land use
        zorder=_LAND_USE_AREAS,
    )
    return [names[index] for index in np.unique(cells.compressed())]


def _draw_picture(ax: Axes, picture: dict[str, str], mode: str) -> None:
    """It hides the scenery as far as it goes. The mode is Pillow's: "RGB", or "L" for grey."""
    image = Image.open(io.BytesIO(base64.b64decode(picture["jpeg"]))).convert(mode).convert("RGB")
    faded = Image.blend(image, Image.new("RGB", image.size, "white"), _FADED[mode])
    footprint = shapely.from_wkt(picture["footprint"])
    west, south, east, north = footprint.bounds
    drawn = ax.imshow(np.asarray(faded), extent=(west, east, south, north), origin="upper", zorder=_PICTURE)
    drawn.set_clip_path(fill_area(ax, footprint, visible=False))


def _draw_scenery(ax: Axes, drawing: dict[str, Any]) -> list[Artist]:
    scenery = drawing.get("scenery", {})
    drawn: dict[str, Artist] = {}
    for kind, style in _SCENERY_AREAS.items():
        if kind in scenery:
            drawn[kind] = fill_area(ax, scenery[kind], label=kind, zorder=_SCENERY, **style)
    for kind, style in _SCENERY_LINES.items():
        if kind in scenery:
            drawn[kind] = draw_outline(ax, scenery[kind], kind, zorder=_SCENERY + 1, **style)
    return [drawn[kind] for kind in _SCENERY_IN_LEGEND if kind in drawn]


def trace_land_uses(ax: Axes, result: xr.Dataset, zorder: int) -> list[Artist]:
    """Outline the land uses in grey over the scenery, for a map whose colours mean something else."""
    drawing = drawing_of(result)
    areas = drawing.get("land_use_areas")
    # The background's own areas end where another land use begins, or else nothing changes there.
    outlines = [shape for name, shape in (areas or {}).items() if name != drawing["background"]]
    outlines += drawing.get("land_use_lines", {}).values()
    for shape in outlines:
        draw_outline(ax, shape, "", color=MID_GREY, lw=0.6, zorder=zorder)
    has_traced_cells = areas is None and _trace_cells(ax, result, zorder)
    if drawing.get("picture"):
        _draw_picture(ax, drawing["picture"], "L")
    legend = [*_draw_scenery(ax, drawing), *draw_relief(ax, drawing)]
    if outlines or has_traced_cells:
        legend.insert(0, Line2D([], [], color=LIGHT_GREY, label="outline of a land use"))
    return legend


def _trace_cells(ax: Axes, result: xr.Dataset, zorder: int) -> bool:
    """Grey the cells at which the land use changes, for a result that has no outlines. Returns whether any does."""
    cells = result.land_use_map.values
    differs_from_south = cells[1:, 1:] != cells[:-1, 1:]
    differs_from_west = cells[1:, 1:] != cells[1:, :-1]
    is_border = np.zeros(cells.shape, bool)
    is_border[1:, 1:] = differs_from_south | differs_from_west
    ax.imshow(
        np.ma.masked_equal(is_border, False),
        cmap=ListedColormap([MID_GREY]),
        alpha=0.6,
        zorder=zorder,
        origin="lower",
        extent=extent_of(result),
    )
    return bool(is_border.any())
