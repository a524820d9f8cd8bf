"""Every release in every weather and direction."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from gridign.base.checked import Count, build, unique
from gridign.base.plane import Plane
from gridign.errors import InputError, located
from gridign.inputs.release import Release
from gridign.inputs.site import Site
from gridign.inputs.winds import Screening
from gridign.physics.weather import Weather
from gridign.results import cautions
from gridign.runs.screening.plan import Plan
from gridign.runs.screening.runners import cache_files, drop_stale, outcomes
from gridign.runs.screening.totals import Totals


def screen(
    site: Site,
    releases: Sequence[Release],
    weathers: Sequence[Weather],
    screening: Screening | None = None,
    *,
    workers: int | None = None,
    client: Any = None,
    cache: str | os.PathLike[str] | None = None,
    keep_hazard: bool = False,
    progress: Callable[[int, int], None] | None = None,
) -> xr.Dataset:
    """One Dataset over release, weather and direction, with yearly totals, individual risk and the FN curve.

    `workers` is a number of processes (by default every core, for a large study), and `client` a Dask client to use
    in their place. Finished work is kept in the folder `cache`, and used again while the inputs stay the same.
    `keep_hazard` lets `risk_curve`, `sensitivities` and `uncertainty` work on the totals. `progress` is called with
    the sweeps done and the sweeps in all.
    """
    if not (releases and weathers):
        raise InputError("a screening needs a release and a weather")
    unique([release.name for release in releases], "releases")
    unique([weather.label for weather in weathers], "weathers")
    plane = site.plane(releases[0].centre(site.crs, site.limits))
    options = {"workers": workers, "client": client, "cache": cache, "keep_hazard": keep_hazard, "progress": progress}
    return cautions.announced(screened(site, releases, weathers, screening or Screening(), plane, "", {}, **options))  # type: ignore[arg-type]


def screened(
    site: Site,
    releases: Sequence[Release],
    weathers: Sequence[Weather],
    screening: Screening,
    plane: Plane,
    title: str,
    inputs: dict[str, Any],
    *,
    workers: int | None = None,
    client: Any = None,
    cache: str | os.PathLike[str] | None = None,
    keep_hazard: bool = False,
    progress: Callable[[int, int], None] | None = None,
) -> xr.Dataset:
    with located("workers"):
        build(Count | None, workers)
    plan = Plan(site, releases, weathers, screening, plane, keep_hazard)
    totals, tasks = Totals(plan), plan.tasks()
    if keep_hazard and np.isnan(totals.yearly):
        raise InputError("varying a screening's totals needs the frequency_per_year of every release")
    files = cache_files(Path(cache), plan.fingerprints(tasks)) if cache else None
    done = np.cumsum([task.sweeps for _, task in tasks]).tolist()
    for number, outcome in enumerate(outcomes(plan.shared, [task for _, task in tasks], files, workers, client)):
        totals.add(*tasks[number], outcome)
        if progress:
            progress(done[number], done[-1])
    if files:
        drop_stale(files)
    return totals.result(title, {"screening": screening, **inputs})
