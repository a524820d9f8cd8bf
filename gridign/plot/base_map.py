"""What every map has under and over its data: land uses, the boundary, marked points, a scale and a legend."""

import json
import math
from typing import Any, NamedTuple

import numpy as np
import shapely
import xarray as xr
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, to_rgb
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator

from gridign.base.arrays import Floats
from gridign.base.geometry import LINES, POINTS, POLYGONS, parts
from gridign.plot.style import BLUE, LIGHT_GREY, MID_GREY, RED, SMALL_FONT_PT, line_dashes, plain_text, set_title

BASE_MAP = ("land_use_map", "drawing")
"""What a result must hold to be drawn as a map."""
PALE = 0.55
"""The strength of the land uses' colours under other data."""

_BACKGROUND_COLOUR = "#F3F3EE"
_LAND_USE_COLOURS = (
    "#99DDFF",
    "#EE8866",
    "#EEDD88",
    "#44BB99",
    "#FFAABB",
    "#77AADD",
    "#BBCC33",
    "#AA88CC",
    "#AAAA00",
    "#BBBBBB",
)
_SHADES = 3
_DARKENING = 0.72
"""When the colours run out they are used again, each time darker by this factor, up to `_SHADES` times."""

_MOST_PIXELS = 1500
"""Along a side. A larger grid is thinned, since no figure could show its cells."""
_MOST_LAND_USES_IN_LEGEND = 20
_MOST_ROUTE_POINTS = 100
_ROUTE_WIDTH_PT = 1.8
_VARIANT_COLOUR = "#117733"
_MOST_SOURCES_NAMED = 10
_CROWD_OF_SOURCES = 30
"""Among more surveyed sources than this, none is named."""
_NAME_WIDTH = 0.14
_NAME_HEIGHT = 0.03
"""The room that a source's name takes, as shares of the map's longer side."""

_HALO = [withStroke(linewidth=2.5, foreground="white")]
_LETTERING: dict[str, Any] = {
    "xycoords": "axes fraction",
    "textcoords": "offset points",
    "ha": "center",
    "fontsize": SMALL_FONT_PT,
    "path_effects": _HALO,
}


class Extent(NamedTuple):
    """The outer edges of a map on the plane, in metres, in the order that `imshow` takes them."""

    west: float
    east: float
    south: float
    north: float

    @property
    def width_m(self) -> float:
        return self.east - self.west

    @property
    def height_m(self) -> float:
        return self.north - self.south


def cell_size_m(result: xr.Dataset) -> float:
    if result.x.size == 1:
        return float(drawing_of(result)["cell_m"])
    return float(result.x[1] - result.x[0])


def extent_of(result: xr.Dataset) -> Extent:
    x, y = result.x.values, result.y.values
    half_cell_m = cell_size_m(result) / 2
    return Extent(
        west=x[0] - half_cell_m,
        east=x[-1] + half_cell_m,
        south=y[0] - half_cell_m,
        north=y[-1] + half_cell_m,
    )


def drawing_of(result: xr.Dataset) -> dict[str, Any]:
    """The shapes and points that a result keeps for its maps."""
    return json.loads(result.attrs["drawing"])


def paint_land_uses(ax: Axes, result: xr.Dataset, strength: float = 1.0) -> list[Artist]:
    """Colour each cell by its main land use, and return the entries for the legend."""
    stride = math.ceil(max(result.land_use_map.shape) / _MOST_PIXELS)
    cells = result.land_use_map.values[::stride, ::stride]
    names = result.land_use.values.tolist()
    background = names.index(drawing_of(result)["background"])

    # A diff's map has -1 where the base case's map could not be read.
    cell_counts = np.bincount(cells[cells >= 0], minlength=len(names))
    mapped = [index for index in np.flatnonzero(cell_counts) if index != background]
    # "none" is often water, so it goes first and gets the light blue.
    mapped.sort(key=lambda index: names[index] != "none")

    colours = np.tile(to_rgb(_BACKGROUND_COLOUR), (len(cell_counts), 1))
    for number, index in enumerate(mapped):
        colours[index] = _land_use_colour(number, strength)
    ax.imshow(
        np.ma.masked_less(cells, 0),
        cmap=ListedColormap(colours),
        vmin=-0.5,
        vmax=len(colours) - 0.5,
        origin="lower",
        extent=extent_of(result),
        interpolation_stage="rgba",  # blend the colours, since a blend of two indices is a third land use
    )
    in_legend = [background, *mapped][:_MOST_LAND_USES_IN_LEGEND]
    return [Patch(fc=colours[index], ec=MID_GREY, lw=0.5, label=plain_text(names[index], 24)) for index in in_legend]


