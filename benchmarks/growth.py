"""Studies with very many of one thing, and requests past a limit. Each runs in a process of its own, for its memory."""

import sys
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import shapely

import gridign as gi

from .measure import Row, process

_WEST = gi.Weather("D", 5, 270)
_BOX = gi.Release("leak", x=0, y=0, fuel="propane", frequency_per_year=1e-5, cloud=gi.clouds.Box(10_000))


def _sources(count: int, key: str, least: float, most: float) -> list[gi.Surveyed]:
    """Weak surveyed sources in the cloud's path, each with its own value of one key."""
    places = np.random.default_rng(1).uniform((0, -80), (300, 80), (count, 2))
    values = np.linspace(least, most, count)
    return [
        gi.Surveyed(f"source {number}", x=x, y=y, p=1e-3, a=0.1, lambda_per_min=0.1, **{key: value})
        for number, ((x, y), value) in enumerate(zip(places, values, strict=True))
    ]


def _run_with_sources(count: int, key: str, least: float, most: float, isolation: gi.Isolation | None = None) -> None:
    sources = _sources(count, key, least, most)
    gi.simulate(gi.Site(background="rural", sources=sources, isolation=isolation), _BOX, _WEST)


def heights(count: int = 10_000) -> None:
    _run_with_sources(count, "height_m", 0.1, 3)


def delays(count: int = 10_000) -> None:
    isolation = gi.Isolation([gi.Place(x=10, y=0)], fails_on_demand=0.1)
    _run_with_sources(count, "isolated_after_s", 1, 100, isolation=isolation)


def rooms(count: int = 10_000) -> None:
    _run_with_sources(count, "air_changes_per_h", 5, 60)


def screened_rooms(count: int = 1_000) -> None:
    sources = _sources(count, "air_changes_per_h", 5, 60)
    gi.screen(
        gi.Site(background="rural", sources=sources),
        [_BOX],
        [gi.Weather("D", 5)],
        gi.Screening(directions=36),
        workers=1,
    )


def frames(count: int = 2_000) -> None:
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


_LARGE: dict[str, tuple[Callable[[], None], float]] = {
    "10,000 surveyed sources, each with its own air changes": (rooms, 3),
    "the same, each with its own isolation delay": (delays, 3),
    "the same, each at its own height": (heights, 3),
    "1,000 rooms with their own air changes, in 36 directions": (screened_rooms, 3),
    "2,000 outline frames": (frames, 8),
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
    for warm_up in (delays, rooms, frames):  # so that the kernels are compiled before anything is timed
        warm_up(3)
    for work, (function, goal_s) in _LARGE.items():
        if long or function is not heights:
            yield from _measured(work, goal_s, goal_gb=1)
    for work in _REFUSED:
        yield from _measured(work, goal_s=2, goal_gb=0.5)


def _measured(work: str, goal_s: float, goal_gb: float) -> Iterator[Row]:
    usage = process([sys.executable, "-m", "benchmarks.growth", work])
    yield Row(work, f"{usage.seconds:.3g} s", "", usage.seconds, "s", f"<= {goal_s}")
    yield Row("its memory", "", "", usage.peak_gb, "GB", f"<= {goal_gb}")


def _run(work: str) -> None:
    if work in _LARGE:
        function, _ = _LARGE[work]
        function()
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
