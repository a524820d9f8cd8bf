"""The box model, after HEGABOX: a well-mixed cylinder of heavy gas that slumps, entrains air and drifts.

The cylinder has radius R, volume V, height h and momentum M. Its buoyancy B is constant, and g' = B / V.

    dR/dt = 1.15 sqrt(g' h)
    dV/dt = 0.85 (2 pi R h) dR/dt + pi R^2 w,    but 0 until t = 1.75 sqrt(V0^(4/3) / B)
    w     = 0.41 u_i / sqrt(1 + 0.8 g' h / u_i^2),    u_i = u* u_b / U
    dM/dt = (0.8 + 0.2 / (1 + Ri)) U dV/dt,    Ri = g' h / u*^2
    u_b   = M / (V + B / g),    the speed of its centre

U is the wind at h / e, and u* the friction velocity. docs/dispersion.md says how far the model has been checked.
"""

import math
from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Floats
from gridign.kernels.jit import helper, kernel

GRAVITY = 9.81  # m/s2
KARMAN = 0.41  # von Karman's constant

# HEGABOX's coefficients, in the order of the equations above.
_FRONT_FROUDE_NUMBER = 1.15
_EDGE_ENTRAINMENT = 0.85
_ENTRAINMENT_DELAY = 1.75
_TOP_ENTRAINMENT = 0.41
_TOP_DAMPING = 0.8  # how strongly the heavy layer resists mixing through its top
_LEAST_MOMENTUM_SHARE = 0.8  # of the wind's speed, which entrained air brings into a very heavy cloud
_PASSIVE_MOMENTUM_SHARE = 0.2  # what it brings besides, as the cloud turns passive

_PASSIVE_RICHARDSON = 1.0  # under this, turbulence may spread the cloud faster than its weight does

# The wind profile's correction for stability, in zeta = z / L.
_STABLE_SLOPE = 5.0
_MOST_STABLE_ZETA = 1.0  # the log-linear correction is held past this
_UNSTABLE_FACTOR = 16.0  # Paulson
_LEAST_SHARE_OF_NEUTRAL = 0.1  # keeps the wind positive over rough ground in unstable air

_GROWTH_PER_STEP = 0.01  # of the radius or the volume, whichever grows faster
_MOST_ROWS = 20_000

# The columns of what `integrate` returns.
TIME, RADIUS, VOLUME, MOMENTUM, POSITION = range(5)
_COLUMNS = 5


class _State(NamedTuple):
    """The cylinder at one time, or the rate at which each of these changes."""

    radius: float  # R, m
    volume: float  # V, m3
    momentum: float  # M, over the air's density: m4/s
    position: float  # of the centre, m downwind


@kernel
def wind_shape(z: float, roughness: float, inverse_obukhov: float) -> float:
    """The wind at a height over the friction velocity: U / u* = (ln(1 + z / z0) - psi(z / L)) / kappa.

    The height `z` and the `roughness` z0 are in m. `inverse_obukhov` is 1 / L in 1/m, which is positive in stable air.
    """
    zeta = z * inverse_obukhov
    if zeta >= 0:
        psi = -_STABLE_SLOPE * min(zeta, _MOST_STABLE_ZETA)
    else:  # Paulson
        x = (1 - _UNSTABLE_FACTOR * zeta) ** 0.25
        psi = 2 * math.log((1 + x) / 2) + math.log((1 + x * x) / 2) - 2 * math.atan(x) + math.pi / 2
    neutral = math.log(1 + z / roughness)
    return max(neutral - psi, _LEAST_SHARE_OF_NEUTRAL * neutral) / KARMAN


@kernel
def integrate(radius: float, volume: float, last_volume: float, buoyancy: float, air: tuple[float, ...]) -> Floats:
    """The cylinder's history from rest, as rows of TIME, RADIUS, VOLUME, MOMENTUM and POSITION.

    radius, volume   at the start, in m and m3
    last_volume      the last row is the first that reaches this, in m3
    buoyancy         B, in m4/s2
    air              u* (m/s), z0 (m), 1 / L (1/m), and a and b in a passive puff's sigma_y = a x^b
    """
    delay_s = _ENTRAINMENT_DELAY * math.sqrt(volume ** (4 / 3) / buoyancy)
    rows = np.empty((_MOST_ROWS, _COLUMNS))
    time_s = 0.0
    state = _State(radius=float(radius), volume=float(volume), momentum=0.0, position=0.0)
    count = 0
    while True:
        rows[count, TIME] = time_s
        rows[count, RADIUS] = state.radius
        rows[count, VOLUME] = state.volume
        rows[count, MOMENTUM] = state.momentum
        rows[count, POSITION] = state.position
        count += 1
        if not (state.volume < last_volume and count < _MOST_ROWS):
            return rows[:count]
        time_s, state = _step(time_s, state, delay_s, buoyancy, air)


