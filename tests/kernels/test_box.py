"""The box model's kernel against closed forms, and against SciPy's solution of the equations in docs/dispersion.md."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

from gridign.kernels.box import MOMENTUM, POSITION, RADIUS, TIME, VOLUME, integrate, wind_shape

RADIUS_M = 6.0
VOLUME_M3 = 600.0
LAST_VOLUME_M3 = 30_000.0
BUOYANCY = 3000.0
FRICTION_M_S = 0.2
ROUGHNESS_M = 0.1
NEUTRAL_AIR = (FRICTION_M_S, ROUGHNESS_M, 0.0, 0.06, 0.92)
DELAY_S = 1.75 * math.sqrt(VOLUME_M3 ** (4 / 3) / BUOYANCY)


@pytest.fixture(scope="module")
def rows():
    return integrate(RADIUS_M, VOLUME_M3, LAST_VOLUME_M3, BUOYANCY, NEUTRAL_AIR)


def slopes(_, state):
    """While it entrains, and is too heavy for passive spreading."""
    radius, volume, momentum, _ = state
    height = volume / (math.pi * radius**2)
    reduced_gravity = BUOYANCY / volume
    wind = FRICTION_M_S / 0.41 * math.log(1 + height / math.e / ROUGHNESS_M)
    u_b = momentum / (volume + BUOYANCY / 9.81)
    u_i = FRICTION_M_S * u_b / wind
    w = 0.41 * u_i / math.sqrt(1 + 0.8 * reduced_gravity * height / u_i**2) if u_i else 0.0
    dR_dt = 1.15 * math.sqrt(reduced_gravity * height)
    dV_dt = 0.85 * 2 * math.pi * radius * height * dR_dt + math.pi * radius**2 * w
    dM_dt = (0.8 + 0.2 / (1 + reduced_gravity * height / FRICTION_M_S**2)) * wind * dV_dt
    return dR_dt, dV_dt, dM_dt, u_b


def test_the_neutral_wind_is_logarithmic():
    assert wind_shape(10.0, 0.1, 0.0) == approx(math.log(1 + 10 / 0.1) / 0.41)


def test_the_wind_stays_positive_over_rough_ground_in_unstable_air():
    assert wind_shape(0.5, 3.0, -0.5) == approx(0.1 * math.log(1 + 0.5 / 3) / 0.41)


def test_the_area_grows_linearly_while_the_cloud_is_heavy(rows):
    # g' h = B / (pi R^2), so d(R^2)/dt = 2 x 1.15 sqrt(B / pi), whatever the volume.
    expected_m2 = RADIUS_M**2 + 2 * 1.15 * math.sqrt(BUOYANCY / math.pi) * rows[:, TIME]
    assert rows[:, RADIUS] ** 2 == approx(expected_m2, rel=1e-8)


def test_no_air_comes_in_until_exactly_the_delay(rows):
    undiluted = rows[rows[:, VOLUME] == VOLUME_M3]
    assert undiluted[-1, TIME] == approx(DELAY_S, rel=1e-12)


def test_the_last_row_is_the_first_to_reach_the_last_volume(rows):
    assert rows[-2, VOLUME] < LAST_VOLUME_M3 <= rows[-1, VOLUME]


def test_scipy_finds_the_same_history_after_the_delay(rows):
    entraining = rows[np.flatnonzero(rows[:, VOLUME] == VOLUME_M3).max() :]
    times_s = entraining[:, TIME]
    states = entraining[:, [RADIUS, VOLUME, MOMENTUM, POSITION]]
    solved = solve_ivp(slopes, (times_s[0], times_s[-1]), states[0], t_eval=times_s, rtol=1e-11, atol=1e-12)
    assert states == approx(solved.y.T, rel=1e-5)
