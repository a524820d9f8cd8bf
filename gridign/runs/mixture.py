"""The clouds that a release may make in one weather, and the shorter ones that it makes if it is stopped."""

import math
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

from gridign.clouds.conditions import Conditions
from gridign.clouds.interface import Alternative, Cloud
from gridign.errors import located
from gridign.ignition.heights import CloudByHeight
from gridign.results.cautions import NO_CLOUD

Form = TypeVar("Form")
"""A cloud as the engine takes it, or as it is sent to a worker."""
OtherForm = TypeVar("OtherForm")

_FEWEST_IN_A_FAN = 24
_LEAST_TRIAL_S = 1.0
_TRIAL_RATIO = 2.0
"""Of one trial duration to the last."""
_MOST_TRIAL_ALTERNATIVES = 8
"""Of a large mixture, such as a fan of jets, only some are tried."""


class Part(NamedTuple, Generic[Form]):
    """An `Alternative`, with its track worked out."""

    probability: float
    cloud: Form
    label: str


@dataclass(frozen=True, kw_only=True)
class Stopping:
    """How to get the cloud of a release that detection stops. The time differs from scenario to scenario."""

    after_detection_s: float
    cloud: Cloud
    conditions: Conditions
    grid_heights_m: set[float]

    def parts_at(self, time_s: float, label: str) -> list[Part[CloudByHeight]]:
        """What one part of the mixture becomes if the release ends by a time: its namesake, where it has one."""
        with _naming(time_s):
            alternatives = self._stopped_at(time_s).alternatives(self.conditions)
            chosen = [each for each in alternatives if each.label == label] or alternatives
            total = sum(each.probability for each in chosen)
            return [Part(each.probability / total, self._worked_out(each), each.label) for each in chosen]

    def is_too_late(self, time_s: float) -> bool:
        """Whether the release has ended by itself by then."""
        return self._stopped_at(time_s) == self.cloud

    def trial_clouds(self, latest_detection_s: float) -> list[CloudByHeight]:
        """From the soonest stop to the latest: a short release may spread where a long one does not."""
        clouds = []
        time_s = max(self.after_detection_s, _LEAST_TRIAL_S)
        while time_s <= latest_detection_s + self.after_detection_s and not self.is_too_late(time_s):
            with _naming(time_s):
                alternatives = self._stopped_at(time_s).alternatives(self.conditions)
                stride = math.ceil(len(alternatives) / _MOST_TRIAL_ALTERNATIVES)
                clouds += [self._worked_out(each) for each in alternatives[::stride]]
            time_s *= _TRIAL_RATIO
        return clouds

    def _worked_out(self, alternative: Alternative) -> CloudByHeight:
        return CloudByHeight(alternative.cloud.track(self.conditions), self.grid_heights_m)

    def _stopped_at(self, time_s: float) -> Cloud:
        stopped = self.cloud.stopped_at(time_s)
        assert stopped is not None  # the release has seen to that
        return stopped


def _naming(time_s: float) -> AbstractContextManager[None]:
    return located(f"stopped at {time_s:.4g} s")


@dataclass(frozen=True)
class Mixture(Generic[Form]):
    """Just one of its parts happens. Most releases have only one."""

    parts: tuple[Part[Form], ...]
    stopping: Stopping | None = None
    """None unless the release can be stopped, and the site has detectors."""

    @property
    def clouds(self) -> list[Form]:
        """If the release is not stopped."""
        return [part.cloud for part in self.parts]

    @property
    def is_fan(self) -> bool:
        """Whether its parts are so many and so alike that some, evenly spaced, can stand for all."""
        return len(self.parts) >= _FEWEST_IN_A_FAN and len({part.probability for part in self.parts}) == 1

    def thinned(self, stride: int, first: int) -> "Mixture[Form]":
        """One part in every so many of a fan, which must divide the number of its parts."""
        if stride == 1:
            return self
        parts = tuple(part._replace(probability=stride * part.probability) for part in self.parts[first::stride])
        return Mixture(parts, self.stopping)

    def converted(self, convert: Callable[[Form], OtherForm]) -> "Mixture[OtherForm]":
        """With each cloud in another form."""
        parts = tuple(Part(probability, convert(cloud), label) for probability, cloud, label in self.parts)
        return Mixture(parts, self.stopping)


def described(mixture: Mixture[CloudByHeight]) -> str:
    """For people. The first part stands for all."""
    text = mixture.clouds[0].ground.description or NO_CLOUD
    if len(mixture.parts) > 1:
        text += f", the first of {len(mixture.parts)} alternatives"
    if mixture.stopping is not None:
        text += f"; stopped {mixture.stopping.after_detection_s:g} s after detection"
    return text
