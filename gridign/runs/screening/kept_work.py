"""Finished tasks kept in a folder, so that a screening that was stopped goes on from where it was."""

import zipfile
from contextlib import suppress
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

import numpy as np

from gridign.ignition.response import Timelines
from gridign.io.files import output_folder, whole
from gridign.results.plain import digest, plain
from gridign.runs.placed_release import PlacedRelease
from gridign.runs.prepare import Preparation
from gridign.runs.screening.work import Task, TaskSum
from gridign.runs.weighted_sum import HarmSum, IgnitionSum
from gridign.version import __version__

_IGNITION_KEYS = [field.name for field in fields(IgnitionSum)]
_HARM_KEYS = [field.name for field in fields(HarmSum)]
_ANY_FINGERPRINT = "[0-9a-f]" * 64


class KeptWork:
    """One file for each task. Its name is a fingerprint, which changes if anything that went into the task does."""

    def __init__(self, folder: Path, preparation: Preparation, tasks: list[Task], keep_hazard: bool) -> None:
        self._folder = output_folder(folder)
        of_site = _site_fingerprint(preparation, keep_hazard)
        of_release = [_release_fingerprint(placed, of_site) for placed in preparation.placed]
        self._files = [
            folder / f"{digest(of_release[task.release_number], task.points, task.shares, task.window)}.npz"
            for task in tasks
        ]

    def has(self, task_number: int) -> bool:
        """A file that was cut short does not count."""
        with suppress(OSError, zipfile.BadZipFile), zipfile.ZipFile(self._files[task_number]) as archive:
            return archive.testzip() is None
        return False

    def save(self, task_number: int, total: TaskSum) -> None:
        arrays = {"by_wind": total.by_wind, "by_point": total.by_point, **vars(total.ignitions), **vars(total.harm)}
        if total.hazard is not None:
            arrays |= total.hazard._asdict()
        with whole(self._files[task_number]) as file:
            np.savez(file, **arrays)

    def load(self, task_number: int) -> TaskSum:
        with np.load(self._files[task_number]) as saved:
            arrays = {name: saved[name][()] for name in saved.files}  # [()] turns a 0-d array back into a number
        return TaskSum(
            by_wind=arrays["by_wind"],
            by_point=arrays["by_point"],
            ignitions=IgnitionSum(**{key: arrays[key] for key in _IGNITION_KEYS}),
            harm=HarmSum(**{key: arrays[key] for key in _HARM_KEYS}),
            hazard=Timelines(*(arrays[key] for key in Timelines._fields)) if "dH" in arrays else None,
        )

    def drop_stale(self) -> None:
        """Remove the work that was done for earlier inputs."""
        for file in set(self._folder.glob(f"{_ANY_FINGERPRINT}.npz")) - set(self._files):
            file.unlink(missing_ok=True)


def _site_fingerprint(preparation: Preparation, keep_hazard: bool) -> str:
    grid = preparation.grid
    groups = [table.groups for table in preparation.prepared_site.tables]
    return digest(
        [__version__, _IGNITION_KEYS, _HARM_KEYS, keep_hazard],
        [grid.window, grid.channels, preparation.plane.crs],
        *(value for value in vars(grid).values() if isinstance(value, np.ndarray)),
        preparation.winds.directions,
        _with_checksums([preparation.site, list(preparation.weathers), preparation.land_uses, groups]),
    )


def _release_fingerprint(placed: PlacedRelease, of_site: str) -> str:
    # The frequency only weights a task's sum afterwards.
    release = replace(placed.release, frequency_per_year=None, frequency_per_km_year=None)
    return digest(of_site, _with_checksums(release), placed.weights)


def _with_checksums(inputs: object) -> list[Any]:
    checksums: dict[str, str] = {}
    return [plain(inputs, checksums), sorted(checksums.values())]