def _land_use_colour(number: int, strength: float) -> Floats:
    """As red, green and blue. A strength under 1 mixes it with white."""
    times_used, place = divmod(number, len(_LAND_USE_COLOURS))
    colour = np.array(to_rgb(_LAND_USE_COLOURS[place])) * _DARKENING ** (times_used % _SHADES)
    return 1 - (1 - colour) * strength


def trace_land_uses(ax: Axes, result: xr.Dataset, zorder: int) -> list[Artist]:
    """Grey the cells at which the land use changes, for a map whose colours mean something else."""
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
    if is_border.any():
        return [Line2D([], [], color=LIGHT_GREY, label="change of land use")]
    return []


def draw_outline(ax: Axes, wkt: str, label: str, **style: Any) -> Line2D:
    """Draw lines, and the rings of areas, as one line, so that they have one entry in the legend."""
    shape = shapely.from_wkt(wkt)
    pen_up = np.full((1, 2), np.nan)
    strokes = [np.empty((0, 2))]
    for stroke in (*parts(shape, LINES).shapes, *shapely.get_rings(parts(shape, POLYGONS).shapes)):
        strokes += [np.asarray(stroke.coords), pen_up]
    x, y = np.concatenate(strokes).T
    (line,) = ax.plot(x, y, label=label, **style)
    return line


def add_colour_bar(ax: Axes, coloured: ScalarMappable, label: str, **style: Any) -> None:
    """Put it to the right of the map, and just as tall whatever the map's shape."""
    ax.figure.colorbar(coloured, cax=ax.inset_axes((1.03, 0, 0.035, 1)), label=label, **style)


def finish_map(ax: Axes, result: xr.Dataset, title: str, legend: list[Artist], *, mark_routes: bool = True) -> Axes:
    """Add the boundary and the points, a scale, a north arrow, and the legend, which starts with the entries given."""
    drawing = drawing_of(result)
    extent = extent_of(result)
    entries = list(legend)
    if drawing["boundary"]:
        entries.append(draw_outline(ax, drawing["boundary"], "site boundary", color="black", lw=1.1))
    if mark_routes:
        entries += _draw_routes(ax, drawing)
    entries += _mark_points(ax, drawing, mark_routes)
    entries += _draw_variants_releases(ax, drawing)
    _name_sources(ax, drawing["sources"], max(extent.width_m, extent.height_m))
    ax.set(
        xlim=(extent.west, extent.east),
        ylim=(extent.south, extent.north),
        xlabel="East (m)",
        ylabel="North (m)",
        aspect="equal",
    )
    set_title(ax, title)
    _add_scale_bar(ax, extent.width_m)
    ax.annotate("N", xy=(0.96, 0.98), xytext=(0, -28), arrowprops={"arrowstyle": "-|>", "color": "black"}, **_LETTERING)
    ax.legend(
        handles=entries,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        borderaxespad=4.6,  # below the label of the x axis
        ncols=4,
        frameon=False,
        fontsize=8.5,
        columnspacing=1.2,
    )
    return ax


def _draw_routes(ax: Axes, drawing: dict[str, Any]) -> list[Line2D]:
    shapes = [route["shape"] for route in drawing.get("routes", {}).values()]
    if not shapes:
        return []
    return [draw_outline(ax, _collected(shapes), "route or area of release", color=RED, lw=_ROUTE_WIDTH_PT, zorder=5)]


