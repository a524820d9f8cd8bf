"""The variables of receptors and populated areas, in a run and in a screening."""

from collections.abc import Sequence

import numpy as np
import shapely

from gridign.base.arrays import Floats
from gridign.harm.places import HarmAtPlaces
from gridign.results.datasets import Entries
from gridign.runs.prepare import Preparation


def places_of_run(preparation: Preparation, harm: HarmAtPlaces, all_deaths: float) -> Entries:
    """Given that the release happens."""
    entries: Entries = {}
    if preparation.site.receptors:
        entries |= _receptors(preparation)
        entries["receptor_p_in_fire"] = ("receptor", harm.p_by_receptor)
    if preparation.site.populated_areas:
        entries |= _populated_areas(preparation)
        entries["populated_area_fatalities"] = ("populated_area", _deaths_by_area(preparation, harm, all_deaths))
    return entries


def places_of_screening(
    preparation: Preparation, by_release: Sequence[HarmAtPlaces], all_deaths: Floats, frequency_per_year: Floats
) -> Entries:
    """Each argument has an entry for each release. A release with no frequency leaves every total unknown."""
    entries: Entries = {}
    if preparation.site.receptors:
        risk_per_year = frequency_per_year * np.column_stack([harm.p_by_receptor for harm in by_release])
        entries |= _receptors(preparation)
        entries["receptor_individual_risk"] = ("receptor", risk_per_year.sum(axis=1))
        entries["receptor_individual_risk_by_release"] = (("receptor", "release"), risk_per_year)
    if preparation.site.populated_areas:
        deaths = [_deaths_by_area(preparation, *each) for each in zip(by_release, all_deaths, strict=True)]
        deaths_per_year = frequency_per_year * np.column_stack(deaths)
        entries |= _populated_areas(preparation)
        entries["populated_area_pll_per_year"] = ("populated_area", deaths_per_year.sum(axis=1))
        entries["populated_area_pll_per_year_by_release"] = (("populated_area", "release"), deaths_per_year)
    return entries


def _receptors(preparation: Preparation) -> Entries:
    x, y = preparation.geometry.receptors.T
    is_onsite = shapely.intersects_xy(preparation.geometry.boundary or shapely.Polygon(), x, y)
    return {
        "receptor": ("receptor", [receptor.name for receptor in preparation.site.receptors]),
        "receptor_x": ("receptor", x),
        "receptor_y": ("receptor", y),
        "receptor_onsite": ("receptor", is_onsite.astype(np.int8)),
    }


def _populated_areas(preparation: Preparation) -> Entries:
    return {"populated_area": ("populated_area", list(preparation.site.populated_areas))}


def _deaths_by_area(preparation: Preparation, harm: HarmAtPlaces, all_deaths: float) -> Floats:
    # An area has sample points of its own, so one that holds everybody could pass the total by the error of sampling.
    deaths: Floats = preparation.deaths_if_known(np.minimum(harm.deaths_by_area, all_deaths))
    return deaths
