"""A result as JSON data: what `--json` prints."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import xarray as xr

from gridign.base.arguments import checks_arguments
from gridign.errors import Caution
from gridign.inputs.criteria import Criterion
from gridign.results.criteria import criteria_in, criteria_records
from gridign.results.finish import cautions_in
from gridign.results.hazard_distances import hazard_distances_in
from gridign.results.kinds import SCREENING, kind_of, require
from gridign.results.leak_records import leaks_in
from gridign.results.provenance import guesses_in
from gridign.results.records import Record, single_numbers

_ATTRIBUTES = ("title", "variant", "release", "weather", "from_deg", "cloud", "varied", "harm_basis", "winds")
"""Those that say what the figures are of."""
_NOT_FIGURES = ("crs", "p_isolated")
"""Single numbers that are there for the maps' projection and for the hazard table."""


@checks_arguments
def summary(result: xr.Dataset) -> dict[str, Any]:
    """A result's figures as JSON data, without its maps and histories: what `--json` prints.

    Parameters
    ----------
    result : xarray.Dataset
        A result of any kind, fresh or from `load_result`.

    Returns
    -------
    dict
        Plain Python values, with None for a figure that is unknown. "warnings" lists the texts of the result's
        warnings, and "warning_codes" their codes, in the same order. "guesses" lists what was guessed in reading its
        files, each with its "file" and "text".
    """
    return _figures(result) | _guesses(result) | warning_lists(cautions_in(result))


@checks_arguments
def against_criteria(screening: xr.Dataset, criteria: Sequence[str | Criterion]) -> dict[str, Any]:
    """Where a screening's individual risk and its FN curve lie against some criteria. It is no legal verdict.

    Parameters
    ----------
    screening : xarray.Dataset
        Fresh or from `load_result`.
    criteria : list of str or Criterion
        Each is "uk", "netherlands", or one's own.

    Returns
    -------
    dict
        By each criterion's name, as a summary has them under "criteria": whether the risk is "above" it, the greatest
        "ratio" of the two, and where. A figure that is unknown is None.
    """
    require(screening, [SCREENING], "individual_risk", "release_frequency_per_year", argument="screening")
    return _as_json_data(criteria_records(screening, criteria_in(screening, criteria)))


def joint_summary(result: xr.Dataset, companions: Sequence[xr.Dataset]) -> Record:
    """A result's summary, with others inside it under the names of their kinds. The warnings of all are listed once."""
    joint = _figures(result) | _guesses(result) | warning_lists(joint_cautions([result, *companions]))
    for companion in companions:
        joint[kind_of(companion).name] = _figures(companion)
    return joint


def joint_cautions(results: Iterable[xr.Dataset]) -> list[Caution]:
    """The warnings of several results. One that they share comes once."""
    by_text: dict[str, Caution] = {}
    for result in results:
        for caution in cautions_in(result):
            by_text.setdefault(caution.text, caution)
    return list(by_text.values())


def warning_lists(cautions: Sequence[Caution]) -> dict[str, list[str]]:
    """The two parallel lists in which any JSON object gives its warnings."""
    return {
        "warnings": [caution.text for caution in cautions],
        "warning_codes": [caution.code for caution in cautions],
    }


def _guesses(result: xr.Dataset) -> Record:
    return {"guesses": [guess._asdict() for guess in guesses_in(result)]}


def _figures(result: xr.Dataset) -> Record:
    kind = kind_of(result)
    subject = {name: result.attrs[name] for name in _ATTRIBUTES if name in result.attrs}
    numbers = {name: value for name, value in single_numbers(result).items() if name not in _NOT_FIGURES}
    figures = subject | numbers | kind.json_details(result)
    if leaks := leaks_in(result):
        figures["leaks"] = leaks
    if distances := hazard_distances_in(result):
        figures["hazard_distances"] = distances
    return _as_json_data(figures)


def _as_json_data(value: Any) -> Any:
    """With Python's numbers for NumPy's, and None for NaN and infinity, which JSON does not have."""
    if isinstance(value, dict):
        return {key: _as_json_data(entry) for key, entry in value.items()}
    if isinstance(value, list):
        return [_as_json_data(entry) for entry in value]
    if hasattr(value, "item"):
        value = value.item()
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value
