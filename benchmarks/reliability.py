"""The reliability plot: of the releases to which a method gave some probability, the share that ignited."""

import math
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gridign.plot.style import BLUE, MID_GREY

from .scores import LEAST_P, observed_share

_GROUPS = 4
_COLUMNS = 3
_PANEL_INCHES = 3.0
_ENDS = (0.7 * LEAST_P, 1.0)


def save_reliability(ignited: np.ndarray, forecasts: dict[str, np.ndarray], path: Path) -> None:
    """A panel for each method. Its records are ranked by its probability, and put in groups of equal size."""
    rows = math.ceil(len(forecasts) / _COLUMNS)
    figure = Figure((_COLUMNS * _PANEL_INCHES, rows * _PANEL_INCHES), layout="constrained")
    panels = figure.subplots(rows, _COLUMNS, sharex=True, sharey=True).ravel()
    for ax, (name, p) in zip(panels, forecasts.items(), strict=False):
        _draw(ax, ignited, p)
        ax.set_title(name.replace("`", ""), fontsize=10)
    for ax in panels[len(forecasts) :]:
        ax.set_visible(False)
    figure.supxlabel("Probability of ignition by the method", fontsize=11)
    figure.supylabel("Share that ignited, with its 95 % interval", fontsize=11)
    figure.savefig(path, dpi=90)


def _draw(ax: Axes, ignited: np.ndarray, p: np.ndarray) -> None:
    ax.loglog(_ENDS, _ENDS, color=MID_GREY, lw=1)
    for group in np.array_split(np.argsort(p, kind="stable"), _GROUPS):
        share = observed_share(ignited[group])
        expected = p[group].mean()
        ax.vlines(expected, max(share.low, _ENDS[0]), share.high, color=BLUE, lw=1)
        ax.plot(expected, max(share.value, _ENDS[0]), "o", color=BLUE, ms=5, clip_on=False)
    ax.set(xlim=_ENDS, ylim=_ENDS, aspect="equal")
    ax.minorticks_off()
    ax.grid(alpha=0.25)
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_formatter("{x:g}")
