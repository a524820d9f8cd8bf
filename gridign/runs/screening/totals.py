"""Add up the outcomes of a screening's tasks into one Dataset."""

import json
from contextlib import suppress
from typing import Any

import numpy as np
import xarray as xr

from gridign.errors import InputError, listed
from gridign.harm import flash_fire as harm
from gridign.inputs.release import Release
from gridign.results import cautions
from gridign.results.provenance import attributes, library_entries
from gridign.results.variables import dataset, georeferenced, map_axes
from gridign.runs.screening.plan import Plan
from gridign.runs.screening.work import FIGURES, Outcome, Task
from gridign.runs.single import drawing, term_entries

MEASURES = ("delayed_per_year", "burnt_m2_per_year", "burnt_offsite_m2_per_year", "pll_per_year")
_CUBE = ("release", "weather", "direction")


class Totals:
    def __init__(self, plan: Plan) -> None:
        self.plan, count = plan, len(plan.releases)
        self.frequency = np.array([np.nan if entry.frequency is None else entry.frequency for entry in plan.releases])
        # With a frequency missing, shares of the whole treat every release alike, and yearly totals are unknown.
        self.yearly = 1.0 if np.isfinite(self.frequency).all() else np.nan
        self.importance = self.frequency if self.yearly == 1 else np.ones(count)
        self.people = 1.0 if plan.site.has_people(plan.grid.land_uses.values()) else np.nan
        self.figures = np.zeros((count, len(plan.weathers), len(plan.winds.directions), len(FIGURES)))
        self.by_term, self.fn = np.zeros((count, len(plan.terms))), np.zeros((len(harm.PEOPLE), len(harm.DEATHS)))
        self.fire, self.immediate_deaths = np.zeros((plan.window.ny, plan.window.nx)), 0.0
        self.spots: list[tuple[str, Any, Any]] = []
        self.tables: list[tuple[Any, ...]] = []

    def add(self, index: int, task: Task, outcome: Outcome) -> None:
        weight, release = self.importance[index], self.plan.releases[index].release
        self.figures[index] += outcome["figures"]
        self.by_term[index] += outcome["by_term"]
        self.fn += weight * outcome["fn"]
        self.immediate_deaths += weight * float(outcome["immediate_deaths"])
        self.fire[task.window.within(self.plan.window)] += weight * outcome["fire"].reshape(
            task.window.ny, task.window.nx
        )
        if release.route or release.area:
            self.spots += [(release.name, *spot) for spot in zip(task.points, outcome["points"], strict=True)]
        if "rise" in outcome:
            opens = np.isin(np.arange(len(outcome["sudden"])), outcome["first"])
            self.tables.append((outcome["rise"].T, outcome["sudden"], weight * outcome["values"], opens))

    def result(self, title: str, inputs: dict[str, Any]) -> xr.Dataset:
        plan, releases = self.plan, [entry.release for entry in self.plan.releases]
        weight = np.array([entry.weights for entry in plan.releases])
        cube = dict(
            zip(FIGURES, np.moveaxis(np.where(weight[..., None] > 0, self.figures, np.nan), -1, 0), strict=True)
        )
        with_high = np.nansum(weight * cube.pop("p_with_high"), axis=(1, 2))
        p_immediate = np.array([release.immediate_ignition()[0] for release in releases])
        cube["p_ignition"] = p_immediate[:, None, None] + cube["p_delayed"]
        cube["fatalities"] = cube["fatalities_onsite"] + cube["fatalities_offsite"]
        mean = {name: np.nansum(weight * values, axis=(1, 2)) for name, values in cube.items()}
        for table in (cube, mean):
            table.update(
                {name: self.people * values for name, values in table.items() if name.startswith("fatalities")}
            )
        counted = np.array([release.immediate_harm_radius_m is not None for release in releases])
        yearly = {
            "fires_per_year": mean["p_ignition"],
            "delayed_per_year": mean["p_delayed"],
            "pll_per_year": mean["fatalities"],
            "pll_offsite_per_year": mean["fatalities_offsite"],
            "burnt_m2_per_year": mean["risk_m2"],
            "burnt_offsite_m2_per_year": mean["risk_offsite_m2"],
            "left_out_per_year": p_immediate * ~counted,
        }
        yearly = {name: self.frequency * values for name, values in yearly.items()}
        order = np.lexsort([-np.nan_to_num(mean[name] * self.importance) for name in ("p_ignition", "fatalities")])
        by_release = {
            "rank": np.argsort(order).astype(np.int32) + 1,
            "frequency_per_year": self.frequency,
            "p_immediate": p_immediate,
        }
        by_release |= mean | yearly | _beside(releases)
        blows = np.einsum("r,rwd->d", self.importance, weight)
        lights = np.einsum("r,rwd->d", self.importance, np.nan_to_num(weight * cube["p_ignition"]))
        entries = {
            "release": ("release", [release.name for release in releases]),
            "weather": ("weather", [weather.label for weather in plan.weathers]),
            "direction": ("direction", plan.winds.directions),
            "weight": (_CUBE, weight),
            **{name: (_CUBE, values) for name, values in cube.items()},
            **{f"release_{name}": ("release", values) for name, values in by_release.items()},
            **{name: values.sum() for name, values in yearly.items()},
            "wind_share": (("weather", "direction"), plan.winds.weights),
            "p_ignition_by_direction": ("direction", lights / np.where(blows > 0, blows, np.nan)),
            "people": ("people", list(harm.PEOPLE)),
            "deaths": ("deaths", harm.DEATHS),
            "fn_per_year": (("people", "deaths"), self.yearly * self.people * self.fn),
            **self._sources(),
            **self._maps(),
            **self._hazard(),
        }
        library = library_entries(plan.grid.land_uses.values(), plan.site.sources, releases)
        given = {
            "site": plan.site,
            "releases": releases,
            "weathers": list(plan.weathers),
            "land_uses": list(plan.grid.land_uses.values()),
            **inputs,
        }
        attrs = attributes(
            "screening", title or "Screening", given, library, self._notes(library, mean["p_delayed"], with_high)
        ) | {
            "winds": plan.winds.account,
            "harm_basis": cautions.harm_basis(releases),
            "drawing": json.dumps(
                drawing(plan.ground, plan.terms, {entry.release.name: entry.points for entry in plan.releases})
            ),
        }
        return georeferenced(dataset(entries, attrs), plan.plane)

    def _sources(self) -> dict[str, Any]:
        shares, by_name = self.importance @ self.by_term, {}  # type: ignore[var-annotated]
        for term, share in zip(self.plan.terms, shares / (shares.sum() or 1), strict=True):
            by_name[term.source.name] = by_name.get(term.source.name, 0.0) + share
        names = sorted(by_name, key=lambda name: -by_name[name])
        return {
            "source": ("source", names),
            "source_share": ("source", np.array([by_name[name] for name in names], float)),
        }

    def _maps(self) -> dict[str, Any]:
        plan, names = self.plan, list(self.plan.grid.land_uses)
        self.fire *= self.yearly
        entries = map_axes(plan.window) | {
            "individual_risk": (("y", "x"), self.fire),
            "land_use": ("land_use", names),
            "land_use_map": (("y", "x"), plan.grid.main_land_use(names)),
        }
        if self.spots:
            releases, points, figures = (np.array(column) for column in zip(*self.spots, strict=True))
            by_name = dict(zip(FIGURES, figures.T, strict=True))
            spots = {
                "release": releases,
                "x": points[:, 0],
                "y": points[:, 1],
                "p_delayed": by_name["p_delayed"],
                "risk_m2": by_name["risk_m2"],
            }
            spots["fatalities"] = self.people * (by_name["fatalities_onsite"] + by_name["fatalities_offsite"])
            entries |= {f"spot_{name}": ("spot", values) for name, values in spots.items()}
        return entries

    def _hazard(self) -> dict[str, Any]:
        if not self.tables:
            return {}
        rise, sudden, values, opens = (np.concatenate(column) for column in zip(*self.tables, strict=True))
        met = np.array(rise.any(axis=0))
        return term_entries([term for term, is_met in zip(self.plan.terms, met, strict=True) if is_met]) | {
            "hazard_rise": (("term", "step"), rise.T[met]),
            "step_sudden": ("step", sudden.astype(np.int8)),
            "step_opens": ("step", opens.astype(np.int8)),
            "measure": ("measure", list(MEASURES)),
            "step_value": (("step", "measure"), values),
            "fixed_value": ("measure", [0, 0, 0, self.people * self.immediate_deaths]),
        }

    def _notes(self, library: list[dict[str, str]], p_delayed: Any, with_high: Any) -> list[str]:
        plan, notes = self.plan, self.plan.notes()
        for period in plan.shared.stakes:
            notes += cautions.of_ground(plan.grid, plan.terms, period, library)
        notes += cautions.of_one_source(plan.terms, self.importance @ self.by_term)
        small = [
            entry.release.name
            for entry, shares in zip(plan.releases, self.by_term, strict=True)
            if cautions.of_calibration(plan.terms, shares, max(cloud.hull_area for cloud in entry.clouds.values()))
        ]
        notes += [f"{listed(small, 4)}: {cautions.SMALL_CLOUD}"] * bool(small)
        for entry, without, with_them in zip(plan.releases, p_delayed, with_high, strict=True):
            if abs(with_them - without) > 1e-9:
                note = cautions.high_sources(plan.terms, next(iter(entry.clouds.values())), with_them, without)
                notes.append(f"{entry.release.name}: {note}")
        missing = [entry.release.name for entry in plan.releases if entry.frequency is None]
        return notes + [f"{listed(missing, 4)}: with no frequency_per_year, the yearly totals are not known"] * bool(
            missing
        )


def _beside(releases: list[Release]) -> dict[str, Any]:
    """The usual figures by release rate, where one is known."""

    def figure(release: Release, method: str) -> float:
        with suppress(InputError):
            return float(release.estimate(method)["p"])
        return np.nan

    return {
        "rate_kg_s": np.array([release.known().get("rate_kg_s", np.nan) for release in releases], float),
        "p_cox": np.array([figure(release, "cox") for release in releases]),
        "p_lookup": np.array([figure(release, "ukooa") for release in releases]),
        "lookup_curve": [
            str(release.known()["curve"]) if "rate_kg_s" in release.known() else "" for release in releases
        ],
    }
