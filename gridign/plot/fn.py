"""The FN curve, as steps, with any criteria."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullFormatter

from gridign.base.arguments import checks_arguments
from gridign.errors import InputError
from gridign.inputs.criteria import Criterion
from gridign.plot.fonts import letter_names
from gridign.plot.style import (
    SMALL_FONT_PT,
    finish_chart,
    given_or_new,
    line_colour,
    line_dashes,
    plain_text,
    say_why_empty,
    with_harm_basis,
)
from gridign.results.criteria import criteria_in
from gridign.results.kinds import DIFFERENCE, RUN, SCREENING, require

_PEOPLE = {"all": "Everyone", "offsite": "The public", "onsite": "Workers"}
_FROM_ONE_DEATH = slice(0.99, None)
"""Just under 1, so that rounding cannot drop the point at N = 1."""
_FIRST_STEP_FROM = 0.8
_LEAST_DEATHS_SHOWN = 10
_MOST_DEATHS_FINELY_MARKED = 300
"""A shorter axis is marked at 2 and 5 as well as at the powers of ten."""
_DEPTH = 1e-5
"""The tail is shown down to this share of the greatest F, and further only where it is above a criterion."""
_MARGIN_IN_F = 3
_MARGIN_IN_N = 1.5
"""Factors."""

_CRITERION_COLOURS = ("black", "#882255", "#997700", "#332288")
_CRITERION_DASHES = ((0, (7, 2)), (0, (1, 1.5)), (0, (7, 2, 1, 2, 1, 2)))
_CRITERION_MARKERS = "Dso^"
_FOR_WHOM = {"all": " (everyone)", "offsite": " (the public)", "onsite": " (workers)"}


@checks_arguments
def fn_curve(result: xr.Dataset, ax: Axes | None = None, criteria: Sequence[str | Criterion] | None = None) -> Axes:
    """Draw the probability or the yearly frequency of N deaths or more, for everyone, the public and workers.

    Parameters
    ----------
    result : xarray.Dataset
        A run, a screening or a diff. For a diff, each variant has the public's curve, and the workers' if any die.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new figure.
    criteria : list of str or Criterion, optional
        Those to draw on a yearly curve, such as ["uk"]. By default those of the study's `[report]`.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.
    """
    if "fn_per_year" in result:
        fn = _at_whole_numbers(result, "fn_per_year", "whole_fn_per_year")
        ylabel = "Frequency a year of N or more"
        lines = [criterion for criterion in criteria_in(result, criteria) if criterion.fn]
    else:
        require(result, [RUN, SCREENING, DIFFERENCE], "p_deaths_at_least")
        if criteria:
            raise InputError("criteria: are frequencies a year, so they need the result of a screening or a diff")
        fn = _at_whole_numbers(result, "p_deaths_at_least", "p_whole_deaths_at_least")
        ylabel = "Probability of N or more"
        lines = []
    ax = given_or_new(ax)
    title = "FN curve"
    if (fn > 0).any():
        _set_axes(ax, fn, lines)
        are_steps = "whole_deaths" in result.dims
        if "variant" in fn.dims:
            title += _draw_variants(ax, fn, are_steps)
        else:
            _draw_people(ax, fn, are_steps)
        _draw_criteria(ax, lines)
    elif fn.notnull().any():
        say_why_empty(ax, "No fire kills one person or more")
    else:
        say_why_empty(ax, "No population or frequency is given")

    finish_chart(ax, title=with_harm_basis(title, result), xlabel="Deaths, N", ylabel=ylabel)
    if lines and ax.get_legend():  # their lines cross the whole chart, and leave it no free corner
        _move_legend_below(ax)
    return ax


def _at_whole_numbers(result: xr.Dataset, name: str, name_at_whole_numbers: str) -> xr.DataArray:
    """F from one death up, over `deaths`: at every whole N if the result has that, and else on its logarithmic axis."""
    if name_at_whole_numbers not in result:
        return result[name].sel(deaths=_FROM_ONE_DEATH)
    fn = result[name_at_whole_numbers]
    # The first step runs up to N = 1. Without it, a curve that ends there would be one invisible point.
    first_step = fn.isel(whole_deaths=[0]).assign_coords(whole_deaths=[_FIRST_STEP_FROM])
    return xr.concat([first_step, fn], "whole_deaths").rename(whole_deaths="deaths")


def _set_axes(ax: Axes, fn: xr.DataArray, criteria: Sequence[Criterion]) -> None:
    """They hold the curves, each criterion's own points, and wherever a curve is above a criterion."""
    happens = fn.where(fn > 0)
    greatest = float(happens.max())
    per_year = [_MARGIN_IN_F * greatest, max(_DEPTH * greatest, float(happens.min()) / _MARGIN_IN_F)]
    deaths = [float(happens.dropna("deaths", how="all").deaths.max())]
    for criterion in criteria:
        own_deaths, own_per_year = np.transpose(criterion.fn or ())
        deaths.append(own_deaths[-1])
        per_year += [_MARGIN_IN_F * own_per_year[0], own_per_year[-1] / _MARGIN_IN_F]
        curves = fn.sel(people=criterion.people).transpose(..., "deaths").values
        above = curves[curves > criterion.frequency_at(fn.deaths.values)]
        if above.size:
            per_year.append(above.min() / _MARGIN_IN_F)

    most_deaths = max(_MARGIN_IN_N * max(deaths), _LEAST_DEATHS_SHOWN)
    ax.set(xscale="log", yscale="log", xlim=(_FIRST_STEP_FROM, most_deaths), ylim=(min(per_year), max(per_year)))
    if most_deaths < _MOST_DEATHS_FINELY_MARKED:
        ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    ax.xaxis.set_major_formatter("{x:,.0f}")
    ax.xaxis.set_minor_formatter(NullFormatter())


