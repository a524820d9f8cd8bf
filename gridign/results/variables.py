"""The unit and meaning of every variable in a result."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from gridign.base.plane import LOCAL, Plane, parse_crs
from gridign.grid.cells import Window

QUANTITIES: dict[str, tuple[str | None, str]] = {
    "p_ignition": ("1", "probability of ignition"),
    "p_immediate": ("1", "probability of immediate ignition"),
    "p_delayed": ("1", "probability of delayed ignition"),
    "p_edge": ("1", "probability of delayed ignition at the cloud's edge"),
    "p_central": ("1", "probability of delayed ignition inside the cloud"),
    "p_flash_fire": ("1", "probability of a delayed flash fire"),
    "p_explosion": ("1", "probability of a delayed explosion"),
    "p_safe": ("1", "probability of safe dispersal"),
    "p_before_max": ("1", "probability of delayed ignition before the cloud's greatest size"),
    "mean_time_s": ("s", "mean time to ignition, given delayed ignition"),
    "swept_area_m2": ("m2", "area swept by the cloud"),
    "max_area_m2": ("m2", "greatest area of the cloud"),
    "reach_m": ("m", "furthest distance downwind"),
    "risk_m2": ("m2", "expected area of the delayed fire"),
    "risk_offsite_m2": ("m2", "expected area of the delayed fire outside the boundary"),
    "fatalities": ("1", "expected deaths"),
    "fatalities_onsite": ("1", "expected deaths on site"),
    "fatalities_offsite": ("1", "expected deaths off site"),
    "fatalities_immediate": ("1", "expected deaths in an immediate fire"),
    "frequency_per_year": ("year-1", "frequency of the release"),
    "time_s": ("s", "time since the release"),
    "cumulative_probability": ("1", "probability of ignition so far"),
    "cumulative_central": ("1", "probability of central ignition so far"),
    "ignition_weight": ("1", "weight of each time in an expected value at delayed ignition"),
    "cloud_area_m2": ("m2", "area of the cloud"),
    "offsite_area_m2": ("m2", "area of the cloud outside the boundary"),
    "swept_so_far_m2": ("m2", "area swept so far"),
    "deaths_onsite": ("1", "deaths on site if the cloud lit now"),
    "deaths_offsite": ("1", "deaths off site if the cloud lit now"),
    "x": ("m", "distance east"),
    "y": ("m", "distance north"),
    "ignition_map": ("1", "probability of delayed ignition in the cell"),
    "fire_map": ("1", "probability of being in the fire"),
    "land_use_map": (None, "main land use of the cell, as an index of land_use"),
    "land_use": (None, "land use"),
    "source": (None, "source"),
    "by_land_use": ("1", "probability of delayed ignition, by land use"),
    "by_source": ("1", "probability of delayed ignition, by source"),
    "swept_by_land_use_m2": ("m2", "area swept, by land use"),
    "people": (None, "whose deaths are counted"),
    "deaths": ("1", "number of deaths"),
    "p_deaths_at_least": ("1", "probability of at least so many deaths"),
    "area_m2": ("m2", "area of the cloud at ignition"),
    "p_area_at_least": ("1", "probability of a delayed fire of at least this area"),
    "populated_area": (None, "populated area"),
    "canvey": (None, "kind of ignition over a populated area"),
    "canvey_split": ("1", "probability, given that the cloud reaches the area unlit"),
    "hazard_rise": ("1", "rise in -ln Q over the step that ends at this time"),
    "term_source": (None, "source of each term"),
    "term_land_use": (None, "land use of each term"),
    "term_kind": (None, "kind of each term"),
    "term_onsite": ("1", "1 for a term within the boundary"),
    "term_density": (None, "density of each term, in the unit that it was given in"),
    "term_low": (None, "low end of the density's range"),
    "term_high": (None, "high end of the density's range"),
    "term_spread": (None, "distribution of the density"),
    "term_off_s": ("s", "time at which the term stops if isolation works"),
    "p_isolated": ("1", "probability that isolation works"),
    "scale": ("1", "factor on the source density"),
    "onsite_scale": ("1", "factor on the source density on site"),
    "offsite_scale": ("1", "factor on the source density off site"),
    "peak_scale": ("1", "factor at which the risk is greatest"),
    "peak_offsite_scale": ("1", "factor at which the offsite risk is greatest"),
    "p": ("1", "probability"),
    "a": ("1", "share of the time that a source is active"),
    "lambda_per_min": ("min-1", "activations of a source"),
    "background_share": ("1", "share of the clouds' reach that no map covers"),
    "concentration": ("1", "volume fraction of fuel at ground level"),
    "moved": ("1", "greatest relative change in a headline figure"),
    "wind_share": ("1", "share of the time"),
    "release": (None, "release"),
    "weather": (None, "weather"),
    "direction": ("degree", "direction that the wind comes from"),
    "weight": ("1", "share of the release's frequency"),
    "fires_per_year": ("year-1", "frequency of fires"),
    "delayed_per_year": ("year-1", "frequency of delayed fires"),
    "pll_per_year": ("year-1", "expected deaths a year"),
    "pll_offsite_per_year": ("year-1", "expected deaths a year off site"),
    "burnt_m2_per_year": ("m2 year-1", "expected area of delayed fire a year"),
    "burnt_offsite_m2_per_year": ("m2 year-1", "expected area of delayed fire a year outside the boundary"),
    "left_out_per_year": ("year-1", "frequency of immediate fires whose harm is not counted"),
    "individual_risk": ("year-1", "frequency of being in a fire"),
    "fn_per_year": ("year-1", "frequency of at least so many deaths"),
    "source_share": ("1", "share of the delayed ignitions"),
    "rate_kg_s": ("kg s-1", "release rate"),
    "p_cox": ("1", "probability of ignition by Cox, Lees and Ang"),
    "p_lookup": ("1", "probability of ignition by the look-up curve"),
    "spot_release": (None, "release of each point along a route or in an area"),
    "spot_x": ("m", "distance east of the release point"),
    "spot_y": ("m", "distance north of the release point"),
    "spot_p_delayed": ("1", "probability of delayed ignition if the release were here"),
    "spot_risk_m2": ("m2", "expected area of the delayed fire if the release were here"),
    "spot_fatalities": ("1", "expected deaths if the release were here"),
}
_DERIVED = {
    "release_": "{}, for the release in all weathers",
    "peak_": "greatest {}",
    "change_in_": "change in {}",
    "_by_direction": "{}, by wind direction",
    "_log_slope": "derivative of {} by the logarithm of the density",
    "_slope": "derivative of {} by the density",
    "_low": "{}, at the low density",
    "_high": "{}, at the high density",
    "_without": "{}, without the source",
}
_COORDINATES = ("term_source", "term_land_use", "term_kind", "term_spread", "spot_release")


def _meaning(name: str) -> tuple[str | None, str]:
    """A name made from another, such as `peak_risk_m2` or `risk_m2_without`, has that one's unit."""
    if name in QUANTITIES:
        return QUANTITIES[name]
    for affix, phrase in _DERIVED.items():
        base = name.removeprefix(affix) if affix.endswith("_") else name.removesuffix(affix)
        if base in QUANTITIES:
            return None if affix == "_slope" else QUANTITIES[base][0], phrase.format(QUANTITIES[base][1])
    return None, name.replace("_", " ")


