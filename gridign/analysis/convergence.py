"""How far the headline figures move when the numerical choices do."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
import xarray as xr

from gridign.analysis.sensitivity.table import attributes
from gridign.errors import InputError
from gridign.ignition.accumulate import STEPS
from gridign.inputs.release import Release
from gridign.inputs.site import Site
from gridign.physics.weather import Weather
from gridign.results.variables import dataset
from gridign.runs.prepare import Case
from gridign.runs.single import result_of

HEADLINES = ("p_delayed", "p_edge", "mean_time_s", "risk_m2", "risk_offsite_m2", "fatalities")
_SETTLED = 0.02


def converge(site: Site, release: Release, weather: Weather, *, steps: int = STEPS) -> xr.Dataset:
    """Repeat a run at half the cell, at half the time step, and with the other treatment of over-rich gas.

    Along `trial` are the headline figures and `moved`, the greatest relative change among them.
    """
    case, fine = Case(site, release, weather), Case(replace(site, cell_m=site.cell_m / 2), release, weather)
    fine.least_points *= 4
    trials = {
        "as given": result_of(case, steps),
        "half the cell": result_of(fine, steps),
        "half the step": result_of(case, 2 * steps),
    }
    other = "flammable" if case.track.ufl < np.inf else "inert"
    with suppress(InputError):  # an outline with no concentration has no over-rich gas
        changed = replace(release, cloud=replace(release.cloud, rich=other))
        trials[f"over-rich gas {other}"] = result_of(Case(site, changed, weather), steps)
    table = np.array([[float(result[name]) for name in HEADLINES] for result in trials.values()])
    scale = np.abs(table).max(axis=0)
    scale[1] = scale[0]  # the edge's part may be next to nothing, so it is judged against the whole
    moved = np.nan_to_num(np.abs(table - table[0]) / np.where(scale > 0, scale, 1)).max(axis=1)
    notes = [
        f"with {name}, a headline figure moves by {move:.1%}"
        for name, move in zip(trials, moved, strict=True)
        if move > _SETTLED
    ]
    entries = {
        "trial": ("trial", list(trials)),
        **{name: ("trial", column) for name, column in zip(HEADLINES, table.T, strict=True)},
    }
    return dataset(entries | {"moved": ("trial", moved)}, attributes(trials["as given"], "convergence", notes))
