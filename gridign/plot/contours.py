"""Contours of individual risk: smooth lines, each labelled on the line."""

import textwrap
from collections.abc import Sequence
from typing import NamedTuple

import contourpy
import numpy as np
import shapely
import xarray as xr
from matplotlib import colormaps
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.lines import Line2D

from gridign.base.arrays import Floats
from gridign.plot.frame import cell_size_m, drawing_of, extent_of
from gridign.plot.shapes import draw_outline
from gridign.plot.style import GREY, line_dashes, plain_text, scientific
from gridign.results.contours import LEVEL_COUNT

MOST_MOVED_CELLS = 0.5
"""Smoothing moves no point of a contour further than this, which is as well as the cells can place it."""
_POINTS_PER_CELL = 2
_SMOOTHED_OVER_CELLS = 1.5
"""The standard deviation of the weights along the line."""
_LEAST_RING_POINTS = 48
"""A small ring is given more points, and so is smoothed over less, or it would shrink to nothing."""

_LABEL_WIDTH = 0.1
"""The room that a label takes, as a share of the map's longer side."""
_PLACES_TRIED = 60
_LABEL_BACKING = {"boxstyle": "round,pad=0.15", "fc": "white", "ec": "none"}

_CRITERION_COLOURS = ("#0072B2", "#007A5A", "#332288", "#44AA99")
"""Cool, since the other levels are warm."""
_CRITERION_WIDTH_PT = 2.6
_LEGEND_CHARACTERS = 36


class Level(NamedTuple):
    """A level of individual risk, and how its contour is drawn."""

    per_year: float
    colour: str
    label: str
    """For the legend. The line itself is labelled with the number."""
    width_pt: float = 1.5


def plain_levels(per_year: Sequence[float]) -> list[Level]:
    """From orange for the lowest to black for the highest."""
    steps = max(len(per_year), LEVEL_COUNT) - 1
    return [
        Level(level, to_hex(colormaps["magma"](0.68 - 0.66 * number / steps)), f"{scientific(level)} a year")
        for number, level in enumerate(sorted(per_year))
    ]


def marked_levels(criteria_by_level: dict[float, list[str]]) -> list[Level]:
    """A criterion's level is heavier and has a colour of its own, and the legend names the criteria that are at it."""
    plain = plain_levels([level for level, names in criteria_by_level.items() if not names])
    marked: list[Level] = []
    for level, names in criteria_by_level.items():
        if names:
            lines = [line for name in names for line in textwrap.wrap(name, _LEGEND_CHARACTERS, subsequent_indent="  ")]
            label = "\n".join([*map(plain_text, lines), f"{scientific(level)} a year"])
            colour = _CRITERION_COLOURS[len(marked) % len(_CRITERION_COLOURS)]
            marked.append(Level(per_year=level, colour=colour, label=label, width_pt=_CRITERION_WIDTH_PT))
    return [*plain, *marked]


def draw_contours(ax: Axes, result: xr.Dataset, levels: Sequence[Level]) -> list[Artist]:
    """Draw each level in its own colour and each variant in its own dashes, and return the entries for the legend."""
    risk = result.individual_risk
    variants = list(risk) if "variant" in risk.dims else [risk]
    legend: list[Artist] = []
    to_label: dict[Level, list[Floats]] = {}
    for number, variant in enumerate(variants):
        dashes = line_dashes(number)
        for level in levels:
            lines = contour_lines(variant, level.per_year, cell_size_m(result))
            if lines:
                style = {"color": level.colour, "ls": dashes, "lw": level.width_pt, "zorder": 3}
                draw_outline(ax, shapely.MultiLineString(lines), level.label, **style)
                to_label.setdefault(level, lines)
        if len(variants) > 1:
            legend.append(Line2D([], [], color=GREY, ls=dashes, label=plain_text(variant.variant.item(), 28)))
    _label_lines(ax, result, to_label)
    for level in levels:
        label = level.label if level in to_label else f"{level.label}: not reached"
        legend.append(Line2D([], [], color=level.colour, lw=level.width_pt, label=label))
    return legend


def contour_lines(risk: xr.DataArray, per_year: float, cell_m: float) -> list[Floats]:
    """The smoothed lines at one level of a map over y and x, each as rows of x and y."""
    if not risk.max() > per_year:
        return []
    # A rim of zeros closes a line that would run off the map, as it is closed in the GIS file.
    x, y = (np.r_[axis[0] - cell_m, axis, axis[-1] + cell_m] for axis in (risk.x.values, risk.y.values))
    generator = contourpy.contour_generator(x, y, np.pad(risk.values, 1), line_type="Separate")
    return [_smoothed(np.asarray(ring), cell_m) for ring in generator.lines(per_year)]