@helper
def _step(
    time_s: float, state: _State, delay_s: float, buoyancy: float, air: tuple[float, ...]
) -> tuple[float, _State]:
    """The time and the state after one step of the classical Runge-Kutta method."""
    entraining = time_s >= delay_s
    k1 = _slopes(state, entraining, buoyancy, air)

    dt = _GROWTH_PER_STEP / max(k1.radius / state.radius, k1.volume / state.volume)
    end_s = time_s + dt
    if not entraining and dt >= delay_s - time_s:
        # The slopes jump where entrainment starts, so a step ends exactly there.
        dt = delay_s - time_s
        end_s = delay_s

    k2 = _slopes(_advanced(state, dt / 2, k1), entraining, buoyancy, air)
    k3 = _slopes(_advanced(state, dt / 2, k2), entraining, buoyancy, air)
    k4 = _slopes(_advanced(state, dt, k3), entraining, buoyancy, air)
    return end_s, _State(
        radius=state.radius + dt * (k1.radius + 2 * k2.radius + 2 * k3.radius + k4.radius) / 6,
        volume=state.volume + dt * (k1.volume + 2 * k2.volume + 2 * k3.volume + k4.volume) / 6,
        momentum=state.momentum + dt * (k1.momentum + 2 * k2.momentum + 2 * k3.momentum + k4.momentum) / 6,
        position=state.position + dt * (k1.position + 2 * k2.position + 2 * k3.position + k4.position) / 6,
    )


@helper
def _slopes(state: _State, entraining: bool, buoyancy: float, air: tuple[float, ...]) -> _State:
    """The equations at the head of this file: dR/dt, dV/dt, dM/dt and u_b."""
    friction_m_s, roughness_m, inverse_obukhov, sigma_factor, sigma_power = air
    top_m2 = math.pi * state.radius**2
    height_m = state.volume / top_m2
    head = buoyancy / state.volume * height_m  # g' h
    richardson = head / friction_m_s**2
    wind_m_s = friction_m_s * wind_shape(height_m / math.e, roughness_m, inverse_obukhov)  # U
    drift_m_s = state.momentum / (state.volume + buoyancy / GRAVITY)  # u_b

    dR_dt = _FRONT_FROUDE_NUMBER * math.sqrt(head)
    if richardson < _PASSIVE_RICHARDSON:
        # R grows at least as in the passive puff of the same variance, whose sigma_y = a x^b is R / 2.
        travelled_m = (state.radius / 2 / sigma_factor) ** (1 / sigma_power)
        dR_dt = max(dR_dt, sigma_power * state.radius / travelled_m * wind_m_s)

    dV_dt = 0.0
    if entraining:
        # w is multiplied through by u_i, which is 0 while the cloud is at rest.
        u_i = friction_m_s * drift_m_s / wind_m_s
        w = _TOP_ENTRAINMENT * u_i**2 / math.sqrt(u_i**2 + _TOP_DAMPING * head)
        through_edge = _EDGE_ENTRAINMENT * 2 * math.pi * state.radius * height_m * dR_dt
        through_top = top_m2 * w
        dV_dt = through_edge + through_top

    dM_dt = (_LEAST_MOMENTUM_SHARE + _PASSIVE_MOMENTUM_SHARE / (1 + richardson)) * wind_m_s * dV_dt
    return _State(radius=dR_dt, volume=dV_dt, momentum=dM_dt, position=drift_m_s)


@helper
def _advanced(state: _State, dt: float, slopes: _State) -> _State:
    """The state after dt seconds at steady slopes."""
    return _State(
        radius=state.radius + dt * slopes.radius,
        volume=state.volume + dt * slopes.volume,
        momentum=state.momentum + dt * slopes.momentum,
        position=state.position + dt * slopes.position,
    )
