"""What a calibration keeps of each result: the hazard of each source by the cloud's end, and what the result rests on.

A *case* is one thing that the target speaks of: one release rate of a curve, or one record. It is one result, or
several that are equally likely.
"""

import json
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import xarray as xr

from gridign.base.arrays import Floats
from gridign.errors import Caution, InputError, listed, located
from gridign.results.finish import cautions_in
from gridign.results.hazard_reader import stored_hazard
from gridign.results.hazard_store import StoredGroup
from gridign.results.leak_records import leaks_in
from gridign.results.plain import weather_label
from gridign.results.provenance import Provenance, checksums_in
from gridign.results.records import Record

_MOST_NAMED = 6
_OF_ONE_RESULT = ("release", "weather", "from_deg", "cloud", "harm_basis")
"""Attributes that are not true of several results together."""


class FinalHazard(NamedTuple):
    """One result, as far as its total probability goes. A timeline is one branch of one scenario."""

    groups: list[StoredGroup]
    hazard: Floats
    """H by the cloud's end, as [timeline, group]."""
    weights: Floats
    """For each timeline, the chance that the release does not light at once and then takes it."""
    p_immediate: float
    has_one_immediate: bool
    """A screening's releases may each have their own, and `p_immediate` is then their mean."""
    rate_kg_s: float
    """NaN unless it has just one."""
    share: float = 1.0
    """Of its case."""


Case = list[FinalHazard]


@dataclass
class Basis:
    """What all the results together rest on."""

    land_uses: dict[str, Record] = field(default_factory=dict)
    """By name, as a result records them."""
    ambiguous: set[str] = field(default_factory=set)
    """The names of land uses that differ from one result to another."""
    cautions: dict[str, Caution] = field(default_factory=dict)
    """By code: the first of each, since thousands of results may give much the same one."""
    result_count: int = 0
    _attributes: Record = field(default_factory=dict)
    _inputs: Record = field(default_factory=dict)
    _releases: dict[str, Record] = field(default_factory=dict)
    _weathers: dict[str, Record] = field(default_factory=dict)
    _library: dict[str, Record] = field(default_factory=dict)
    _checksums: dict[str, str] = field(default_factory=dict)

    def add(self, result: xr.Dataset, inputs: Record) -> None:
        if not self.result_count:
            self._attributes = Provenance.of(result).attributes
            self._inputs = inputs
        if result.attrs.get("study") != self._attributes.get("study"):
            self._attributes.pop("study", None)  # it does not describe them all
        self.result_count += 1
        for use in inputs["land_uses"]:
            if self.land_uses.setdefault(use["name"], use) != use:
                self.ambiguous.add(use["name"])
        for caution in cautions_in(result):
            self.cautions.setdefault(caution.code, caution)
        self._releases |= _by_content(inputs.get("releases") or [inputs["release"]])
        self._weathers |= _by_content(inputs.get("weathers") or [inputs["weather"]])
        self._library |= _by_content(json.loads(result.attrs["library"]))
        self._checksums |= checksums_in(result)

    def in_words(self) -> str:
        """The fuels and the weathers, since a density that was fitted in one need not hold in another."""
        fuels = [entry["name"] for entry in self._library.values() if entry["kind"] == "fuel"] or ["clouds"]
        weathers = dict.fromkeys(weather_label(weather) for weather in self._weathers.values())
        return f"{listed(fuels, most=_MOST_NAMED)} in weather {listed(weathers, most=_MOST_NAMED)}"

    def provenance(self) -> Provenance:
        """The first result's site, with the releases, weathers, land uses and files of them all."""
        inputs = {key: value for key, value in self._inputs.items() if key not in ("release", "weather")}
        inputs["releases"] = list(self._releases.values())
        inputs["weathers"] = list(self._weathers.values())
        inputs["land_uses"] = list(self.land_uses.values())
        attributes = dict(self._attributes)
        if self.result_count > 1:
            attributes = {key: value for key, value in attributes.items() if key not in _OF_ONE_RESULT}
        attributes["inputs"] = json.dumps(inputs)
        attributes["library"] = json.dumps(list(self._library.values()))
        attributes["checksums"] = json.dumps(self._checksums)
        return Provenance(attributes)


def _by_content(entries: list[Record]) -> dict[str, Record]:
    return {json.dumps(entry): entry for entry in entries}


def read_cases(results: object) -> tuple[list[Case], Basis]:
    """Each result is cut down as it comes, so that a generator of thousands never has to hold them."""
    basis = Basis()
    cases = []
    for number, entry in enumerate(_each(results, "results")):
        with located(f"results[{number}]"):
            case = [_final_hazard(result, basis) for result in _each(entry, "it")]
            if not case:
                raise InputError("is empty")
        cases.append([result._replace(share=1 / len(case)) for result in case])
    if not cases:
        raise InputError("results: is empty")
    return cases, basis


def _each(given: object, what: str) -> Iterable[object]:
    if isinstance(given, xr.Dataset):
        return [given]
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError(f"{what} should be a result or a list of results, not of type {type(given).__name__}")
    return given


def _final_hazard(result: object, basis: Basis) -> FinalHazard:
    if not isinstance(result, xr.Dataset):
        raise InputError(f"should hold results, not one of type {type(result).__name__}")
    groups, response, _ = stored_hazard(result)
    if "inputs" not in result.attrs:
        raise InputError("has lost its attributes, which say what its land uses are")
    inputs = json.loads(result.attrs["inputs"])
    basis.add(result, inputs)
    hazard, weights = response.by_the_end()
    if "p_immediate" in result.variables:
        return FinalHazard(
            groups=groups,
            hazard=hazard,
            weights=weights,
            p_immediate=float(result.variables["p_immediate"].values),
            has_one_immediate=True,
            rate_kg_s=_rate_of_run(result, inputs["release"]),
        )

    frequencies = result.release_frequency_per_year.values  # a screening that keeps its hazard has them all
    if not frequencies.sum() > 0:
        raise InputError("its releases all have a frequency of 0, so it has no probability of ignition")
    p_immediate = result.release_p_immediate.values
    return FinalHazard(
        groups=groups,
        hazard=hazard,
        weights=weights / frequencies.sum(),
        p_immediate=float(np.average(p_immediate, weights=frequencies)),
        has_one_immediate=bool(np.ptp(p_immediate) == 0),
        rate_kg_s=the_one_rate(result.release_rate_kg_s.values),
    )


def _rate_of_run(run: xr.Dataset, release: Record) -> float:
    """The release's own, or else its leak's or its cloud's."""
    holders = [release, *leaks_in(run).get("releases", {}).values(), release.get("cloud") or {}]
    return next((holder["rate_kg_s"] for holder in holders if holder.get("rate_kg_s")), np.nan)


def the_one_rate(rates_kg_s: Floats) -> float:
    """NaN if they differ."""
    return float(rates_kg_s[0]) if np.ptp(rates_kg_s) == 0 else np.nan
