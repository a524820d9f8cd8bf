"""Solve the clouds that follow the relief, on the workers. Each place needs its own, and so does each wind.

They are solved before the site is put on a grid, since only they can say how large the grid must be.
"""

import pickle
from collections import deque
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from gridign.clouds.conditions import Conditions
from gridign.clouds.interface import Cloud, Track
from gridign.clouds.tracks.shelved import ShelvedTrack
from gridign.errors import located
from gridign.runs.processes import core_count, in_processes
from gridign.runs.screening.cluster import Cluster, check_version
from gridign.version import __version__

MOST_PACKED_BYTES = 500_000_000
"""Of solutions that wait to be swept. Any more are solved again when their turn comes."""
_WORTH_PROCESSES = 12
"""Clouds. Fewer are solved before other processes could start."""
_AHEAD_A_WORKER = 4


class ToSolve(NamedTuple):
    cloud: Cloud
    conditions: Conditions
    where: tuple[str, str]
    """Its release and its weather, for an error."""
    is_packed: bool = True


_Start = Callable[[ToSolve], Callable[[], Track]]
"""Starts to solve a cloud, and gives a function that waits for it."""


class Solvers(NamedTuple):
    """Who solves them. `screen` explains `workers` and `client`."""

    workers: int | None = None
    client: Any = None
    are_to_be_swept: bool = True
    """If not, as in a check, only the size and the cautions of each are kept."""

    def tracks(self, by_key: dict[Hashable, ToSolve]) -> dict[Hashable, Track]:
        if not by_key:
            return {}
        room_bytes = MOST_PACKED_BYTES if self.are_to_be_swept else 0
        not_started = deque(by_key.values())
        started: deque[Callable[[], Track]] = deque()
        tracks = {}
        with self._starter(len(by_key)) as (start, worker_count):
            for key, asked in by_key.items():
                while not_started and len(started) < _AHEAD_A_WORKER * worker_count:
                    started.append(start(not_started.popleft()._replace(is_packed=room_bytes > 0)))
                track = started.popleft()()
                if isinstance(track, ShelvedTrack):
                    track = replace(track, conditions=asked.conditions)  # a worker sends back a copy of the relief
                    room_bytes -= len(track.packed or b"")
                tracks[key] = track
        return tracks

    @contextmanager
    def _starter(self, count: int) -> Iterator[tuple[_Start, int]]:
        """With the number of workers."""
        workers = min(self.workers or (core_count() if count >= _WORTH_PROCESSES else 1), count)
        if self.client is not None:
            yield _on_cluster(self.client)
        elif workers > 1:
            with in_processes(_solved, workers) as start:
                yield start, workers
        else:
            yield (lambda asked: partial(_solved, asked)), 1


def _on_cluster(client: Any) -> tuple[_Start, int]:
    import cloudpickle

    cluster = Cluster(client)

    def start(asked: ToSolve) -> Callable[[], Track]:
        return partial(cluster.result, cluster.submit(_solved_on_cluster, cloudpickle.dumps(asked), __version__))

    return start, cluster.thread_count()


def _solved_on_cluster(pickled: bytes, version: str) -> Track:
    check_version(version)
    return _solved(pickle.loads(pickled))


def _solved(asked: ToSolve) -> Track:
    release, weather = asked.where
    with located(release), located(weather):
        track = asked.cloud.track(asked.conditions)
    if not track.follows_relief:  # as when there is no cloud
        return track
    return ShelvedTrack.of(track, asked.cloud, asked.conditions, is_packed=asked.is_packed)