def _smoothed(ring: Floats, cell_m: float) -> Floats:
    """Take out the steps of the cells. The line is smoothed and not the risk, which would spread beyond the fire."""
    along_m = np.r_[0, np.cumsum(np.hypot(*np.diff(ring, axis=0).T))]
    count = max(round(_POINTS_PER_CELL * along_m[-1] / cell_m), _LEAST_RING_POINTS)
    evenly_m = np.linspace(0, along_m[-1], count, endpoint=False)
    points = np.column_stack([np.interp(evenly_m, along_m, coordinate) for coordinate in ring.T])

    sigma = _SMOOTHED_OVER_CELLS * _POINTS_PER_CELL
    offsets = np.arange(-round(3 * sigma), round(3 * sigma) + 1)
    neighbours = points[(np.arange(count)[:, None] + offsets) % count]
    move = np.average(neighbours, axis=1, weights=np.exp(-0.5 * (offsets / sigma) ** 2)) - points
    most_m = MOST_MOVED_CELLS * cell_m
    points += move * most_m / np.maximum(np.hypot(*move.T), most_m)[:, None]
    return np.vstack([points, points[:1]])


def _label_lines(ax: Axes, result: xr.Dataset, lines_by_level: dict[Level, list[Floats]]) -> None:
    """Label the longest line of each level. The shortest go first, since they have the fewest places to choose from."""
    extent = extent_of(result)
    width_m = _LABEL_WIDTH * max(extent.width_m, extent.height_m)
    frame = shapely.box(extent.west, extent.south, extent.east, extent.north)
    drawing = drawing_of(result)
    marks = [*(points[0] for points in drawing["releases"].values()), *drawing["sources"].values()]
    names = [[(x, y), (x + 2 * width_m, y)] for x, y in drawing.get("receptors", {}).values()]  # they run to the east
    taken = [frame.exterior, shapely.MultiPoint(marks), shapely.MultiLineString(names)]
    rings = {level: [shapely.LineString(line) for line in lines] for level, lines in lines_by_level.items()}
    longest = {level: max(each, key=lambda ring: ring.length) for level, each in rings.items()}
    for level, ring in sorted(longest.items(), key=lambda entry: entry[1].length):
        if ring.length < 2 * width_m:
            continue  # a label would hide it, so it is left to the legend
        other_lines = shapely.MultiLineString([line for other in rings if other != level for line in rings[other]])
        middle, angle_deg = _best_place(ring, width_m, shapely.GeometryCollection(taken), other_lines)
        label = ax.text(
            middle.x,
            middle.y,
            scientific(level.per_year),
            color=level.colour,
            fontsize=8.5,
            fontweight="bold",
            ha="center",
            va="center",
            rotation=angle_deg,
            rotation_mode="anchor",
            bbox=_LABEL_BACKING,
            zorder=6,
            clip_on=True,
        )
        label.set_in_layout(False)
        taken.append(middle)


def _best_place(
    ring: shapely.LineString, width_m: float, taken: shapely.Geometry, other_lines: shapely.Geometry
) -> tuple[shapely.Point, float]:
    """A point of a closed line for a label, and the angle in degrees at which it reads along the line."""
    along_m = np.linspace(0, ring.length, _PLACES_TRIED, endpoint=False)
    before, middle, after = (
        shapely.line_interpolate_point(ring, (along_m + shift_m) % ring.length)
        for shift_m in (-width_m / 3, 0, width_m / 3)
    )
    east_m, north_m = (shapely.get_coordinates(after) - shapely.get_coordinates(before)).T
    angle_deg = (np.degrees(np.arctan2(north_m, east_m)) + 90) % 180 - 90  # never upside down

    # Each merit runs from 0 to 1. The distance to an empty shape is NaN, which fmin passes over.
    clear_of_marks = np.fmin(shapely.distance(middle, taken) / width_m, 1)
    clear_of_lines = np.fmin(shapely.distance(middle, other_lines) / (width_m / 3), 1)
    straight = np.hypot(east_m, north_m) / (2 * width_m / 3)
    level_with_page = np.cos(np.radians(angle_deg))
    best = np.argmax(4 * clear_of_marks + 2 * straight + clear_of_lines + level_with_page / 2)
    return middle[best], float(angle_deg[best])
