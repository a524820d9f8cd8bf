"""A leak's source term: how much comes out, how fast, and how much of it stays in the air. No weather enters it."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from gridign.base.units import M_PER_MM
from gridign.clouds.leaks.leak import Leak
from gridign.errors import Caution, InputError, rounded
from gridign.physics import discharge
from gridign.physics.outflow import LONGEST_S, Decay, Outflow, SteadyRate, blowdown
from gridign.physics.pipeline import LEAST_COMPRESSIBILITY, LEAST_RESISTANCE, PipeEnd
from gridign.physics.pool import Spill
from gridign.physics.store import Store

_PETROL = "n-Pentane"
_LARGE_HOLE = 0.5
"""Of the pipe's bore. A hole this wide has a quarter of the pipe's area, and draws its pressure down."""
_A_WEEK_S = 604_800.0
_NOTABLY_MORE = 1.01


@dataclass(frozen=True, kw_only=True)
class SourceTerm:
    """It holds only numbers, so that a worker can stop it early without CoolProp."""

    leak: Leak
    store: Store
    first_rate_kg_s: float | None = None
    """None for a sudden release."""
    decays: tuple[Decay, ...] = ()
    """The parts of a rate that falls. With none it is steady."""
    velocity_m_s: float | None = None
    """None for a leak that has no hole."""
    stop_s: float = np.inf
    """When it is stopped by something that the leak's own keys do not say."""
    cautions: tuple[Caution, ...] = field(default=(), compare=False)

    @property
    def outflow(self) -> Outflow:
        """Of a release that is not sudden, to the first of its ends."""
        leak = self.leak
        assert self.first_rate_kg_s is not None
        longest_s = leak.duration_s or LONGEST_S
        if self.decays:
            outflow = Outflow.decaying(self.decays, longest_s)
        else:
            empty_s = (leak.inventory_kg or np.inf) / self.first_rate_kg_s
            outflow = Outflow.steady(self.first_rate_kg_s, min(longest_s, empty_s))
        if leak.shut_s is not None:
            outflow = outflow.isolated(leak.shut_s, leak.between_valves_kg or 0.0)
        return outflow.until(self.stop_s)

    @cached_property
    def steady(self) -> SteadyRate | None:
        """The steady rate that stands for it. None for a sudden release."""
        return None if self.leak.is_sudden else self.outflow.steady_rate()

    @property
    def mass_kg(self) -> float:
        """All that comes out."""
        if self.steady is None:
            return self.leak.inventory_kg or 0.0
        return self.steady.mass_kg

    @cached_property
    def flash_fraction(self) -> float:
        """A gas is all vapour already."""
        return 1.0 if self.store.phase == "gas" else discharge.flash_fraction(self.store)

    @property
    def airborne_share(self) -> float:
        return discharge.airborne_share(self.flash_fraction)

    @property
    def spill(self) -> Spill | None:
        """What reaches the ground, if any does."""
        rained_out = 1 - self.airborne_share
        if not rained_out:
            return None
        spill = Spill(self.store.fluid, surface=self.leak.surface, bund_diameter_m=self.leak.widest_pool_m)
        if self.steady is None:
            return spill._replace(sudden_kg=rained_out * self.mass_kg)
        return spill._replace(feed_kg_s=rained_out * self.steady.rate_kg_s, feed_s=self.steady.duration_s)

    @property
    def pool_lasts_s(self) -> float:
        """How long its pool is followed. A pool outlasts the leak that feeds it."""
        if self.steady is None:
            return self.leak.duration_s or LONGEST_S
        return max(self.steady.duration_s, LONGEST_S)

    def stopped_at(self, time_s: float) -> "SourceTerm":
        """Itself, if it has ended by then anyway."""
        if time_s >= self.outflow.end_s:
            return self
        return replace(self, stop_s=time_s)


def source_term(leak: Leak, store: Store) -> SourceTerm:
    """A leak that cannot come from this store is refused."""
    source = _by_type(leak, store)
    return replace(source, cautions=(*source.cautions, *_on_late_isolation(source)))


def _on_late_isolation(source: SourceTerm) -> tuple[Caution, ...]:
    """The default duration may end a leak before its valves do, which one who gave their time will not expect."""
    if source.leak.shut_s is None or source.leak.duration_s is not None:
        return ()
    until_isolated = replace(source, leak=replace(source.leak, duration_s=_A_WEEK_S)).outflow
    if until_isolated.total_kg < _NOTABLY_MORE * source.outflow.total_kg:
        return ()
    text = (
        f"with no duration_s the leak was ended at {rounded(LONGEST_S)} s, "
        f"though its isolation would let it run to {rounded(until_isolated.end_s)} s"
    )
    return (Caution("leak-ended-before-isolation", text),)


