"""A diff, from the screened cases: their figures side by side, what each variant changes, and what that does."""

import json
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import xarray as xr

from gridign.analysis.difference.case import Case
from gridign.analysis.difference.causes import change_by_cause
from gridign.analysis.difference.change import Change
from gridign.analysis.difference.changes import changes_between
from gridign.analysis.difference.paired import Sampling, on_the_same_samples
from gridign.analysis.difference.places import place_entries
from gridign.analysis.difference.rises import by_release, error_by_release, fn_trend
from gridign.analysis.difference.side_by_side import holding_all, side_by_side
from gridign.base.arrays import Floats
from gridign.errors import Caution, InputError
from gridign.results.datasets import Entries, dataset, measure_axis, variable
from gridign.results.differences import CAUSES, COMPARED, in_a_sentence, names_of_rises, rises_in_words, trend_of
from gridign.results.finish import Draft
from gridign.runs.screening.api import Options


def draft_of_difference(cases: Mapping[str, Case], options: Options, sampling: Sampling | None) -> Draft:
    """By the variant's name. The first is the base case. `options` are for any screenings that separate the causes."""
    base = next(iter(cases.values()))
    draft = side_by_side({name: case.draft for name, case in cases.items()}, base.preparation)
    bounds = holding_all([case.data for case in cases.values()]).bounds
    changes = {name: [] if case is base else changes_between(base, case, bounds) for name, case in cases.items()}

    entries = _trends(list(cases.values()), draft.data)
    by_cause, cautions = _causes(cases, changes, options)
    entries["change_by_cause"] = (("variant", "cause", "measure"), by_cause)
    entries["cause"] = ("cause", list(CAUSES))
    data = draft.data
    data.update(dataset(entries))
    if sampling is not None:
        of_samples, sampling_cautions = on_the_same_samples(cases, sampling, _relative_error(data))
        data.update(dataset(of_samples))
        data.attrs["seed"] = sampling.seed
        cautions += sampling_cautions

    data["rises"] = variable("rises", "variant", [", ".join(names_of_rises(data, name)) for name in cases])
    data.attrs["changes"] = json.dumps({name: [each.as_json_data() for each in own] for name, own in changes.items()})
    return replace(draft, cautions=[*_on_rises(data), *_on_unknown_deaths(data), *cautions, *draft.cautions])


def _trends(cases: list[Case], joined: xr.Dataset) -> Entries:
    """The figures of each release and place, and which figures move by more than sampling could move them."""
    screenings = [case.data for case in cases]
    # A variant may spell a release's name in another letter case.
    spelling: dict[str, str] = {}
    for screening in screenings:
        for name in screening.release.values:
            spelling.setdefault(name.casefold(), name)
    releases = list(spelling.values())
    each = [one.assign_coords(release=[spelling[name.casefold()] for name in one.release.values]) for one in screenings]
    base = each[0]

    figures = np.array([by_release(one, releases) for one in each])
    change = figures - figures[0]
    error = np.array([error_by_release(one, base, releases) for one in each])
    fn_trends = [fn_trend(one, base, joined.whole_deaths.values) for one in each]
    return {
        **measure_axis(COMPARED),
        "release": ("release", releases),
        "by_release": (("variant", "release", "measure"), figures),
        "release_trend": (("variant", "release", "measure"), trend_of(change, error)),
        "sampling_error": (("variant", "measure"), error.sum(axis=1)),
        "trend": (("variant", "measure"), trend_of(change.sum(axis=1), error.sum(axis=1))),
        "fn_trend": (("variant", "people", "whole_deaths"), np.array(fn_trends)),
        **place_entries(cases, each, releases),
    }


def _relative_error(difference: xr.Dataset) -> Floats:
    """As [variant, measure]."""
    totals = difference.by_release.values.sum(axis=1)
    greater = np.maximum(totals, totals[0])
    return np.divide(difference.sampling_error.values, greater, out=np.zeros(totals.shape), where=greater > 0)


def _causes(
    cases: Mapping[str, Case], changes: Mapping[str, list[Change]], options: Options
) -> tuple[Floats, list[Caution]]:
    """As [variant, cause, measure]."""
    base = next(iter(cases.values()))
    by_cause = np.full((len(cases), len(CAUSES), len(COMPARED)), np.nan)
    cautions = []
    for number, (name, case) in enumerate(cases.items()):
        causes = {cause for change in changes[name] for cause in change.causes}
        try:
            by_cause[number] = change_by_cause(base, case, causes, options.in_subfolder(str(number)))
        except InputError as error:  # as where the variant's sources need a fuel that the base case's release lacks
            text = f"its change is not split by cause, since its site cannot take the base case's releases: {error}"
            cautions.append(Caution("causes-not-separated", text).about(f"variant '{name}'"))
    return by_cause, cautions


def _on_rises(difference: xr.Dataset) -> list[Caution]:
    risen = {name: rises_in_words(difference, name) for name in difference.variant.values}
    return [
        Caution("variant-raises", f"variant '{name}' raises {in_a_sentence(what)}")
        for name, what in risen.items()
        if what
    ]


def _on_unknown_deaths(difference: xr.Dataset) -> list[Caution]:
    is_unknown = np.isnan(difference.pll_per_year.values)
    if is_unknown.all() or not is_unknown.any():
        return []
    names = in_a_sentence([f"'{name}'" for name in difference.variant.values[is_unknown]])
    text = f"no people are given in {names}, so deaths cannot be compared: if there are none, set people_per_ha to 0"
    return [Caution("deaths-not-compared", text)]
