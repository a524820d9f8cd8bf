"""The fitted land uses, as a library file that says what they were fitted to."""

import math
import os
from pathlib import Path
from typing import Any, NamedTuple

import tomli_w
import xarray as xr

from gridign.analysis.calibration.choice import Named, density_key, holders
from gridign.analysis.calibration.fitting import Interval
from gridign.base.arguments import checks_arguments
from gridign.base.checked import build
from gridign.data import table
from gridign.inputs.land_use import INHERITED
from gridign.inputs.uncertain import Density, Lognormal, Range, best
from gridign.io.files import whole
from gridign.results import kinds
from gridign.results.records import Record
from gridign.results.store import check_not_an_input
from gridign.version import STUDY_FORMAT, __version__

SUFFIX = "-fitted"
"""A study's own land use wins over a library's, so one that kept its name would be passed over without a word."""
_FIGURES = 6
_FACTOR_FIGURES = 3
_MOST_FACTOR = 1e6
_AS_GOOD_AS_0 = 1e-6
"""As a share of a density's upper limit. A range's value must be over 0, for a run to keep its hazard."""


class Scale(NamedTuple):
    name: str
    best: float
    interval: Interval
    nine_in_ten: Interval
    tie: str | None = None
    """The label of its densities in the file, if it has several: one number was fitted, so they move together."""


def given_density(source: Record) -> float | Range | Lognormal:
    """Of a source as a result records it."""
    density: float | Range | Lognormal = build(Density, _as_written(source[str(density_key(source))]))
    return density


def library_text(land_uses: list[Record], scales: dict[Named, Scale], citation: str, remarks: list[str]) -> str:
    """Each land use is written whole, so that it does not change with the one that it came from."""
    tables: dict[str, Any] = {"format": STUDY_FORMAT, "land_use": {}}
    items: dict[str, Record] = {}
    for use in land_uses:
        own = {named.source: scale for named, scale in scales.items() if named.land_use == use["name"]}
        tables["land_use"][fitted_name(use["name"])] = {
            "standing": _standing(use, own),
            "citation": f"{citation}. {_what_was_scaled(use, own)}",
            **{key: _as_written(use[key]) for key in INHERITED if key in use},
            "source": [_source_table(source, own.get(source["name"]), items) for source in use["sources"]],
        }
    if items:
        tables["item"] = items
    return _heading(land_uses, remarks) + tomli_w.dumps(tables)


def fitted_name(name: str) -> str:
    return name + SUFFIX


def _heading(land_uses: list[Record], remarks: list[str]) -> str:
    lines = [
        f"Written by gridign {__version__}. Each land use's citation says what it was fitted to.",
        *remarks,
        "",
        "Name this file in a study's `library`, and put these in place of its own tables for the same land uses:",
        "",
    ]
    in_place = {use["name"]: {"extends": fitted_name(use["name"])} for use in land_uses}
    lines += [f"    {line}" for line in tomli_w.dumps({"land_use": in_place}).splitlines()]
    return "".join(f"# {' '.join(line.splitlines())}".rstrip() + "\n" for line in lines) + "\n"


def _standing(use: Record, scales: dict[str, Scale]) -> str:
    """An illustrative source that was not scaled is no better for being beside one that was."""
    not_scaled = [source for source in use["sources"] if source["name"] not in scales]
    standings = {holder.get("standing") for source in not_scaled for holder in holders(use, source)}
    return "illustrative" if "illustrative" in standings else "fitted"


def _what_was_scaled(use: Record, scales: dict[str, Scale]) -> str:
    scaled = ", ".join(f"{name} x {scale.best:.4g}" for name, scale in sorted(scales.items()))
    text = f"From '{use['name']}', with {scaled}"
    if others := sorted({source["name"] for source in use["sources"]} - scales.keys()):
        text += f". Not fitted: {', '.join(others)}"
    return text


def _source_table(source: Record, scale: Scale | None, items: dict[str, Record]) -> Record:
    """A type of source that is not built in is added to `items`."""
    keys: Record = _as_written(source)
    if isinstance(keys.get("type"), dict):
        item = keys["type"]
        keys["type"] = name = item.pop("name")
        if table("items")["item"].get(name, {}).get("p_one_minute") != item["p_one_minute"]:
            items[name] = item
    density = density_key(source)
    if scale is not None and density is not None:
        keys[density] = _fitted_density(given_density(source), scale)
        keys.pop("set_on_ha", None)  # that was of the old density
    return keys


def _fitted_density(given: float | Range | Lognormal, scale: Scale) -> float | Record:
    """A lognormal where the target sets both limits, and a range from 0 where it sets only the upper one."""
    density = _rounded(best(given) * scale.best)
    low, high = scale.nine_in_ten
    if math.isnan(high) and density > 0:
        return _with_its_own_spread(given, scale.best)
    most = best(given) * high
    if not 0 < most < math.inf:
        return density
    tie = _tie_key(scale.tie)
    if low * _MOST_FACTOR**2 < high:
        return {"low": 0.0, "high": _rounded(most), "value": max(density, _rounded(_AS_GOOD_AS_0 * most)), **tie}
    factor = _rounded(math.sqrt(high / low), _FACTOR_FIGURES)
    return {"median": density, "factor": factor, **tie} if factor > 1 else density


def _tie_key(label: str | None) -> Record:
    return {"tie": label} if label else {}


def _with_its_own_spread(given: float | Range | Lognormal, scale: float) -> float | Record:
    """For an exact target, which says nothing of how uncertain the density is."""
    if isinstance(given, Lognormal):
        return {"median": _rounded(scale * given.median), "factor": given.factor, **_tie_key(given.tie)}
    if isinstance(given, Range):
        ends = {"low": given.low, "high": given.high, "value": given.best}
        return {key: _rounded(scale * value) for key, value in ends.items()} | _tie_key(given.tie)
    return _rounded(scale * given)


def _rounded(number: float, figures: int = _FIGURES) -> float:
    return float(f"{number:.{figures}g}")


def _as_written(recorded: Any, key: str = "") -> Any:
    """Undo what a result does to an input: it adds the name of each class, and has no infinity."""
    if isinstance(recorded, dict):
        return {key: _as_written(value, key) for key, value in recorded.items() if key != "kind"}
    if recorded == "inf" and key.startswith("lambda"):
        return math.inf
    return recorded


@checks_arguments
def write_library(result: xr.Dataset, path: str | os.PathLike[str]) -> None:
    """Write the fitted land uses as a library file, which a study can name in `library`.

    Parameters
    ----------
    result : xarray.Dataset
        From `calibrate`, fresh or from `load_result`.
    path : str or path
        The TOML file to write, whole or not at all. One that the result was made from is refused.
    """
    kinds.require(result, [kinds.CALIBRATION], "library_file")
    check_not_an_input(Path(path), result)
    with whole(Path(path)) as file:
        file.write_text(result.attrs["library_file"], encoding="utf-8")
