"""Maps of a result, north up, in metres."""

import json
from typing import Any

import numpy as np
import shapely
import xarray as xr
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, LogNorm, Normalize, to_rgb
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator

from gridign.plot.style import BACKGROUND, DASHES, GREY, GROUND, LINES, MEASURES, axes, basis, say, text

SIZE = (7.2, 6.0)
_HALO = [withStroke(linewidth=2.5, foreground="white")]
_PIXELS = 1500
_OUTLINES = 6
_NAMED = 10


def site_map(result: xr.Dataset, ax: Axes | None = None) -> Axes:
    """The land uses as the grid has them, with the cloud's outlines or the clouds' reach."""
    ax, drawing = axes(ax, SIZE), json.loads(result.attrs["drawing"])
    handles, outlines = ground(ax, result), drawing.get("outlines", [])
    outlines = [(t, wkt) for t, wkt in outlines[:: -(-len(outlines) // _OUTLINES) or 1] if "EMPTY" not in wkt]
    for i, (t, wkt) in enumerate(outlines):
        colour = colormaps["inferno"](0.62 * i / max(len(outlines) - 1, 1))
        handles.append(
            draw(
                ax,
                wkt,
                f"cloud at {t:.0f} s" if t >= 10 else f"cloud at {t:.2g} s",
                color=colour,
                lw=1.5,
                ls=DASHES[i % 2],
            )
        )
    if "reach" in drawing:
        handles.append(draw(ax, drawing["reach"], "reach of the clouds", color=LINES[0], ls="--"))
    return furnish(ax, result, "The site and the cloud" if outlines else "The site on its grid", handles)


def ignition_map(result: xr.Dataset, ax: Axes | None = None) -> Axes:
    """Where a delayed ignition happens."""
    per_ha = result.ignition_map * 1e4 / float(result.x[1] - result.x[0]) ** 2
    return _heat(axes(ax, SIZE), result, per_ha.values, "Where it lights", "Probability of ignition per hectare", 1e-4)


def fire_map(result: xr.Dataset, ax: Axes | None = None) -> Axes:
    """Each point's chance of being in the fire."""
    return _heat(
        axes(ax, SIZE),
        result,
        result.fire_map.values,
        f"Where it burns{basis(result)}",
        "Probability of being in the fire",
        0,
    )


def risk_levels(values: Any) -> list[float]:
    """The powers of ten at which individual risk is contoured."""
    top = 0.95 * float(np.nan_to_num(values).max())
    return (
        [10.0**power for power in range(int(np.floor(np.log10(top))) - 3, int(np.floor(np.log10(top))) + 1)]
        if top
        else []
    )


def _cropped(result: xr.Dataset) -> xr.Dataset:
    """To the lowest contour and a margin."""
    levels, window = risk_levels(result.individual_risk.values), {}
    for axis in "xy" if levels else "":
        within = np.flatnonzero(result.individual_risk.max(set(result.individual_risk.dims) - {axis}) >= levels[0])
        margin = int(np.ptp(within)) // 8 + 3
        window[axis] = slice(max(within[0] - margin, 0), within[-1] + margin)
    return result.isel(window)


def individual_risk(result: xr.Dataset, ax: Axes | None = None) -> Axes:
    """Contours of the frequency of being in a fire. For a `diff`, the base case is solid and each variant broken."""
    ax, result = axes(ax, SIZE), _cropped(result)
    risk = result.individual_risk
    handles, levels = ground(ax, result, pale=True), risk_levels(risk.values)
    colours = [colormaps["magma"](0.72 - 0.7 * i / 3) for i in range(len(levels))]
    maps = list(risk) if "variant" in risk.dims else [risk]
    for i, values in enumerate(maps):
        for level, colour in zip(levels, colours, strict=True):
            if values.max() > level:
                ax.contour(
                    result.x, result.y, values, [level], colors=[colour], linestyles=DASHES[i % 4], linewidths=1.5
                )
        handles += (
            [Line2D([], [], color=GREY, ls=DASHES[i % 4], label=text(values.variant.item(), 28))]
            if len(maps) > 1
            else []
        )
    handles += [
        Line2D([], [], color=c, label=f"$10^{{{np.log10(level):.0f}}}$ a year")
        for level, c in zip(levels, colours, strict=True)
    ]
    if not levels:
        say(ax, "No fire, or no frequency given")
    return furnish(ax, result, f"Individual risk{basis(result)}", handles)


def siting_map(result: xr.Dataset, ax: Axes | None = None, release: str | None = None) -> Axes:
    """For a release along a route or over an area: the harm if it happened at each point."""
    ax, measure = axes(ax, SIZE), "fatalities" if result.spot_fatalities.notnull().any() else "risk_m2"
    name = release or result.spot_release.values[0]
    handles, spots, (factor, label) = (
        ground(ax, result, pale=True),
        result.isel(spot=result.spot_release.values == name),
        MEASURES[measure],
    )
    dots = ax.scatter(
        spots.spot_x,
        spots.spot_y,
        c=factor * spots[f"spot_{measure}"],
        s=45,
        cmap="magma_r",
        ec="white",
        lw=0.4,
        zorder=4,
    )
    ax.figure.colorbar(dots, cax=ax.inset_axes((1.03, 0, 0.035, 1)), label=f"{label} for each release")
    return furnish(ax, result, f"If '{text(name, 24)}' happened here{basis(result)}", handles, routes=False)


def _extent(result: xr.Dataset) -> tuple[float, float, float, float]:
    x, y = result.x.values, result.y.values
    half = (x[1] - x[0]) / 2
    return x[0] - half, x[-1] + half, y[0] - half, y[-1] + half


def ground(ax: Axes, result: xr.Dataset, pale: bool = False) -> list[Any]:
    """Paint the land uses, and return their entries for the legend."""
    step = -(-max(result.land_use_map.shape) // _PIXELS)
    cells = result.land_use_map.values[::step, ::step]
    counts = np.bincount(cells.ravel() + 1, minlength=result.land_use.size + 1)[1:]
    names = result.land_use.values.tolist()
    background = names.index(json.loads(result.attrs["drawing"])["background"])
    shown = sorted((i for i in np.flatnonzero(counts) if i != background), key=lambda i: names[i] != "none")
    colours = np.tile(to_rgb(BACKGROUND), (len(counts), 1))
    for number, i in enumerate(shown):
        colours[i] = np.array(to_rgb(GROUND[number % len(GROUND)])) * 0.72 ** (number // len(GROUND) % 3)
    colours[shown] = 1 - (1 - colours[shown]) * (0.55 if pale else 1)
    picture = np.ma.masked_less(cells, 0)
    ax.imshow(
        picture,
        ListedColormap(colours),
        vmin=-0.5,
        vmax=len(counts) - 0.5,
        origin="lower",
        extent=_extent(result),
        interpolation_stage="rgba",
    )
    return [Patch(fc=colours[i], ec="#999999", lw=0.5, label=text(names[i], 24)) for i in [background, *shown[:19]]]


def _heat(ax: Axes, result: xr.Dataset, values: Any, title: str, label: str, span: float) -> Axes:
    """On a logarithmic scale down to `span` times the greatest value; with a span of 0, on a linear one."""
    lit, cells = values[values > 0], result.land_use_map.values
    border = np.zeros(cells.shape, bool)
    border[1:, 1:] = (cells[1:, 1:] != cells[:-1, 1:]) | (cells[1:, 1:] != cells[1:, :-1])
    order = -1 if span else 1  # over a map of ignition it would hide the roads
    layout: dict[str, Any] = {"origin": "lower", "extent": _extent(result)}
    ax.imshow(np.ma.masked_equal(border, False), ListedColormap(["#999999"]), alpha=0.6, zorder=order, **layout)
    if lit.size:
        top = float(np.quantile(lit, 0.9995))
        norm = LogNorm(min(max(top * span, lit.min()), top / 10), top) if span else Normalize(0, top)
        image = ax.imshow(
            np.ma.masked_less_equal(values, 0),
            ListedColormap(colormaps["magma_r"](np.linspace(0.02, 0.92, 256))),
            norm,
            alpha=0.88,
            **layout,
        )
        ax.figure.colorbar(
            image, cax=ax.inset_axes((1.03, 0, 0.035, 1)), label=label, extend="both" if span else "neither"
        )
    else:
        say(ax, "No ignition")
    return furnish(
        ax, result, title, [Line2D([], [], color="#bbbbbb", label="change of land use")] if border.any() else []
    )


def draw(ax: Axes, wkt: str, label: str, **style: Any) -> Line2D:
    """The rings of an area, as one line."""
    rings = shapely.get_rings(shapely.get_parts(shapely.from_wkt(wkt)))
    xy = np.concatenate([np.empty((0, 2)), *(np.vstack([ring.coords, [np.nan, np.nan]]) for ring in rings)])
    return ax.plot(xy[:, 0], xy[:, 1], label=label, **style)[0]


def furnish(ax: Axes, result: xr.Dataset, title: str, handles: list[Any], routes: bool = True) -> Axes:
    """The boundary and the points, a scale, a north arrow and the legend."""
    drawing, (west, east, south, north) = json.loads(result.attrs["drawing"]), _extent(result)
    if drawing["boundary"]:
        handles.append(draw(ax, drawing["boundary"], "site boundary", color="black", lw=1.1))
    spread = [point for points in drawing["releases"].values() if len(points) > 1 and routes for point in points]
    marks = {
        "release": ([points[0] for points in drawing["releases"].values() if len(points) == 1], "*", 12, "#D55E00"),
        "release points": (spread, "o", 3, "#D55E00"),
        "surveyed source": (list(drawing["sources"].values()), "^", 6, "black"),
        "gas detector": (drawing["detectors"], "D", 4, "#0072B2"),
    }
    for label, (points, marker, size, colour) in marks.items():
        if points:
            handles += ax.plot(
                *np.transpose(points), marker, ms=size, color=colour, mec="white", mew=0.5, label=label, zorder=5
            )
    _name_sources(ax, drawing["sources"], max(east - west, north - south))
    ax.set(xlim=(west, east), ylim=(south, north), xlabel="East (m)", ylabel="North (m)", aspect="equal")
    ax.set_title(title, loc="left", fontsize=11)
    length = MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(0, east - west)[1]
    bar = [0.04, 0.04 + length / (east - west)]
    ax.plot(bar, [0.04, 0.04], color="black", lw=2.5, transform=ax.transAxes, solid_capstyle="butt", path_effects=_HALO)
    words: dict[str, Any] = {
        "xycoords": "axes fraction",
        "textcoords": "offset points",
        "ha": "center",
        "fontsize": 9,
        "path_effects": _HALO,
    }
    ax.annotate(f"{length:g} m", (sum(bar) / 2, 0.04), (0, 4), **words)
    ax.annotate("N", (0.96, 0.98), (0, -28), arrowprops={"arrowstyle": "-|>", "color": "black"}, **words)
    ax.legend(
        handles=handles,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        borderaxespad=4.6,
        ncols=4,
        frameon=False,
        fontsize=8.5,
        columnspacing=1.2,
    )
    return ax


def _name_sources(ax: Axes, sources: dict[str, Any], span: float) -> None:
    """As many as fit without running into one another."""
    taken: list[Any] = []
    for name, (x, y) in list(sources.items())[: _NAMED * (len(sources) <= 3 * _NAMED)]:
        if all(abs(x - u) > 0.14 * span or abs(y - v) > 0.03 * span for u, v in taken):
            ax.annotate(
                text(name, 18), (x, y), (4, 4), textcoords="offset points", fontsize=8, path_effects=_HALO, zorder=6
            )
            taken.append((x, y))
