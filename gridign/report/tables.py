"""A result as short tables, for the terminal and the report alike."""

import json
import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from gridign.published.factors import CANVEY
from gridign.results.store import records, summary


class Table(NamedTuple):
    title: str
    header: list[str]
    rows: list[list[Any]]
    note: str = ""

    def cut(self, most: int) -> "Table":
        more = len(self.rows) - most
        return self if more <= 0 else self._replace(rows=self.rows[:most], note=f"and {more} more. {self.note}".strip())

    def is_numeric(self, column: int) -> bool:
        return all(not isinstance(row[column], str) or row[column][-1:] in ("", "%") for row in self.rows)


def shown(value: Any) -> str:
    """Three significant figures, or a whole number."""
    if isinstance(value, str):
        return value
    if value is None or not math.isfinite(value):
        return "–"
    if isinstance(value, int | np.integer) or abs(value) >= 999.5:
        return f"{value:,.0f}" if abs(value) < 1e9 else f"{value:.2e}"
    return f"{value:.2e}" if 0 < abs(value) < 1e-3 else f"{value:#.3g}".rstrip(".") if value else "0"


_LABELS = {
    "p_ignition": "Probability of ignition",
    "p_immediate": "  immediate",
    "p_delayed": "  delayed",
    "p_edge": "    at the cloud's edge",
    "p_central": "    central",
    "p_before_max": "    before its greatest size",
    "mean_time_s": "Mean time to delayed ignition (s)",
    "swept_area_m2": "Area swept (m²)",
    "max_area_m2": "Greatest area (m²)",
    "reach_m": "Reach downwind (m)",
    "risk_m2": "Risk: expected fire area (m²)",
    "risk_offsite_m2": "  off site",
    "fatalities": "Expected deaths",
    "fatalities_onsite": "  workers on site",
    "fatalities_offsite": "  the public",
}
_YEARLY = {
    "fires_per_year": "Fires a year",
    "delayed_per_year": "  delayed",
    "pll_per_year": "Expected deaths a year",
    "pll_offsite_per_year": "  the public",
    "burnt_m2_per_year": "Expected fire area (m² a year)",
    "burnt_offsite_m2_per_year": "  off site",
    "left_out_per_year": "Immediate fires a year whose harm is not counted",
}


def _harm_note(result: xr.Dataset) -> str:
    return f"Harm is for {result.attrs['harm_basis']}. It is the fire's footprint: no blast or radiation beyond it."


def _ranked(title: str, header: list[str], values: dict[str, float], total: float) -> Table:
    rows = [
        [name, value, f"{value / total:.1%}"]
        for name, value in sorted(values.items(), key=lambda item: -item[1])
        if value
    ]
    return Table(title, header, rows)


def _columns(title: str, first: str, rows: dict[str, dict[str, Any]], columns: dict[str, str], note: str = "") -> Table:
    """Leave out any column that has nothing in it."""
    used = {
        key: label for key, label in columns.items() if any(shown(row[key]) not in ("–", "") for row in rows.values())
    }
    return Table(
        title, [first, *used.values()], [[name, *(row[key] for key in used)] for name, row in rows.items()], note
    )


def _run(result: xr.Dataset) -> Iterable[Table]:
    found = summary(result)
    title = f"{found['release']} in {found['weather']}, wind from {found['from_deg']:g}°"
    rows = [[label, found[key]] for key, label in _LABELS.items() if found[key] is not None]
    yield Table(title, ["", ""], rows, f"Cloud: {found['cloud']}. {_harm_note(result)}")
    yield _columns("Event tree", "Outcome", found["event_tree"], {"p": "Probability", "per_year": "A year"})
    yield _ranked("Where it lights", ["Land use", "Probability", "Share"], found["by_land_use"], found["p_delayed"])
    yield _ranked("What lights it", ["Source", "Probability", "Share"], found["by_source"], found["p_delayed"])
    if "canvey" in found:
        columns = {"edge_edge": "Edge/edge", "central": "Central", "none": "None"}
        rows_by_area = found["canvey"] | {"The Canvey report's judgement": CANVEY}
        yield _columns(
            "Over a populated area", "Area", rows_by_area, columns, "Given that the cloud reaches the area unlit."
        )


def _screening(result: xr.Dataset) -> Iterable[Table]:
    found = summary(result)
    rows = [[label, found[key]] for key, label in _YEARLY.items() if found[key] is not None]
    yield Table(found["title"], ["", ""], rows, f"Winds: {found['winds']}. {_harm_note(result)}")
    columns = {
        "p_ignition": "P ignition",
        "p_delayed": "P delayed",
        "risk_m2": "Risk (m²)",
        "fires_per_year": "Fires a year",
        "pll_per_year": "Deaths a year",
    }
    ranked = dict(sorted(found["releases"].items(), key=lambda item: item[1]["rank"]))
    yield _columns("Releases, worst first", "Release", ranked, columns)
    yield Table(
        "Sources that matter most",
        ["Source", "Share of delayed fires"],
        [[name, f"{share:.1%}"] for name, share in found["by_source"].items() if share],
    )


def _curve(result: xr.Dataset) -> Iterable[Table]:
    (dim,) = result.dims
    some = result.isel({dim: np.unique(np.linspace(0, result.sizes[dim] - 1, 13).round().astype(int))})
    rows = {shown(float(label)): row for label, row in records(some, str(dim)).items()}
    peaks = [f"{k} = {shown(v.item())}" for k, v in result.data_vars.items() if not v.ndim]
    yield _columns(
        f"Against the {result.attrs['varied']}",
        str(dim),
        rows,
        {key: key for key in next(iter(rows.values()))},
        ", ".join(peaks),
    )


