"""The built-in clouds against field trials and other models.

usage: python -m benchmarks.dispersion TRIALS [--clouds FOLDER] [--jets FOLDER] [--figure FILE]

docs/dispersion.md says where the data come from and which files are expected.
"""

import argparse
import warnings
from dataclasses import dataclass, field, replace
from itertools import cycle
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator
from numpy.typing import ArrayLike

import gridign as gi
from gridign.clouds import Auto, Box, DensePlume, File, GaussianPlume, ShallowLayer
from gridign.clouds.conditions import Conditions
from gridign.clouds.interface import Cloud
from gridign.physics.atmosphere import WIND_HEIGHT_M, wind_at
from gridign.physics.fuels import find_fuel, gas_density
from gridign.physics.weather import ZERO_CELSIUS_K
from gridign.plot.style import LINES

from .jets import print_jets
from .layer_trials import CELL_M, arc_maxima, jack_rabbit_widths, print_against_hegabox

_LNG_K = 111.7
_THORNEY_AIR_K = 288.15
"""Where the table gives none."""
_THORNEY_LEAST_FRACTION = 1e-4
"""The box is followed until it is this thin, which is past the furthest sensor."""
_PAST_LAST_READING = 4
"""The layer is followed until it is this many times thinner than the least reading."""
_LINGER_S = 2000.0
"""In the lightest wind, the layer takes over ten minutes to reach the furthest sensor."""
_PRAIRIE_CLASSES = {18: "E", 19: "C"}
"""By run. The report gives none: these are judged from the weather, and the rest are D."""


@dataclass
class Series:
    """Observations, each with its prediction."""

    name: str
    observed: list[float] = field(default_factory=list)
    predicted: list[float] = field(default_factory=list)

    def add(self, observed: ArrayLike, predicted: ArrayLike) -> None:
        self.observed.extend(np.atleast_1d(observed))
        self.predicted.extend(np.atleast_1d(predicted))


class SlabCase(NamedTuple):
    """A cloud that SLAB made, and the built-in cloud for the same release."""

    file: str
    fuel: str
    cloud: Cloud
    weather: gi.Weather


_SLAB_CASES = [
    SlabCase(
        file="burro8_slab.nc",
        fuel="methane",
        cloud=DensePlume(116.4, 107, temperature_k=_LNG_K),
        weather=gi.Weather("E", 2.4, 270, air_temperature_c=32.9),
    ),
    SlabCase(file="propane_200t_d5_slab.nc", fuel="propane", cloud=Box(2e5), weather=gi.Weather("D", 5, 270)),
    SlabCase(
        file="propane_200t_d5_slab.nc",
        fuel="propane",
        cloud=Box(2e5, temperature_k=231, radius_m=30.1),  # SLAB's own cold source
        weather=gi.Weather("D", 5, 270),
    ),
]


def lng(folder: Path) -> list[Series]:
    """The dense plume and the shallow layer against Burro, Coyote and Maplin Sands."""
    profiles = pd.read_csv(folder / "lng_profiles.csv")
    arcs = pd.read_csv(folder / "lng_arcs.csv")
    is_outlier = (arcs.trial == "Burro7") & (arcs.distance_m == 800)  # 390 times under the arc before it
    arcs = arcs[~is_outlier]

    distances = Series("LNG, distance to the LFL (m)")
    maxima = Series("LNG, arc maxima (%)")
    of_layer = Series("Shallow layer: LNG, distance to the LFL (m)")
    for trial in pd.read_csv(folder / "lng_conditions.csv").itertuples():
        if trial.wind_height_m == WIND_HEIGHT_M:
            wind_m_s = trial.wind_speed_m_s
        else:
            profile = profiles[profiles.trial == trial.trial]
            wind_m_s = np.interp(WIND_HEIGHT_M, profile.height_m, profile.wind_speed_m_s)
        stability = trial.stability[-1]  # of two classes, the more stable
        weather = gi.Weather(stability, float(wind_m_s), air_temperature_c=trial.air_temperature_c)
        conditions = Conditions(weather, find_fuel("methane"))
        plume = DensePlume(trial.spill_rate_kg_s, trial.duration_s, temperature_k=_LNG_K)

        distances.add(trial.lfl_distance_m, plume.reach_m(conditions))
        own_arcs = arcs[arcs.trial == trial.trial]
        predicted_pct = 100 * plume.axis_fraction(conditions, own_arcs.distance_m.values)
        maxima.add(own_arcs.max_concentration_vol_pct, predicted_pct)

        layer = ShallowLayer(
            rate_kg_s=trial.spill_rate_kg_s,
            duration_s=trial.duration_s,
            radius_m=trial.pool_diameter_m / 2,
            cell_m=CELL_M,
            linger_s=_LINGER_S,
            temperature_k=_LNG_K,
        )
        over_water = replace(conditions, weather=replace(weather, roughness_m=trial.roughness_m))
        of_layer.add(trial.lfl_distance_m, layer.reach_m(over_water))
    return [distances, maxima, of_layer]


