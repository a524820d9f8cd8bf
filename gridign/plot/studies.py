"""Figures of sensitivity studies and comparisons."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib import colormaps
from matplotlib.axes import Axes

from gridign.base.arrays import Floats
from gridign.plot.maps import draw
from gridign.plot.style import BLUE, DASHES, GREY, LINES, MEASURES, ORANGE, RED, axes, finish, measures, text

_BARS = 14


def risk_curve(curve: xr.Dataset, ax: Axes | None = None) -> Axes:
    """Total and offsite risk against a density, or against p, a or lambda."""
    ax, (_, total, offsite, _), (dim,) = axes(ax), measures(curve), curve.dims
    factor, label = MEASURES[total]
    ax.plot(curve[dim], factor * curve[total], color=BLUE, label="In all")
    ax.plot(curve[dim], factor * curve[offsite], "--", color=RED, label="Off site")
    ax.set_xscale("linear" if dim == "a" else "log")
    if dim == "scale":
        ax.axvline(1, color=GREY, lw=1, ls=":", label="As given")
        if curve.scale[0] < curve.peak_scale < curve.scale[-1]:
            ax.plot(
                curve.peak_scale,
                factor * curve[f"peak_{total}"],
                "o",
                color=BLUE,
                label=f"Peak, at ×{float(curve.peak_scale):.3g}",
            )
    ax.set_ylim(bottom=0)
    varied = text(curve.attrs["varied"], 60)
    return finish(
        ax,
        f"Risk against {'source density' if dim == 'scale' else dim}",
        f"Factor on the {varied}" if dim == "scale" else varied,
        label,
    )


def risk_surface(surface: xr.Dataset, ax: Axes | None = None, measure: str | None = None) -> Axes:
    """By default the offsite risk, against the densities on and off site."""
    ax, name = axes(ax), measure or measures(surface)[2]
    factor, label = MEASURES[name]
    filled = ax.contourf(surface.onsite_scale, surface.offsite_scale, factor * surface[name], 12, cmap="magma_r")
    ax.figure.colorbar(filled, ax=ax, label=label)
    ax.plot(1, 1, "o", color=BLUE, mec="white", label="As given")
    ax.set(xscale="log", yscale="log")
    ax.legend(fontsize=9)
    return finish(
        ax,
        "Risk against density on and off site",
        "Factor on the density on site",
        "Factor on the density off site",
        legend=False,
    )


def tornado(result: xr.Dataset, ax: Axes | None = None, measure: str | None = None) -> Axes:
    """From `sensitivities`: by default the risk, with each source low, high and gone."""
    ax, name = axes(ax), measure or measures(result)[1]
    factor, label = MEASURES[name]
    base, (low, high, gone) = (
        factor * float(result[name]),
        (factor * result[f"{name}_{end}"].values for end in ("low", "high", "without")),
    )
    order = np.argsort(np.nan_to_num(np.abs(np.array([low, high, gone]) - base)).max(axis=0))[-_BARS:]
    rows = np.arange(len(order))
    ax.barh(rows + 0.18, low[order] - base, 0.36, base, color=BLUE, label="Low density")
    ax.barh(rows - 0.18, high[order] - base, 0.36, base, color=ORANGE, label="High density")
    ax.plot(gone[order], rows, "x", color="black", label="Without it")
    ax.axvline(base, color=GREY, lw=1)
    ax.set_yticks(rows, [text(factor, 30) for factor in result.factor.values[order]])
    ax.use_sticky_edges = False
    return finish(ax, "One source at a time", label, "")


def uncertainty(result: xr.Dataset, ax: Axes | None = None, measure: str | None = None) -> Axes:
    """From `uncertainty`: by default the spread of the risk, with its worst case."""
    ax, name = axes(ax), measure or measures(result.measure.values)[1]
    (factor, label), one = MEASURES[name], result.sel(measure=name)
    values = factor * one.samples.values
    ax.hist(
        values,
        40 if np.ptp(values) > 1e-9 * values.max() else 1,
        weights=np.full(len(values), 1 / len(values)),
        color=BLUE,
        alpha=0.6,
    )
    ax.axvspan(
        *(factor * one.percentiles.sel(percentile=[5, 95]).values),
        color=GREY,
        alpha=0.12,
        lw=0,
        label="5th to 95th percentile",
    )
    ax.axvline(factor * float(one.best_estimate), color="black", label="Best estimate")
    ax.axvline(factor * float(one.worst), color=RED, ls="--", label="Worst within the ranges")
    return finish(ax, "Every density uncertain at once", label, "Share of the samples")


def comparison(result: xr.Dataset, ax: Axes | None = None) -> Axes:
    """From `compare`: each method beside the grid's figure for the same thing."""
    ax, order = axes(ax, (7.2, 6.0)), np.lexsort((result.p.values, result.means.values.astype(str)))
    rows, p, grid = np.arange(len(order)), result.p.values[order], result.grid.values[order]
    floor = max(min(p[p > 0].min(initial=1), grid[grid > 0].min(initial=1)) / 2, 1e-5)
    p, grid = np.maximum(p, floor), np.maximum(grid, floor)
    ax.hlines(rows, p, grid, color="#bbbbbb")
    ax.plot(p, rows, "o", color=ORANGE, label="The method", clip_on=False)
    ax.plot(grid, rows, "|", color=BLUE, ms=11, mew=2.5, label="The grid", clip_on=False)
    labels = zip(result.method.values[order], result.means.values[order], strict=True)
    ax.set_yticks(rows, [f"{name.removesuffix(f', {means}')} ({means})" for name, means in labels], fontsize=8.5)
    ax.set(xscale="log", xlim=(floor, 1.2))
    return finish(ax, "Beside the published methods", "Probability (lesser values sit on the left edge)", "")


def methods_by_area(curves: dict[str, tuple[Floats, Floats]], ax: Axes | None = None, result: Any = None) -> Axes:
    """The paper's Figure 2; with a run, the grid's curve too."""
    ax = axes(ax)
    for i, (name, (area, p)) in enumerate(curves.items()):
        ax.loglog(area, p, DASHES[i % 4], color=LINES[i], label=name)
    if result is not None:
        ax.loglog(
            result.swept_so_far_m2, result.cumulative_probability, color="black", lw=2.2, label="The grid, on this site"
        )
    ax.set(xlim=(10, 1e6), ylim=(1e-4, 1.3))
    return finish(ax, "Published curves against the cloud's area", "Area (m²)", "Probability of ignition")


def cloud_outlines(outlines: list[tuple[float, str]], title: str, ax: Axes | None = None) -> Axes:
    """A cloud alone, in the wind's frame."""
    ax = axes(ax)
    for i, (t, wkt) in enumerate(outlines):
        draw(ax, wkt, f"{t:.4g} s", color=colormaps["viridis"](0.85 * i / max(len(outlines) - 1, 1)), ls=DASHES[i % 2])
    ax.plot(0, 0, "*", ms=12, color=RED, mec="white", label="release")
    ax.set_aspect("equal", adjustable="datalim")
    ax.legend(frameon=False, fontsize=9, loc="upper left", bbox_to_anchor=(1, 1))
    return finish(ax, text(title, 70), "Downwind (m)", "Across the wind (m)", legend=False)
