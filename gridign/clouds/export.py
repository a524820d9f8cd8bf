"""Write a track alone, in its own frame, so that it can be looked at or supplied again."""

from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import shapely

from gridign.base.arrays import Floats
from gridign.base.geometry import covers
from gridign.clouds.interface import Track
from gridign.clouds.surfaces import Surface
from gridign.version import __version__

_NODES = 60_000
_RAMP = 2.0
"""In node spacings."""


def outlines(track: Track, count: int = 120) -> list[tuple[float, Any]]:
    """At times that follow each of its phases, and closest at its start and end."""
    place = (1 - np.cos(np.linspace(0, np.pi, count))) / 2 * (len(track.breaks) - 1)
    times = np.union1d(np.interp(place, np.arange(len(track.breaks)), track.breaks), track.breaks)
    return [(t, track.outline(t)) for t in times.tolist()]


def sizes(track: Track) -> dict[str, float]:
    """Its headline figures, with no site."""
    if not len(track.hull):
        return dict.fromkeys(("swept_area_m2", "max_area_m2", "reach_m", "lasts_s"), 0.0)
    nodes = Surface.sampled(lambda x, _: 0 * x, track.bounds, 4 * _NODES)
    x, y = (axis.ravel() for axis in np.meshgrid(nodes.x, nodes.y))
    inside, area = track.exposure(x, y).inside, float(nodes.x[1] - nodes.x[0]) ** 2
    at_once = np.searchsorted(np.sort(inside.start), inside.start, "right") - np.searchsorted(
        np.sort(inside.end), inside.start
    )
    return {
        "swept_area_m2": inside.contacts().size * area,
        "max_area_m2": (track.peak() or [float(at_once.max(initial=0)) * area])[0],
        "reach_m": track.reach() or float(x[inside.point].max(initial=0)),
        "lasts_s": float(track.breaks[-1]),
    }


def write_field(track: Track, path: Path) -> None:
    """The concentration within the outline, a frame at a time.

    A reader interpolates, and would push a sharp edge outward by up to a node. So across the outline the values are
    a short ramp that passes the LFL exactly there. Gas under the LFL is otherwise not written.
    """
    nodes = Surface.sampled(lambda x, _: 0 * x, track.bounds if len(track.hull) else (-1, -1, 1, 1), _NODES, 0.05)
    ramp = _RAMP * (nodes.x[1] - nodes.x[0])
    with netCDF4.Dataset(path, "w") as file:
        file.setncatts(
            {"Conventions": "CF-1.11", "title": track.description or "no cloud", "source": f"gridign {__version__}"}
        )
        for name, values, units, meaning in (
            ("time_s", None, "s", "time since the release"),
            ("y", nodes.y, "m", "distance to the left of the wind"),
            ("x", nodes.x, "m", "distance downwind"),
        ):
            file.createDimension(name, None if values is None else len(values))
            axis = file.createVariable(name, "f8", (name,))
            axis.setncatts({"units": units, "long_name": meaning})
            if values is not None:
                axis[:] = values
        field = file.createVariable(
            "concentration", "f4", ("time_s", "y", "x"), zlib=True, chunksizes=(1, *nodes.values.shape)
        )
        field.setncatts(
            {
                "units": "1",
                "long_name": "volume fraction of fuel",
                "rich": "inert" if track.ufl < np.inf else "flammable",
            }
        )
        for n, t in enumerate(_times(track, ramp / 2)):
            file["time_s"][n], field[n] = t, _frame(track, t, nodes, ramp)


def _times(track: Track, move_m: float) -> Floats:
    """Close enough for the outline to move about so far between them."""
    times, shapes = zip(*outlines(track), strict=True)
    boxes = shapely.bounds(np.array(shapes))
    moved = np.nan_to_num(np.abs(np.diff(boxes, axis=0)).max(axis=1), nan=4 * move_m) / move_m
    progress = np.concatenate([[0], np.cumsum(moved + 0.3)])
    return np.union1d(
        np.interp(np.linspace(0, progress[-1], min(int(progress[-1]) + 2, 1000)), progress, times), track.breaks
    )


def _frame(track: Track, t: float, nodes: Surface, ramp: float) -> Floats:
    outline, frame = track.outline(t), np.zeros(nodes.values.shape)
    if outline.is_empty:
        return frame
    west, south, east, north = outline.bounds
    columns = slice(*np.searchsorted(nodes.x, [west - 2 * ramp, east + 2 * ramp]))
    rows = slice(*np.searchsorted(nodes.y, [south - 2 * ramp, north + 2 * ramp]))
    x, y = np.meshgrid(nodes.x[columns], nodes.y[rows])
    depth = Surface(covers(outline, x, y).astype(np.float64), nodes.x[columns], nodes.y[rows]).depth(outline).values
    values = np.maximum(track.concentration(x.ravel(), y.ravel(), t).reshape(x.shape), 1.001 * track.lfl)
    across = track.lfl + np.minimum(values - track.lfl, track.lfl).max() * depth / ramp
    frame[rows, columns] = np.where(depth > ramp, values, np.where(depth > -ramp, across, 0)).clip(0, 1)
    return frame
