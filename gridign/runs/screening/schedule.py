"""Get every task done, and hand the sums over in a fixed order, so that the totals never depend on timing."""

from collections import deque
from collections.abc import Generator
from functools import partial
from itertools import islice
from typing import Any

from gridign.errors import ScenarioError
from gridign.runs.screening.cluster import ClusterLost
from gridign.runs.screening.kept_work import KeptWork
from gridign.runs.screening.runners import Waiting, runner_for
from gridign.runs.screening.work import Task, TaskSum, Workshop, work

_MOST_FAILURES_SHOWN = 20


def task_sums(
    workshop: Workshop, tasks: list[Task], kept: KeptWork | None, workers: int | None, client: Any
) -> Generator[TaskSum, None, None]:
    """After a task fails, the rest are still done and kept. Then a ScenarioError names the failures."""
    is_done = [kept is not None and kept.has(number) for number in range(len(tasks))]
    to_do = [task for number, task in enumerate(tasks) if not is_done[number]]
    not_started = iter(to_do)
    started: deque[Waiting] = deque()
    failures = []
    with runner_for(workshop, to_do, workers, client) as runner:
        for number, task in enumerate(tasks):
            started.extend(map(runner.start, islice(not_started, runner.ahead - len(started))))
            total = kept.load(number) if kept is not None and is_done[number] else None
            if total is None:
                # Work that has been damaged since it was found was never started, and is done here.
                wait = partial(work, workshop, task) if is_done[number] else started.popleft()
                try:
                    total = wait()
                except ClusterLost:
                    raise
                except Exception as error:
                    failures.append(_failure(task, error))
                    continue
                if kept is not None:
                    kept.save(number, total)
            if not failures:
                yield total
    if failures:
        heading = f"{len(failures)} of {len(tasks)} tasks failed, so there are no totals:"
        distinct = list(dict.fromkeys(failures))
        raise ScenarioError("\n".join([heading, *distinct[:_MOST_FAILURES_SHOWN]]))


def _failure(task: Task, error: Exception) -> str:
    if isinstance(error, ScenarioError):
        return str(error)
    return f"release '{task.release_name}': {error!r}"
