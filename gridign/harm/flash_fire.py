"""What a flash fire burns: all that is in the cloud when it lights."""

from typing import Generic, NamedTuple, TypeVar

import numpy as np

from gridign.base.arrays import Floats
from gridign.base.checked import Period
from gridign.grid.cells import Grid
from gridign.ignition.sampling import CloudSampling
from gridign.ignition.time_steps import TimeSteps
from gridign.kernels import contact, cover

Amount = TypeVar("Amount", float, Floats)


class Harm(NamedTuple, Generic[Amount]):
    """The measures of a fire: numbers for one fire, or arrays for several."""

    area_m2: Amount
    offsite_area_m2: Amount
    deaths_onsite: Amount
    deaths_offsite: Amount

    @property
    def deaths(self) -> Amount:
        return self.deaths_onsite + self.deaths_offsite


class HarmPerUnit:
    """The harm of burning one unit of each of a grid's channels, by day or by night."""

    def __init__(self, grid: Grid, period: Period) -> None:
        area_m2 = np.zeros(len(grid.channels))
        deaths = np.zeros(len(grid.channels))
        for index, channel in enumerate(grid.channels):
            if channel.kind == "area":
                area_m2[index] = 1
                deaths[index] = grid.land_uses[channel.name].deaths_per_m2(period)
            elif channel.kind == "people" and channel.name == period:
                deaths[index] = 1
        onsite = np.array([channel.onsite for channel in grid.channels])
        by_channel = Harm(
            area_m2=area_m2,
            offsite_area_m2=np.where(onsite, 0, area_m2),
            deaths_onsite=np.where(onsite, deaths, 0),
            deaths_offsite=np.where(onsite, 0, deaths),
        )
        self.by_channel_and_measure = np.column_stack(by_channel)

    def of(self, amounts: Floats) -> Harm[Floats]:
        """Of several fires, given what is in each as [channel, fire]."""
        return Harm(*self.by_channel_and_measure.T @ amounts)


class Fires(NamedTuple):
    """Some fires of which at most one happens."""

    probability: Floats
    harm: Harm[Floats]

    def weighted(self, weight: float) -> "Fires":
        return Fires(weight * self.probability, self.harm)

    def expected(self) -> Harm[float]:
        """The sum of harm times probability. For delayed fires, it is the paper's risk."""
        return Harm(*(np.array(self.harm) @ self.probability).tolist())


def amounts_in_cloud(sampling: CloudSampling, steps: TimeSteps) -> Floats:
    """How much of each channel is in the cloud at ground level, as [channel, time]."""
    inside = steps.visits(sampling.outdoors.inside)
    return cover.covered(inside, sampling.contents, steps.times, len(sampling.grid.channels))


def amounts_swept(sampling: CloudSampling, steps: TimeSteps) -> Floats:
    """How much of each channel the cloud has touched so far, as [channel, time]."""
    touched = np.zeros((len(sampling.grid.channels), len(steps.times)))
    contact.add_touched(steps.visits(sampling.outdoors.inside), sampling.contents, touched)
    return np.cumsum(touched, axis=1)


def first_touch_s(sampling: CloudSampling) -> Floats:
    """When the cloud first touches each channel; infinite if it never does."""
    inside = sampling.outdoors.inside
    first_s = np.full(len(sampling.grid.channels), np.inf)
    contact.find_first_touch(inside.point, inside.start, sampling.contents, first_s)
    return first_s
