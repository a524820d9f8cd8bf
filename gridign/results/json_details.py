"""What each kind of result adds to its summary, beyond its single numbers. `kinds` says which goes with which."""

import json

import xarray as xr

from gridign.base.units import M2_PER_HA
from gridign.results.criteria import criteria_in, criteria_records
from gridign.results.derived import branch_records, event_tree
from gridign.results.differences import variant_records
from gridign.results.places import place_details
from gridign.results.records import Record, by_label, cloud_records, records, release_records


def of_run(run: xr.Dataset) -> Record:
    details = {
        "event_tree": event_tree(run),
        "by_land_use": by_label(run.by_land_use),
        "by_source": by_label(run.by_source),
    }
    if "branch" in run.dims:
        details["branches"] = branch_records(run)
    if "canvey_split" in run:
        details["canvey"] = by_label(run.canvey_split)
    return details | place_details(run)


def of_screening(screening: xr.Dataset) -> Record:
    directions = [f"{from_deg:g}" for from_deg in screening.direction.values]
    p_ignition = screening.p_ignition_by_direction.values.tolist()
    details = {
        "releases": release_records(screening),
        "by_source": by_label(screening.source_share),
        "p_ignition_by_direction": dict(zip(directions, p_ignition, strict=True)),
        **place_details(screening),
    }
    if criteria := criteria_in(screening):
        details["criteria"] = criteria_records(screening, criteria)
    return details


def of_difference(difference: xr.Dataset) -> Record:
    return {"variants": variant_records(difference)}


def every_array(result: xr.Dataset) -> Record:
    """For a curve or a surface, whose arrays are the answer."""
    return {str(name): variable.values.tolist() for name, variable in result.variables.items() if variable.ndim}


def of_variation(variation: xr.Dataset) -> Record:
    """Each figure is nested in the order of `dimensions`."""
    return {"dimensions": [str(dim) for dim in variation.p_delayed.dims], **every_array(variation)}


def of_sensitivities(sensitivities: xr.Dataset) -> Record:
    return {"sources": records(sensitivities, "factor")}


def of_uncertainty(uncertainty: xr.Dataset) -> Record:
    return {
        "measures": records(uncertainty, "measure"),
        "densities": records(uncertainty, "factor"),
        "percentiles": by_label(uncertainty.percentiles),
        "sobol_first": by_label(uncertainty.sobol_first),
        "sobol_total": by_label(uncertainty.sobol_total),
        "worst_density": by_label(uncertainty.worst_density),
    }


def of_comparison(comparison: xr.Dataset) -> Record:
    return {"methods": records(comparison, "method"), "clouds": cloud_records(comparison)}


def of_rate_comparison(comparison: xr.Dataset) -> Record:
    return {"lookup_curve": comparison.attrs["lookup_curve"], **every_array(comparison)}


def of_convergence(convergence: xr.Dataset) -> Record:
    return {"trials": records(convergence, "trial")}


def of_calibration(calibration: xr.Dataset) -> Record:
    return {
        **{name: calibration.attrs[name] for name in ("fitted_to", "interval", "library_file")},
        "scales": records(calibration, "factor"),
        "sources": records(calibration, "source"),
        "cases": list(records(calibration, "case").values()),
    }


def of_leaks(leaks: xr.Dataset) -> Record:
    return {"releases": records(leaks, "release")}


def of_grid(grid: xr.Dataset) -> Record:
    cell_m = float(grid.attrs["cell_m"])
    return {
        "period": grid.attrs["period"],
        "grid": {"nx": grid.sizes["x"], "ny": grid.sizes["y"], "cell_m": cell_m},
        "expected_sources": by_label(grid.mu_per_ha.sum(["y", "x"]) * cell_m**2 / M2_PER_HA),
        "land_use_m2": by_label(grid.land_use_share.sum(["y", "x"]) * cell_m**2),
        "left_out": json.loads(grid.attrs["left_out"]),
    }


def of_cell_history(history: xr.Dataset) -> Record:
    return {name: history[name].values.tolist() for name in ("time_s", "cumulative_probability")}


def nothing_more(result: xr.Dataset) -> Record:
    """For a result whose arrays are too large to print."""
    return {}


def of_check(check: xr.Dataset) -> Record:
    return json.loads(check.attrs["understood"])
