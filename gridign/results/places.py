"""The figures of a result's receptors and populated areas, by name."""

import math

import xarray as xr

from gridign.results.records import Record, by_label


def receptor_records(result: xr.Dataset) -> dict[str, Record]:
    """Of a run or a screening. Empty if it has no receptors."""
    records = _records(result, "receptor", of_run="p_in_fire", of_screening="individual_risk")
    if records:
        for name, is_onsite in by_label(result.receptor_onsite).items():
            records[name]["onsite"] = bool(is_onsite)
    return records


def populated_area_records(result: xr.Dataset) -> dict[str, Record]:
    """Of a run or a screening. Empty if it has no populated areas."""
    return _records(result, "populated_area", of_run="fatalities", of_screening="pll_per_year")


def place_details(result: xr.Dataset) -> Record:
    """For its summary: whichever of the two it has."""
    details = {"receptors": receptor_records(result), "populated_areas": populated_area_records(result)}
    return {key: records for key, records in details.items() if records}


def _records(result: xr.Dataset, dimension: str, *, of_run: str, of_screening: str) -> dict[str, Record]:
    """Each place's one figure, whose name depends on the kind of result. A screening's has its releases too."""
    if f"{dimension}_{of_run}" in result:
        return {name: {of_run: value} for name, value in by_label(result[f"{dimension}_{of_run}"]).items()}
    if f"{dimension}_{of_screening}" not in result:
        return {}
    by_release = by_label(result[f"{dimension}_{of_screening}_by_release"])
    return {
        name: {of_screening: total, "by_release": _greatest_first(by_release[name])}
        for name, total in by_label(result[f"{dimension}_{of_screening}"]).items()
    }


def _greatest_first(by_release: dict[str, float]) -> dict[str, float]:
    """Those that are known to add something."""
    causes = {name: part for name, part in by_release.items() if part and not math.isnan(part)}
    return {name: causes[name] for name in sorted(causes, key=lambda name: -causes[name])}
