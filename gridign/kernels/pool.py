"""A pool that spreads, draws heat from the ground and the air, and evaporates: a disc at one temperature T.

dr/dt      = sqrt(2 g' max(m / (rho A) - hmin, 0))
km         = 0.00556 U10^0.78 (2 r)^-0.11                       Mackay and Matsugu, at a Schmidt number of 0.8
E          = -km A (Mw Pa / (R T)) ln(1 - min(Pv(T) / Pa, 0.9))
K          = 1230 km A + e sum(dA_i / sqrt(pi (t - t_i))) + h A     ring dA_i was wetted at t_i
m cp dT/dt = K (Ta - T) - E L
dm/dt      = feed - E
"""

from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Floats
from gridign.kernels.jit import helper, kernel

_AIR_HEAT_J_M3_K = 1230.0
"""rho cp of air, which turns a coefficient of mass transfer into one of heat transfer."""
_MOST_VAPOUR = 0.9
"""Of an atmosphere. It keeps the logarithm finite as the pool comes to the boil."""
_LEAST_RADIUS_M = 0.1
_HALVINGS = 32


class PoolLiquid(NamedTuple):
    first_k: float
    """Of the pool at the start, and of its feed."""
    density_kg_m3: float
    cp_j_kg_k: float
    latent_heat_j_kg: float
    vapour_kg_k_m3: float
    """Mw Pa / R: the density of its vapour at one atmosphere, times the temperature."""
    table_k: Floats
    """Even steps from its freezing point to its boiling point."""
    log_vapour_share: Floats
    """ln(Pv / Pa) at each of those."""


class Surroundings(NamedTuple):
    air_k: float
    """The ground's temperature too."""
    wind_m_s: float
    gravity_m_s2: float
    """g', which is less than g for a pool that floats."""
    least_depth_m: float
    effusivity: float
    """e, of solid ground, in W s^0.5 / m2 K."""
    water_w_m2_k: float
    """h, of water."""
    bund_radius_m: float


@kernel
def integrate(
    time_s: Floats, first_kg: float, fed_kg: Floats, liquid: PoolLiquid, around: Surroundings
) -> tuple[Floats, Floats, Floats]:
    """The radius, the temperature and the mass evaporated so far, at each time. `fed_kg` is the feed so far."""
    count = len(time_s)
    radius_m = np.empty(count)
    temperature_k = np.empty(count)
    evaporated_kg = np.zeros(count)
    ring_m2 = np.empty(count)
    ring_wetted_s = np.empty(count)

    mass_kg = first_kg
    first_radius_m = max((first_kg / liquid.density_kg_m3 / np.pi) ** (1 / 3), _LEAST_RADIUS_M)
    radius_m[0] = min(first_radius_m, around.bund_radius_m)
    temperature_k[0] = liquid.first_k
    rings = 0
    wetted_m2 = 0.0
    drawn_j_k = 0.0  # the heat drawn from solid ground so far, for each kelvin by which it is warmer

    for now in range(1, count):
        step_s = time_s[now] - time_s[now - 1]
        feed_kg = fed_kg[now] - fed_kg[now - 1]
        mass_kg += feed_kg
        mixed_k = temperature_k[now - 1]
        if feed_kg > 0:
            mixed_k += (liquid.first_k - mixed_k) * feed_kg / mass_kg

        radius_m[now] = _spread(radius_m[now - 1], mass_kg / liquid.density_kg_m3, step_s, around)
        area_m2 = np.pi * radius_m[now] ** 2
        if area_m2 > wetted_m2:
            ring_m2[rings] = area_m2 - wetted_m2
            ring_wetted_s[rings] = time_s[now - 1]
            rings += 1
            wetted_m2 = area_m2

        # The integral of 1 / sqrt(pi (t - t_i)) is 2 sqrt((t - t_i) / pi).
        drawn_before_j_k = drawn_j_k
        drawn_j_k = 0.0
        for ring in range(rings):
            drawn_j_k += around.effusivity * ring_m2[ring] * 2 * np.sqrt((time_s[now] - ring_wetted_s[ring]) / np.pi)
        swept_m3 = 0.00556 * around.wind_m_s**0.78 * (2 * radius_m[now]) ** -0.11 * area_m2 * step_s  # km A dt
        heating_j_k = _AIR_HEAT_J_M3_K * swept_m3 + around.water_w_m2_k * area_m2 * step_s  # K dt
        heating_j_k += drawn_j_k - drawn_before_j_k

        # With no evaporation, an implicit step would bring the pool to `warmed_k`.
        capacity_j_k = mass_kg * liquid.cp_j_kg_k + heating_j_k
        warmed_k = mixed_k + (around.air_k - mixed_k) * heating_j_k / capacity_j_k
        temperature_k[now], lost_kg = _evaporate(warmed_k, capacity_j_k, swept_m3, liquid)
        lost_kg = min(lost_kg, mass_kg)
        mass_kg -= lost_kg
        evaporated_kg[now] = evaporated_kg[now - 1] + lost_kg
    return radius_m, temperature_k, evaporated_kg


@helper
def _spread(radius_m: float, volume_m3: float, step_s: float, around: Surroundings) -> float:
    """The radius after a step. It never shrinks, and it stops at the bund or at the least depth."""
    spare_depth_m = volume_m3 / (np.pi * radius_m**2) - around.least_depth_m
    if spare_depth_m <= 0:
        return radius_m
    free_m = radius_m + step_s * np.sqrt(2 * around.gravity_m_s2 * spare_depth_m)
    thinnest_m = np.sqrt(volume_m3 / (np.pi * around.least_depth_m))
    return min(free_m, thinnest_m, around.bund_radius_m)


@helper
def _evaporate(warmed_k: float, capacity_j_k: float, swept_m3: float, liquid: PoolLiquid) -> tuple[float, float]:
    """The temperature T and the mass lost in a step, such that L times that mass is capacity (warmed - T)."""
    kg_per_k = capacity_j_k / liquid.latent_heat_j_kg
    low_k = liquid.table_k[0]
    high_k = liquid.table_k[-1]
    boiled_kg = kg_per_k * (warmed_k - high_k)
    if boiled_kg >= swept_m3 * _carried_kg_m3(high_k, liquid):
        return high_k, boiled_kg
    for _ in range(_HALVINGS):
        middle_k = (low_k + high_k) / 2
        if swept_m3 * _carried_kg_m3(middle_k, liquid) > kg_per_k * (warmed_k - middle_k):
            high_k = middle_k
        else:
            low_k = middle_k
    return low_k, swept_m3 * _carried_kg_m3(low_k, liquid)


@helper
def _carried_kg_m3(temperature_k: float, liquid: PoolLiquid) -> float:
    """E / (km A)."""
    table_k = liquid.table_k
    logs = liquid.log_vapour_share
    place = (temperature_k - table_k[0]) / (table_k[1] - table_k[0])
    row = min(int(place), len(table_k) - 2)
    vapour_share = np.exp(logs[row] + (place - row) * (logs[row + 1] - logs[row]))
    return -liquid.vapour_kg_k_m3 / temperature_k * np.log1p(-min(vapour_share, _MOST_VAPOUR))
