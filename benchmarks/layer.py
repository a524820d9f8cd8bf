"""A shallow layer in a calm: 45 t of propane over 15 minutes, on flat ground and in a valley. Times are CPU time."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import xarray as xr

import gridign as gi
from gridign.clouds.interface import Track
from gridign.runs.site_relief import relief_for

from .measure import Row, agree, cpu_timed

_CALM = gi.Weather("F", 0)
_CLOUD = gi.clouds.ShallowLayer(rate_kg_s=50, duration_s=900, dilution=10, radius_m=10, end_s=900)
_AT_ORIGIN = gi.Release("leak", x=0, y=0, fuel="propane", cloud=_CLOUD)
_ON_THE_ESCARPMENT = gi.Release("leak", x=558_059, y=4_374_193, fuel="propane", cloud=_CLOUD)
_ESCARPMENT_CRS = "EPSG:32613"
_REPEATS = 5


def valley() -> xr.DataArray:
    """It winds eastwards and falls at 2 %, between sides that rise at up to 8 %. Its pixels are of 30 m."""
    axis = np.arange(-1500.0, 1501, 30)
    x, y = np.meshgrid(axis, axis)
    from_stream_m = y - 60 * np.sin(x / 150)
    height_m = 100 - 0.02 * x + 0.08 * np.hypot(from_stream_m, 60)
    return xr.DataArray(height_m, {"y": axis, "x": axis}, ("y", "x"))


def rows(escarpment: Path | None) -> Iterator[Row]:
    """`escarpment` is NASADEM's raster of West Bijou Creek, which docs/shallow-layer.md describes."""
    flat = gi.Site(background="rural")
    yield _solving("a shallow layer on flat ground, 5 m cells, 15 minutes", flat, _AT_ORIGIN)
    in_valley = gi.Site(background="rural", elevation=valley())
    yield _solving("the same in a made-up valley", in_valley, _AT_ORIGIN)
    seconds = cpu_timed(lambda: gi.simulate(in_valley, _AT_ORIGIN, _CALM), _REPEATS)
    yield Row("all outputs of that run", str(seconds), "", seconds.median, "s", "")
    if escarpment:
        real = gi.Site(background="rural", crs=_ESCARPMENT_CRS, elevation=escarpment)
        yield _solving("the layer in the valley of West Bijou Creek", real, _ON_THE_ESCARPMENT)


def _solving(name: str, site: gi.Site, release: gi.Release) -> Row:
    """From the study to the track, with the reading of its terrain."""

    def track() -> Track:
        plane = site.plane(release)
        at = release.positions(plane, site.limits).points[0]
        return release.cloud.track(release.conditions(_CALM, at, plane, site.limits, relief_for(site, plane, release)))

    agree("the layer's fuel balance", track().solution.fuel_balance, 1.0, 1e-11)
    seconds = cpu_timed(track, _REPEATS)
    return Row(name, str(seconds), "", seconds.median, "s", "<= 2")
