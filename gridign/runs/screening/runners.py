"""Where tasks run: here, in processes on this machine, or on a Dask cluster."""

import os
import pickle
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import partial
from typing import Any, NamedTuple

from gridign.errors import ScenarioError
from gridign.runs.screening.cluster import Cluster
from gridign.runs.screening.work import Task, TaskSum, Workshop, work
from gridign.version import __version__

Waiting = Callable[[], TaskSum]
"""Waits for a task that has been started."""
_WORTH_PROCESSES = 3_000
"""Scenarios. Fewer are done before other processes could start."""
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_PARENT_CHECK_S = 0.5
_workshop_of_this_worker: Workshop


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
    import loky

    return int(loky.cpu_count())


@contextmanager
def _here(workshop: Workshop) -> Iterator[Runner]:
    yield Runner(start=lambda task: partial(work, workshop, task), ahead=1)


@contextmanager
def _in_processes(workshop: Workshop, workers: int) -> Iterator[Runner]:
    import cloudpickle
    import loky

    others = loky.ProcessPoolExecutor(
        workers - 1, initializer=_become_worker, initargs=(cloudpickle.dumps(workshop), os.getpid()), env=_ONE_THREAD
    )
    threads = ThreadPoolExecutor(workers)
    this_process = threading.Lock()

    def run(task: Task) -> TaskSum:
        """This process is one of the workers, and the only one left if another is killed."""
        if not this_process.acquire(blocking=False):
            with suppress(loky.BrokenProcessPool):
                return others.submit(_work_in_worker, task).result()
            this_process.acquire()
        try:
            return work(workshop, task)
        finally:
            this_process.release()

    try:
        yield Runner(start=lambda task: threads.submit(run, task).result, ahead=8 * workers)
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        others.shutdown(kill_workers=True)


def _become_worker(pickled_workshop: bytes, parent_id: int) -> None:
    def end_with_parent() -> None:
        while os.getppid() == parent_id:
            time.sleep(_PARENT_CHECK_S)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    if os.name == "posix":
        threading.Thread(target=end_with_parent, daemon=True).start()
    global _workshop_of_this_worker
    _workshop_of_this_worker = pickle.loads(pickled_workshop)


def _work_in_worker(task: Task) -> TaskSum:
    return work(_workshop_of_this_worker, task)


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
    if version != __version__:  # its figures would be signed, and kept, as those of the sender's version
        raise ScenarioError(f"a worker has gridign {__version__}: install {version} on every worker")
    return work(workshop, pickle.loads(pickled_task))
