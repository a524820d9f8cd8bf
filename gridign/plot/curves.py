"""Curves and bars from a run or a screening."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from gridign.base.arguments import checks_arguments
from gridign.base.units import M2_PER_HA
from gridign.plot.style import (
    BLUE,
    GREY,
    ORANGE,
    SMALL_FONT_PT,
    finish_chart,
    given_or_new,
    plain_text,
    probability_limits,
    say_why_empty,
)
from gridign.results.kinds import RUN, SCREENING, require

_MOST_SOURCES = 12

_COMPASS = {0: "N", 45: "NE", 90: "E", 135: "SE", 180: "S", 225: "SW", 270: "W", 315: "NW", 360: "N"}
_WIDEST_SECTOR_DEG = 30
_FEWEST_DIRECTIONS_JOINED = 8
"""A line through fewer points would suggest values between them that were never computed."""


@checks_arguments
def probability_by_time(result: xr.Dataset, ax: Axes | None = None) -> Axes:
    """Draw the probability of ignition so far against time, split into immediate, central and edge ignition.

    Parameters
    ----------
    result : xarray.Dataset
        A run.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.
    """
    require(result, [RUN], "p_immediate", "cumulative_probability", "cumulative_central")
    ax = given_or_new(ax)
    time_s = result.time_s.values
    p_immediate = float(result.p_immediate)
    p_not_at_edge = p_immediate + result.cumulative_central.values
    p_total = result.cumulative_probability.values

    ax.plot(time_s, p_total, color="black", label="Total")
    ax.fill_between(time_s, p_not_at_edge, p_total, color=BLUE, alpha=0.6, lw=0, label="At the edge")
    ax.fill_between(time_s, p_immediate, p_not_at_edge, color=ORANGE, alpha=0.7, lw=0, label="Central")
    if p_immediate:
        ax.fill_between(time_s, 0, p_immediate, color=GREY, alpha=0.4, lw=0, label="Immediate")
    ax.set(xlim=(time_s[0], time_s[-1]), ylim=probability_limits(p_total[-1]))
    return finish_chart(
        ax, title="When it lights", xlabel="Time since the release (s)", ylabel="Probability of ignition so far"
    )


@checks_arguments
def probability_by_area(result: xr.Dataset, ax: Axes | None = None) -> Axes:
    """Draw the probability of ignition against the area swept, and that of a delayed fire of at least each area.

    Parameters
    ----------
    result : xarray.Dataset
        A run.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.
    """
    require(result, [RUN], "swept_so_far_m2", "cumulative_probability", "p_area_at_least")
    ax = given_or_new(ax)
    swept_ha = result.swept_so_far_m2 / M2_PER_HA
    fire_ha = result.area_m2 / M2_PER_HA
    ax.plot(swept_ha, result.cumulative_probability, color=BLUE, label="Lit by the time that it has swept this area")
    ax.plot(fire_ha, result.p_area_at_least, "--", color=ORANGE, label="A delayed fire of at least this area")
    ax.set_xlim(left=0)
    ax.set_ylim(bottom=0)
    return finish_chart(ax, title="How large it is by then", xlabel="Area (ha)", ylabel="Probability")


@checks_arguments
def shares(result: xr.Dataset, ax: Axes | None = None) -> Axes:
    """Draw a bar for each of the twelve sources that light the cloud most.

    Parameters
    ----------
    result : xarray.Dataset
        A run, for which the bars are probabilities, or a screening, for which they are shares of the delayed fires.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.
    """
    if "by_source" in result:
        by_source = result.by_source
        xlabel = "Probability of delayed ignition"
    else:
        require(result, [RUN, SCREENING], "source_share")
        by_source = result.source_share
        xlabel = "Share of the delayed fires"
    ax = given_or_new(ax)
    greatest = by_source[np.argsort(-by_source.values, kind="stable")[:_MOST_SOURCES]]
    bottom_up = greatest[greatest.values > 0][::-1]

    rows = np.arange(bottom_up.size)
    bars = ax.barh(rows, bottom_up.values, color=BLUE)
    ax.bar_label(bars, fmt="%.2g", padding=3, fontsize=SMALL_FONT_PT)
    ax.set_yticks(rows, [plain_text(name, 30) for name in bottom_up.source.values])
    ax.margins(x=0.12)  # room for the longest bar's label
    if not bottom_up.size:
        say_why_empty(ax, "No delayed ignition")
    return finish_chart(ax, title="What lights it", xlabel=xlabel)


@checks_arguments
def by_direction(result: xr.Dataset, ax: Axes | None = None) -> Axes:
    """Draw the probability of ignition for each direction of the wind, over bars for how often it blows.

    Parameters
    ----------
    result : xarray.Dataset
        A screening.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.
    """
    require(result, [SCREENING], "wind_share", "p_ignition_by_direction")
    ax = given_or_new(ax)
    from_deg = result.direction.values
    p_ignition = result.p_ignition_by_direction
    top = float(p_ignition.max()) or 1.0

    weight = result.wind_share.sum("weather").values
    bar_heights = weight / weight.max() * top / 3  # low enough to stay under the curve's peak
    sector_deg = np.diff(from_deg).min(initial=_WIDEST_SECTOR_DEG)
    ax.bar(from_deg, bar_heights, 0.8 * sector_deg, color=GREY, alpha=0.3, label="How often it blows (not to scale)")

    markers = "o-" if len(from_deg) >= _FEWEST_DIRECTIONS_JOINED else "o"
    ax.plot(from_deg, p_ignition, markers, ms=4, color=BLUE, label="Probability of ignition")
    ax.set_xticks(list(_COMPASS), list(_COMPASS.values()))
    ax.set(xlim=(-10, 365), ylim=(0, 1.3 * top))
    return finish_chart(
        ax, title="Ignition by wind direction", xlabel="The wind comes from", ylabel="Probability of ignition"
    )
