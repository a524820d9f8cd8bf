"""How far the headline figures move when the numerical choices do."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
import xarray as xr

from gridign.analysis.layer_trials import layer_trials
from gridign.base.arguments import checks_arguments
from gridign.base.arrays import Floats
from gridign.errors import Caution, InputError
from gridign.inputs.release import Release
from gridign.inputs.site import Site
from gridign.io.readings import notes_readings
from gridign.physics.weather import Weather
from gridign.results import kinds
from gridign.results.datasets import dataset
from gridign.results.finish import finish
from gridign.runs.scenario import evaluate_again
from gridign.runs.single import STEPS, Run, draft_of_run, resolution_of, run_once

_FIGURES = ("p_delayed", "p_edge", "mean_time_s", "risk_m2", "risk_offsite_m2", "fatalities")
_SETTLED = 0.02
_AS_GIVEN = "as given"


@checks_arguments
@notes_readings
def converge(site: Site, release: Release, weather: Weather, *, steps: int = STEPS) -> xr.Dataset:
    """Repeat a run at half the cell, at half the time step, and with the other treatment of over-rich gas.

    A shallow layer is also solved at half its own cell, and with half its `mixing`. A trial that moves any figure by
    over 2 % gets a warning.

    Parameters
    ----------
    site, release, weather
        As for `simulate`.
    steps
        About how many time steps the run as given has.

    Returns
    -------
    xarray.Dataset
        Over `trial`: the headline figures, and `moved`, the greatest relative change among them.
    """
    run = run_once(site, release, weather, resolution_of(steps))
    drafts = {name: draft_of_run(trial) for name, trial in _trials(run).items()}
    figures = {name: np.array([float(draft.data[name]) for draft in drafts.values()]) for name in _FIGURES}
    moved = _greatest_change(figures)
    entries = {
        "trial": ("trial", list(drafts)),
        **{name: ("trial", values) for name, values in figures.items()},
        "moved": ("trial", moved),
    }
    cautions = [
        Caution("not-converged", f"with {name}, a headline figure moves by {change:.1%}")
        for name, change in zip(drafts, moved, strict=True)
        if change > _SETTLED
    ]
    return finish(drafts[_AS_GIVEN].derive(kinds.CONVERGENCE, dataset(entries), cautions))


def _trials(run: Run) -> dict[str, Run]:
    preparation, outcome = run
    site, resolution = preparation.site, outcome.resolution
    half_the_cell = replace(site, cell_m=site.cell_m / 2)
    more_points = resolution._replace(least_points=4 * resolution.least_points)
    more_steps = resolution._replace(steps=2 * resolution.steps)
    in_more_steps = evaluate_again(preparation.prepared_site, outcome, more_steps, outcome.sources)
    trials = {
        _AS_GIVEN: run,
        "half the cell": run_once(half_the_cell, run.release, run.weather, more_points),
        "half the step": Run(preparation, in_more_steps),
    }
    conditions = run.release.conditions(
        run.weather, outcome.scenario.at, preparation.plane, site.limits, preparation.relief
    )
    for name, release in layer_trials(run.release, conditions).items():
        trials[name] = run_once(site, release, run.weather, resolution)
    is_inert = outcome.scenario.mixture.clouds[0].ground.ufl < np.inf
    with suppress(InputError):  # an outline with no concentration has no over-rich gas
        cloud = replace(run.release.cloud, rich="flammable" if is_inert else "inert")
        trials[f"over-rich gas {cloud.rich}"] = run_once(
            site, replace(run.release, cloud=cloud, leak=None), run.weather, resolution
        )
    return trials


def _greatest_change(figures: dict[str, Floats]) -> Floats:
    """For each trial, from the first."""
    sizes = {name: np.abs(values).max() for name, values in figures.items()}
    sizes["p_edge"] = sizes["p_delayed"]  # the edge's part may be next to nothing, so it is judged against the whole
    changes = [np.abs(values - values[0]) / (sizes[name] if sizes[name] > 0 else 1) for name, values in figures.items()]
    return np.nan_to_num(changes).max(axis=0)
