"""Where tasks run: here, in processes on this machine, or on a Dask cluster. Outcomes come back in order."""

import os
import pickle
import signal
import threading
import time
import zipfile
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np

from gridign.errors import InputError, ScenarioError
from gridign.io.files import output_folder, whole
from gridign.runs.screening.work import Outcome, Shared, Task, work

Start = Callable[[Task], Callable[[], Outcome]]
"""Starts a task, and gives a function that waits for its outcome."""
_WORTH_PROCESSES = 3_000
"""Sweeps. Fewer are done before other processes could start."""
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_in_worker: list[Shared] = []


def outcomes(
    shared: Shared, tasks: list[Task], files: list[Path] | None, workers: int | None, client: Any
) -> Iterator[Outcome]:
    """Each task's outcome, from its file if it has been done. Tasks that fail are reported after the rest are done."""
    done = [bool(files) and _is_whole(file) for file in files or [Path()] * len(tasks)]
    left = [task for task, is_done in zip(tasks, done, strict=True) if not is_done]
    failures, started, waiting = [], deque(), iter(left)  # type: ignore[var-annotated]
    with _runner(shared, left, workers, client) as (start, ahead):
        for number, (task, is_done) in enumerate(zip(tasks, done, strict=True)):
            while len(started) < ahead and (following := next(waiting, None)):
                started.append(start(following))
            if files and is_done:
                with np.load(files[number]) as saved:
                    outcome = dict(saved)
            else:
                try:
                    outcome = started.popleft()()
                except Exception as error:
                    failures.append(
                        str(error) if isinstance(error, ScenarioError) else f"release '{task.release}': {error!r}"
                    )
                    continue
                if files:
                    with whole(files[number]) as file:
                        np.savez(file, **outcome)
            if not failures:
                yield outcome
    if failures:
        raise ScenarioError(
            "\n".join([f"{len(failures)} of {len(tasks)} tasks failed, so there are no totals:", *failures[:20]])
        )


def cache_files(folder: Path, fingerprints: list[str]) -> list[Path]:
    return [output_folder(folder) / f"{fingerprints[0]}.npz", *(folder / f"{name}.npz" for name in fingerprints[1:])]


def drop_stale(files: list[Path]) -> None:
    """Remove the outcomes of earlier inputs."""
    for file in set(files[0].parent.glob("[0-9a-f]" * 64 + ".npz")) - set(files):
        file.unlink(missing_ok=True)


def _is_whole(file: Path) -> bool:
    with suppress(OSError, zipfile.BadZipFile), zipfile.ZipFile(file) as archive:
        return archive.testzip() is None
    return False


def _runner(
    shared: Shared, tasks: list[Task], workers: int | None, client: Any
) -> AbstractContextManager[tuple[Start, int]]:
    """A way to start tasks, and how many to keep started."""
    if client is not None and tasks:
        return _on_cluster(shared, client)
    if workers is None:
        import loky

        workers = loky.cpu_count() if sum(task.sweeps for task in tasks) > _WORTH_PROCESSES else 1
    return _in_processes(shared, min(workers, len(tasks))) if min(workers, len(tasks)) > 1 else _here(shared)


@contextmanager
def _here(shared: Shared) -> Iterator[tuple[Start, int]]:
    yield (lambda task: lambda: work(shared, task)), 1


@contextmanager
def _in_processes(shared: Shared, workers: int) -> Iterator[tuple[Start, int]]:
    import cloudpickle
    import loky

    arguments = cloudpickle.dumps(shared), os.getpid()
    others = loky.ProcessPoolExecutor(workers - 1, initializer=_join, initargs=arguments, env=_ONE_THREAD)
    threads, here = ThreadPoolExecutor(workers), threading.Lock()

    def run(task: Task) -> Outcome:
        """This process is one of the workers, and the only one left if another is killed."""
        if not here.acquire(blocking=False):
            with suppress(loky.BrokenProcessPool):
                return others.submit(_work_in_worker, task).result()  # type: ignore[no-any-return]
            here.acquire()
        try:
            return work(shared, task)
        finally:
            here.release()

    try:
        yield (lambda task: threads.submit(run, task).result), 8 * workers
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        others.shutdown(kill_workers=True)


def _join(shared: bytes, parent: int) -> None:
    def follow_parent() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    if os.name == "posix":
        threading.Thread(target=follow_parent, daemon=True).start()
    _in_worker.append(pickle.loads(shared))


def _work_in_worker(task: Task) -> Outcome:
    return work(_in_worker[0], task)


@contextmanager
def _on_cluster(shared: Shared, client: Any) -> Iterator[tuple[Start, int]]:
    import cloudpickle

    # Submitted rather than scattered: the scheduler can then send it again if every worker that held it dies.
    site = client.submit(cloudpickle.loads, cloudpickle.dumps(shared), pure=False)
    threads = sum(client.nthreads().values())

    def start(task: Task) -> Callable[[], Outcome]:
        return client.submit(_work_on_cluster, site, cloudpickle.dumps(task), pure=False).result  # type: ignore[no-any-return]

    yield start, 4 * max(threads, 2)


def _work_on_cluster(shared: Shared, task: bytes) -> Outcome:
    return work(shared, pickle.loads(task))


def connect(address: str) -> Any:
    """A Dask client."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a scheduler needs Dask: install the extra gridign[cluster]") from None
    try:
        return Client(address, timeout=10)
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler: cannot reach {address}: {error}") from None
