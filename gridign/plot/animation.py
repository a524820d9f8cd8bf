"""The cloud crossing the map while the chance of ignition rises."""

import json
import os
from pathlib import Path

import numpy as np
import shapely
import xarray as xr
from matplotlib.animation import PillowWriter
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from shapely.plotting import patch_from_polygon

from gridign.io.files import whole
from gridign.plot.maps import furnish, ground
from gridign.plot.style import BLUE, finish

FRAMES = 48
"""A good number of `outlines` for the run."""


def animate(result: xr.Dataset, path: str | os.PathLike[str]) -> None:
    """Write a GIF with a frame for each outline that the run kept."""
    figure = Figure((9.6, 4.8), layout="constrained")
    site, curve = figure.subplots(1, 2, width_ratios=(3, 2))
    look = {"fc": (0, 0.45, 0.7, 0.35), "ec": BLUE}
    furnish(site, result, " ", [*ground(site, result), Patch(label="flammable cloud", **look)])  # type: ignore[arg-type]
    t, p = result.time_s.values, result.cumulative_probability.values
    curve.plot(t, p, color="#cccccc")
    (so_far,) = curve.plot([], [], "-o", color=BLUE, lw=2.5, markevery=[-1])
    curve.set(xlim=(t[0], t[-1]), ylim=(0, 1.05 * p[-1] or 1))
    finish(curve, " ", "Time since the release (s)", "Probability of ignition so far")
    writer = PillowWriter(fps=8)
    with whole(Path(path)) as file, writer.saving(figure, file, dpi=80):
        for now, wkt in json.loads(result.attrs["drawing"])["outlines"]:
            cloud = [
                site.add_patch(patch_from_polygon(part, **look))
                for part in shapely.get_parts(shapely.from_wkt(wkt))
                if part.area
            ]
            so_far.set_data([*t[t < now], now], [*p[t < now], np.interp(now, t, p)])
            site.set_title(f"{now:.0f} s after the release", loc="left", fontsize=11)
            curve.set_title(f"Lit by now: {np.interp(now, t, p):.1%}", loc="left", fontsize=11)
            writer.grab_frame()
            figure.set_layout_engine("none")
            for patch in cloud:
                patch.remove()
