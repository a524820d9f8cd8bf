"""The records of pipeline releases, and the protocol by which gridign runs them. docs/validation.md describes both.

A record gives a mass and whether the sun was up, but no rate, duration, weather or surroundings. So each is taken as
propane at the air's temperature, released evenly as a dense plume on even ground, over each of seven durations.
"""

import math
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

import gridign as gi

RELEASES_FILE = "liquefied_gas_releases.csv"
RUPTURES_FILE = "gas_pipeline_ruptures.csv"

DURATIONS_S = np.array([10 / 60, 25 / 60, 1, 2.5, 6, 15, 36]) * 3600
WEATHERS = {
    "day": gi.Weather("D", wind_m_s=5, from_deg=270, period="day"),
    "night": gi.Weather("F", wind_m_s=2, from_deg=270, period="night"),
}
_RUNGS_PER_DECADE = 16
"""Of the ladder of masses. A record's mass is moved by at most 7.5 % to reach a rung."""


class Scenario(NamedTuple):
    """One way in which a record's release may have gone."""

    mass_kg: float
    duration_s: float
    period: str

    def release(self, immediate: float | str) -> gi.Release:
        plume = gi.clouds.DensePlume(rate_kg_s=self.mass_kg / self.duration_s, duration_s=self.duration_s)
        name = f"{self.mass_kg} kg in {self.duration_s} s"
        return gi.Release(name, x=0, y=0, fuel="propane", cloud=plume, immediate=immediate)


# The files


def read_releases(folder: Path) -> pd.DataFrame:
    """A row for each release of liquefied gas."""
    path = folder / RELEASES_FILE
    records = _read(path, sizes=["volume_bbl", "mass_kg"], labels=["split", "period"])
    _require(path, records.split, records.split.isin(["fit", "test"]), "fit or test")
    _require(path, records.period, records.period.isin(WEATHERS) | records.period.isna(), "day, night or blank")
    return records


def read_ruptures(folder: Path) -> pd.DataFrame:
    """A row for each rupture of a gas line."""
    return _read(folder / RUPTURES_FILE, sizes=["diameter_in", "pressure_psig"], labels=[])


def _read(path: Path, sizes: list[str], labels: list[str]) -> pd.DataFrame:
    numbers = [*sizes, "ignited"]
    try:
        records = pd.read_csv(path, usecols=numbers + labels, dtype=dict.fromkeys(numbers, float))
    except (OSError, ValueError) as error:
        raise SystemExit(f"{path}: {error}") from None
    if records.empty:
        raise SystemExit(f"{path}: has no records")
    for column in sizes:
        _require(path, records[column], records[column].between(0, math.inf, inclusive="neither"), "over 0")
    _require(path, records.ignited, records.ignited.isin([0, 1]), "0 or 1")
    return records.astype({"ignited": bool})


def _require(path: Path, column: pd.Series, is_sound: pd.Series, what: str) -> None:
    if not is_sound.all():
        row = is_sound.argmin()
        raise SystemExit(f"{path}: record {row + 1}: {column.name} should be {what}, not {column.iloc[row]}")


# The protocol


def scenarios_of(records: pd.DataFrame, *, exact: bool = False) -> list[list[Scenario]]:
    """For each record, its equally likely scenarios: one for each duration, and for each period if it gives none.

    Unless `exact`, its mass is moved to the nearest rung of a ladder, so that records share their scenarios.
    """
    by_record = []
    for mass_kg, period in zip(records.mass_kg, records.period, strict=True):
        run_at_kg = mass_kg if exact else _nearest_rung_kg(mass_kg)
        periods = list(WEATHERS) if pd.isna(period) else [period]
        by_record.append([Scenario(run_at_kg, duration_s, each) for each in periods for duration_s in DURATIONS_S])
    return by_record


def _nearest_rung_kg(mass_kg: float) -> float:
    rung = round(math.log10(mass_kg) * _RUNGS_PER_DECADE)
    return 10 ** (rung / _RUNGS_PER_DECADE)


def runs_on(land_use: gi.LandUse, by_record: list[list[Scenario]]) -> list[list[xr.Dataset]]:
    """The run of each scenario on even ground, with no immediate ignition."""
    site = gi.Site(background=land_use)

    @cache
    def run(scenario: Scenario) -> xr.Dataset:
        result = gi.simulate(site, scenario.release(immediate=0), WEATHERS[scenario.period], outlines=1)
        return result.drop_dims(["x", "y"])  # the maps would take most of the memory

    return [[run(scenario) for scenario in scenarios] for scenarios in by_record]


def p_ignition_on(land_use: str, by_record: list[list[Scenario]], immediate: float | str = 0) -> np.ndarray:
    """For each record, the mean over its scenarios on even ground. A screening gives that sooner than runs do."""
    site = gi.Site(background=land_use)
    p_by_scenario = {}
    for period, weather in WEATHERS.items():
        in_period = sorted({scenario for scenarios in by_record for scenario in scenarios if scenario.period == period})
        if in_period:
            screening = gi.screen(site, [scenario.release(immediate) for scenario in in_period], [weather])
            p_by_scenario.update(zip(in_period, screening.release_p_ignition.values, strict=True))
    return np.array([np.mean([p_by_scenario[scenario] for scenario in scenarios]) for scenarios in by_record])
