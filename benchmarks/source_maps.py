"""A source map of a million cells, each with its own mu, p, a and lambda."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

import gridign as gi
from gridign.base.units import M2_PER_HA, S_PER_MIN

from .measure import Row, agree, timed

_CELLS_A_SIDE = 1000
_SECONDS = 300
_WEST = gi.Weather("D", 5, 270)
_SPREADING = gi.clouds.Ellipses([0, _SECONDS], [-100, -720], [-100, 720], [0, 720])
"""A disc that grows and drifts until it covers the whole map, so that every cell has a clock of its own."""
_ELONGATED = gi.clouds.Ellipses([0, _SECONDS], [-100, -900], [-100, 900], [0, 720])
"""The same as an ellipse, whose edge takes longer to find."""
_STILL = gi.clouds.Ellipses([0, _SECONDS], [-750, -750], [750, 750], [750, 750])
"""A disc over the whole map from first to last."""


def random_maps() -> dict[str, xr.DataArray]:
    """On cells of 1 m. Lambda spans four factors of ten."""
    rng = np.random.default_rng(1)
    middles = np.arange(_CELLS_A_SIDE) - (_CELLS_A_SIDE - 1) / 2
    shape = (_CELLS_A_SIDE, _CELLS_A_SIDE)
    values = {
        "mu_per_ha": rng.uniform(0, 0.04, shape),
        "p": rng.uniform(0.05, 1, shape),
        "a": rng.uniform(0, 0.2, shape),
        "lambda_per_min": 10 ** rng.uniform(-3, 1, shape),
    }
    return {key: xr.DataArray(each, {"y": middles, "x": middles}, ("y", "x")) for key, each in values.items()}


def run(maps: dict[str, xr.DataArray], cloud: gi.clouds.Ellipses) -> xr.Dataset:
    site = gi.Site(background="none", cell_m=1, source_maps=[gi.SourceMap("homes", **maps)])
    return gi.simulate(site, gi.Release("leak", x=0, y=0, cloud=cloud), _WEST)


def eq_9_under_the_still_disc(maps: dict[str, xr.DataArray]) -> float:
    mu_per_ha, p, a, lambda_per_min = maps.values()
    q = (1 - a * p) * np.exp(-lambda_per_min / S_PER_MIN * p * _SECONDS)
    return float(-np.expm1(-(mu_per_ha / M2_PER_HA * (1 - q)).sum()))


def rows() -> Iterator[Row]:
    maps = random_maps()
    agree("a source map", float(run(maps, _STILL).p_delayed), eq_9_under_the_still_disc(maps), 2e-3)
    yield _timed_row("all outputs, a source map of a million cells, all different", maps, _SPREADING)
    yield _timed_row("the same, under an ellipse", maps, _ELONGATED)


def _timed_row(name: str, maps: dict[str, xr.DataArray], cloud: gi.clouds.Ellipses) -> Row:
    seconds = timed(lambda: run(maps, cloud), 5)
    return Row(name, str(seconds), "", seconds.median, "s", "<= 2")