def prairie_grass(folder: Path) -> Series:
    """The Gaussian plume against Prairie Grass."""
    arcs = pd.read_csv(folder / "prairie_grass_arcs.csv")
    maxima = Series("Prairie Grass, arc maxima (mg/m3)")
    for trial in pd.read_csv(folder / "prairie_grass_conditions.csv").itertuples():
        stability = _PRAIRIE_CLASSES.get(trial.run, "D")
        share_at_2_m = wind_at(gi.Weather(stability, 1), height_m=2)
        weather = gi.Weather(stability, trial.wind_speed_2m_m_s / share_at_2_m)
        plume = GaussianPlume(trial.release_rate_g_s / 1e3, 600, height_m=trial.release_height_m)

        own_arcs = arcs[arcs.run == trial.run]
        axis = plume.axis_kg_m3(weather, own_arcs.distance_m.values, trial.sampler_height_m)
        maxima.add(own_arcs.max_concentration_mg_m3 * own_arcs.evaporation_factor, 1e6 * axis.concentration)
    return maxima


def thorney_island(folder: Path) -> list[Series]:
    """The box against the sudden releases of Freon and nitrogen, and the dense plume against the steady ones.

    The shallow layer is scored on both.
    """
    arcs = pd.read_csv(folder / "thorney_island_arcs.csv", dtype={"trial": str})
    trials = pd.read_csv(folder / "thorney_island_trials.csv", dtype={"trial": str})
    sudden = Series("Thorney Island, sudden (%)")
    steady = Series("Thorney Island, steady (%)")
    distances = Series("Thorney Island, steady, distances (m)")
    of_layer = {kind: Series(f"Shallow layer: Thorney Island, {kind} (%)") for kind in ("sudden", "steady")}
    for trial in trials.fillna({"air_temperature_k": _THORNEY_AIR_K}).itertuples():
        weather = gi.Weather(
            trial.stability,
            trial.wind_speed_10m_m_s,
            roughness_m=trial.roughness_m,
            air_temperature_c=trial.air_temperature_k - ZERO_CELSIUS_K,
        )
        gas = gi.Fuel(lfl=_THORNEY_LEAST_FRACTION, molar_mass_g_mol=trial.molar_mass_g_mol)
        own_arcs = arcs[arcs.trial == trial.trial]
        observed_pct = own_arcs.max_concentration_vol_pct.values
        if trial.kind == "sudden":
            mass_kg = trial.volume_m3 * gas_density(trial.molar_mass_g_mol, trial.air_temperature_k)
            box = Box(mass_kg, radius_m=trial.source_radius_m).cylinder(Conditions(weather, gas))
            # It only ever thins, so a sensor has its highest reading as the front arrives.
            log_fraction = np.interp(own_arcs.distance_m, box.centre_m + box.radius_m, np.log(box.fraction))
            sudden.add(observed_pct, 100 * np.exp(log_fraction))
            amount = {"mass_kg": mass_kg}
        else:
            plume = DensePlume(trial.rate_kg_s, trial.duration_s)
            steady.add(observed_pct, 100 * plume.axis_fraction(Conditions(weather, gas), own_arcs.distance_m.values))
            reaches_m = [plume.reach_m(Conditions(weather, replace(gas, lfl=pct / 100))) for pct in observed_pct]
            distances.add(own_arcs.distance_m, reaches_m)
            amount = {"rate_kg_s": trial.rate_kg_s, "duration_s": trial.duration_s}

        layer = ShallowLayer(**amount, radius_m=trial.source_radius_m, cell_m=CELL_M, linger_s=_LINGER_S)
        to_last_sensor = Conditions(weather, replace(gas, lfl=observed_pct.min() / 100 / _PAST_LAST_READING))
        fractions = arc_maxima(layer, to_last_sensor, own_arcs.distance_m.values, trial.sensor_height_m)
        of_layer[trial.kind].add(observed_pct, 100 * fractions)
    return [sudden, steady, distances, *of_layer.values()]


def jack_rabbit(folder: Path) -> Series:
    """The shallow layer against the only measured widths."""
    return Series("Shallow layer: Jack Rabbit II, widths (m)", *jack_rabbit_widths(folder))


def slab_matrix(folder: Path) -> list[Series]:
    """The dense plume and `auto` against SLAB's runs of a pool of cold vapour. SLAB stands as the observation."""
    series: dict[str, Series] = {}

    def add(name: str, theirs: float, ours: float) -> None:
        series.setdefault(name, Series(name)).add(theirs, ours)

    for run in pd.read_csv(folder / "slab_matrix.csv").itertuples():
        air_c = run.air_k - ZERO_CELSIUS_K
        weather = gi.Weather(run.stability, run.wind_m_s, roughness_m=run.roughness_m, air_temperature_c=air_c)
        conditions = Conditions(weather, replace(find_fuel(run.fuel), lfl=run.lfl))
        keys = {"rate_kg_s": run.rate_kg_s, "duration_s": run.duration_s, "temperature_k": run.source_k}
        group = "Matrix" if run.case in ("rough", "smooth") else "LNG trials"
        for name, cloud in (("dense plume", DensePlume(**keys)), ("auto", Auto(**keys).chosen(conditions).cloud)):
            area_m2 = cloud.swept_area_m2(conditions)
            add(f"{group}, {name}, reach", run.reach_m, cloud.reach_m(conditions))
            add(f"{group}, {name}, swept area", run.swept_m2, area_m2)
            add(f"{group}, {name}, swept area, SLAB read as a puff", run.swept_puff_reading_m2, area_m2)
    return list(series.values())


