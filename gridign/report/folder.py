"""The files that `-o` writes for a result."""

from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from gridign.base.plane import LOCAL
from gridign.clouds.surfaces import Surface
from gridign.io.gis import write_geojson, write_geotiff
from gridign.io.tables import write_table
from gridign.plot.maps import risk_levels
from gridign.report.figures import figures
from gridign.report.page import REPORTED, page
from gridign.results.store import records, save_result

_TABLES = {  # the files' name, and the dimension of the CSV's rows
    "curve": ("sweep", None),
    "surface": ("two_way", None),
    "sensitivities": ("sensitivities", "factor"),
    "uncertainty": ("uncertainty", "measure"),
    "comparison": ("comparison", "method"),
    "convergence": ("convergence", "trial"),
    "difference": ("diff", "variant"),
}
_BY_WEATHER = (
    "p_ignition",
    "p_delayed",
    "p_explosion",
    "risk_m2",
    "risk_offsite_m2",
    "fatalities",
    "fatalities_offsite",
)


def write_files(result: xr.Dataset, folder: Path) -> None:
    """A run or a screening is `result.nc`. Other results have their own names, so that one folder can hold them all."""
    content, pictures = result.attrs["content"], figures(result)
    name, dim = _TABLES.get(content, ("result", None))
    if content != "check":
        save_result(result, folder / f"{name}.nc")
    for title, data in pictures.items():
        (folder / f"{title}.png").write_bytes(data)
    if content in REPORTED:
        (folder / "report.html").write_text(page(result, pictures), encoding="utf-8")
    if content == "screening":
        _screening(result, folder)
    elif dim or len(result.dims) == 1:
        write_table(folder / f"{name}.csv", _rows(result, dim or str(*result.dims)))


def _rows(result: xr.Dataset, dim: str) -> list[dict[str, Any]]:
    labels = result[dim].values.tolist()
    return [
        {dim: label} | {key.removeprefix("release_"): value for key, value in row.items()}
        for label, row in zip(labels, records(result, dim).values(), strict=True)
    ]


def _screening(result: xr.Dataset, folder: Path) -> None:
    releases = _rows(result, "release")
    write_table(folder / "releases.csv", sorted(releases, key=lambda row: row["rank"]))
    share = result.weight.sum("direction").values
    means = {
        key: (result.weight * result[key]).sum("direction", min_count=1).values / np.where(share > 0, share, 1)
        for key in _BY_WEATHER
    }
    rows = []
    for r, w in np.argwhere(share > 0):
        release, figures_here = releases[r], {key: values[r, w] for key, values in means.items()}
        row = {"release": release["release"], "weather": result.weather.values[w], "weight": share[r, w]}
        row |= {
            "frequency_per_year": release["frequency_per_year"] * share[r, w],
            "p_immediate": release["p_immediate"],
        }
        given_none = figures_here["p_delayed"] / (1 - release["p_immediate"]) if release["p_immediate"] < 1 else None
        row |= {"p_delayed": None, "p_delayed_given_not_immediate": given_none} | figures_here
        rows.append(
            row
            | {key: release[key] for key in ("rate_kg_s", "p_lookup", "lookup_curve", "p_cox")}
            | {"harm_basis": result.attrs["harm_basis"]}
        )
    write_table(folder / "screening.csv", rows)
    risk, x, y = result.individual_risk.values, result.x.values, result.y.values
    if np.isfinite(risk).all():
        crs = result.crs.attrs["crs_wkt"] if "crs" in result else LOCAL
        write_geotiff(folder / "individual_risk.tif", risk, x, y, crs)
        areas = [(Surface(risk - level, x, y).outline(), level) for level in risk_levels(risk)]
        basis = {"harm_basis": result.attrs["harm_basis"]}
        write_geojson(
            folder / "individual_risk.geojson",
            [(area, {"per_year": level} | basis) for area, level in areas if area],
            crs,
        )
