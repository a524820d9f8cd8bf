"""The branches of a scenario: each cloud that the release may make, and whether the shutdown works.

Eq. 9 holds within a branch. Every figure of the scenario is the sum over its branches, each by its probability.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from gridign.ignition.exposure import Shutdown, shutdown_under
from gridign.ignition.heights import CloudByHeight
from gridign.ignition.sampling import CloudSampling
from gridign.ignition.source_table import Detection
from gridign.results.derived import NOT_STOPPED, STOPPED
from gridign.runs.mixture import Mixture, Part, Stopping


class Branch(NamedTuple):
    label: str
    """Empty for the only branch of a release that has no alternatives and cannot be stopped."""
    probability: float
    sampling: CloudSampling
    shutdown: Shutdown
    stopped_s: float = math.inf
    """When the shutdown closes on the release, which may have ended already."""


def branches_of(
    mixture: Mixture[CloudByHeight], detection: Detection, lay_on_grid: Callable[[CloudByHeight], CloudSampling]
) -> list[Branch]:
    """Those that can happen."""
    branches = []
    for part in mixture.parts:
        sampling = lay_on_grid(part.cloud)
        whole = Branch(part.label, part.probability, sampling, shutdown_under(sampling, detection))
        if mixture.stopping is None:
            branches.append(whole)
        else:
            branches += _by_shutdown(whole, mixture.stopping, lay_on_grid)
    return branches


def _by_shutdown(
    whole: Branch, stopping: Stopping, lay_on_grid: Callable[[CloudByHeight], CloudSampling]
) -> Iterator[Branch]:
    """One demand stops the release and the isolated sources together, at times set by the cloud that is not stopped."""
    shutdown = whole.shutdown
    p_stopped = shutdown.p_works if shutdown.is_demanded else 0.0
    if p_stopped < 1:
        yield whole._replace(
            label=_joined(whole.label, NOT_STOPPED),
            probability=whole.probability * (1 - p_stopped),
            shutdown=shutdown._replace(p_works=0.0),
        )
    if not p_stopped:
        return

    stopped_s = shutdown.demanded_s + stopping.after_detection_s
    if stopping.is_too_late(stopped_s):
        parts = [Part(1.0, whole.sampling, whole.label)]
    else:
        shorter = stopping.parts_at(stopped_s, whole.label)
        parts = [Part(probability, lay_on_grid(cloud), label) for probability, cloud, label in shorter]
    for probability, sampling, label in parts:
        yield Branch(
            label=_joined(whole.label, "" if label == whole.label else label, STOPPED),
            probability=whole.probability * p_stopped * probability,
            sampling=sampling,
            shutdown=shutdown._replace(p_works=1.0),
            stopped_s=stopped_s,
        )


def _joined(*labels: str) -> str:
    return ", ".join(filter(None, labels))