def variable(name: str, dims: Any, values: Any) -> xr.Variable:
    units, long_name = _meaning(name)
    array = np.asarray(values)
    array = array.astype(object) if array.dtype.kind == "U" or (units is None and not array.size) else array
    # Given a bare array, xarray imports Dask just to see whether it is one of Dask's.
    return xr.Variable(
        dims,
        pd.Index(array, array.dtype) if dims == name else array,
        {"long_name": long_name} | ({"units": units} if units else {}),
        fastpath=dims != name,
    )


def dataset(entries: dict[str, Any], attrs: dict[str, Any]) -> xr.Dataset:
    """From name: value for a number, and name: (dims, values) for an array."""
    found = {
        name: variable(name, *(entry if isinstance(entry, tuple) else ((), float(entry))))
        for name, entry in entries.items()
    }
    coords = {name: found.pop(name) for name in list(found) if name in _COORDINATES or found[name].dims == (name,)}
    return xr.Dataset(found, coords, attrs)


def map_axes(window: Window) -> dict[str, Any]:
    return {"x": ("x", window.x), "y": ("y", window.y)}


def georeferenced(result: xr.Dataset, plane: Plane) -> xr.Dataset:
    """Say, in CF's way, where the maps lie on the earth."""
    for axis in "xy":
        result.variables[axis].attrs |= {"axis": axis.upper(), "standard_name": f"projection_{axis}_coordinate"}
    if plane.crs != LOCAL:
        for entry in result.variables.values():
            if entry.dims[-2:] == ("y", "x"):
                entry.attrs["grid_mapping"] = "crs"
        result["crs"] = xr.Variable((), np.int32(0), parse_crs(plane.crs).to_cf() | {"long_name": "map projection"})
    return result