def _surface(result: xr.Dataset) -> Iterable[Table]:
    name, some = (
        list(result.data_vars)[2],
        np.unique(np.linspace(0, result.onsite_scale.size - 1, 5).round().astype(int)),
    )
    table = result[name][some, some]
    rows = [[f"off site ×{float(row.offsite_scale):g}", *row.values] for row in table]
    yield Table(f"{name} against density", ["", *(f"on site ×{scale:g}" for scale in table.onsite_scale.values)], rows)


def _sensitivities(result: xr.Dataset) -> Iterable[Table]:
    chance, risk = [str(name) for name, entry in result.data_vars.items() if not entry.ndim][:2]
    rows = dict(
        sorted(
            records(result, "factor").items(), key=lambda item: -abs(item[1][f"{risk}_without"] - float(result[risk]))
        )
    )
    columns = {
        f"{chance}_log_slope": "dP / dln μ",
        f"{risk}_log_slope": "dRisk / dln μ",
        f"{risk}_without": "Risk without",
        "removal_raises": "Removal raises",
    }
    note = f"As given, {chance} is {shown(float(result[chance]))} and {risk} is {shown(float(result[risk]))}."
    yield _columns("One source at a time", "Source", rows, columns, note)


def _uncertainty(result: xr.Dataset) -> Iterable[Table]:
    rows = [
        [
            str(name),
            *(float(value) for value in (one.best_estimate, *one.percentiles.sel(percentile=[5, 50, 95]), one.worst)),
        ]
        for name in result.measure.values
        if (one := result.sel(measure=name)).best_estimate.notnull()
    ]
    yield Table(
        "Uncertainty",
        ["", "Best", "5 %", "50 %", "95 %", "Worst"],
        rows,
        "Worst: the greatest anywhere within the ranges.",
    )
    risk = result.isel(measure=1)
    rows = [
        [
            str(f.factor.values),
            *(float(f[key]) for key in ("low", "high", "worst_density", "sobol_first", "sobol_total")),
        ]
        for f in (risk.isel(factor=i) for i in np.argsort(-risk.sobol_total.values))
    ]
    yield Table(
        f"What drives {risk.measure.item()}", ["Density", "Low", "High", "At worst", "Sobol first", "Sobol total"], rows
    )


def _comparison(result: xr.Dataset) -> Iterable[Table]:
    rows, lacking = records(result, "method"), result.attrs["not_applied"].replace("\n", "; ")
    cautions = "; ".join(dict.fromkeys(row["caution"] for row in rows.values() if row["caution"]))
    note = " ".join([f"Cautions: {cautions}."] * bool(cautions) + [f"Not applied: {lacking}."] * bool(lacking))
    yield _columns(
        "Beside the published methods",
        "Method",
        rows,
        {"means": "Means", "p": "Its figure", "grid": "The grid's"},
        note,
    )


def _convergence(result: xr.Dataset) -> Iterable[Table]:
    rows = {name: row | {"moved": f"{row['moved']:.2%}"} for name, row in records(result, "trial").items()}
    columns = {
        "p_delayed": "P delayed",
        "p_edge": "P edge",
        "mean_time_s": "Time (s)",
        "risk_m2": "Risk (m²)",
        "fatalities": "Deaths",
        "moved": "Moved",
    }
    yield _columns("Convergence", "Trial", rows, columns)


def _difference(result: xr.Dataset) -> Iterable[Table]:
    rows = records(result, "variant")
    for row in rows.values():
        for key in ("fires_per_year", "pll_offsite_per_year"):
            base = rows["base"][key]
            row[f"{key}%"] = f"{row[key] / base - 1:+.1%}" if base > 0 and row is not rows["base"] else ""
        row["flag"] = "RISE" if row["rises"] else ""
    columns = {
        "fires_per_year": "Fires a year",
        "fires_per_year%": "Change",
        "pll_offsite_per_year": "Offsite deaths a year",
        "pll_offsite_per_year%": "Change",
        "flag": "",
    }
    yield _columns(f"{result.attrs['title']}: before and after", "Variant", rows, columns, _harm_note(result))


def _check(result: xr.Dataset) -> Iterable[Table]:
    found, share = json.loads(result.attrs["understood"]), float(result.background_share)
    rows = [
        ["CRS of x and y", found["crs"]],
        ["Grid", "{nx} × {ny} cells of {cell_m:g} m".format(**found["grid"])],
        ["Background", found["background"] + (f", under {share:.1%} of the clouds' reach" if share == share else "")],
        ["Boundary", f"{found['boundary_m2']:,.0f} m²" if found["boundary_m2"] else "none, so all is off site"],
        ["Surveyed sources", str(found["surveyed_sources"])],
        ["Winds", result.attrs["winds"]],
        ["Scenarios", f"{found['scenarios']:,}"],
    ]
    yield Table(result.attrs["title"], ["", ""], rows)
    for entry in found["maps"]:
        classes = [
            [name, c["land_use"], c["features"], c.get("area_m2") or None, c.get("length_m") or None]
            for name, c in entry["classes"].items()
        ]
        note = f"Layer {entry['layer']}; {entry['crs']}. In metres on the plane it spans {entry['extent_m']}."
        yield Table(
            entry["file"],
            ["Class", "Land use", "Features", "Area (m²)", "Length (m)"],
            classes or [["(none in reach)", "", None, None, None]],
            note,
        )
    yield Table("Clouds", ["Release", "Weather", "Cloud"], [list(row.values()) for row in found["clouds"]])


def tables(result: xr.Dataset) -> list[Table]:
    makers = (
        _run,
        _screening,
        _curve,
        _surface,
        _sensitivities,
        _uncertainty,
        _comparison,
        _convergence,
        _difference,
        _check,
    )
    return [
        table for table in {make.__name__[1:]: make for make in makers}[result.attrs["content"]](result) if table.rows
    ]
