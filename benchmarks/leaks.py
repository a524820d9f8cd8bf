"""Discharge, pipelines, pools and overfills against other programs, and the time that a pool takes.

usage: python -m benchmarks.leaks [FOLDER]

docs/leaks.md says where the tables come from. With no folder, it only times the pool.
"""

import argparse
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from gridign.base.units import M_PER_MM, PA_PER_BAR
from gridign.physics.discharge import airborne_share, flash_fraction, gas_discharge, liquid_discharge
from gridign.physics.fluids import Fluid, Phase, fluid_of
from gridign.physics.fuels import ATMOSPHERE_PA, GAS_CONSTANT_J_MOL_K, Fuel
from gridign.physics.outflow import LONGEST_S, Outflow, blowdown
from gridign.physics.overfill import cascade
from gridign.physics.pipeline import PipeEnd
from gridign.physics.pool import Pool, Spill, evaporate
from gridign.physics.store import USUAL_K, Store, store_of
from gridign.physics.weather import ZERO_CELSIUS_K

_POOL_TARGET_MS = 100


class Score(NamedTuple):
    """Ours over the reference for each row of a table, or ours less the reference; and the range that is wanted."""

    name: str
    values: ArrayLike
    wanted: tuple[float, float] | None = None

    @property
    def is_met(self) -> bool:
        return self.wanted is None or bool(
            self.wanted[0] <= np.min(self.values) <= np.max(self.values) <= self.wanted[1]
        )

    def __str__(self) -> str:
        line = f"{self.name:<52}{np.size(self.values):>4}{np.min(self.values):>10.4f}{np.max(self.values):>10.4f}"
        if self.wanted is None:
            return line
        return f"{line}   {self.wanted[0]:g} to {self.wanted[1]:g}{'' if self.is_met else '   MISSED'}"


def within(share: float) -> tuple[float, float]:
    return 1 - share, 1 + share


def _fluid(row: Any) -> Fluid:
    return fluid_of(Fuel(row.fuel))


def store_in(row: Any, phase: Phase) -> Store:
    pressure_barg = (row.pressure_pa - ATMOSPHERE_PA) / PA_PER_BAR
    return store_of(_fluid(row), phase, row.temperature_k - ZERO_CELSIUS_K, pressure_barg)


def gas_holes(table: pd.DataFrame) -> Iterator[Score]:
    rates_kg_s, velocities_m_s = [], []
    for row in table.itertuples():
        discharge = gas_discharge(store_in(row, "gas"))
        rates_kg_s.append(discharge.rate_kg_s(row.hole_mm * M_PER_MM, row.cd))
        velocities_m_s.append(discharge.velocity_m_s)
    yield Score("gas: rate", rates_kg_s / table.rate_kg_s, within(0.001))
    yield Score("gas: velocity", velocities_m_s / table.velocity_m_s, within(0.001))


def liquid_holes(table: pd.DataFrame) -> Iterator[Score]:
    rates_kg_s, flashes = [], []
    for row in table.itertuples():
        store = store_of(_fluid(row), "liquid", row.temperature_k - ZERO_CELSIUS_K, None)
        rates_kg_s.append(liquid_discharge(store, row.head_m).rate_kg_s(row.hole_mm * M_PER_MM, row.cd))
        flashes.append(flash_fraction(store))
    yield Score("liquid: rate", rates_kg_s / table.rate_kg_s, within(0.01))
    yield Score("liquid: flash fraction, less the reference", flashes - table.flash_fraction, (-0.01, 0.01))


def airborne_shares(table: pd.DataFrame) -> Iterator[Score]:
    shares = table.flash_fraction.map(airborne_share)
    yield Score("airborne share, less the reference", shares - table.airborne_share, (-1e-5, 1e-5))


def blowdowns(table: pd.DataFrame) -> Iterator[Score]:
    times_s, rates_kg_s = [], []
    for row in table.itertuples():
        store = store_in(row, "gas")
        inventory_kg = store.state.density_kg_m3 * row.volume_m3
        decay = blowdown(gas_discharge(store).rate_kg_s(row.hole_mm * M_PER_MM, row.cd), inventory_kg)
        times_s.append(Outflow.decaying([decay], LONGEST_S).time_to_lose(row.share_released * inventory_kg))
        rates_kg_s.append(decay.first_rate_kg_s * np.exp(-row.time_s / decay.tau_s))
    is_first_fifth = table.share_released == 0.2
    yield Score("blowdown: time to lose a fifth", (times_s / table.time_s)[is_first_fifth], within(0.1))
    yield Score("blowdown: rate at later times", (rates_kg_s / table.rate_kg_s)[~is_first_fifth])


