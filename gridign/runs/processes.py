"""One function, called for many tasks in several processes on this machine."""

import gc
import os
import pickle
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

Task = TypeVar("Task")
Done = TypeVar("Done")

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_PARENT_CHECK_S = 0.5
_work_of_this_worker: Callable[[Any], Any]


def core_count() -> int:
    """Of the cores that this process may use."""
    import loky

    return int(loky.cpu_count())


@contextmanager
def in_processes(work: Callable[[Task], Done], workers: int) -> Iterator[Callable[[Task], Callable[[], Done]]]:
    """Gives a function that starts a task, and returns another that waits for it. `work` is sent once to each."""
    import cloudpickle
    import loky

    others = loky.ProcessPoolExecutor(
        workers - 1, initializer=_become_worker, initargs=(cloudpickle.dumps(work), os.getpid()), env=_ONE_THREAD
    )
    threads = ThreadPoolExecutor(workers)
    this_process = threading.Lock()

    def run(task: Task) -> Done:
        """This process is one of the workers, and the only one left if another is killed."""
        if not this_process.acquire(blocking=False):
            with suppress(loky.BrokenProcessPool):
                return others.submit(_work_in_worker, task).result()
            this_process.acquire()
        try:
            return work(task)
        finally:
            this_process.release()

    try:
        yield lambda task: threads.submit(run, task).result
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        others.shutdown(kill_workers=True)


def _become_worker(pickled_work: bytes, parent_id: int) -> None:
    def end_with_parent() -> None:
        while os.getppid() == parent_id:
            time.sleep(_PARENT_CHECK_S)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    if os.name == "posix":
        threading.Thread(target=end_with_parent, daemon=True).start()
    global _work_of_this_worker
    gc.disable()  # unpickling imports the libraries, in which a search for cycles is slow and finds next to none
    _work_of_this_worker = pickle.loads(pickled_work)
    gc.freeze()
    gc.enable()


def _work_in_worker(task: object) -> Any:
    return _work_of_this_worker(task)
