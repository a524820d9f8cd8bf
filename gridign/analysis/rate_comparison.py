"""A site's own curve of ignition against release rate, beside the look-up curves. Each rate is a run of its own."""

import itertools
import math
import warnings
from collections import defaultdict
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from gridign import published
from gridign.analysis.other_rates import at_rate, on_stand_in, what_is_varied
from gridign.analysis.sensitivity.factors import rising_values
from gridign.base.arguments import checks_arguments
from gridign.base.arrays import Floats
from gridign.clouds.models.model import LEAST_KG, MOST_KG
from gridign.errors import Caution, InputError, ModelWarning, listed
from gridign.ignition.resolution import Resolution
from gridign.inputs.land_use import LandUse
from gridign.inputs.release import Release
from gridign.inputs.site import Site
from gridign.io.readings import notes_readings
from gridign.physics.weather import Weather
from gridign.results import kinds
from gridign.results.datasets import dataset
from gridign.results.finish import Draft, finish
from gridign.results.origin import origin_of
from gridign.results.provenance import Provenance, harm_basis, library_entries, record
from gridign.runs.single import draft_of_run, run_once

_FIGURES = ("p_ignition", "p_immediate", "p_delayed", "swept_area_m2")
_USUAL_KG_S = (0.1, 1000.0)
_MOST_RATES_NAMED = 6


class _Point(NamedTuple):
    """What is kept of the run at one rate."""

    figures: dict[str, float]
    cautions: list[Caution]
    land_uses: list[LandUse]
    from_deg: float


@checks_arguments
@notes_readings
def compare_rates(site: Site, release: Release, weather: Weather, rates_kg_s: ArrayLike | None = None) -> xr.Dataset:
    """The site's own chance of ignition against the release rate, beside UKOOA's curve, Cox's and HyRAM's.

    Parameters
    ----------
    site, release, weather
        As for `simulate`. A built-in cloud is given each rate for the same duration, and a leak is given the hole that
        starts at that rate. A sudden or supplied cloud gives way to a steady one of ten minutes, with a warning.
    rates_kg_s
        The rates, in kg/s. By default 0.1, 0.2, 0.5, 1 and so on to 1,000.

    Returns
    -------
    xarray.Dataset
        Over `rate_kg_s`: the site's `p_ignition`, `p_immediate`, `p_delayed` and `swept_area_m2`; `p_lookup`, by the
        release's `curve`, and the site's `ratio_to_lookup`; `p_cox`; and `p_hyram`, for the fuels that HyRAM has.
        The site's figures are NaN at a rate that cannot be run, and a warning says why.
    """
    given = rates_between(*_USUAL_KG_S) if rates_kg_s is None else rates_kg_s
    rates = rising_values(given, "rates", MOST_KG, least=LEAST_KG)

    points: dict[float, _Point] = {}
    refusals: dict[float, InputError] = {}
    for rate_kg_s in rates.tolist():
        try:
            points[rate_kg_s] = _run_at(site, release, weather, rate_kg_s)
        except InputError as error:  # its cloud may pass a limit, or the range of its model
            refusals[rate_kg_s] = error
    if not points:
        raise refusals[rates[0]]

    own = {
        name: np.array([points[rate].figures[name] if rate in points else np.nan for rate in rates])
        for name in _FIGURES
    }
    curve = str(release.known()["curve"])
    fuel = release.gas.name if release.gas else ""
    look_ups = look_up_curves(rates, curve, fuel)
    columns = {"rate_kg_s": rates, **own, **look_ups, "ratio_to_lookup": own["p_ignition"] / look_ups["p_lookup"]}
    data = dataset(
        {name: ("rate_kg_s", values) for name, values in columns.items()},
        varied=what_is_varied(release),
        lookup_curve=curve,
        fuel=fuel,
    )
    cautions = [
        *on_stand_in(release),
        *_of_the_runs({rate: point.cautions for rate, point in points.items()}),
        *_each_code_once({rate: [Caution("rate-not-run", f"not run: {error}")] for rate, error in refusals.items()}),
    ]
    provenance = _provenance(site, release, weather, list(points.values()))
    return finish(Draft(kind=kinds.RATE_COMPARISON, data=data, provenance=provenance, cautions=cautions))


