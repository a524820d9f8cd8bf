"""The cloud of a release that has a leak."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from gridign.base.resolved import Derived
from gridign.clouds.conditions import Conditions, DependsOn
from gridign.clouds.interface import Alternative, Cloud, Track
from gridign.clouds.leaks.choice import Chosen, choose
from gridign.clouds.leaks.leak import Leak
from gridign.clouds.leaks.source import SourceTerm, source_term
from gridign.clouds.models.jet import Jet
from gridign.clouds.models.model import LEAST_DURATION_S, out_of_calm
from gridign.errors import InputError, located
from gridign.physics.fluids import Phase, fluid_of
from gridign.physics.fuels import Fuel
from gridign.physics.store import USUAL_K, store_of
from gridign.physics.weather import ZERO_CELSIUS_K


class LeakFigures(NamedTuple):
    """What a leak became in one weather. NaN stands for a figure that does not apply to it."""

    model: str
    rate_kg_s: float
    duration_s: float
    initial_rate_kg_s: float
    mass_kg: float
    velocity_m_s: float
    flash_fraction: float
    airborne_share: float
    pool_rate_kg_s: float
    pool_radius_m: float
    cloud_rate_kg_s: float
    cloud_duration_s: float
    jet_length_m: float


@dataclass(frozen=True, kw_only=True)
class LeakCloud(Derived, Cloud):
    """In each weather it is one of the built-in clouds, since the weather decides how fast a pool evaporates."""

    source: SourceTerm
    unstopped: SourceTerm | None = None
    """For a leak that is stopped early: the same, had it run on."""

    @classmethod
    def of(
        cls, leak: Leak, *, fuel: Fuel | None, phase: Phase, temperature_c: float | None, pressure_barg: float | None
    ) -> "LeakCloud":
        """The other arguments are the release's keys, which describe the store."""
        if fuel is None or fuel.name == Fuel().name:  # limits alone make a fuel with no name
            raise InputError("fuel: is required for a leak")
        if leak.type in ("pool", "overfill") and phase != "liquid":
            raise InputError(f'phase: should be "liquid" for a leak of type "{leak.type}"')
        with located("fuel"):
            fluid = fluid_of(fuel)
        if fuel.is_refrigerated and phase == "gas" and temperature_c is None:
            raise InputError('phase: should be "liquid" for a refrigerated fuel; for its gas, give a temperature_c')
        is_kept_cold = fuel.is_refrigerated or (leak.type == "pool" and fluid.boiling_k < USUAL_K)
        if temperature_c is None and is_kept_cold:
            temperature_c = fluid.boiling_k - ZERO_CELSIUS_K
        return cls(source=source_term(leak, store_of(fluid, phase, temperature_c, pressure_barg)), rich=leak.rich)

    def chosen(self, conditions: Conditions) -> Chosen:
        """The built-in cloud that it is in these conditions."""
        had_it_run_on = choose(self.unstopped, conditions) if self.unstopped else None
        chosen = choose(self.source, conditions, had_it_run_on)
        if self.rich is None:
            return chosen
        return replace(chosen, cloud=replace(chosen.cloud, rich=self.rich))

    def track(self, conditions: Conditions) -> Track:
        return self.chosen(conditions).track(conditions)

    def alternatives(self, conditions: Conditions) -> Sequence[Alternative]:
        return self.chosen(conditions).alternatives(conditions)

    def depends_on(self, conditions: Conditions) -> DependsOn:
        depends_on = DependsOn.GAS | DependsOn.AIR | DependsOn.RELEASE_TEMPERATURE | DependsOn.RELIEF
        if not isinstance(self.source.leak.direction, str):
            depends_on |= DependsOn.WIND_DIRECTION
        if conditions.relief is not None:
            depends_on |= self.chosen(conditions).depends_on(conditions)
        return depends_on

    def stopped_at(self, time_s: float) -> Cloud | None:
        """The leak ends then. Any pool that it has fed goes on evaporating."""
        if self.source.leak.is_sudden:
            return None
        stopped = self.source.stopped_at(max(float(time_s), LEAST_DURATION_S))
        if stopped is self.source:
            return self
        return replace(self, source=stopped, unstopped=self.unstopped or self.source)

    @property
    def rate_kg_s(self) -> float | None:
        """The rate at the start, by which the published methods go. None for a sudden release."""
        return self.source.first_rate_kg_s

    @property
    def mass_kg(self) -> float | None:
        """The mass of a sudden release, for the published methods."""
        return self.source.mass_kg if self.source.leak.is_sudden else None

    def figures(self, conditions: Conditions) -> LeakFigures:
        source = self.source
        chosen = self.chosen(conditions)
        jet = chosen.cloud if isinstance(chosen.cloud, Jet) else None
        return LeakFigures(
            model=chosen.model,
            rate_kg_s=source.steady.rate_kg_s if source.steady else np.nan,
            duration_s=source.steady.duration_s if source.steady else 0.0,
            initial_rate_kg_s=source.first_rate_kg_s or np.nan,
            mass_kg=source.mass_kg,
            velocity_m_s=source.velocity_m_s or np.nan,
            flash_fraction=source.flash_fraction,
            airborne_share=chosen.airborne_share,
            pool_rate_kg_s=chosen.pool.steady.rate_kg_s if chosen.pool else np.nan,
            pool_radius_m=chosen.pool.radius_m if chosen.pool else np.nan,
            cloud_rate_kg_s=chosen.steady.rate_kg_s if chosen.steady else np.nan,
            cloud_duration_s=chosen.steady.duration_s if chosen.steady else np.nan,
            jet_length_m=jet.path(out_of_calm(conditions)).length_m if jet else np.nan,
        )
