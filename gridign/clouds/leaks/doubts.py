"""The warnings for a leak whose pool or spray is not as its cloud takes it to be. The thresholds are gridign's own."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gridign.clouds.interface import LOW_SOURCE_M, Track
from gridign.clouds.leaks.source import SourceTerm
from gridign.errors import Caution, rounded
from gridign.physics.outflow import SteadyRate
from gridign.physics.weather import Weather

_CLOSE_TO_THE_JET = 0.5
"""Of the airborne rate: a pool that gives more than this nearly decided the model."""
_TALL_BUND_M = 3.0
_MUCH_WARMER_K = 20.0
_SHATTERING_M_S = 30.0
"""A liquid that is this fast, as from about 3 barg, may break up into a mist."""
_LITTLE_IN_THE_CLOUD = 0.5
"""Of the rate of the leak."""
_WIDE_POOL = 0.5
"""Its radius, as a share of the cloud's reach."""


class PoolVapour(NamedTuple):
    steady: SteadyRate
    radius_m: float
    """The pool's greatest."""


def on_pool(source: SourceTerm, pool: PoolVapour, weather: Weather) -> Iterator[Caution]:
    """A pool starts no warmer than the air, and never overflows its bund."""
    fluid = source.store.fluid
    warmer_k = min(source.store.temperature_k, fluid.boiling_k) - weather.air_k
    if warmer_k > _MUCH_WARMER_K:
        text = (
            f"the liquid lands {warmer_k:.0f} K warmer than the air, and its pool was taken at the air's temperature, "
            "which understates its first vapour"
        )
        yield Caution("pool-taken-as-cold", text)

    left_kg = (1 - source.airborne_share) * source.mass_kg - pool.steady.mass_kg
    bund_m2 = np.pi / 4 * source.leak.widest_pool_m**2
    depth_m = left_kg / fluid.liquid_at(weather.air_k).density_kg_m3 / bund_m2
    if depth_m > _TALL_BUND_M:
        text = f"the liquid would stand {rounded(depth_m)} m deep in its bund, which was taken never to overflow"
        yield Caution("bund-may-overflow", text)


def on_mist(source: SourceTerm, cloud_rate_kg_s: float) -> Iterator[Caution]:
    """Only flashing keeps a liquid in the air here, and speed does too."""
    is_fast = source.velocity_m_s is not None and source.velocity_m_s > _SHATTERING_M_S
    if source.store.phase != "liquid" or not is_fast or not source.leak.is_free or source.steady is None:
        return
    if cloud_rate_kg_s < _LITTLE_IN_THE_CLOUD * source.steady.rate_kg_s:
        text = (
            f"the liquid leaves at {source.velocity_m_s:.0f} m/s and most of it was left in a pool, "
            "but so fast a spray may make a flammable mist"
        )
        yield Caution("mist-left-out", text)


def on_pool_in_a_jet(source: SourceTerm, pool: PoolVapour) -> Iterator[Caution]:
    """The jet carries the pool's vapour, which truly starts on the ground with no speed."""
    assert source.steady is not None
    if pool.steady.rate_kg_s > _CLOSE_TO_THE_JET * source.airborne_share * source.steady.rate_kg_s:
        text = "over a third of this jet is a pool's vapour; with no speed, it may sweep several times as much"
        yield Caution("jet-carries-pool", text)
    if source.leak.direction == "up" or source.leak.height_m > LOW_SOURCE_M:
        text = (
            f"{1 - source.airborne_share:.0%} of the leak rains out, and the jet carries its vapour aloft; "
            "on the ground it may sweep far more than the jet does"
        )
        yield Caution("pool-carried-aloft", text)


def on_wide_pool(pool: PoolVapour, track: Track) -> Iterator[Caution]:
    """A cloud starts from a point, however wide its pool is."""
    reach_m = track.hull[:, 0].max(initial=0)
    if pool.radius_m > _WIDE_POOL * reach_m:
        text = "the pool is wide beside its cloud, which starts from a point, so ground over the pool is left out"
        yield Caution("pool-wide-for-cloud", text)
