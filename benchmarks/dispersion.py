"""The built-in clouds against field trials and other models.

usage: python -m benchmarks.dispersion TRIALS [--clouds FOLDER] [--figure FILE]

docs/dispersion.md says where the data come from and which files are expected.
"""

import argparse
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import gridign as gi
from gridign.base.arrays import Floats
from gridign.clouds.interface import Conditions
from gridign.clouds.models.model import wind_at
from gridign.physics.fuels import find_fuel
from gridign.plot.style import LINES

Series = dict[str, tuple[Floats, Floats]]
"""Observed and predicted."""
_LNG_K = 111.7
_PRAIRIE_CLASSES = {18: "E", 19: "C"}  # the report gives none; these are judged from the weather, and the rest are D


def lng(folder: Path) -> Series:
    arcs, profiles = pd.read_csv(folder / "lng_arcs.csv"), pd.read_csv(folder / "lng_profiles.csv")
    arcs = arcs[~((arcs.trial == "Burro7") & (arcs.distance_m == 800))]  # 390 times under the arc before it
    distances, maxima = [], []
    for trial in pd.read_csv(folder / "lng_conditions.csv").itertuples():
        profile, own = profiles[profiles.trial == trial.trial], arcs[arcs.trial == trial.trial]
        wind = (
            trial.wind_speed_m_s
            if trial.wind_height_m == 10
            else np.interp(10, profile.height_m, profile.wind_speed_m_s)
        )
        weather = gi.Weather(trial.stability[-1], float(wind), air_temperature_c=trial.air_temperature_c)
        plume, conditions = (
            gi.clouds.DensePlume(trial.spill_rate_kg_s, trial.duration_s, temperature_k=_LNG_K),
            Conditions(weather, find_fuel("methane")),
        )
        distances.append((trial.lfl_distance_m, plume.track(conditions).reach()))
        maxima += zip(
            own.max_concentration_vol_pct, 100 * plume.axis_fraction(conditions, own.distance_m.values), strict=True
        )
    return {
        "LNG, distance to the LFL (m)": tuple(np.transpose(distances)),
        "LNG, arc maxima (%)": tuple(np.transpose(maxima)),
    }


def prairie_grass(folder: Path) -> Series:
    arcs, pairs = pd.read_csv(folder / "prairie_grass_arcs.csv"), []
    for run in pd.read_csv(folder / "prairie_grass_conditions.csv").itertuples():
        stability, own = _PRAIRIE_CLASSES.get(run.run, "D"), arcs[arcs.run == run.run]
        weather = gi.Weather(stability, run.wind_speed_2m_m_s / wind_at(gi.Weather(stability, 1), 2))
        plume = gi.clouds.GaussianPlume(run.release_rate_g_s / 1e3, 600, height_m=run.release_height_m)
        predicted = 1e6 * plume.axis_kg_m3(weather, own.distance_m.values, run.sampler_height_m)[0]
        pairs += zip(own.max_concentration_mg_m3 * own.evaporation_factor, predicted, strict=True)
    return {"Prairie Grass, arc maxima (mg/m3)": tuple(np.transpose(pairs))}


def hegabox(folder: Path) -> None:
    run = pd.read_csv(folder / "hegabox_reference_run.csv").query("time_s >= 5")
    weather = gi.Weather("D", 6.4, roughness_m=0.003, air_temperature_c=20)
    ours = gi.clouds.Box(1162.5, radius_m=7).cylinder(Conditions(weather, find_fuel("propane")))
    print("\n| Box against the HEGABOX run, from 5 s on | Greatest difference |\n|---|---|")
    for name, theirs, column in (
        ("radius", run.radius_m, ours.radius_m),
        ("concentration", run.concentration_vol_pct / 100, ours.fraction),
        ("position", run.centre_m, ours.centre_m),
    ):
        print(f"| {name} | {np.abs(np.interp(run.time_s, ours.time_s, column) / theirs - 1).max():.1%} |")


def slab(folder: Path) -> None:
    cases: list[tuple[str, str, Any, gi.Weather]] = [
        (
            "burro8_slab.nc",
            "methane",
            gi.clouds.DensePlume(116.4, 107, temperature_k=_LNG_K),
            gi.Weather("E", 2.4, 270, air_temperature_c=32.9),
        ),
        ("propane_200t_d5_slab.nc", "propane", gi.clouds.Box(2e5), gi.Weather("D", 5, 270)),
        (
            "propane_200t_d5_slab.nc",
            "propane",
            gi.clouds.Box(2e5, temperature_k=231, radius_m=30.1),
            gi.Weather("D", 5, 270),
        ),
    ]
    print("\n| Cloud | Swept (m²) | SLAB | Reach (m) | SLAB |\n|---|---|---|---|---|")
    for file, fuel, cloud, weather in cases:
        ours, theirs = (
            gi.simulate(gi.Site(background="none"), gi.Release("trial", x=0, y=0, fuel=fuel, cloud=each), weather)
            for each in (cloud, gi.clouds.File(folder / file))
        )
        figures = " | ".join(
            f"{float(result[key]):,.0f}" for key in ("swept_area_m2", "reach_m") for result in (ours, theirs)
        )
        print(f"| {cloud} | {figures} |")


def scatter(series: Series, path: Path) -> None:
    figure = Figure((10.5, 3.8), layout="constrained")
    for ax, colour, (name, (observed, predicted)) in zip(
        figure.subplots(1, len(series)), LINES, series.items(), strict=False
    ):
        ends = np.array([min(*observed, *predicted) / 1.5, max(*observed, *predicted) * 1.5])
        ax.fill_between(ends, ends / 2, ends * 2, color="#eeeeee", label="within a factor of two")
        ax.loglog(ends, ends, color="#888888", lw=1)
        ax.loglog(observed, predicted, "o", color=colour, ms=4.5)
        ax.set(title=name, xlabel="Observed", ylabel="Predicted", xlim=ends, ylim=ends, aspect="equal")
        if ends[1] < 10 * ends[0]:
            ticks = [100, 200, 400, 600]
            ax.minorticks_off()
            ax.set_xticks(ticks, ticks)
            ax.set_yticks(ticks, ticks)
    figure.axes[0].legend(frameon=False, fontsize=9)
    figure.savefig(path, dpi=90)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("trials", type=Path)
    parser.add_argument("--clouds", type=Path, help="a folder with the two SLAB clouds")
    parser.add_argument("--figure", type=Path)
    options = parser.parse_args()
    warnings.simplefilter("ignore", gi.ModelWarning)
    series = lng(options.trials) | prairie_grass(options.trials)
    print("| Series | Points | MG | VG | FAC2 |\n|---|---|---|---|---|")
    for name, (observed, predicted) in series.items():
        error = np.log(observed / predicted)
        print(
            f"| {name} | {len(error)} | {np.exp(error.mean()):.2f} | "
            f"{np.exp((error**2).mean()):.2f} | {(abs(error) <= np.log(2)).mean():.2f} |"
        )
    hegabox(options.trials)
    if options.clouds:
        slab(options.clouds)
    if options.figure:
        scatter(series, options.figure)


if __name__ == "__main__":
    main()
