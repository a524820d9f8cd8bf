"""The jet against measurements and other models, and the time that one takes.

usage: python -m benchmarks.jets [FOLDER]

docs/jets.md says where the tables come from. With no folder, it only times the jet.
`benchmarks.dispersion` prints the same table.
"""

import argparse
import math
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

import gridign as gi
from gridign.base.units import M_PER_MM
from gridign.clouds import Jet
from gridign.clouds.conditions import Conditions
from gridign.clouds.models.jet import Aim
from gridign.physics.discharge import gas_discharge
from gridign.physics.fluids import fluid_of
from gridign.physics.fuels import find_fuel
from gridign.physics.store import USUAL_K, Store, store_of
from gridign.physics.weather import ZERO_CELSIUS_K

from .leaks import Score, print_table, store_in, within

_TARGET_MS = 10
_DURATION_S = 600.0
"""Long enough to be steady."""
_STILL_AIR = gi.Weather("D", 0)
_FAR_FROM_THE_GROUND_M = 1000.0
_SLAB_READ_AT_M = 0.5
_LEAST_MEASURED_FRACTION = 1e-4
"""A measured jet is followed until it is this thin, which is past the furthest sensor."""
_STILL_AIR_RANGES = {
    ("methane", "gas"): (0.88, 1.06),
    ("propane", "gas"): (0.80, 0.90),
    ("hydrogen", "gas"): (1.16, 1.29),
    ("propane", "saturated liquid"): (1.19, 1.33),
}
"""Of our length over HyRAM+'s: what a trial of the same equations gave, 0.03 wider. They hold the model where it is."""


def _conditions(fuel: str, weather: gi.Weather, lfl: float) -> Conditions:
    return Conditions(weather, replace(find_fuel(fuel), lfl=lfl))


def _weather(row: Any) -> gi.Weather:
    return gi.Weather(row.stability, row.wind_m_s, roughness_m=row.roughness_m)


def _aim(up_deg: float, left_deg: float = 0.0) -> Aim:
    up, left = np.radians([up_deg, left_deg])
    return math.cos(up) * math.cos(left), math.cos(up) * math.sin(left), math.sin(up)


def _saturated_liquid(row: Any) -> Store:
    return store_of(fluid_of(find_fuel(row.fuel)), "liquid", row.temperature_k - ZERO_CELSIUS_K, None)


def _jet(store: Store, rate_kg_s: float, velocity_m_s: float, height_m: float) -> Jet:
    in_the_open = store.fluid.gas_at(USUAL_K)
    return Jet(
        rate_kg_s,
        _DURATION_S,
        velocity_m_s,
        enthalpy_deficit_j_kg=in_the_open.enthalpy_j_kg - store.state.enthalpy_j_kg,
        cp_j_kg_k=in_the_open.cp_j_kg_k,
        height_m=height_m,
    )


def _hydrogen_jet(row: Any) -> Jet:
    """Free, and with a discharge coefficient of 1."""
    store = store_in(row, "gas")
    discharge = gas_discharge(store)
    rate_kg_s = discharge.rate_kg_s(row.hole_mm * M_PER_MM, coefficient=1)
    return _jet(store, rate_kg_s, discharge.velocity_m_s, _FAR_FROM_THE_GROUND_M)


def _statistics(
    name: str, ours: ArrayLike, reference: pd.Series, mg: tuple[float, float] | None = None, fac2: float | None = None
) -> Iterator[Score]:
    """The geometric mean and variance of the reference over ours, and the share within a factor of two."""
    log_error = np.log(reference / ours)
    yield Score(name, ours / reference)
    yield Score("    MG, of the reference over ours", np.exp(log_error.mean()), mg)
    yield Score("    VG", np.exp((log_error**2).mean()))
    yield Score("    FAC2", (abs(log_error) <= np.log(2)).mean(), (fac2, 1) if fac2 else None)


def same_equations(table: pd.DataFrame) -> Iterator[Score]:
    paths = []
    for row in table.itertuples():
        jet = Jet(
            row.rate_kg_s,
            _DURATION_S,
            row.velocity_m_s,
            enthalpy_deficit_j_kg=row.enthalpy_deficit_j_kg,
            cp_j_kg_k=fluid_of(find_fuel(row.fuel)).gas_at(USUAL_K).cp_j_kg_k,
            height_m=row.height_m,
        )
        paths.append(jet.path(_conditions(row.fuel, _weather(row), row.lfl), _aim(row.angle_deg, row.off_wind_deg)))
    masses_kg = [path.fuel_so_far_kg[-1] for path in paths]
    yield Score("same equations: length", [path.length_m for path in paths] / table.path_m, within(0.02))
    yield Score("same equations: width", [path.half_width_m for path in paths] / table.half_width_m, within(0.02))
    yield Score("same equations: flammable mass", masses_kg / table.mass_above_lfl_kg, within(0.02))