def _draw_people(ax: Axes, fn: xr.DataArray, are_steps: bool) -> None:
    for number, (people, label) in enumerate(_PEOPLE.items()):
        curve = fn.sel(people=people)
        if (curve > 0).any():
            _draw_curve(ax, curve, number, are_steps, label=label)


def _draw_variants(ax: Axes, fn: xr.DataArray, are_steps: bool) -> str:
    """Returns what the title must add, to say whose curves they are."""
    for number, curve in enumerate(fn.sel(people="offsite")):
        _draw_curve(ax, curve, number, are_steps, label=plain_text(curve.variant.item()))
    workers = fn.sel(people="onsite")
    if not (workers > 0).any():
        return ", off site"
    for number, curve in enumerate(workers):
        _draw_curve(ax, curve, number, are_steps, lw=0.8)
    return ", off site and (thin) on site"


def _draw_curve(ax: Axes, curve: xr.DataArray, number: int, are_steps: bool, **style: Any) -> None:
    happens = curve.values > 0
    deaths, per_year = curve.deaths.values[happens], curve.values[happens]
    if are_steps and happens.any():
        # Past the worst fire F is 0, so the last step falls off the chart.
        bottom, _ = ax.get_ylim()
        deaths = np.append(deaths, deaths[-1])
        per_year = np.append(per_year, min(bottom, per_year[-1]))
    # People die whole, so F(x) = F(ceil x).
    drawstyle = "steps-pre" if are_steps else "default"
    ax.plot(deaths, per_year, line_dashes(number), color=line_colour(number), drawstyle=drawstyle, **style)


def _draw_criteria(ax: Axes, criteria: Sequence[Criterion]) -> None:
    _, right = ax.get_xlim()
    for number, criterion in enumerate(criteria):
        deaths, _ = np.transpose(criterion.fn or ())
        if criterion.slope is not None:
            deaths = np.append(deaths, right)
        ax.plot(
            deaths,
            criterion.frequency_at(deaths),
            color=_CRITERION_COLOURS[number % len(_CRITERION_COLOURS)],
            linestyle="none" if criterion.is_fn_point else _CRITERION_DASHES[number % len(_CRITERION_DASHES)],
            marker=_CRITERION_MARKERS[number % len(_CRITERION_MARKERS)] if criterion.is_fn_point else "none",
            lw=1.2,
            zorder=3 if criterion.is_fn_point else 1.5,
            label=plain_text(criterion.name) + _FOR_WHOM[criterion.people],
        )


def _move_legend_below(ax: Axes) -> None:
    ax.legend(
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        borderaxespad=4.2,  # below the label of the x axis
        ncols=2,
        handlelength=3,
        frameon=False,
        fontsize=SMALL_FONT_PT,
    )
    letter_names(ax)
