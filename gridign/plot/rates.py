"""The figure of a site's own curve against release rate."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from gridign.analysis.rate_comparison import look_up_curves
from gridign.base.arguments import checks_arguments
from gridign.plot.style import BLUE, GREEN, GREY, ORANGE, RED, SMALL_FONT_PT, finish_chart, given_or_new, plain_text
from gridign.published.by_rate import COX_RANGE_KG_S
from gridign.results.kinds import RATE_COMPARISON, require
from gridign.results.look_up_curves import FAR_FACTOR

_POINTS_ON_A_CURVE = 600
"""Enough for HyRAM's steps to stand upright."""
_MARGIN = 1.25
_LEAST_PROBABILITY_SHOWN = 1e-6


@checks_arguments
def by_rate(result: xr.Dataset, ax: Axes | None = None) -> Axes:
    """Draw the site's probability of ignition against the release rate, over UKOOA's curve, Cox's and HyRAM's.

    Parameters
    ----------
    result : xarray.Dataset
        The result of `gridign.compare_rates`.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.
    """
    require(result, [RATE_COMPARISON], "rate_kg_s", "p_ignition", "p_delayed", "p_immediate", "lookup_curve", "fuel")
    ax = given_or_new(ax)
    rates = result.rate_kg_s.values
    ends = (rates.min() / _MARGIN, rates.max() * _MARGIN)
    lowest_looked_up = _draw_look_ups(ax, ends, result.attrs["lookup_curve"], result.attrs["fuel"])

    lines: list[tuple[str, str, dict[str, Any]]] = [("p_ignition", "This site", {"marker": "o", "lw": 2, "ms": 4.5})]
    if (result.p_immediate > 0).any():
        lines.append(("p_delayed", "This site, delayed only", {"marker": ".", "lw": 1, "ls": "--"}))
    drawn = np.array([result[name].values for name, _, _ in lines])
    bottom = max(drawn[drawn > 0].min(initial=lowest_looked_up) / 2, _LEAST_PROBABILITY_SHOWN)
    for p, (_, label, style) in zip(drawn, lines, strict=True):
        ax.plot(rates, np.maximum(p, bottom), color=BLUE, label=label, clip_on=False, **style)

    ax.set(xscale="log", yscale="log", xlim=ends, ylim=(bottom, _MARGIN))
    ax.xaxis.set_major_formatter("{x:g}")
    ylabel = "Probability of ignition"
    if (drawn < bottom).any():
        ylabel += "\n(lesser values sit on the bottom edge)"
    finish_chart(ax, title="Against the release rate", xlabel="Release rate (kg/s)", ylabel=ylabel, legend=False)
    ax.legend(frameon=False, fontsize=SMALL_FONT_PT, ncols=2, loc="upper center", bbox_to_anchor=(0.5, -0.2))
    return ax


def _draw_look_ups(ax: Axes, ends_kg_s: tuple[float, float], curve: str, fuel: str) -> float:
    """Returns the lowest probability that it drew."""
    rates = np.geomspace(*ends_kg_s, _POINTS_ON_A_CURVE)
    curves = look_up_curves(rates, curve, fuel)

    ukooa = curves["p_lookup"]
    ax.plot(rates, ukooa, color=ORANGE, label=f"UKOOA, {plain_text(curve)}")
    band = (ukooa / FAR_FACTOR, np.minimum(ukooa * FAR_FACTOR, 1))
    ax.fill_between(rates, *band, color=GREY, alpha=0.08, lw=0, label="Within a factor of ten of it")

    least_kg_s, most_kg_s = COX_RANGE_KG_S
    in_range = (rates >= least_kg_s) & (rates <= most_kg_s)
    ax.plot(rates, curves["p_cox"], color=RED, ls=":")
    ax.plot(rates[in_range], curves["p_cox"][in_range], color=RED, label="Cox (dotted where extrapolated)")

    if np.isfinite(curves["p_hyram"]).all():
        ax.plot(rates, curves["p_hyram"], color=GREEN, ls="-.", label=f"HyRAM, {plain_text(fuel)}")
    return float(np.nanmin([*curves.values(), ukooa / FAR_FACTOR]))
