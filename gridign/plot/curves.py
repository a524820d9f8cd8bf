"""Curves and bars from a run or a screening."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from gridign.plot.style import BLUE, DASHES, GREY, LINES, ORANGE, axes, basis, finish, say, text

_BARS = 12


def probability_by_time(result: xr.Dataset, ax: Axes | None = None) -> Axes:
    """The chance of ignition so far, as immediate, central and edge."""
    ax, t, first = axes(ax), result.time_s.values, float(result.p_immediate)
    total, central = result.cumulative_probability.values, first + result.cumulative_central.values
    ax.plot(t, total, color="black", label="Total")
    ax.fill_between(t, central, total, color=BLUE, alpha=0.6, lw=0, label="At the edge")
    ax.fill_between(t, first, central, color=ORANGE, alpha=0.7, lw=0, label="Central")
    if first:
        ax.fill_between(t, 0, first, color=GREY, alpha=0.4, lw=0, label="Immediate")
    ax.set(xlim=(t[0], t[-1]), ylim=(0, 1.05 * total[-1] or 1))
    return finish(ax, "When it lights", "Time since the release (s)", "Probability of ignition so far")


def probability_by_area(result: xr.Dataset, ax: Axes | None = None) -> Axes:
    """The chance of ignition against the ground swept, and of a delayed fire larger than a given area."""
    ax = axes(ax)
    ax.plot(
        result.swept_so_far_m2 / 1e4,
        result.cumulative_probability,
        color=BLUE,
        label="Lit by the time that it has swept this area",
    )
    ax.plot(
        result.area_m2 / 1e4, result.p_area_at_least, "--", color=ORANGE, label="A delayed fire of at least this area"
    )
    ax.set_xlim(left=0)
    ax.set_ylim(bottom=0)
    return finish(ax, "How large it is by then", "Area (ha)", "Probability")


def shares(result: xr.Dataset, ax: Axes | None = None) -> Axes:
    """The sources that light it most."""
    ax, is_run = axes(ax), "by_source" in result
    values = result.by_source if is_run else result.source_share
    values = values[np.argsort(-values.values, kind="stable")[:_BARS]]
    values = values[values.values > 0][::-1]
    ax.bar_label(ax.barh(np.arange(values.size), values.values, color=BLUE), fmt="%.2g", padding=3, fontsize=9)
    ax.set_yticks(np.arange(values.size), [text(name, 30) for name in values.source.values])
    ax.margins(x=0.12)
    if not values.size:
        say(ax, "No delayed ignition")
    return finish(
        ax, "What lights it", "Probability of delayed ignition" if is_run else "Share of the delayed fires", ""
    )


def fn_curve(result: xr.Dataset, ax: Axes | None = None) -> Axes:
    """The chance or frequency of N deaths or more. For a `diff`, the offsite curve of each variant."""
    ax, yearly = axes(ax), "fn_per_year" in result
    table = (result.fn_per_year if yearly else result.p_deaths_at_least).sel(deaths=slice(0.99, None))
    if "variant" in table.dims:
        curves = {text(name): table.sel(variant=name, people="offsite") for name in table.variant.values}
    else:
        curves = {
            label: table.sel(people=key)
            for key, label in (("all", "Everyone"), ("offsite", "The public"), ("onsite", "Workers"))
        }
    top = float(table.fillna(0).max())
    for i, (label, curve) in enumerate(curves.items()):
        if (curve > 0).any():
            ax.loglog(curve.deaths, curve.where(curve > 0), DASHES[i % 4], color=LINES[i % len(LINES)], label=label)
    if top:
        ax.set(ylim=(max(top * 1e-5, float(table.where(table > 0).min()) / 3), 3 * top))
    else:
        say(ax, "No fire kills one person or more" if table.notnull().any() else "No population or frequency is given")
    title = f"FN curve{', off site' * ('variant' in table.dims)}{basis(result)}"
    return finish(ax, title, "Deaths, N", f"{'Frequency a year' if yearly else 'Probability'} of N or more")


def by_direction(result: xr.Dataset, ax: Axes | None = None) -> Axes:
    """The probability of ignition for each direction of the wind, over how often it blows."""
    ax, directions, share = axes(ax), result.direction.values, result.wind_share.sum("weather").values
    top = float(result.p_ignition_by_direction.max()) or 1.0
    width = 0.8 * min(np.diff(directions).min(initial=30), 30)
    ax.bar(
        directions,
        share / share.max() * top / 3,
        width,
        color=GREY,
        alpha=0.3,
        label="How often it blows (not to scale)",
    )
    ax.plot(
        directions,
        result.p_ignition_by_direction,
        "o-" if len(directions) > 7 else "o",
        ms=4,
        color=BLUE,
        label="Probability of ignition",
    )
    ax.set_xticks(range(0, 361, 45), ["N", "NE", "E", "SE", "S", "SW", "W", "NW", "N"])
    ax.set(xlim=(-10, 365), ylim=(0, 1.3 * top))
    return finish(ax, "Ignition by wind direction", "The wind comes from", "Probability of ignition")