def pipelines(table: pd.DataFrame) -> Iterator[Score]:
    """The reference is for an ideal gas, so the pipe is given that gas's density, speed of sound and choked flow."""
    lost_kg, inventories_kg = [], []
    for row in table.itertuples():
        area_m2 = np.pi * row.bore_m**2 / 4
        density_kg_m3 = row.pressure_pa * row.molar_mass_kg_mol / (GAS_CONSTANT_J_MOL_K * row.temperature_k)
        sound_m_s = np.sqrt(row.gamma * row.pressure_pa / density_kg_m3)
        choking = (2 / (row.gamma + 1)) ** ((row.gamma + 1) / (2 * (row.gamma - 1)))
        decays = PipeEnd(row.bore_m, row.length_m).decays(
            area_m2 * density_kg_m3 * sound_m_s * choking,
            density_kg_m3=density_kg_m3,
            sound_m_s=sound_m_s,
            gamma=row.gamma,
        )
        lost_kg.append(Outflow.decaying(decays, row.time_s).total_kg)
        inventories_kg.append(density_kg_m3 * area_m2 * row.length_m)
    ratios = lost_kg / table.released_kg
    is_late = table.released_kg / inventories_kg >= 0.45
    yield Score("pipeline: mass lost, once 45 % has gone", ratios[is_late], within(0.1))
    yield Score("pipeline: mass lost, before that", ratios[~is_late])


def _last_rate_kg_s(pool: Pool) -> float:
    return float(np.diff(pool.evaporated_kg)[-1] / np.diff(pool.time_s)[-1])


def pools(table: pd.DataFrame) -> Iterator[Score]:
    found = []
    for row in table.fillna({"bund_diameter_m": np.inf}).itertuples():
        spill = Spill(
            fluid=_fluid(row),
            sudden_kg=row.mass_kg,
            feed_kg_s=row.feed_kg_s,
            feed_s=row.feed_s,
            surface=row.surface,
            bund_diameter_m=row.bund_diameter_m,
        )
        found.append(evaporate(spill, air_k=USUAL_K, wind_m_s=row.wind_m_s, until_s=row.time_s))
    for column in ("radius_m", "temperature_k", "evaporated_kg"):
        yield Score(f"pool: {column}", [getattr(pool, column)[-1] for pool in found] / table[column], within(0.03))
    yield Score("pool: rate_kg_s", [_last_rate_kg_s(pool) for pool in found] / table.rate_kg_s, within(0.03))


def evaporation(table: pd.DataFrame) -> Iterator[Score]:
    """The reference is at a fixed temperature, which a deep pool keeps for its first second."""
    fluxes_kg_m2_s = []
    for row in table.itertuples():
        area_m2 = np.pi * row.diameter_m**2 / 4
        deep = Spill(_fluid(row), sudden_kg=1e6 * area_m2, bund_diameter_m=row.diameter_m)
        pool = evaporate(deep, air_k=row.temperature_k, wind_m_s=row.wind_m_s, until_s=1)
        fluxes_kg_m2_s.append(_last_rate_kg_s(pool) / area_m2)
    yield Score("evaporation, over Brighton's", fluxes_kg_m2_s / table.flux_kg_m2_s, (1.55, 2.35))


def overfills(table: pd.DataFrame) -> Iterator[Score]:
    found = [
        cascade(
            diameter_m=row.tank_diameter_m,
            height_m=row.tank_height_m,
            overflow_kg_s=row.overflow_kg_s,
            fuel_c=row.fuel_c,
            air_c=row.air_c,
        )
        for row in table.itertuples()
    ]
    for column in ("air_kg_s", "vapour_kg_s", "cloud_m3_s"):
        yield Score(f"overfill: {column}", [getattr(each, column) for each in found] / table[column], within(0.005))


_TABLES = {
    "model/discharge_gas.csv": gas_holes,
    "model/discharge_liquid.csv": liquid_holes,
    "computed/airborne_share.csv": airborne_shares,
    "model/blowdown.csv": blowdowns,
    "model/pipeline.csv": pipelines,
    "computed/pool.csv": pools,
    "model/evaporation_brighton.csv": evaporation,
    "computed/overfill.csv": overfills,
}


def pool_time() -> Score:
    """The slowest sort of pool: one that is fed, and so goes on wetting new rings. The kernel is compiled first."""
    spill = Spill(fluid_of(Fuel("methane")), feed_kg_s=20, feed_s=1200, surface="soil")
    times_ms = []
    for _ in range(6):
        evaporate.cache_clear()
        start_s = time.process_time()
        evaporate(spill, air_k=USUAL_K, wind_m_s=5, until_s=LONGEST_S)
        times_ms.append(1e3 * (time.process_time() - start_s))
    return Score("a pool's CPU time, in ms", times_ms[1:], (0, _POOL_TARGET_MS))


def print_table(scores: list[Score]) -> bool:
    """Whether all are met."""
    print(f"{'Ours over the reference':<52}{'rows':>4}{'least':>10}{'most':>10}   wanted")
    print(*scores, sep="\n")
    return all(score.is_met for score in scores)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, nargs="?")
    folder = parser.parse_args().folder
    scores = []
    if folder:
        scores = [score for file, scorer in _TABLES.items() for score in scorer(pd.read_csv(folder / file))]
    scores.append(pool_time())
    sys.exit(0 if print_table(scores) else 1)


if __name__ == "__main__":
    main()
