"""The jet: one integral model from the hole to the LFL, which bends in the wind, rises or falls, and slumps.

Along its path s it carries the mass flux F, the momentum flux P, its position, and the width W gained by slumping.

    Y = m / F,    T = max(Tb, Ta - Y dh / (Y cp + 1005 (1 - Y))),    rho = the ideal gas of that Y and T
    u = max(|P| / F, 3 u*),    b = sqrt(F / (pi rho u))
    k = (1 + min(z / b, 1)) / 2,    B = b / sqrt(k) + W,    H = b^2 / (k B)

    dF/ds = 2 pi b sqrt(k) rho_air (0.08 sqrt(rho / rho_air) |u - Ua| + 0.5 Un + u*)
    dP/ds = U dF/ds downwind, and pi b^2 g (rho_air - rho) upwards
    dW/ds = 2 (1 - k) 1.15 sqrt(g max(rho / rho_air - 1, 0) pi b^2 / (2 B)) / u
    d(position)/ds = P / |P|,    dt/ds = 1 / u

m is the fuel's rate, and k the share of the jet's section that is above the ground. U is the wind at max(z, b / 2), and
Ua and Un are its parts along and across the axis. docs/jets.md says how far the model has been checked.
"""

import math
from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Floats
from gridign.kernels.jit import helper, kernel

_GRAVITY = 9.81  # m/s2
_AIR_CP_J_KG_K = 1005.0

_SHEAR_ENTRAINMENT = 0.08  # Ricou and Spalding
_CROSSWIND_ENTRAINMENT = 0.5  # the usual value for a bent-over plume
_FRONT_FROUDE_NUMBER = 1.15  # as in the box model
_LEAST_SPEED = 3.0  # in friction velocities: turbulence moves gas on even where the jet stalls
_PEAK_OVER_MEAN = 1.74  # the mass fraction on the axis, over Y

_STEP = 0.15  # of the radius b
_MOST_MOMENTUM_CHANGE = 0.05  # in one step, as a share of |P|, so that a sharp turn is followed
_LEAST_STEP = 1e-3  # of b, which carries a jet through the point at which it stalls
_MOST_ROWS = 20_000

# The columns of what `integrate` returns.
PATH, TIME, X, Y, Z, AXIS_X, AXIS_Y, AXIS_Z, RADIUS, WIDTH, DEPTH, FRACTION = range(12)
_COLUMNS = 12


class Gas(NamedTuple):
    """What leaves the hole."""

    rate_kg_s: float  # m
    density_kg_m3: float  # of the pure gas at the air's temperature
    enthalpy_deficit_j_kg: float  # dh
    cp_j_kg_k: float
    boiling_k: float  # Tb


class Air(NamedTuple):
    """What the jet blows into."""

    temperature_k: float  # Ta
    density_kg_m3: float
    friction_m_s: float  # u*
    heights_m: Floats  # rising
    winds_m_s: Floats  # U at each of those heights


class _State(NamedTuple):
    """The jet at one point of its path, or the rate at which each of these changes along it."""

    flux: float  # F, kg/s
    momentum_x: float  # P, N: downwind,
    momentum_y: float  # to the left,
    momentum_z: float  # and upwards
    x: float  # m
    y: float
    z: float
    slump: float  # W, m
    time: float  # s


class _Section(NamedTuple):
    """What follows from the state."""

    density: float  # rho, kg/m3
    speed: float  # u, m/s
    radius: float  # b, m
    above_ground: float  # k
    width: float  # B, m
    depth: float  # H, m


@kernel
def integrate(
    gas: Gas, air: Air, velocity: tuple[float, float, float], height_m: float, last_fraction: float
) -> Floats:
    """The jet from its hole onwards, as rows of the columns PATH to FRACTION.

    velocity        at the hole, in m/s: downwind, to the left and upwards
    height_m        of the hole
    last_fraction   the last row is the first whose mole fraction on the axis is under this
    """
    rows = np.empty((_MOST_ROWS, _COLUMNS))
    path_m = 0.0
    state = _State(
        flux=gas.rate_kg_s,
        momentum_x=gas.rate_kg_s * velocity[0],
        momentum_y=gas.rate_kg_s * velocity[1],
        momentum_z=gas.rate_kg_s * velocity[2],
        x=0.0,
        y=0.0,
        z=height_m,
        slump=0.0,
        time=0.0,
    )
    for count in range(_MOST_ROWS):
        section = _section(state, gas, air)
        row = rows[count]
        row[PATH] = path_m
        row[TIME] = state.time
        row[X], row[Y], row[Z] = state.x, state.y, state.z
        row[AXIS_X], row[AXIS_Y], row[AXIS_Z] = _axis(state)
        row[RADIUS] = section.radius
        row[WIDTH] = section.width
        row[DEPTH] = section.depth
        row[FRACTION] = _axis_mole_fraction(state, gas, air)
        if row[FRACTION] < last_fraction:
            return rows[: count + 1].copy()

        # One step of the midpoint method.
        slopes = _slopes(state, section, air)
        ds = _step_m(state, slopes, section.radius)
        middle = _advanced(state, ds / 2, slopes, has_landed=False)
        slopes = _slopes(middle, _section(middle, gas, air), air)
        # If the jet has landed by the middle of the step, the slopes there would leave it hovering.
        state = _advanced(state, ds, slopes, has_landed=middle.z == 0)
        path_m += ds
    return rows


