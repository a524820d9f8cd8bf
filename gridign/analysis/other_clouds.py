"""One release under each built-in cloud that could apply to it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from gridign.clouds import Auto, Box, DensePlume, GaussianCloud, GaussianPlume, GaussianPuff, Jet
from gridign.clouds.conditions import Conditions
from gridign.clouds.interface import LOW_SOURCE_M, Cloud
from gridign.clouds.leaks.cloud import LeakCloud
from gridign.clouds.leaks.disc import Disc
from gridign.clouds.models.model import LEAST_KG, MOST_KG, Model, check_wind
from gridign.clouds.models.shallow_layer import ShallowLayer
from gridign.errors import InputError, rounded
from gridign.inputs.release import Release
from gridign.results.datasets import Entries
from gridign.results.finish import Draft
from gridign.runs.other_cloud import with_cloud
from gridign.runs.single import Run, draft_of_run, run_once

_FIGURES = ("p_ignition", "p_delayed", "swept_area_m2", "reach_m", "risk_m2", "fatalities")
_GAUSSIAN_RANGE_M = 10_000
"""Where Briggs's (1973) sigmas end."""


class _Row(NamedTuple):
    draft: Draft
    remarks: list[str]


class CloudComparison:
    """The answer of a run, and then the answers with other clouds for the same gas. A supplied cloud has no rows."""

    def __init__(self, run: Run, draft: Draft) -> None:
        self._run = run
        self._draft = draft
        preparation = run.preparation
        self._conditions = run.release.conditions(
            run.weather, run.outcome.scenario.at, preparation.plane, preparation.site.limits, preparation.relief
        )
        self._rows: dict[str, _Row] = {}
        self.not_applied: list[str] = []

        own = _built_in(run.release.cloud, self._conditions)
        if own is None:
            return
        own_name = "disc" if isinstance(own, Disc) else own.model
        self._rows[own_name] = _Row(draft, self._on_cloud(run, draft))
        if not isinstance(own, Jet):
            self._add_free_jet()
        self._add_clouds_at_rest(own)

    def entries(self) -> Entries:
        """Over `model`, with the release's own first."""
        rows = self._rows.values()
        if not rows:
            return {}
        return {
            "model": ("model", list(self._rows)),
            **{f"model_{name}": ("model", [float(row.draft.data[name]) for row in rows]) for name in _FIGURES},
            "model_description": ("model", [row.draft.provenance.attributes["cloud"] for row in rows]),
            "model_caution": ("model", ["; ".join(row.remarks) for row in rows]),
        }

    def _add_free_jet(self) -> None:
        """What a leak would be if nothing stood in its way."""
        release = self._run.release
        if release.leak is None or release.leak.is_free:
            return
        freed = replace(release, leak=replace(release.leak, obstructed=False, direction="downwind"))
        if isinstance(_built_in(freed.cloud, self._conditions), Jet):
            self._add("jet", freed, ["the leak is taken to point downwind, with nothing in its way"])

    def _add_clouds_at_rest(self, own: "_BuiltIn") -> None:
        gas = _at_rest(own, self._conditions)
        for cloud in _clouds_for(gas):
            if cloud.model in self._rows:
                continue
            try:
                self._check_applies(cloud)
            except InputError as error:
                self.not_applied.append(f"{cloud.model}: {error}")
                continue
            remarks = [*_on_dilution(own), *self._on_changes(gas, cloud)]
            self._add(cloud.model, with_cloud(self._run.release, cloud), remarks)

    def _check_applies(self, cloud: Model) -> None:
        if not isinstance(cloud, Auto):
            check_wind(self._conditions.weather)
        if isinstance(cloud, Box | DensePlume) and cloud.reduced_gravity(self._conditions) <= 0:
            raise InputError("the gas is not heavier than air")
        if isinstance(cloud, GaussianCloud | GaussianPlume | GaussianPuff):
            reach_m = cloud.reach_m(self._conditions)
            if reach_m > _GAUSSIAN_RANGE_M:
                raise InputError(f"it would reach {reach_m:,.0f} m, and a Gaussian model holds to 10 km")

    def _on_changes(self, gas: Auto, cloud: Model) -> Iterator[str]:
        """What the release loses in being given to this cloud."""
        if gas.duration_s and isinstance(cloud, Box | GaussianPuff):
            yield f"all {rounded(gas.duration_s)} s of the release are taken to come at once"
            if self._run.release.stops_after_detection_s is not None:
                yield "detection does not stop it"
        if gas.height_m and isinstance(cloud, Box | DensePlume):
            yield "it starts at the ground"

    def _add(self, model: str, release: Release, remarks: list[str]) -> None:
        base = self._run
        try:
            run = run_once(
                base.preparation.site, release, base.weather, base.outcome.resolution, base.preparation.plane
            )
        except InputError as error:
            self.not_applied.append(f"{model}: {error}")
            return
        draft = draft_of_run(run, outlines=1)
        self._rows[model] = _Row(draft, remarks + self._on_cloud(run, draft))

    def _on_cloud(self, run: Run, draft: Draft) -> list[str]:
        """The warnings of a run's cloud, and any others of a kind that the release's own run does not have."""
        of_cloud = {caution.code for cloud in run.outcome.scenario.mixture.clouds for caution in cloud.ground.cautions}
        said = {caution.code for caution in self._draft.cautions} - of_cloud
        return [caution.text for caution in draft.cautions if caution.code not in said]


