"""Where tasks run: here, in processes on this machine, or on a Dask cluster."""

import pickle
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from typing import Any, NamedTuple

from gridign.runs.processes import core_count, in_processes
from gridign.runs.screening.cluster import Cluster, check_version
from gridign.runs.screening.work import Task, TaskSum, Workshop, work
from gridign.version import __version__

Waiting = Callable[[], TaskSum]
"""Waits for a task that has been started."""
_WORTH_PROCESSES = 3_000
"""Scenarios. Fewer are done before other processes could start."""


class Runner(NamedTuple):
    start: Callable[[Task], Waiting]
    ahead: int
    """How many tasks to keep started: enough that no worker idles, and few enough that their sums fit in memory."""


def runner_for(
    workshop: Workshop, tasks: list[Task], workers: int | None, client: Any
) -> AbstractContextManager[Runner]:
    if client is not None and tasks:
        return _on_cluster(workshop, client)
    if workers is None:
        workers = _default_workers(tasks)
    workers = min(workers, len(tasks))
    if workers > 1:
        return _in_processes(workshop, workers)
    return _here(workshop)


def _default_workers(tasks: list[Task]) -> int:
    if sum(task.scenario_count for task in tasks) <= _WORTH_PROCESSES:
        return 1
    return core_count()


@contextmanager
def _here(workshop: Workshop) -> Iterator[Runner]:
    yield Runner(start=lambda task: partial(work, workshop, task), ahead=1)


@contextmanager
def _in_processes(workshop: Workshop, workers: int) -> Iterator[Runner]:
    with in_processes(partial(work, workshop), workers) as start:
        yield Runner(start, ahead=8 * workers)


@contextmanager
def _on_cluster(workshop: Workshop, client: Any) -> Iterator[Runner]:
    import cloudpickle

    cluster = Cluster(client)
    threads = cluster.thread_count()
    # Submitted rather than scattered: the scheduler can then send it again if every worker that held it dies.
    sent_workshop = cluster.submit(cloudpickle.loads, cloudpickle.dumps(workshop))

    def start(task: Task) -> Waiting:
        future = cluster.submit(_work_on_cluster, sent_workshop, cloudpickle.dumps(task), __version__)
        return partial(cluster.result, future)

    yield Runner(start, ahead=4 * max(threads, 2))


def _work_on_cluster(workshop: Workshop, pickled_task: bytes, version: str) -> TaskSum:
    check_version(version)
    return work(workshop, pickle.loads(pickled_task))
