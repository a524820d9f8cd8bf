"""The atlas over a patchwork of town, works and field, beside single points."""

import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import shapely

import gridign as gi

from .measure import Row, agree, process

_HERE = Path(__file__).parent.parent
_CLOUD = {"cloud": gi.clouds.Box(mass_kg=2e4), "fuel": "propane", "frequency_per_year": 1}
_PLOTS_APART_M = 125
_MARGIN_M = 500
_SIDE_M, _CELL_M = 2_000, 5
_WEATHERS = [gi.Weather("D", 5)]
_DIRECTIONS = 12
_SINGLE_POINTS = np.random.default_rng(0).integers(0, _SIDE_M // _CELL_M, (100, 2)) * _CELL_M + _CELL_M / 2
_TOLERANCES = {"p_delayed": 0.01, "risk_m2": 0.01, "fatalities": 0.02}


def rows(long: bool, checkout: Path | None) -> Iterator[Row]:
    """The goal is against the single points of the earlier version, of which `--against` names a checkout."""
    site, winds = _site(_SIDE_M, _CELL_M), gi.Screening(directions=_DIRECTIONS)
    gi.atlas(site, _anywhere(_SIDE_M // 10), _WEATHERS, winds, workers=1)  # so that everything is compiled
    start_s = time.process_time()
    atlas = gi.atlas(site, _anywhere(_SIDE_M), _WEATHERS, winds, workers=1)
    atlas_s = time.process_time() - start_s

    singles = _screened(_SINGLE_POINTS)
    for name, tolerance in _TOLERANCES.items():
        for (x, y), single in zip(_SINGLE_POINTS, singles[f"release_{name}"].values, strict=True):
            agree(f"the atlas's {name} at {x}, {y}", float(atlas[name].sel(x=x, y=y)), single, tolerance)

    point_s = point_cpu_s() if checkout is None else _earlier_point_cpu_s(checkout)
    whose = "single points" if checkout is None else "the earlier version's single points"
    yield Row(
        work="Atlas of 400 x 400 points, 12 directions, CPU time",
        ours=f"{atlas_s:.3g} s",
        against=f"{whose}: {1000 * point_s / _DIRECTIONS:.3g} ms a direction",
        figure=point_s * int(atlas.p_delayed.count()) / atlas_s,
        unit="times faster",
        goal="" if checkout is None else ">= 300",
    )
    if long:
        usage = process([sys.executable, "-m", "benchmarks.atlas"], cwd=_HERE)
        work = "Atlas of 10 x 10 km at 10 m, 2 weathers, 36 directions, two cores"
        yield Row(work, f"{usage.seconds:.3g} s", "", usage.seconds, "s", "<= 120")
        yield Row("The same, peak memory", f"{usage.peak_gb:.2g} GB", "", usage.peak_gb, "GB", "<= 2")


def point_cpu_s() -> float:
    """For one single point, in all its directions."""
    _screened(_SINGLE_POINTS[:2])
    start_s = time.process_time()
    _screened(_SINGLE_POINTS)
    return (time.process_time() - start_s) / len(_SINGLE_POINTS)


def _earlier_point_cpu_s(checkout: Path) -> float:
    """The earlier version's package, on this benchmark's site."""
    script = (
        "import sys; sys.path.insert(0, sys.argv[1]); import gridign; del sys.path[0]\n"
        "from benchmarks.atlas import point_cpu_s; print(point_cpu_s())"
    )
    command = [sys.executable, "-c", script, str(checkout.resolve())]
    return float(subprocess.run(command, cwd=_HERE, capture_output=True, check=True).stdout)


def _screened(points: np.ndarray):
    releases = [gi.Release(f"point {number}", x=x, y=y, **_CLOUD) for number, (x, y) in enumerate(points.tolist())]
    return gi.screen(_site(_SIDE_M, _CELL_M), releases, _WEATHERS, gi.Screening(directions=_DIRECTIONS), workers=1)


def _anywhere(side_m: int) -> gi.Release:
    return gi.Release("tank", area=shapely.box(0, 0, side_m, side_m), **_CLOUD)


def _site(side_m: int, cell_m: float) -> gi.Site:
    """Two plots in five are built on."""
    cars = gi.Scattered("cars", mu_per_ha=1, p=0.3, a=0, lambda_per_min=0.5)
    flames = gi.Scattered("flames", mu_per_ha=0.3, p=1, a=1, lambda_per_min=np.inf)
    pumps = gi.Scattered("pumps", mu_per_ha=3, p=0.2, a=0.1, lambda_per_min=0.2)
    uses = [gi.LandUse("town", [flames, cars], people_per_ha=30), gi.LandUse("works", [pumps], people_per_ha=4)]
    field = gi.LandUse("field", [gi.Scattered("farm work", mu_per_ha=0.02, p=0.5, a=0.1, lambda_per_min=0.3)])

    rng = np.random.default_rng(1)
    along = range(-_MARGIN_M, side_m + _MARGIN_M, _PLOTS_APART_M)
    corners = [(x, y) for x in along for y in along if rng.random() < 0.4]
    plots = [shapely.Polygon([(x, y), (x + 90, y + 10), (x + 80, y + 90), (x - 5, y + 80)]) for x, y in corners]
    return gi.Site([(plot, uses[rng.integers(2)]) for plot in plots], background=field, cell_m=cell_m)


if __name__ == "__main__":
    weathers = [gi.Weather("D", 5), gi.Weather("F", 2)]
    gi.atlas(_site(10_000, 10), _anywhere(10_000), weathers, gi.Screening(directions=36), workers=2)