def rates_between(low_kg_s: float, high_kg_s: float) -> list[float]:
    """The two ends, and between them each rate that is 1, 2 or 5 times a power of ten."""
    if not LEAST_KG <= low_kg_s < high_kg_s <= MOST_KG:
        raise InputError(f"rates should rise from the first to the last, within {LEAST_KG:g} to {MOST_KG:g} kg/s")
    powers = range(math.floor(math.log10(low_kg_s)), math.ceil(math.log10(high_kg_s)))
    round_rates = [float(f"{digit}e{power}") for power, digit in itertools.product(powers, (1, 2, 5))]
    return [low_kg_s, *(rate for rate in round_rates if low_kg_s < rate < high_kg_s), high_kg_s]


def look_up_curves(rates_kg_s: Floats, curve: str, fuel: str) -> dict[str, Floats]:
    """The total probability of ignition by UKOOA's `curve`, Cox and HyRAM. HyRAM's is NaN for a fuel that it lacks."""
    with warnings.catch_warnings(action="ignore", category=ModelWarning):  # the table's note gives Cox's range
        p_cox = np.asarray(published.cox(rates_kg_s))
    p_hyram = np.full(len(rates_kg_s), np.nan)
    with suppress(InputError):
        p_hyram = np.asarray(published.hyram(rates_kg_s, fuel).p)
    return {"p_lookup": np.asarray(published.ukooa(rates_kg_s, curve)), "p_cox": p_cox, "p_hyram": p_hyram}


def _run_at(site: Site, release: Release, weather: Weather, rate_kg_s: float) -> _Point:
    run = run_once(site, at_rate(release, rate_kg_s), weather, Resolution())
    draft = draft_of_run(run, outlines=1)
    return _Point(
        figures={name: float(draft.data[name]) for name in _FIGURES},
        cautions=[each for each in draft.cautions if each.code != "immediate-harm-left-out"],  # no harm is shown
        land_uses=run.preparation.land_uses,
        from_deg=run.outcome.scenario.from_deg,
    )


def _provenance(site: Site, release: Release, weather: Weather, points: list[_Point]) -> Provenance:
    """The release as it was given, and every land use that is in reach at any rate."""
    land_uses = list({use.name: use for point in points for use in point.land_uses}.values())
    return record(
        release.name,
        {"site": site, "release": release, "weather": weather, "land_uses": land_uses},
        library_entries(land_uses, site.sources, [release]),
        origin_of(site, release, weather),
        release=release.name,
        weather=weather.label,
        from_deg=points[0].from_deg,
        harm_basis=harm_basis([release]),
    )


def _of_the_runs(cautions_by_rate: dict[float, list[Caution]]) -> list[Caution]:
    """One that every run has is given as it is. The rest say at which rates they apply."""
    first, *others = cautions_by_rate.values()
    shared = [caution for caution in first if all(caution in other for other in others)]
    rest = {rate: [each for each in own if each not in shared] for rate, own in cautions_by_rate.items()}
    return shared + _each_code_once(rest)


def _each_code_once(cautions_by_rate: dict[float, list[Caution]]) -> list[Caution]:
    """In the words that it has at the lowest of its rates."""
    by_code: dict[str, dict[float, Caution]] = defaultdict(dict)
    for rate_kg_s, own in cautions_by_rate.items():
        for caution in own:
            by_code[caution.code].setdefault(rate_kg_s, caution)
    cautions = []
    for by_rate in by_code.values():
        lowest, *others = by_rate
        where = f"at {lowest:g} kg/s"
        if others:
            where += f" (and likewise at {listed((f'{rate:g}' for rate in others), _MOST_RATES_NAMED)})"
        cautions.append(by_rate[lowest].about(where))
    return cautions
