"""A release over time: when it ends, and the steady rate that stands for it in a cloud."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Floats

LONGEST_S = 1800.0
"""A release that is given no duration ends by then, as in the Purple Book."""
ISOLATION_S = {"automatic": 120.0, "remote": 600.0, "manual": 1800.0}
"""The time to shut the valves, from the Purple Book."""

_EQUAL_PARTS = 5
_SHARES_OF_THE_TIME = np.concatenate([[0], np.geomspace(1e-10, 1, 5000)])
"""At which a falling rate is tabulated. Each is 0.5 % later than the last."""


class SteadyRate(NamedTuple):
    rate_kg_s: float
    duration_s: float

    @property
    def mass_kg(self) -> float:
        return self.rate_kg_s * self.duration_s


class Decay(NamedTuple):
    """A rate of m0 exp(-t / tau)."""

    first_rate_kg_s: float
    tau_s: float


class Outflow(NamedTuple):
    """The mass that has come out by each of some rising times, from 0. It is linear between them."""

    time_s: Floats
    mass_kg: Floats

    @classmethod
    def steady(cls, rate_kg_s: float, duration_s: float) -> "Outflow":
        return cls(np.array([0, duration_s]), np.array([0, rate_kg_s * duration_s]))

    @classmethod
    def decaying(cls, decays: Sequence[Decay], duration_s: float) -> "Outflow":
        """The sum of some falling rates, each of which has given m0 tau (1 - exp(-t / tau)) by a time t."""
        time_s = duration_s * _SHARES_OF_THE_TIME
        each_kg = [-rate_kg_s * tau_s * np.expm1(-time_s / tau_s) for rate_kg_s, tau_s in decays]
        return cls(time_s, np.sum(each_kg, axis=0))

    @property
    def end_s(self) -> float:
        return float(self.time_s[-1])

    @property
    def total_kg(self) -> float:
        return float(self.mass_kg[-1])

    def mass_by(self, time_s: float) -> float:
        return float(np.interp(time_s, self.time_s, self.mass_kg))

    def time_to_lose(self, mass_kg: float) -> float:
        """When so much has first come out; the end, if it never does."""
        if mass_kg > self.total_kg:
            return self.end_s
        after = int(np.searchsorted(self.mass_kg, mass_kg))
        step = slice(max(after - 1, 0), after + 1)
        return float(np.interp(mass_kg, self.mass_kg[step], self.time_s[step]))

    def until(self, time_s: float) -> "Outflow":
        """The same, ended by a time."""
        if time_s >= self.end_s:
            return self
        before = self.time_s < time_s
        return Outflow(np.append(self.time_s[before], time_s), np.append(self.mass_kg[before], self.mass_by(time_s)))

    def isolated(self, shut_s: float, between_valves_kg: float) -> "Outflow":
        """The same, ended once the valves have shut and what lies between them is lost too."""
        if not between_valves_kg:
            return self.until(shut_s)
        return self.until(self.time_to_lose(self.mass_by(shut_s) + between_valves_kg))

    def steady_rate(self) -> SteadyRate:
        """After the Purple Book: the highest mean rate of five equal parts of the mass, until all of it is out."""
        is_steady = len(self.time_s) == 2
        if is_steady or not self.total_kg:
            return SteadyRate(self.total_kg / self.end_s, self.end_s)
        part_ends_s = [self.time_to_lose(mass_kg) for mass_kg in np.linspace(0, self.total_kg, _EQUAL_PARTS + 1)]
        duration_s = _EQUAL_PARTS * float(np.diff(part_ends_s).min())
        return SteadyRate(self.total_kg / duration_s, duration_s)


def blowdown(first_rate_kg_s: float, inventory_kg: float) -> Decay:
    """A store of gas, whose rate falls with what is left in it: m0 exp(-m0 t / M)."""
    return Decay(first_rate_kg_s, inventory_kg / first_rate_kg_s)
