"""The runs that a calibration needs of a study: one, one at each rate of a curve, or one for each record."""

import warnings
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import xarray as xr
from numpy.typing import ArrayLike

from gridign.analysis.calibration import calibrate
from gridign.analysis.calibration.targets import USUAL_RATES_KG_S, Curve, LookUpCurve
from gridign.analysis.other_rates import at_rate, on_stand_in
from gridign.analysis.sensitivity.factors import rising_values
from gridign.clouds.models.model import LEAST_KG, MOST_KG
from gridign.errors import Caution, ModelWarning, located, warn
from gridign.inputs.release import Release
from gridign.inputs.uncertain import Lognormal
from gridign.physics.weather import Weather
from gridign.results.finish import Draft, cautions_in, finish
from gridign.study.incidents import Select, read_incidents

Run = Callable[[Release, Weather], Draft]


class Trial(NamedTuple):
    where: str
    """What an error in its run is said to be about."""
    release: Release
    weather: Weather


class Trials(NamedTuple):
    each: list[Trial]
    target: dict[str, Any]
    """As the arguments of `gridign.calibrate`."""
    cautions: list[Caution]

    @classmethod
    def of_total(cls, release: Release, weather: Weather, p_ignition: float | Lognormal | None) -> "Trials":
        return cls([Trial(f"weather {weather.label}", release, weather)], {"p_ignition": p_ignition}, [])

    @classmethod
    def along_curve(cls, release: Release, weather: Weather, curve: Curve, rates_kg_s: ArrayLike | None) -> "Trials":
        if rates_kg_s is None:
            rates_kg_s = sorted(curve) if isinstance(curve, Mapping) else USUAL_RATES_KG_S
        rates = rising_values(rates_kg_s, "rates", MOST_KG, least=LEAST_KG)
        with warnings.catch_warnings(action="ignore", category=ModelWarning):
            LookUpCurve(curve, rates)  # refuses a bad curve before any run is made
        each = []
        for rate_kg_s in rates.tolist():
            where = f"at {rate_kg_s:g} kg/s"
            with located(where):
                each.append(Trial(where, at_rate(release, rate_kg_s), weather))
        return cls(each, {"curve": curve, "rates_kg_s": rates}, on_stand_in(release))

    @classmethod
    def of_records(cls, file: Path, select: Select, sheet: str | None) -> "Trials":
        incidents, cautions = read_incidents(file, select, sheet)
        each = [Trial(incident.where, incident.release, incident.weather) for incident in incidents]
        return cls(each, {"ignited": [incident.ignited for incident in incidents]}, cautions)

    def fit(self, run: Run, **options: Any) -> xr.Dataset:
        """The `options` are those of `gridign.calibrate`. A warning that many runs give is raised once."""
        with warnings.catch_warnings(action="ignore", category=ModelWarning):
            result = calibrate(self._results(run), **self.target, **options)
        for caution in cautions_in(result):
            warn(caution)
        return result

    def _results(self, run: Run) -> Iterator[xr.Dataset]:
        for where, release, weather in self.each:
            with located(where):
                draft = run(release, weather)
            yield finish(replace(draft, cautions=[*self.cautions, *draft.cautions]))
