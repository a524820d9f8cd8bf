"""Make a screening ready: compute each cloud once, rasterise the site once, and cut the work into tasks."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from gridign.base.arrays import Bounds, Floats
from gridign.base.plane import Plane, bounds_of
from gridign.clouds import Field, File
from gridign.clouds.interface import Track
from gridign.clouds.supplied.shapes import Supplied
from gridign.errors import InputError, listed, located
from gridign.grid.cells import Window
from gridign.grid.rasterise import rasterise
from gridign.grid.site_geometry import check_on_map, read_site_geometry
from gridign.harm import flash_fire as harm
from gridign.ignition.sampling import LEAST_POINTS, Layers
from gridign.ignition.source_table import Term, make_terms
from gridign.inputs.release import Release
from gridign.inputs.site import Site
from gridign.inputs.winds import Screening
from gridign.physics.weather import Weather
from gridign.results import cautions
from gridign.results.provenance import digest, plain
from gridign.runs.prepare import grid_heights
from gridign.runs.screening.work import Air, Shared, Task
from gridign.version import __version__

_SWEEPS_A_TASK = 300
_FEWEST_POINTS = 2_500
"""Sampling errors average out over directions, so each direction of many needs fewer points than a single run."""


class Planned(NamedTuple):
    release: Release
    points: Floats
    shares: Floats
    frequency: float | None
    weights: Floats
    """As [weather, direction], for the weathers in which it can happen."""
    clouds: dict[int, Layers]
    reach: list[Bounds]
    """Of each task."""

    @property
    def points_a_task(self) -> int:
        return max(_SWEEPS_A_TASK // int(np.count_nonzero(self.weights)), 1)


class Plan:
    def __init__(
        self,
        site: Site,
        releases: Sequence[Release],
        weathers: Sequence[Weather],
        screening: Screening,
        plane: Plane,
        keep_hazard: bool,
    ) -> None:
        self.site, self.weathers, self.plane, self.winds = site, weathers, plane, screening.winds(weathers)
        self._heights, self._sweeps = grid_heights(site), 0
        self._clouds: dict[Hashable, Layers] = {}
        self.releases = [self._planned(release) for release in releases]
        reach = [bounds_of(np.reshape(entry.reach, (-1, 2))) for entry in self.releases]
        with located("the releases together"):
            whole = bounds_of(np.reshape(reach, (-1, 2)))
            hint = "see whether a release has its coordinates swapped, or " * (
                max(whole[2] - whole[0], whole[3] - whole[1]) > 1e5
            )
            self.window = Window.around(whole, site.cell_m, site.limits, hint)
        self.ground = read_site_geometry(site, plane, self.window.bounds)
        for release, bounds in zip(releases, reach, strict=True):
            check_on_map(self.ground, release.name, bounds)
        self.grid = rasterise(self.ground, self.window)
        self._kinds = list(
            dict.fromkeys((weathers[w].period, entry.release.gas) for entry in self.releases for w in entry.clouds)
        )
        self.term_sets = [make_terms(site, self.ground, self.grid, *kind) for kind in self._kinds]
        distinct = {_identity(term): term for terms in self.term_sets for term in terms.terms}
        self.terms, row = list(distinct.values()), {key: number for number, key in enumerate(distinct)}
        bulky = {
            id(cloud): cloud.ground
            for e in self.releases
            if isinstance(e.release.cloud, File | Field)
            for cloud in e.clouds.values()
        }
        self._bulky = {key: number for number, key in enumerate(bulky)}
        rows = [np.array([row[_identity(term)] for term in terms.terms], int) for terms in self.term_sets]
        stakes = {period: harm.Stakes.of(self.grid, period) for period, _ in self._kinds}
        self.shared = Shared(
            self.grid,
            self.term_sets,
            rows,
            len(row),
            stakes,
            self._heights,
            list(bulky.values()),
            self.winds.directions,
            keep_hazard,
        )

    def _planned(self, release: Release) -> Planned:
        with located(f"release '{release.name}'"):
            points, shares, frequency = release.positions(self.plane, self.site.limits)
            weights = self.winds.weights * [[release.period in (None, weather.period)] for weather in self.weathers]
            if not weights.sum():
                raise InputError(f"happens only by {release.period}, and no weather is by {release.period}")
            self._sweeps += len(points) * int(np.count_nonzero(weights))
            self.site.limits.check(
                "max_scenarios", self._sweeps, "the number of scenarios", "use fewer directions or points"
            )
            clouds = {
                w: self._cloud(release, self.weathers[w], points[0])
                for w in np.flatnonzero(weights.any(axis=1)).tolist()
            }
            if len(points) > 1 and any(cloud.ground.anchor is not None for cloud in clouds.values()):
                raise InputError(
                    'its cloud is fixed to the map, so it cannot move with a route or area: set frame = "wind"'
                )
        entry = Planned(release, points, shares, frequency, weights / weights.sum(), clouds, [])
        radius = release.immediate_harm_radius_m or 0
        around = [cloud.reach(points[0], self.winds.directions[weights[w] > 0], radius) for w, cloud in clouds.items()]
        corners = np.reshape(bounds_of(np.reshape(around, (-1, 2))), (2, 2)) - points[0]
        for start in range(0, len(points), entry.points_a_task):
            entry.reach.append(bounds_of((points[start : start + entry.points_a_task, None] + corners).reshape(-1, 2)))
        return entry

    def _cloud(self, release: Release, weather: Weather, at: Floats) -> Layers:
        conditions = release.conditions(weather, at, self.plane, self.site.limits)
        key = release.cloud.key(conditions)
        if key not in self._clouds:
            with located(f"weather '{weather.label}'"):
                self._clouds[key] = Layers(release.cloud.track(conditions), self._heights)
        return self._clouds[key]

    def tasks(self) -> list[tuple[int, Task]]:
        """Each with the index of its release."""
        found = []
        for index, entry in enumerate(self.releases):
            release, size = entry.release, entry.points_a_task
            airs = [self._air(entry, w, cloud) for w, cloud in entry.clouds.items()]
            least = max(LEAST_POINTS // max(int(np.count_nonzero(air.weights)) for air in airs), _FEWEST_POINTS)
            fixed = (
                airs,
                len(self.weathers),
                release.immediate_ignition()[0],
                release.immediate_harm_radius_m or 0,
                least,
            )
            for number, reach in enumerate(entry.reach):
                part = slice(number * size, (number + 1) * size)
                found.append(
                    (
                        index,
                        Task(
                            release.name,
                            entry.points[part],
                            entry.shares[part],
                            *fixed,
                            Window.around(reach, self.site.cell_m),
                        ),
                    )
                )
        return found

    def _air(self, entry: Planned, index: int, cloud: Layers) -> Air:
        weather, track = self.weathers[index], self._bulky.get(id(cloud), cloud.ground)
        return Air(
            index,
            weather.label,
            weather.period,
            entry.weights[index],
            track,
            self._kinds.index((weather.period, entry.release.gas)),
        )

    def fingerprints(self, tasks: list[tuple[int, Task]]) -> list[str]:
        """A name for each task's outcome, which changes if anything that went into it does."""
        grid, shared = self.grid, self.shared
        files: dict[str, str]
        site = digest(
            __version__,
            *(value for value in vars(grid).values() if isinstance(value, np.ndarray)),
            [grid.window, grid.channels, self.plane.crs, shared.keep_hazard],
            plain(
                [
                    self.site,
                    list(self.weathers),
                    list(grid.land_uses.values()),
                    [terms.terms for terms in self.term_sets],
                ],
                files := {},
            ),
            sorted(files.values()),
            shared.directions,
            *shared.rows,
        )
        releases = []
        for entry in self.releases:  # the frequency only weights an outcome
            described = plain(replace(entry.release, frequency_per_year=None, frequency_per_km_year=None), files := {})
            releases.append(digest(site, described, sorted(files.values()), entry.weights))
        return [digest(releases[index], task.points, task.shares, task.window) for index, task in tasks]

    def notes(self) -> list[str]:
        """Warnings on the clouds, each said once with the releases that it applies to."""
        said: dict[str, list[str]] = {}
        for entry in self.releases:
            for note in dict.fromkeys(self._notes_on(entry)):
                said.setdefault(note, []).append(entry.release.name)
        return [*self.winds.notes, *self.ground.notes, *(f"{listed(names, 4)}: {note}" for note, names in said.items())]

    def _notes_on(self, entry: Planned) -> list[str]:
        cloud, weathers = entry.release.cloud, [self.weathers[w] for w in entry.clouds]
        notes = cautions.of_immediate(entry.release, None, self.site.has_people(self.grid.land_uses.values()))
        if (
            isinstance(cloud, Supplied)
            and not getattr(cloud, "is_summary", False)
            and len({w.kind for w in weathers}) > 1
        ):
            notes.append(
                "one supplied cloud serves weathers of different speed or "
                f"class ({listed(sorted({w.kind for w in weathers}))})"
            )
        for (w, layers), weather in zip(entry.clouds.items(), weathers, strict=True):
            track, directions = layers.ground, np.count_nonzero(entry.weights[w])
            notes += cautions.of_cloud(track, self.terms, self.site.cell_m, len(self.grid.land_uses) > 1)
            if len(entry.points) > 1 and len(track.hull):
                length, width = np.ptp(track.hull, axis=0)
                if entry.release.spacing_m > (size := max(width, length / 2) if directions > 1 else width):
                    notes.append(
                        f"its points are too far apart for a cloud this small: try a spacing_m under {size:.2g}"
                    )
            if not len(track.hull):
                notes.append(f"{cautions.NO_CLOUD} in {weather.label}")
            elif track.anchor is not None and np.count_nonzero(entry.weights.any(axis=0)) > 1:
                notes.append("its cloud is fixed to the map, so it lies the same way in every wind")
            elif 1 < directions == len(self.winds.directions) < (needed := _directions_needed(track)):
                notes.append(
                    f"the cloud is too narrow for {directions} directions, so the contours have petals; try {needed}"
                )
        return notes


def _directions_needed(track: Track) -> int:
    """Enough for neighbouring directions to overlap where the cloud is widest, in whole dozens."""
    x, y = track.hull[np.abs(track.hull[:, 1]).argmax()]
    return int(np.ceil(np.pi / max(np.arctan2(abs(y), x), 1e-3) / 12)) * 12


def _identity(term: Term) -> Any:
    return term.source, term.land_use, term.onsite, repr(term.given)