def print_scores(all_series: list[Series]) -> None:
    """The geometric mean and variance of observed over predicted, and the share within a factor of two."""
    print("| Series | Points | MG | VG | FAC2 |\n|---|---|---|---|---|")
    for series in all_series:
        log_error = np.log(np.divide(series.observed, series.predicted))
        mg = np.exp(log_error.mean())
        vg = np.exp((log_error**2).mean())
        fac2 = (abs(log_error) <= np.log(2)).mean()
        print(f"| {series.name} | {len(log_error)} | {mg:.2f} | {vg:.2f} | {fac2:.2f} |")


def print_hegabox(folder: Path) -> None:
    """The box against HGSYSTEM's own test run."""
    hegabox = pd.read_csv(folder / "hegabox_reference_run.csv").query("time_s >= 5")
    weather = gi.Weather("D", 6.4, roughness_m=0.003, air_temperature_c=20)
    box = Box(1162.5, radius_m=7).cylinder(Conditions(weather, find_fuel("propane")))
    print("\n| Box against the HEGABOX run, from 5 s on | Greatest difference |\n|---|---|")
    for name, theirs, ours in (
        ("radius", hegabox.radius_m, box.radius_m),
        ("concentration", hegabox.concentration_vol_pct / 100, box.fraction),
        ("position", hegabox.centre_m, box.centre_m),
    ):
        difference = np.interp(hegabox.time_s, box.time_s, ours) / theirs - 1
        print(f"| {name} | {np.abs(difference).max():.1%} |")


def print_slab(folder: Path) -> None:
    """The dense-gas models against SLAB."""
    print("\n| Cloud | Swept (m²) | SLAB | Reach (m) | SLAB |\n|---|---|---|---|---|")
    for case in _SLAB_CASES:
        ours = _on_empty_site(case.cloud, case)
        theirs = _on_empty_site(File(folder / case.file), case)
        figures = [ours.swept_area_m2, theirs.swept_area_m2, ours.reach_m, theirs.reach_m]
        cells = " | ".join(f"{float(figure):,.0f}" for figure in figures)
        print(f"| {case.cloud} | {cells} |")


def _on_empty_site(cloud: Cloud, case: SlabCase) -> xr.Dataset:
    release = gi.Release("trial", x=0, y=0, fuel=case.fuel, cloud=cloud)
    return gi.simulate(gi.Site(background="none"), release, case.weather)


def save_scatter(all_series: list[Series], path: Path) -> None:
    """Predicted against observed, with a panel for each series."""
    figure = Figure((14, 11), layout="constrained")
    panels = figure.subplots(3, 4).ravel()
    for ax, series, colour in zip(panels, all_series, cycle(LINES), strict=False):
        _scatter(ax, series, colour)
    for spare in panels[len(all_series) :]:
        spare.remove()
    panels[0].legend(frameon=False, fontsize=9)
    figure.savefig(path, dpi=90)


def _scatter(ax: Axes, series: Series, colour: str) -> None:
    values = series.observed + series.predicted
    low = min(values) / 1.5
    high = max(values) * 1.5
    ends = np.array([low, high])
    ax.fill_between(ends, ends / 2, ends * 2, color="#eeeeee", label="within a factor of two")
    ax.loglog(ends, ends, color="#888888", lw=1)
    ax.loglog(series.observed, series.predicted, "o", color=colour, ms=4.5)
    ax.set(xlabel="Observed", ylabel="Predicted", xlim=ends, ylim=ends, aspect="equal")
    ax.set_title(series.name.replace(": ", ":\n"), fontsize=10)
    ax.minorticks_off()
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 100 * low else (1,)))
        axis.set_major_formatter("{x:g}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("trials", type=Path)
    parser.add_argument("--clouds", type=Path, help="a folder with the two SLAB clouds and slab_matrix.csv")
    parser.add_argument("--jets", type=Path, help="a folder with the tables of jets; by default leaks, beside TRIALS")
    parser.add_argument("--figure", type=Path)
    options = parser.parse_args()
    warnings.simplefilter("ignore", gi.ModelWarning)

    all_series = [*lng(options.trials), prairie_grass(options.trials), *thorney_island(options.trials)]
    all_series.append(jack_rabbit(options.trials))
    all_series.sort(key=lambda series: series.name.startswith("Shallow layer"))
    print_scores(all_series)
    print_hegabox(options.trials)
    print_against_hegabox(options.trials)
    if options.clouds:
        print_slab(options.clouds)
        print()
        print_scores(slab_matrix(options.clouds))
    jets = options.jets or options.trials.resolve().parent / "leaks"
    if options.jets or jets.is_dir():
        print()
        print_jets(jets)
    if options.figure:
        save_scatter(all_series, options.figure)


if __name__ == "__main__":
    main()
