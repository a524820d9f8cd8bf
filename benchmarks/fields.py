"""Supplied fields: time beside reading them, and memory."""

import sys
from collections.abc import Iterator
from pathlib import Path

import netCDF4
import numpy as np

import gridign as gi
from gridign.base.arrays import Floats

from . import base_case as base
from .measure import Row, agree, process, timed, within

_X_M = np.arange(-200.0, 800)
_Y_M = np.arange(-500.0, 500)

_LFL = 0.021
"""Of propane."""

_PEAK_OVER_LFL = 4
_TRACE = 1e-4
"""Anything less is written as 0, which lets the file compress."""


def write(path: Path, frames: int, compressed: bool) -> None:
    """A Gaussian blob on 1000 x 1000 nodes, whose LFL contour is the base case's disc. One frame is one chunk."""
    axes = {
        "time": (np.linspace(0, base.SECONDS, frames), "s"),
        "y": (_Y_M, "m"),
        "x": (_X_M, "m"),
    }
    with netCDF4.Dataset(path, "w") as file:
        for name, (values, units) in axes.items():
            file.createDimension(name, len(values))
            axis = file.createVariable(name, "f8", (name,))
            axis[:] = values
            axis.units = units
        one_frame = (1, len(_Y_M), len(_X_M))
        concentration = file.createVariable("concentration", "f4", tuple(axes), zlib=compressed, chunksizes=one_frame)
        concentration.units = "1"
        for frame, centre_m in enumerate(np.linspace(0, base.TRAVEL, frames)):
            concentration[frame] = _blob(centre_m)


def _blob(centre_m: float) -> Floats:
    def share_of_peak(offset_m: Floats) -> Floats:
        return (1 / _PEAK_OVER_LFL) ** ((offset_m / base.RADIUS) ** 2)

    fraction = _PEAK_OVER_LFL * _LFL * np.outer(share_of_peak(_Y_M), share_of_peak(_X_M - centre_m))
    return np.where(fraction > _TRACE, fraction, 0)


def read(path: Path) -> None:
    """The least that any method must do: read each frame once."""
    with netCDF4.Dataset(path) as file:
        file.set_auto_mask(False)
        for frame in range(len(file["time"])):
            file["concentration"][frame]


def simulate(path: Path) -> None:
    """The base case under this field, with all its outputs."""
    x, y = base.START
    release = gi.Release("leak", x=x, y=y, fuel="propane", cloud=gi.clouds.File(path))
    gi.simulate(base.site(cell_m=1), release, gi.Weather("D", 5, base.FROM_DEG))


def rows(scratch: Path, long: bool) -> Iterator[Row]:
    """With `long`, a field of 2 GB too."""
    yield _time_beside_reading(scratch / "field.nc")
    if long:
        yield _memory_of_a_large_field(scratch / "large.nc")


def _time_beside_reading(path: Path) -> Row:
    write(path, frames=200, compressed=True)
    case = base.BaseCase(cloud=gi.clouds.File(path))
    agree("the field and its disc", case.probability()[-1], base.BaseCase().probability()[-1], tolerance=2e-3)
    ours = timed(case.probability, repeats=5)
    reading = timed(lambda: read(path), repeats=5)
    return within("P(t), field of 1000 x 1000 x 200", ours, "reading it", reading, goal=2)


def _memory_of_a_large_field(path: Path) -> Row:
    """The file is twice the size of the goal, so the goal is met only if it is never held whole."""
    write(path, frames=520, compressed=False)
    size_gb = path.stat().st_size / 1e9
    usage = process([sys.executable, "-m", "benchmarks.fields", str(path)])
    path.unlink()
    return Row(
        work=f"all outputs, field of {size_gb:.1f} GB",
        ours=f"{usage.seconds:.3g} s",
        against="",
        figure=usage.peak_gb,
        unit="GB",
        goal="<= 1",
    )


if __name__ == "__main__":
    simulate(Path(sys.argv[1]))