def _draw_variants_releases(ax: Axes, drawing: dict[str, Any]) -> list[Line2D]:
    """For a diff: those that are not where the base case has them, in the dashes of the variant's contours."""
    entries = []
    for number, (name, shapes) in enumerate(drawing.get("variant_releases", {}).items(), start=1):
        label = f"release in '{plain_text(name, 18)}'"
        together = _collected(shapes)
        points = shapely.get_coordinates(parts(shapely.from_wkt(together), POINTS).shapes).tolist()
        entries += _mark(ax, points, label, marker="*", ms=12, color=_VARIANT_COLOUR)
        if len(points) < len(shapes):
            style = {"color": _VARIANT_COLOUR, "ls": line_dashes(number), "lw": _ROUTE_WIDTH_PT, "zorder": 4}
            entries.append(draw_outline(ax, together, label, **style))
    return entries


def _collected(shapes: list[str]) -> str:
    """Several shapes as one, all in WKT."""
    return shapely.GeometryCollection([shapely.from_wkt(shape) for shape in shapes]).wkt


def _shows_its_points(route: dict[str, Any] | None, count: int) -> bool:
    """A few that the user spaced are worth seeing. An older result has nothing else to show of a route."""
    return route is None or (route["is_spacing_given"] and count <= _MOST_ROUTE_POINTS)


def _mark_points(ax: Axes, drawing: dict[str, Any], mark_routes: bool) -> list[Line2D]:
    """Mark the releases, the surveyed sources and the detectors, and return the entries for the legend."""
    lone_releases = []
    route_points = []
    for name, points in drawing["releases"].items():
        route = drawing.get("routes", {}).get(name)
        if route is None and len(points) == 1:
            lone_releases += points
        elif mark_routes and _shows_its_points(route, len(points)):
            route_points += points
    return [
        *_mark(ax, lone_releases, "release", marker="*", ms=12, color=RED),
        *_mark(ax, route_points, "release points", marker="o", ms=3, color=RED),
        *_mark(ax, list(drawing["sources"].values()), "surveyed source", marker="^", ms=6, color="black"),
        *_mark(ax, drawing["detectors"], "gas detector", marker="D", ms=4, color=BLUE),
    ]


def _mark(ax: Axes, points: list[list[float]], label: str, **style: Any) -> list[Line2D]:
    if not points:
        return []
    x, y = np.transpose(points)
    return ax.plot(x, y, ls="none", mec="white", mew=0.5, label=label, zorder=5, **style)


def _name_sources(ax: Axes, sources: dict[str, list[float]], longer_side_m: float) -> None:
    """Name as many surveyed sources as fit without running into one another."""
    if len(sources) > _CROWD_OF_SOURCES:
        return
    width_m = _NAME_WIDTH * longer_side_m
    height_m = _NAME_HEIGHT * longer_side_m
    named: list[tuple[float, float]] = []
    for name, (x, y) in list(sources.items())[:_MOST_SOURCES_NAMED]:
        if any(abs(x - other_x) <= width_m and abs(y - other_y) <= height_m for other_x, other_y in named):
            continue
        ax.annotate(
            plain_text(name, 18),
            xy=(x, y),
            xytext=(4, 4),
            textcoords="offset points",
            fontsize=8,
            path_effects=_HALO,
            zorder=6,
        )
        named.append((x, y))


def _add_scale_bar(ax: Axes, map_width_m: float) -> None:
    """A bar of a round length, a sixth of the map's width or somewhat more, in the lower left corner."""
    round_lengths_m = MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(0, map_width_m)
    length_m = next(length for length in round_lengths_m if length > 0)
    inset = 0.04  # this and the bar's ends are shares of the axes
    right_end = inset + length_m / map_width_m
    ax.plot(
        [inset, right_end],
        [inset, inset],
        color="black",
        lw=2.5,
        transform=ax.transAxes,
        solid_capstyle="butt",
        path_effects=_HALO,
    )
    ax.annotate(f"{length_m:g} m", xy=((inset + right_end) / 2, inset), xytext=(0, 4), **_LETTERING)
