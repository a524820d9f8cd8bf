"""A name for each task, which changes if anything that goes into it does, and does not depend on where files are."""

from dataclasses import replace
from typing import Any

import numpy as np

from gridign.physics.fluids import coolprop_version
from gridign.results.plain import by_content, digest
from gridign.runs.placed_release import PlacedRelease
from gridign.runs.prepare import Preparation
from gridign.runs.screening.work import Task, Workshop
from gridign.version import __version__

_LEFT_OUT = ("site", "tracks", "bulky_tracks", "release_number")
"""Of the fields of a workshop or a task. All others count, so a new one needs no mention here.

The prepared site and the tracks are known by the inputs that made them. A release is known by its contents.
"""


def fingerprints(preparation: Preparation, workshop: Workshop, tasks: list[Task]) -> list[str]:
    of_site = _of_site(preparation, workshop)
    of_release = [_of_release(placed) for placed in preparation.placed]
    return [digest(of_site, of_release[task.release_number], _described(task)) for task in tasks]


def _of_site(preparation: Preparation, workshop: Workshop) -> str:
    grid = preparation.grid
    groups = [table.groups for table in preparation.prepared_site.tables]
    return digest(
        [__version__, grid.window, grid.channels, preparation.plane.crs],
        *(value for value in vars(grid).values() if isinstance(value, np.ndarray)),
        by_content([preparation.site, list(preparation.weathers), preparation.land_uses, groups]),
        _described(vars(workshop)),
        *([preparation.relief.identity] if preparation.relief else []),
    )


def _of_release(placed: PlacedRelease) -> str:
    # The frequency only weights a task's sum afterwards.
    release = replace(placed.release, frequency_per_year=None, frequency_per_km_year=None)
    # A leak is known by its keys, and what they come to rests on CoolProp's properties.
    properties = [] if release.leak is None else [coolprop_version()]
    return digest(by_content(release), placed.weights, *properties)


def _described(value: Any) -> Any:
    """As JSON data."""
    if hasattr(value, "_asdict"):
        return _described(value._asdict())
    if isinstance(value, dict):
        return {str(key): _described(entry) for key, entry in value.items() if key not in _LEFT_OUT}
    if isinstance(value, list | tuple):
        return [_described(entry) for entry in value]
    if isinstance(value, set | frozenset):
        return _described(sorted(value))
    return by_content(value)