def _by_type(leak: Leak, store: Store) -> SourceTerm:
    if leak.type == "hole":
        return _gas_hole(leak, store) if store.phase == "gas" else _liquid_hole(leak, store)
    if leak.type == "pipeline":
        return _pipeline(leak, store)
    if leak.type == "overfill":
        _check_overfill(store)
    return SourceTerm(leak=leak, store=store, first_rate_kg_s=leak.rate_kg_s)


def _gas_hole(leak: Leak, store: Store) -> SourceTerm:
    assert leak.hole_mm is not None
    if leak.head_m:
        raise InputError('leak.head_m: a gas has no head of liquid; for a liquid, give phase = "liquid"')
    usual = discharge.RUPTURE_COEFFICIENT if leak.hole_mm == leak.pipe_mm else discharge.GAS_COEFFICIENT
    flow = discharge.gas_discharge(store)
    rate_kg_s = flow.rate_kg_s(leak.hole_mm * M_PER_MM, leak.discharge_coefficient or usual)
    return SourceTerm(
        leak=leak,
        store=store,
        first_rate_kg_s=rate_kg_s,
        decays=(blowdown(rate_kg_s, leak.inventory_kg),) if leak.inventory_kg else (),
        velocity_m_s=flow.velocity_m_s,
        cautions=_on_large_hole(leak),
    )


def _liquid_hole(leak: Leak, store: Store) -> SourceTerm:
    assert leak.hole_mm is not None
    flow = discharge.liquid_discharge(store, leak.head_m)
    if not flow.velocity_m_s:
        raise InputError("nothing drives the liquid out of the hole: give leak.head_m, or a pressure_barg over 0")
    coefficient = leak.discharge_coefficient or discharge.LIQUID_COEFFICIENT
    return SourceTerm(
        leak=leak,
        store=store,
        first_rate_kg_s=flow.rate_kg_s(leak.hole_mm * M_PER_MM, coefficient),
        velocity_m_s=flow.velocity_m_s,
        cautions=_on_large_hole(leak),
    )


def _on_large_hole(leak: Leak) -> tuple[Caution, ...]:
    if not (leak.hole_mm and leak.pipe_mm and leak.hole_mm > _LARGE_HOLE * leak.pipe_mm):
        return ()
    text = "the hole is over half the bore, so friction or flashing in the pipe may cut its rate several times over"
    return (Caution("hole-large-for-pipe", text),)


def _pipeline(leak: Leak, store: Store) -> SourceTerm:
    assert leak.pipe_mm is not None
    if store.phase != "gas":
        raise InputError("phase: a pipeline's rupture is modelled for gas only; for a liquid, give the leak a hole_mm")
    bore_m = leak.pipe_mm * M_PER_MM
    flow = discharge.gas_discharge(store)
    each_end_kg_s = flow.rate_kg_s(bore_m, leak.discharge_coefficient or discharge.RUPTURE_COEFFICIENT)
    ends = [PipeEnd(bore_m, length_m) for length_m in (leak.upstream_m, leak.downstream_m) if length_m]
    gas = store.state
    decays: list[Decay] = []
    for end in ends:
        decays += end.decays(each_end_kg_s, density_kg_m3=gas.density_kg_m3, sound_m_s=gas.sound_m_s, gamma=gas.gamma)

    cautions = []
    resistance = min(end.resistance for end in ends)
    if resistance < LEAST_RESISTANCE:
        text = f"the pipeline method is for a long pipe, with f l / D over 50, and one end has {resistance:.3g}"
        cautions.append(Caution("pipeline-short", text))
    if not flow.is_choked:
        text = "the pipeline method is for a choked flow, and this pressure is too low for one"
        cautions.append(Caution("pipeline-not-choked", text))
    if store.compressibility < LEAST_COMPRESSIBILITY:
        text = f"the pipeline method is for a gas, and this is nearer a liquid, with Z = {store.compressibility:.2f}"
        cautions.append(Caution("pipeline-dense-phase", text))
    return SourceTerm(
        leak=leak,
        store=store,
        first_rate_kg_s=len(ends) * each_end_kg_s,
        decays=tuple(decays),
        velocity_m_s=flow.velocity_m_s,
        cautions=tuple(cautions),
    )


def _check_overfill(store: Store) -> None:
    if store.fluid.name != _PETROL:
        raise InputError('fuel: an overfill is modelled for petrol only; for another liquid, use type = "pool"')
    if store.temperature_k > store.fluid.boiling_k:
        raise InputError("temperature_c: petrol this warm would boil in an open tank")