def hyram(table: pd.DataFrame) -> Iterator[Score]:
    """In still air. Its jet carries only 0.77 of the hydrogen released, so hydrogen's width is not compared."""
    for (fuel, stored), wanted in _STILL_AIR_RANGES.items():
        rows = table[(table.fuel == fuel) & (table.stored == stored)]
        paths = []
        for row in rows.itertuples():
            store = store_in(row, "gas") if stored == "gas" else _saturated_liquid(row)
            jet = _jet(store, row.rate_kg_s, row.velocity_m_s, _FAR_FROM_THE_GROUND_M)
            paths.append(jet.path(_conditions(fuel, _STILL_AIR, row.lfl), _aim(row.angle_deg)))
        yield Score(f"HyRAM+, {fuel} {stored}: length", [path.length_m for path in paths] / rows.path_m, wanted)
        if fuel != "hydrogen":
            yield Score("    width", [path.half_width_m for path in paths] / rows.half_width_m)
            yield Score("    flammable mass", [path.fuel_so_far_kg[-1] for path in paths] / rows.mass_above_lfl_kg)


def phast(table: pd.DataFrame) -> Iterator[Score]:
    """With Phast's own rate and speed, to 2 % and to 1 %."""
    ours_m = []
    for level in (0.02, 0.01):
        for row in table.itertuples():
            store = store_in(row, "liquid" if row.phase == "liquid" else "gas")
            jet = _jet(store, row.rate_kg_s, row.velocity_m_s, row.height_m)
            ours_m.append(jet.track(_conditions(row.fuel, _weather(row), level)).reach())
    theirs_m = pd.concat([table.distance_2_pct_m, table.distance_1_pct_m])
    ratios, *statistics = _statistics("Phast, propane: distance", ours_m, theirs_m)
    yield ratios._replace(wanted=within(0.25))
    yield from statistics


def slab(table: pd.DataFrame) -> Iterator[Score]:
    """Our plan view under 3 m, which is what a study uses; and our cut at the height at which SLAB was read."""
    tracks = []
    for row in table.itertuples():
        jet = _jet(_saturated_liquid(row), row.rate_kg_s, row.velocity_m_s, row.height_m)
        tracks.append(jet.track(_conditions(row.fuel, _weather(row), row.lfl)))
    cuts = [track.aloft(_SLAB_READ_AT_M) for track in tracks]
    wanted = {"mg": (0.9, 1.2), "fac2": 0.9}
    for view, each in (("under 3 m", tracks), ("at 0.5 m", cuts)):
        reaches_m = [track.reach() for track in each]
        areas_m2 = [track.outline(_DURATION_S).area for track in each]
        yield from _statistics(f"SLAB, propane spray, {view}: distance", reaches_m, table.distance_m, **wanted)
        yield from _statistics(f"SLAB, propane spray, {view}: area", areas_m2, table.area_m2, **wanted)


def measured_lfl(table: pd.DataFrame) -> Iterator[Score]:
    lengths_m = [
        _hydrogen_jet(row).path(_conditions("hydrogen", _STILL_AIR, row.mole_fraction)).length_m
        for row in table.assign(fuel="hydrogen").itertuples()
    ]
    yield from _statistics("measured hydrogen: distance to 4 %", lengths_m, table.distance_m, mg=(0.75, 0.85))


def measured_axis(table: pd.DataFrame) -> Iterator[Score]:
    fractions = []
    for row in table.assign(fuel="hydrogen").itertuples():
        path = _hydrogen_jet(row).path(_conditions("hydrogen", _STILL_AIR, _LEAST_MEASURED_FRACTION))
        fractions.append(np.interp(row.distance_m, path.path_m, path.fraction))
    yield from _statistics("measured hydrogen: mole fraction on the axis", fractions, table.mole_fraction, fac2=0.8)


_TABLES: dict[str, Callable[[pd.DataFrame], Iterator[Score]]] = {
    "computed/jet_wind.csv": same_equations,
    "model/jet_still_air.csv": hyram,
    "model/jet_propane_phast.csv": phast,
    "model/jet_propane_slab.csv": slab,
    "measured/jet_hydrogen_lfl.csv": measured_lfl,
    "measured/jet_hydrogen.csv": measured_axis,
}


def jet_times() -> Iterator[Score]:
    """A spray that lands and slumps in a light wind, which takes the most steps. The kernel is compiled first."""
    conditions = Conditions(gi.Weather("F", 2), find_fuel("propane"))
    rates_kg_s = np.linspace(7, 8, 21).tolist()  # each is new, so that none is reused
    for name, work, wanted in (("solve", Jet.path, (0, _TARGET_MS)), ("solve and outline", Jet.track, None)):
        times_ms = []
        for rate_kg_s in rates_kg_s:
            start_s = time.process_time()
            work(Jet(rate_kg_s, _DURATION_S, 50, enthalpy_deficit_j_kg=375e3), conditions)
            times_ms.append(1e3 * (time.process_time() - start_s))
        yield Score(f"a jet's CPU time to {name}, in ms", times_ms[1:], wanted)


def print_jets(folder: Path | None) -> bool:
    """Whether every figure is within the range that is wanted."""
    scores = []
    if folder:
        scores = [score for file, scorer in _TABLES.items() for score in scorer(pd.read_csv(folder / file))]
    return print_table([*scores, *jet_times()])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, nargs="?")
    sys.exit(0 if print_jets(parser.parse_args().folder) else 1)


if __name__ == "__main__":
    main()
