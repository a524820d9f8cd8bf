"""Studies with very many of one thing, and requests past a limit. Each runs in a process of its own, for its memory."""

import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import shapely

import gridign as gi

from .measure import Row, process

_WEST = gi.Weather("D", 5, 270)
_BOX = gi.Release("leak", x=0, y=0, fuel="propane", frequency_per_year=1e-5, cloud=gi.clouds.Box(10_000))


_ISOLATION = gi.Isolation([gi.Place(x=10, y=0)], fails_on_demand=0.1)
_RANGES = {
    "p": (1e-4, 1e-3),
    "a": (0.01, 0.2),
    "lambda_per_min": (0.01, 0.2),
    "present": (0.2, 1),
    "height_m": (0.1, 6),
    "air_changes_per_h": (5, 60),
    "isolated_after_s": (1, 100),
}
_CLOUDS = {
    "box": _BOX.cloud,
    "dense plume": gi.clouds.DensePlume(50, 600),
    "Gaussian cloud": gi.clouds.GaussianCloud(rate_kg_s=100, duration_s=60),
    "Gaussian puff": gi.clouds.GaussianPuff(5000),
    "jet": gi.clouds.Jet(rate_kg_s=100, duration_s=60, velocity_m_s=100, direction="downwind"),
}


def _site(count: int, keys: Iterable[str], east_m: float = 0.0) -> gi.Site:
    """Weak surveyed sources in the cloud's path, each with its own value of some keys."""
    rng = np.random.default_rng(1)
    columns = {"x": rng.uniform(east_m, east_m + 300, count), "y": rng.uniform(-80, 80, count)}
    columns |= {key: rng.uniform(*_RANGES[key], count) for key in keys}
    own_keys = (dict(zip(columns, row, strict=True)) for row in np.column_stack(list(columns.values())).tolist())
    usual = {"p": 1e-3, "a": 0.1, "lambda_per_min": 0.1}
    sources = [gi.Surveyed(f"source {number}", **usual | own) for number, own in enumerate(own_keys)]
    return gi.Site(background="rural", sources=sources, isolation=_ISOLATION if "isolated_after_s" in keys else None)


def run(count: int, keys: Iterable[str] = tuple(_RANGES), cloud: str = "box", east_m: float = 0.0) -> None:
    gi.simulate(_site(count, keys, east_m), replace(_BOX, cloud=_CLOUDS[cloud]), _WEST)


def screen(count: int, keys: Iterable[str] = tuple(_RANGES), cloud: str = "box") -> None:
    _screen_on(_site(count, keys), replace(_BOX, cloud=_CLOUDS[cloud]))


def _screen_on(site: gi.Site, release: gi.Release) -> None:
    gi.screen(site, [release], [gi.Weather("D", 5)], gi.Screening(directions=36), workers=1)


def frames(count: int) -> None:
    times_s = np.linspace(0, 300, count)
    outlines = {time_s: shapely.Point(2 * time_s, 0).buffer(30 + time_s / 4) for time_s in times_s}
    gi.simulate(gi.Site(background="rural"), gi.Release("leak", x=0, y=0, cloud=gi.clouds.Outlines(outlines)), _WEST)


def _screen(**where: Any) -> None:
    release = gi.Release("leak", fuel="propane", frequency_per_year=1e-5, cloud=_BOX.cloud, **where)
    gi.screen(gi.Site(background="rural"), [release], [gi.Weather("D", 5)], gi.Screening(directions=36), workers=1)


def fine_route() -> None:
    _screen(route=shapely.LineString([(0, 0), (10_000, 0)]), spacing_m=0.002)


def fine_area() -> None:
    _screen(area=shapely.box(0, 0, 2000, 2000), spacing_m=1)


def fine_cells() -> None:
    gi.simulate(gi.Site(background="rural", cell_m=0.01), _BOX, _WEST)


def too_many_frames() -> None:
    times_s = np.arange(200_000.0)
    outlines = gi.clouds.Outlines(dict.fromkeys(times_s, shapely.box(0, 0, 50, 50)))
    gi.simulate(gi.Site(background="rural"), gi.Release("leak", x=0, y=0, cloud=outlines), _WEST)


_LARGE: dict[str, tuple[Callable[[int], None], int, float]] = {
    "10,000 surveyed sources, each with its own air changes": (partial(run, keys=["air_changes_per_h"]), 10_000, 3),
    "the same, each with its own isolation delay": (partial(run, keys=["isolated_after_s"]), 10_000, 3),
    "the same, each at its own height": (partial(run, keys=["height_m"]), 10_000, 3),
    **{f"the same, with every key its own, in a {name}": (partial(run, cloud=name), 10_000, 3) for name in _CLOUDS},
    "the same, out of reach": (partial(run, east_m=5000), 10_000, 3),
    "the same, in reach and screened in 36 directions": (screen, 10_000, 3),
    "2,000 outline frames": (frames, 2_000, 8),
}
"""Each with its goal in seconds."""
_REFUSED = {
    "refusing a route of 5 million points": fine_route,
    "refusing an area of 4 million points": fine_area,
    "refusing cells of 1 cm": fine_cells,
    "refusing 200,000 frames": too_many_frames,
}


def rows(long: bool) -> Iterator[Row]:
    """The times are those of whole processes, with start-up. The heights are run only with `long`."""
    for work, (function, _, goal_s) in _LARGE.items():
        function(30)  # so that the kernels are compiled before it is timed
        yield from _measured(work, goal_s, goal_gb=1)
    for work in _REFUSED:
        yield from _measured(work, goal_s=2, goal_gb=0.5)


def _measured(work: str, goal_s: float, goal_gb: float) -> Iterator[Row]:
    usage = process([sys.executable, "-m", "benchmarks.growth", work])
    yield Row(work, f"{usage.seconds:.3g} s", "", usage.seconds, "s", f"<= {goal_s}")
    yield Row("its memory", "", "", usage.peak_gb, "GB", f"<= {goal_gb}")


def _run(work: str) -> None:
    if work in _LARGE:
        function, count, _ = _LARGE[work]
        function(count)
        return
    try:
        _REFUSED[work]()
    except gi.InputError as error:
        if "over the limit" not in str(error):
            raise
    else:
        raise SystemExit(f"{work}: it was not refused")


if __name__ == "__main__":
    _run(sys.argv[1])