@helper
def _section(state: _State, gas: Gas, air: Air) -> _Section:
    """The first three lines of equations at the head of this file."""
    fuel = gas.rate_kg_s / state.flux  # Y
    mixture_cp = fuel * gas.cp_j_kg_k + (1 - fuel) * _AIR_CP_J_KG_K
    temperature_k = max(gas.boiling_k, air.temperature_k - fuel * gas.enthalpy_deficit_j_kg / mixture_cp)
    warm_m3_kg = fuel / gas.density_kg_m3 + (1 - fuel) / air.density_kg_m3
    rho = air.temperature_k / temperature_k / warm_m3_kg

    u = max(_momentum(state) / state.flux, _LEAST_SPEED * air.friction_m_s)
    b = math.sqrt(state.flux / (math.pi * rho * u))
    k = (1 + min(state.z / b, 1.0)) / 2
    width = b / math.sqrt(k) + state.slump
    return _Section(density=rho, speed=u, radius=b, above_ground=k, width=width, depth=b**2 / (k * width))


@helper
def _slopes(state: _State, section: _Section, air: Air) -> _State:
    """The differential equations at the head of this file."""
    rho, u, b, k, width, _depth = section
    rho_air = air.density_kg_m3
    axis_x, axis_y, axis_z = _axis(state)
    wind = _wind_at(max(state.z, b / 2), air)  # U
    wind_along = wind * axis_x  # Ua
    wind_across = wind * math.hypot(axis_y, axis_z)  # Un

    by_shear = _SHEAR_ENTRAINMENT * math.sqrt(rho / rho_air) * abs(u - wind_along)
    by_crosswind = _CROSSWIND_ENTRAINMENT * wind_across
    dF_ds = 2 * math.pi * b * math.sqrt(k) * rho_air * (by_shear + by_crosswind + air.friction_m_s)

    lift = math.pi * b**2 * _GRAVITY * (rho_air - rho)
    if state.z == 0 and state.momentum_z == 0:
        lift = max(lift, 0.0)  # the ground bears the weight of a jet that lies on it

    reduced_gravity = _GRAVITY * max(rho / rho_air - 1, 0.0)
    layer_depth = math.pi * b**2 / (2 * width)
    dW_ds = 2 * (1 - k) * _FRONT_FROUDE_NUMBER * math.sqrt(reduced_gravity * layer_depth) / u

    return _State(
        flux=dF_ds,
        momentum_x=wind * dF_ds,
        momentum_y=0.0,
        momentum_z=lift,
        x=axis_x,
        y=axis_y,
        z=axis_z,
        slump=dW_ds,
        time=1 / u,
    )


@helper
def _axis_mole_fraction(state: _State, gas: Gas, air: Air) -> float:
    """c0, from the mass fraction on the axis, min(1, 1.74 Y)."""
    by_mass = min(1.0, _PEAK_OVER_MEAN * gas.rate_kg_s / state.flux)
    fuel_m3 = by_mass / gas.density_kg_m3
    air_m3 = (1 - by_mass) / air.density_kg_m3
    return fuel_m3 / (fuel_m3 + air_m3)


@helper
def _wind_at(height_m: float, air: Air) -> float:
    """U, straight between the heights at which it is given."""
    above = min(max(int(np.searchsorted(air.heights_m, height_m)), 1), len(air.heights_m) - 1)
    below = above - 1
    share = (height_m - air.heights_m[below]) / (air.heights_m[above] - air.heights_m[below])
    return air.winds_m_s[below] + min(share, 1.0) * (air.winds_m_s[above] - air.winds_m_s[below])


@helper
def _momentum(state: _State) -> float:
    """|P|, or from slopes, |dP/ds|."""
    return math.sqrt(state.momentum_x**2 + state.momentum_y**2 + state.momentum_z**2)


@helper
def _axis(state: _State) -> tuple[float, float, float]:
    """P / |P|. A jet with no momentum left goes downwind."""
    momentum = _momentum(state)
    if momentum == 0:
        return 1.0, 0.0, 0.0
    return state.momentum_x / momentum, state.momentum_y / momentum, state.momentum_z / momentum


@helper
def _step_m(state: _State, slopes: _State, radius_m: float) -> float:
    ds = _STEP * radius_m
    if ds * _momentum(slopes) > _MOST_MOMENTUM_CHANGE * _momentum(state):
        ds = _MOST_MOMENTUM_CHANGE * _momentum(state) / _momentum(slopes)
    return max(ds, _LEAST_STEP * radius_m)


@helper
def _advanced(state: _State, ds: float, slopes: _State, has_landed: bool) -> _State:
    """The state after ds metres at steady slopes. The ground stops the jet's fall, and takes its downward momentum."""
    z = state.z + ds * slopes.z
    momentum_z = state.momentum_z + ds * slopes.momentum_z
    if z <= 0 or has_landed:
        z = 0.0
        momentum_z = max(momentum_z, 0.0)
    return _State(
        flux=state.flux + ds * slopes.flux,
        momentum_x=state.momentum_x + ds * slopes.momentum_x,
        momentum_y=state.momentum_y + ds * slopes.momentum_y,
        momentum_z=momentum_z,
        x=state.x + ds * slopes.x,
        y=state.y + ds * slopes.y,
        z=z,
        slump=state.slump + ds * slopes.slump,
        time=state.time + ds * slopes.time,
    )
