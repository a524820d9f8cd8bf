"""Studies with very many of one thing. Each runs in a process of its own, for its memory."""

import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import shapely

import gridign as gi

from .measure import Row, in_turn, own_process, within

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


_LARGE: dict[str, tuple[Callable[[int], None], int, float]] = {
    "10,000 surveyed sources, each with its own air changes": (partial(run, keys=["air_changes_per_h"]), 10_000, 3),
    "the same, each with its own isolation delay": (partial(run, keys=["isolated_after_s"]), 10_000, 3),
    "the same, each at its own height": (partial(run, keys=["height_m"]), 10_000, 3),
    **{f"the same, with every key its own, in a {name}": (partial(run, cloud=name), 10_000, 3) for name in _CLOUDS},
    "the same, out of reach": (partial(run, east_m=5000), 10_000, 3),
    "the same, in reach and screened in 36 directions": (screen, 10_000, 3),
    "2,000 outline frames": (frames, 2_000, 8),
}
"""Each with how many it has, and its goal in seconds."""


def rows(long: bool) -> Iterator[Row]:
    """With `long`, the sources with every key their own are tried in each kind of cloud, and not only in a box."""
    for work, (function, _, goal_s) in _LARGE.items():
        if not long and work.endswith(tuple(_CLOUDS.keys() - {"box"})):
            continue
        function(30)  # so that the kernels are compiled before it is timed
        yield from own_process(work, [__name__, work], goal_s=goal_s, goal_gb=1)
    rooms = {"own": _site(1000, ["air_changes_per_h"])}
    rooms["one"] = replace(rooms["own"], sources=[replace(each, air_changes_per_h=30) for each in rooms["own"].sources])
    timings = in_turn({name: partial(_screen_on, site, _BOX) for name, site in rooms.items()}, rounds=3)
    yield within("screening 1,000 rooms with their own air changes", timings["own"], "with one", timings["one"], 1.5)


if __name__ == "__main__":
    function, count, _ = _LARGE[sys.argv[1]]
    function(count)
