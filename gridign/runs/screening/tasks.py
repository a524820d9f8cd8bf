"""Cut a screening into tasks: some points of one release, in every weather and direction."""

import numpy as np

from gridign.clouds import Field, File, Function
from gridign.clouds.interface import Track
from gridign.clouds.tracks.layer import LayerTrack
from gridign.grid.cells import Window
from gridign.ignition.heights import CloudByHeight
from gridign.ignition.resolution import Resolution
from gridign.runs.mixture import Mixture
from gridign.runs.placed_release import PlacedRelease, Sweeps
from gridign.runs.prepare import Preparation
from gridign.runs.screening.work import Task, WeatherTask, Workshop
from gridign.runs.stagger import turns

_SCENARIOS_A_TASK = 300
_CELLS_A_TILED_TASK = 1_000_000
_COARSE = Resolution(steps=150, busy_share=0.08, canvey=False)
"""No curve is reported. Probabilities stay exact, and risks move by about 0.1 %."""
_FEWEST_POINTS = 2_000
_TABLES_KEPT = 20_000
"""With `keep_hazard`. Each takes about 10 kB."""


def workshop_and_tasks(preparation: Preparation, keep_hazard: bool) -> tuple[Workshop, list[Task]]:
    bulky = {id(track): track for placed in preparation.placed for track in _bulky_tracks(placed)}
    workshop = Workshop(
        site=preparation.prepared_site,
        grid_heights_m=preparation.grid_heights_m,
        directions_deg=preparation.winds.directions,
        weather_count=len(preparation.weathers),
        bulky_tracks=list(bulky.values()),
        keep_hazard=keep_hazard,
    )
    bulky_number = {identity: number for number, identity in enumerate(bulky)}

    def as_sent(cloud: CloudByHeight) -> Track | int:
        return bulky_number.get(id(cloud.ground), cloud.ground)

    share_to_keep = kept_share(preparation) if keep_hazard else 1.0
    tasks = []
    for number, placed in enumerate(preparation.placed):
        tracks = [mixture.converted(as_sent) for mixture in placed.mixtures]
        tasks += _tasks_of(preparation, number, tracks, share_to_keep)
    return workshop, tasks


def _bulky_tracks(placed: PlacedRelease) -> list[Track]:
    """A layer on open ground serves every task, whereas one that follows the relief serves a single task."""
    tracks = [cloud.ground for cloud in placed.clouds]
    if isinstance(placed.release.cloud, File | Field | Function) or any(each.is_fan for each in placed.mixtures):
        return [track for track in tracks if not track.follows_relief]
    return [track for track in tracks if isinstance(track, LayerTrack) and not track.follows_relief]


def _tasks_of(
    preparation: Preparation, release_number: int, tracks: list[Mixture[Track | int]], kept_share: float
) -> list[Task]:
    placed = preparation.placed[release_number]
    release = placed.release
    points_a_task = max(_SCENARIOS_A_TASK // placed.sweeps_a_point, 1)
    if placed.needs.follows_relief:
        points_a_task = 1  # its solutions go with it
    parts = [slice(start, start + points_a_task) for start in range(0, len(placed.points), points_a_task)]
    if preparation.is_tiled:
        parts = [piece for part in parts for piece in _compact_parts(placed, part, preparation.site.cell_m)]
    p_immediate = release.immediate_ignition().probability
    point_turns = turns(np.arange(len(placed.points)))
    return [
        Task(
            release_number=release_number,
            release_name=release.name,
            fuel=release.gas,
            p_immediate=p_immediate,
            immediate_harm_radius_m=release.immediate_harm_radius_m,
            points=placed.points[part],
            north_deg=placed.north_deg[part],
            shares=placed.shares[part],
            pieces=placed.pieces[part].tolist(),
            turns=point_turns[part],
            fires_a_point=placed.plan.fires,
            weathers=[
                _weather_task(preparation, number, sweeps, tracks)
                for number in placed.weather_numbers
                for sweeps in _sweeps_held_together(placed, number, part)
            ],
            resolution=_resolution(placed),
            window=Window.around(placed.bounds(placed.points[part]), preparation.site.cell_m),
            kept_share=kept_share,
        )
        for part in parts
    ]


def _compact_parts(placed: PlacedRelease, part: slice, cell_m: float) -> list[slice]:
    """Some points, halved until each part's map is small. A task's map covers the bounding box of its points."""
    points = placed.points[part]
    window = Window.around(placed.bounds(points), cell_m)
    if len(points) == 1 or window.nx * window.ny <= _CELLS_A_TILED_TASK:
        return [part]
    middle = part.start + len(points) // 2
    halves = slice(part.start, middle), slice(middle, part.stop)
    return [piece for half in halves for piece in _compact_parts(placed, half, cell_m)]


def _sweeps_held_together(placed: PlacedRelease, weather: int, part: slice) -> list[Sweeps]:
    """Those of some points. Over relief they go direction by direction, so that one solution is unpacked at a time."""
    sweeps = placed.sweeps[weather]
    sweeps = sweeps._replace(cloud_number=sweeps.cloud_number[part])
    if not placed.needs.weathers[weather].follows_relief:
        return [sweeps]
    return [sweeps.take(sweeps.direction == direction) for direction in np.unique(sweeps.direction)]


def _weather_task(
    preparation: Preparation, number: int, sweeps: Sweeps, tracks: list[Mixture[Track | int]]
) -> WeatherTask:
    weather = preparation.weathers[number]
    return WeatherTask(
        number=number,
        label=weather.label,
        period=weather.period,
        sweeps=sweeps,
        tracks={each: tracks[each] for each in np.unique(sweeps.cloud_number).tolist()},
    )


def _resolution(placed: PlacedRelease) -> Resolution:
    """Sampling errors average out over sweeps, so each of many needs fewer points than a single run."""
    sweep_count = max(len(sweeps.weights) for sweeps in placed.sweeps.values())
    if placed.needs.is_staggered:
        sweep_count *= len(placed.points)  # they are so close that many pass over each place
    return _COARSE._replace(least_points=max(_COARSE.least_points // sweep_count, _FEWEST_POINTS))


def kept_share(preparation: Preparation) -> float:
    """The share of their hazard tables that tasks keep, so that finer sweeping does not fill the memory."""
    plainest_count = sum(placed.needs.plainest().scenario_count for placed in preparation.placed)
    return min(max(plainest_count, _TABLES_KEPT) / preparation.scenario_count, 1.0)