_BuiltIn = Auto | Box | DensePlume | GaussianCloud | GaussianPlume | GaussianPuff | Jet | Disc | ShallowLayer


def _built_in(cloud: Cloud, conditions: Conditions) -> _BuiltIn | None:
    """The cloud itself, or what a leak becomes in these conditions; None for a supplied cloud."""
    if isinstance(cloud, LeakCloud):
        cloud = cloud.chosen(conditions).cloud
    return cloud if isinstance(cloud, _BuiltIn) else None


def _on_dilution(own: _BuiltIn) -> Iterator[str]:
    """Without this, `auto` would seem to be the release's own box, with another answer."""
    if isinstance(own, Box | ShallowLayer) and own.dilution > 1:
        yield f"it starts as pure gas, and the release's own {own.model} is diluted {own.dilution:g} times"


def _at_rest(cloud: _BuiltIn, conditions: Conditions) -> Auto:
    """The same gas, with no speed of its own."""
    if isinstance(cloud, Disc):
        return Auto(rate_kg_s=cloud.vapour_kg_s, duration_s=cloud.duration_s, rich=cloud.rich)
    if isinstance(cloud, Jet):
        stays_aloft = cloud.height_m > LOW_SOURCE_M and cloud.direction != "down"
        return replace(cloud.at_rest(conditions), height_m=cloud.height_m if stays_aloft else 0.0)
    return Auto(
        mass_kg=getattr(cloud, "mass_kg", None),
        rate_kg_s=getattr(cloud, "rate_kg_s", None),
        duration_s=getattr(cloud, "duration_s", None),
        height_m=getattr(cloud, "height_m", 0.0),
        temperature_k=cloud.temperature_k,
        rich=cloud.rich,
    )


def _clouds_for(gas: Auto) -> Iterator[Auto | Box | DensePlume | GaussianCloud | GaussianPlume | GaussianPuff]:
    """A steady release can be taken as sudden, but a sudden one has no rate to give a plume."""
    rate_kg_s = gas.rate_kg_s
    duration_s = gas.duration_s
    mass_kg = gas.mass_kg or min(max((rate_kg_s or 0) * (duration_s or 0), LEAST_KG), MOST_KG)
    kelvin = gas.temperature_k
    yield gas
    if rate_kg_s and duration_s:
        yield DensePlume(rate_kg_s, duration_s, temperature_k=kelvin, rich=gas.rich)
    yield Box(mass_kg, temperature_k=kelvin, rich=gas.rich)
    yield gas.as_passive()
    if rate_kg_s and duration_s:
        yield GaussianPlume(rate_kg_s, duration_s, height_m=gas.height_m, temperature_k=kelvin, rich=gas.rich)
    yield GaussianPuff(mass_kg, height_m=gas.height_m, temperature_k=kelvin, rich=gas.rich)
