"""The shallow layer as the field trials saw it, for `benchmarks.dispersion`."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

import gridign as gi
from gridign.base.arrays import Floats
from gridign.clouds import ShallowLayer
from gridign.clouds.conditions import Conditions
from gridign.clouds.layer.feed import Feed
from gridign.clouds.layer.ground import Ground
from gridign.clouds.layer.solution import LEAST_DEPTH_M
from gridign.clouds.layer.solver import Problem, air_of, solve
from gridign.kernels.box import GRAVITY
from gridign.physics.fuels import find_fuel

CELL_M = 5.0
_ON_AN_ARC = 721
"""Points over the half circle downwind."""

# Jack Rabbit II's source was a cold spray. These stand for it, and are assumed.
_CHLORINE_G = 3.65 * GRAVITY
_CHLORINE_KG_M3 = 2.55
_CHLORINE_DILUTION = 5.0
_CHLORINE_RADIUS_M = 15.0
_CHLORINE_LEVEL = 200e-6
_WIDTH_ARCS_M = (500, 1000)


def arc_maxima(
    cloud: ShallowLayer, conditions: Conditions, distances_m: ArrayLike, sensor_m: float = LEAST_DEPTH_M / 2
) -> Floats:
    """The highest volume fraction that a sensor at a height reads on each arc."""
    from scipy.interpolate import RegularGridInterpolator

    solution = solve(cloud.problem(conditions))
    x, y = solution.block.axes(solution.cell_m)
    highest = cloud.warmed(conditions, solution.highest_shares(2 * sensor_m))
    at = RegularGridInterpolator((y, x), highest, bounds_error=False, fill_value=0.0)
    angles = np.linspace(-np.pi / 2, np.pi / 2, _ON_AN_ARC)
    return np.array([at((each * np.sin(angles), each * np.cos(angles))).max() for each in np.atleast_1d(distances_m)])


def jack_rabbit_widths(folder: Path) -> tuple[list[float], list[float]]:
    """The observed and the predicted widths to 200 ppm, at 500 and 1,000 m."""
    widths = pd.read_csv(folder / "jack_rabbit_2_widths.csv")
    widths = widths[widths.distance_m.isin(_WIDTH_ARCS_M)]
    observed, predicted = [], []
    for trial in pd.read_csv(folder / "jack_rabbit_2_trials.csv").itertuples():
        air = air_of(1.0, trial.roughness_m, trial.inverse_obukhov_per_m)
        feed = Feed(
            volume_m3=_CHLORINE_DILUTION * trial.mass_kg / _CHLORINE_KG_M3,
            duration_s=trial.duration_s,
            reduced_gravity=_CHLORINE_G / _CHLORINE_DILUTION,
            radius_m=_CHLORINE_RADIUS_M,
        )
        problem = Problem(
            steady=feed,
            pure_g=_CHLORINE_G,
            lfl_share=_CHLORINE_LEVEL,
            ground=Ground(cell_m=2 * CELL_M),
            air=air._replace(friction_m_s=trial.friction_velocity_m_s),
            end_s=1200.0,
        )
        solution = solve(problem)
        x, _ = solution.block.axes(solution.cell_m)
        is_reached = solution.highest_shares() >= _CHLORINE_LEVEL
        for arc in widths[widths.trial == trial.trial].itertuples():
            observed.append(arc.width_200ppm_m)
            predicted.append(solution.cell_m * is_reached[:, np.abs(x - arc.distance_m).argmin()].sum())
    return observed, predicted


def print_against_hegabox(folder: Path) -> None:
    """At the end of HGSYSTEM's own test run. The layer's radius is that of the disc with its fuel's variance."""
    theirs = pd.read_csv(folder / "hegabox_reference_run.csv").iloc[-1]
    conditions = Conditions(gi.Weather("D", 6.4, roughness_m=0.003, air_temperature_c=20), find_fuel("propane"))
    cloud = ShallowLayer(mass_kg=1162.5, radius_m=7, cell_m=CELL_M / 2, end_s=float(theirs.time_s))
    problem = cloud.problem(conditions)
    last = solve(replace(problem, lfl_share=problem.lfl_share / 10)).frames[-1]
    x, y = np.meshgrid(*last.block.axes(CELL_M / 2))
    centre_m = np.average(x, weights=last.fuel_m)
    radius_m = np.sqrt(2 * np.average((x - centre_m) ** 2 + y**2, weights=last.fuel_m))
    fraction = np.average(last.share(), weights=last.fuel_m)
    print(f"\n| Shallow layer against the HEGABOX run, at {theirs.time_s:g} s | Ratio |\n|---|---|")
    print(f"| radius | {radius_m / theirs.radius_m:.2f} |")
    print(f"| concentration | {100 * fraction / theirs.concentration_vol_pct:.2f} |")
    print(f"| position | {centre_m / theirs.centre_m:.2f} |")
