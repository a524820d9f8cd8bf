"""The equations of the box model, after HEGABOX. docs/dispersion.md writes them out."""

import math

import numpy as np

from gridign.base.arrays import Floats
from gridign.kernels.jit import helper, kernel

GRAVITY = 9.81
KARMAN = 0.41


@kernel
def wind_shape(z: float, roughness: float, inverse_obukhov: float) -> float:
    """The wind at height z over the friction velocity."""
    zeta = z * inverse_obukhov
    if zeta >= 0:
        psi = -5 * min(zeta, 1.0)
    else:  # Paulson
        x = (1 - 16 * zeta) ** 0.25
        psi = 2 * math.log((1 + x) / 2) + math.log((1 + x * x) / 2) - 2 * math.atan(x) + math.pi / 2
    neutral = math.log(1 + z / roughness)
    return max(neutral - psi, 0.1 * neutral) / KARMAN


@helper
def _slopes(state: Floats, entraining: bool, buoyancy: float, air: tuple[float, ...], out: Floats) -> None:
    friction, roughness, inverse_obukhov, sigma_factor, sigma_power = air
    radius, volume, momentum = state[0], state[1], state[2]
    height = volume / (math.pi * radius**2)
    head = buoyancy / volume * height
    wind = friction * wind_shape(height / math.e, roughness, inverse_obukhov)
    speed, richardson = momentum / (volume + buoyancy / GRAVITY), head / friction**2
    spreading = 1.15 * math.sqrt(head)
    if richardson < 1:  # at least as fast as the passive puff of the same variance, whose sigma is R / 2
        travelled = (radius / 2 / sigma_factor) ** (1 / sigma_power)
        spreading = max(spreading, sigma_power * radius / travelled * wind)
    inner = friction * speed / wind
    through_top = 0.41 * inner**2 / math.sqrt(inner**2 + 0.8 * head)
    growth = 0.85 * 2 * math.pi * radius * height * spreading + math.pi * radius**2 * through_top if entraining else 0.0
    out[0], out[1], out[2], out[3] = spreading, growth, (0.8 + 0.2 / (1 + richardson)) * wind * growth, speed


@kernel
def integrate(radius: float, volume: float, last_volume: float, buoyancy: float, air: tuple[float, ...]) -> Floats:
    """Rows of time, radius, volume, momentum and the centre's position, by Runge-Kutta, until past `last_volume`."""
    delay = 1.75 * math.sqrt(volume ** (4 / 3) / buoyancy)
    rows, trial, k = np.zeros((20_000, 5)), np.zeros(4), np.zeros((4, 4))
    rows[0, 1], rows[0, 2] = radius, volume
    n = 0
    while rows[n, 2] < last_volume and n < len(rows) - 1:
        t, dt = rows[n, 0], 0.0
        for stage in range(4):
            for i in range(4):
                trial[i] = rows[n, i + 1] + (dt if stage == 3 else dt / 2) * k[max(stage - 1, 0), i]
            _slopes(trial, t >= delay, buoyancy, air, k[stage])
            if stage == 0:
                dt = 0.01 / max(k[0, 0] / trial[0], k[0, 1] / trial[1])
                dt = min(dt, delay - t) if t < delay else dt
        rows[n + 1, 0] = delay if dt == delay - t else t + dt
        for i in range(4):
            rows[n + 1, i + 1] = rows[n, i + 1] + dt * (k[0, i] + 2 * k[1, i] + 2 * k[2, i] + k[3, i]) / 6
        n += 1
    return rows[: n + 1]
