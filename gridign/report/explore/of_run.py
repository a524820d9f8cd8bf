"""What a run's sliders need: the cloud at each time, and the hazard table as numbers for the script."""

import json
import math
from typing import Any

import numpy as np
import shapely
import xarray as xr

from gridign.analysis.sensitivity.factors import MOST_HAZARD
from gridign.analysis.sensitivity.source_hazards import BranchHazard, SourceHazards, source_hazards
from gridign.base.arrays import Floats
from gridign.report.explore.backdrop import Backdrop, backdrop

_DIGITS = 7
_FEWEST_DECADES = 3
_MOST_DECADES = 8
_DECADES_PAST_PEAK = 2
_UNIT_WORDS = {
    "ha-1": "per ha",
    "m-2": "per m²",
    "km-1": "per km",
    "ha-1 min-1": "per ha a minute",
    "km-1 min-1": "per km a minute",
    "km-2 year-1": "per km² a year",
    "h-1": "an hour",
}
"""A density in any other unit, such as a source map's, is shown by its factor alone."""


def run_context(run: xr.Dataset) -> dict[str, Any]:
    """For `run.html`."""
    from gridign import plot

    drawing = json.loads(run.attrs["drawing"])
    without_clouds = run.assign_attrs(drawing=json.dumps(drawing | {"outlines": []}))
    site_map = backdrop(plot.site_map, without_clouds, title="The site and the cloud")
    hazards = source_hazards(run)
    frames = _frames(run, drawing["outlines"], site_map)
    return {
        "map": site_map,
        "cloud_paths": list(frames.values()),
        "sources": hazards.sources,
        "unit_words": _UNIT_WORDS,
        "decades": _decades(hazards),
        "has_deaths": not math.isnan(hazards.immediate_deaths),
        "harm_basis": run.attrs["harm_basis"],
        "data": {
            "frameTimes": list(frames),
            "pImmediate": float(run.p_immediate),
            "immediateDeaths": np.nan_to_num(hazards.immediate_deaths).item(),
            "densities": [source.density for source in hazards.sources],
            "mostHazard": MOST_HAZARD * hazards.branch_count,
            "branches": [_for_script(branch) for branch in hazards.branches],
        },
    }


def _frames(run: xr.Dataset, outlines: list[tuple[float, str]], site_map: Backdrop) -> dict[float, str]:
    """The time slider's stops, each with the cloud's path. The last is when the cloud has gone."""
    frames = {time_s: site_map.svg_path(shapely.from_wkt(wkt)) for time_s, wkt in outlines}
    own_end_s = run.step_end_s.max() if "step_end_s" in run else run.time_s.max()  # `times` may have cut time_s short
    return frames | {float(own_end_s): ""}


def _decades(hazards: SourceHazards) -> int:
    """How far the slider for all densities goes each way. The risk peaks near the factor that makes the hazard 1."""
    has_density = [source.density is not None for source in hazards.sources]
    hazard = sum(branch.dH[has_density].sum() for branch in hazards.branches) / hazards.branch_count
    if not hazard:
        return _FEWEST_DECADES
    decades = math.ceil(abs(math.log10(hazard))) + _DECADES_PAST_PEAK
    return min(max(decades, _FEWEST_DECADES), _MOST_DECADES)


def _for_script(branch: BranchHazard) -> dict[str, object]:
    """Times keep all their digits, since an instant is very short."""
    harms = {"risk": "risk", "offsiteRisk": "offsite_risk", "deaths": "deaths"}
    return {
        "probability": branch.probability,
        "start": branch.start_s.tolist(),
        "end": branch.end_s.tolist(),
        "dH": [_rounded(row) for row in branch.dH],
        "certain": [
            {"source": int(source), "step": int(step), "count": int(branch.certain[source, step])}
            for source, step in np.argwhere(branch.certain)
        ],
        "atStart": {key: _rounded(getattr(branch.at_start, name)) for key, name in harms.items()},
        "atEnd": {key: _rounded(getattr(branch.at_end, name)) for key, name in harms.items()},
    }


def _rounded(values: Floats) -> list[float]:
    """To as many digits as the page needs, and with a bare 0 for zero."""
    return [float(f"{value:.{_DIGITS}g}") or 0 for value in values.tolist()]
