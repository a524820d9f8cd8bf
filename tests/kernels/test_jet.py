"""The jet's integral model, against Chen and Rodi's decay and a second integration of its equations."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import gridign as gi
from gridign.clouds import Jet
from gridign.clouds.conditions import Conditions
from gridign.physics.fuels import find_fuel

AIR_K = 288.15
AIR_KG_M3 = 101_325 * 0.02896 / (8.314462 * AIR_K)
STILL = gi.Weather("D", 0)


def kg_m3(fuel):
    return AIR_KG_M3 * fuel.molar_mass_g_mol / 28.96


def by_mass(mole_fraction, fuel):
    return mole_fraction * kg_m3(fuel) / (mole_fraction * kg_m3(fuel) + (1 - mole_fraction) * AIR_KG_M3)


@pytest.mark.parametrize("name", ["hydrogen", "methane", "propane"])
def test_in_still_air_the_axis_follows_chen_and_rodi(name):
    """Y = 5.4 (d / x) sqrt(rho0 / rho_air), far from the hole. The jet is too small and fast to rise or fall."""
    fuel = find_fuel(name)
    rate_kg_s, velocity_m_s = 1e-4, 2000
    path = Jet(rate_kg_s, 60, velocity_m_s, height_m=100).path(Conditions(STILL, fuel, lfl_fraction=0.1))
    hole_m = math.sqrt(4 * rate_kg_s / (math.pi * kg_m3(fuel) * velocity_m_s))
    expected_m = 5.4 * hole_m * math.sqrt(kg_m3(fuel) / AIR_KG_M3) / by_mass(0.1 * fuel.lfl, fuel)
    assert path.length_m == pytest.approx(expected_m, rel=0.015)


def integrated_by_scipy(jet, fuel, wind_m_s, aim):
    """The length, the end, the time and the width B at the LFL, in neutral air over a roughness of 0.1 m."""
    friction = 0.41 * wind_m_s / math.log(1 + 10 / 0.1)

    def section(state):
        flux, momentum, z, slump = state[0], state[1:4], max(state[6], 0), state[7]
        y = jet.rate_kg_s / flux
        cooled_k = AIR_K - y * jet.enthalpy_deficit_j_kg / (y * jet.cp_j_kg_k + 1005 * (1 - y))
        molar_mass = 1 / (y / fuel.molar_mass_g_mol + (1 - y) / 28.96)
        rho = 101.325 * molar_mass / (8.314462 * max(cooled_k, fuel.boiling_point_k))
        u = max(np.linalg.norm(momentum) / flux, 3 * friction)
        b = math.sqrt(flux / (math.pi * rho * u))
        k = (1 + min(z / b, 1)) / 2
        return rho, u, b, k, b / math.sqrt(k) + slump

    def slopes(_, state, has_landed):
        rho, u, b, k, width = section(state)
        axis = state[1:4] / np.linalg.norm(state[1:4])
        wind = friction / 0.41 * math.log(1 + max(state[6], b / 2) / 0.1)
        along, across = wind * axis[0], wind * np.linalg.norm(axis[1:])
        inflow = 0.08 * math.sqrt(rho / AIR_KG_M3) * abs(u - along) + 0.5 * across + friction
        entrained = 2 * math.pi * b * math.sqrt(k) * AIR_KG_M3 * inflow
        lift = 0 if has_landed else math.pi * b**2 * 9.81 * (AIR_KG_M3 - rho)
        head = 9.81 * max(rho / AIR_KG_M3 - 1, 0) * math.pi * b**2 / (2 * width)
        return [entrained, wind * entrained, 0, lift, *axis, 2 * (1 - k) * 1.15 * math.sqrt(head) / u, 1 / u]

    def at_lfl(_, state, has_landed):
        return 1.74 * jet.rate_kg_s / state[0] - by_mass(fuel.lfl, fuel)

    def lands(_, state, has_landed):
        return 1 if has_landed else state[6]

    at_lfl.terminal = lands.terminal = True
    start = [jet.rate_kg_s, *(jet.rate_kg_s * jet.velocity_m_s * np.array(aim)), 0, 0, jet.height_m, 0, 0]
    keys = {"events": [at_lfl, lands], "rtol": 1e-8, "atol": 1e-10}
    solved = solve_ivp(slopes, (0, 1e4), start, args=(False,), **keys)
    if len(solved.t_events[1]):
        landed = solved.y[:, -1].copy()
        landed[[3, 6]] = 0
        solved = solve_ivp(slopes, (solved.t[-1], 1e4), landed, args=(True,), **keys)
    end = solved.y[:, -1]
    return solved.t[-1], end[4:7], end[8], section(end)[-1]


JETS = {
    "methane": Jet(10, 60, 700, enthalpy_deficit_j_kg=75e3, cp_j_kg_k=2200),
    "hydrogen": Jet(2, 60, 2000, enthalpy_deficit_j_kg=-30e3, cp_j_kg_k=14300),
    "propane": Jet(8, 60, 50, enthalpy_deficit_j_kg=375e3, cp_j_kg_k=1630),
}
AIMS = {"downwind": (1, 0, 0), "across": (0, 1, 0), "up": (0, 0, 1), "back and up": (-0.6, -0.64, 0.48)}


@pytest.mark.parametrize("wind_m_s", [2, 8])
@pytest.mark.parametrize("aim", AIMS.values(), ids=AIMS)
@pytest.mark.parametrize("name", JETS)
def test_it_agrees_with_scipy(name, aim, wind_m_s):
    fuel = find_fuel(name)
    path = JETS[name].path(Conditions(gi.Weather("D", wind_m_s), fuel), aim)
    length_m, end_m, time_s, width_m = integrated_by_scipy(JETS[name], fuel, wind_m_s, aim)
    assert path.length_m == pytest.approx(length_m, rel=0.01)
    assert path.centre_m[-1] == pytest.approx(end_m, abs=0.01 * length_m)
    assert path.time_s[-1] == pytest.approx(time_s, rel=0.015)
    assert path.width_m[-1] == pytest.approx(width_m, rel=0.015)
