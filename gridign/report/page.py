"""The report: one HTML file that needs nothing else."""

import base64
import json
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import xarray as xr

from gridign.errors import InputError
from gridign.io.files import whole
from gridign.report.tables import Table, shown, tables
from gridign.results.provenance import words
from gridign.results.store import summary

REPORTED = ("run", "screening", "difference")
_MOST_ROWS = 200
_ELSEWHERE = ("kind", "sources", "land_uses", "library")
_EMPTY: tuple[dict[str, str], ...] = ({}, {"kind": "Limits"})


def write_report(result: xr.Dataset, path: str | os.PathLike[str]) -> None:
    """Write the report of a run, a screening or a diff."""
    from gridign.report.figures import figures

    if result.attrs.get("content") not in REPORTED:
        raise InputError("a report needs the result of a run, a screening or a diff")
    with whole(Path(path)) as file:
        file.write_text(page(result, figures(result)), encoding="utf-8")


def page(result: xr.Dataset, pictures: dict[str, bytes]) -> str:
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__, "."), autoescape=True, undefined=jinja2.StrictUndefined
    )
    environment.filters["shown"] = shown
    found = summary(result)
    return environment.get_template("report.html").render(
        attrs=result.attrs,
        conclusion=[
            *{"run": _of_run, "screening": _of_screening, "difference": _of_difference}[result.attrs["content"]](found)
        ],
        warnings=found["warnings"],
        pictures={name.replace("_", " "): base64.b64encode(data).decode() for name, data in pictures.items()},
        tables=[table.cut(_MOST_ROWS) for table in tables(result)],
        assumptions=[table.cut(_MOST_ROWS) for table in _assumptions(result) if table.rows],
        checksums=json.loads(result.attrs["checksums"]),
    )


def _of_run(found: dict[str, Any]) -> Iterator[str]:
    yield (
        f"If '{found['release']}' happens in weather {found['weather']}, it "
        f"ignites with probability {shown(found['p_ignition'])}: "
        f"{shown(found['p_immediate'])} at once and {shown(found['p_delayed'])} later."
    )
    if found["p_delayed"]:
        name, share = max(found["by_source"].items(), key=lambda item: item[1])
        yield (
            f"A delayed ignition comes after {shown(found['mean_time_s'])} s on average, at the cloud's edge in "
            f"{found['p_edge'] / found['p_delayed']:.0%} of cases, and most "
            f"often from '{name}' ({share / found['p_delayed']:.0%})."
        )
        yield (
            f"The expected fire covers {shown(found['risk_m2'] / 1e4)} ha, of which "
            f"{shown(found['risk_offsite_m2'] / 1e4)} ha is off site."
        )
    if found["fatalities"] is not None:
        yield (
            f"Expected deaths are {shown(found['fatalities'])}, {shown(found['fatalities_offsite'])} "
            f"of them among the public ({found['harm_basis']})."
        )


def _of_screening(found: dict[str, Any]) -> Iterator[str]:
    name, worst = min(found["releases"].items(), key=lambda item: item[1]["rank"])
    if found["fires_per_year"] is not None:
        yield (
            f"The site can expect {shown(found['fires_per_year'])} fires a year, "
            f"{shown(found['delayed_per_year'])} of them delayed."
        )
    if found["pll_per_year"] is not None:
        public = shown(found["pll_offsite_per_year"])
        yield (
            f"Expected deaths are {shown(found['pll_per_year'])} a year, {public} "
            f"of them among the public ({found['harm_basis']})."
        )
    key, what = ("pll_per_year", "deaths") if found["pll_per_year"] else ("fires_per_year", "fires")
    yield f"The release that matters most is '{name}'" + (
        f", with {worst[key] / found[key]:.0%} of the {what}." if found[key] else "."
    )
    if any(found["by_source"].values()):
        yield "The source that lights most delayed fires is '{}' ({:.0%}).".format(
            *next(iter(found["by_source"].items()))
        )


def _of_difference(found: dict[str, Any]) -> Iterator[str]:
    (_, base), *variants = found["variants"].items()
    for name, row in variants:
        pairs = (("fires_per_year", "fires"), ("pll_offsite_per_year", "offsite deaths"))
        moves = " and ".join(
            f"{what} a year go from {shown(base[key])} to {shown(row[key])}"
            for key, what in pairs
            if row[key] is not None
        )
        yield f"With '{name}', {moves}." + (f" It raises {row['rises']}." if row["rises"] else " Nothing rises.")


def _assumptions(result: xr.Dataset) -> Iterator[Table]:
    given = json.loads(result.attrs["inputs"])
    site, uses = given["site"], given["land_uses"]
    releases, weathers = (given.get(f"{key}s") or [given[key]] for key in ("release", "weather"))
    yield Table(
        "Site",
        ["", ""],
        [[key, words(value)] for key, value in site.items() if key not in _ELSEWHERE and value not in _EMPTY],
    )
    yield Table("Releases", ["Release", "As given"], [[entry["name"], words(entry, bare=True)] for entry in releases])
    yield Table(
        "Weather",
        ["Weather", "As given"],
        [
            [entry.get("name", f"{entry['stability']}{entry['wind_m_s']:g}"), words(entry, bare=True)]
            for entry in weathers
        ],
    )
    yield Table(
        "Land uses in reach",
        ["Land use", "As given"],
        [
            [use["name"], words({k: v for k, v in use.items() if k not in ("sources", "citation")}, bare=True)]
            for use in uses
        ],
    )
    sources = [
        [use["name"], source["name"], words(source, bare=True)] for use in uses for source in use.get("sources", ())
    ]
    sources += [["surveyed", source["name"], words(source, bare=True)] for source in site.get("sources", ())]
    yield Table("Ignition sources", ["Land use", "Source", "As given"], sources)
    library = [
        [entry[key] for key in ("kind", "name", "standing", "citation")]
        for entry in json.loads(result.attrs["library"])
    ]
    yield Table("Where the figures come from", ["Kind", "Name", "Standing", "Source"], library)
