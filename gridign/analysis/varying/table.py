"""`vary`: the figures of a scenario at every combination of some inputs' values."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from gridign.analysis.varying.figures import Figures
from gridign.analysis.varying.inputs import Setup, find_inputs, tied_sets
from gridign.analysis.varying.keys import unit_of
from gridign.analysis.varying.points import Baseline, points_of
from gridign.base.arguments import checks_arguments
from gridign.base.arrays import Floats
from gridign.errors import Caution, InputError, listed, located
from gridign.inputs.release import Release
from gridign.inputs.site import Site
from gridign.io.readings import notes_readings
from gridign.physics.weather import Weather
from gridign.results import kinds
from gridign.results.datasets import variable
from gridign.results.finish import finish

_ROUNDING = 1e-12


@checks_arguments
@notes_readings
def vary(
    site: Site,
    release: Release,
    weather: Weather,
    inputs: Mapping[str, Any],
    *,
    tied: Any = (),
    workers: int | None = None,
    progress: Callable[[int, int], None] | bool = True,
) -> xr.Dataset:
    """The figures of a run at every combination of some inputs' values.

    Densities cost almost nothing, since they only scale the hazard table. Any other key of a source costs a sweep
    under the same cloud. A key of the cloud, the leak, the release or the weather costs a run.

    Parameters
    ----------
    site, release, weather
        As for `simulate`.
    inputs
        A list of numbers or of words for each input. An input is named as "whose.key", where whose is "cloud", "leak",
        "release", "weather", a source, or "land use/source": for example "pumps.mu_per_ha" or "weather.stability".
    tied
        Lists of inputs that go through their values in step, such as ``[["pumps.a", "pumps.lambda_per_min"]]``.
        The first names the dimension, and the others are coordinates along it.
    workers
        How many processes to use. By default every core, if the work is long enough to gain by it.
    progress
        Whether long work shows how far it has got; or a function, which is given the points done and their total.

    Returns
    -------
    xarray.Dataset
        With the inputs as its dimensions: `p_ignition`, `p_delayed`, `p_edge`, `p_central`, `edge_share`,
        `p_flash_fire`, `p_explosion`, `mean_time_s`, `risk_m2`, `risk_offsite_m2`, `fatalities` and
        `fatalities_offsite`.
    """
    if not inputs:
        raise InputError('inputs: name at least one, as in {"cloud.mass_kg": [1e3, 1e4]}')
    names = list(inputs)
    values = [_checked_values(name, given) for name, given in inputs.items()]
    axes = tied_sets([str(name) for name in names], tied)
    for axis in axes:
        _check_axis([names[number] for number in axis], [values[number] for number in axis])
    dims = tuple(names[first] for first, *_ in axes)
    shape = tuple(len(values[first]) for first, *_ in axes)
    site.limits.check("max_scenarios", math.prod(shape), "the number of combinations", "give fewer values")

    baseline = Baseline(Setup(site, release, weather))
    found = find_inputs(names, baseline.setup, baseline.sources)
    places = np.indices(shape).reshape(len(shape), -1)
    columns = {number: values[number][place] for axis, place in zip(axes, places, strict=True) for number in axis}
    with points_of(baseline, found, workers, progress) as points:
        figures = points.figures([columns[number] for number in range(len(names))])

    tables = Figures(*(column.reshape(shape) for column in figures))
    table = xr.Dataset(
        {name: variable(name, dims, values) for name, values in tables._asdict().items()},
        {names[number]: _coordinate(names[number], names[axis[0]], values[number]) for axis in axes for number in axis},
        {"inputs_varied": listed(names)},
    )
    cautions = [*points.cautions, *_on_no_effect(dims, tables)]
    return finish(baseline.draft(kinds.VARIATION, table, cautions))


def _checked_values(name: str, given: Any) -> np.ndarray:
    """Numbers or words, in the order given."""
    with located(f"input '{name}'"):
        as_array = np.atleast_1d(np.asarray(given, object))
        entries = [entry.item() if getattr(entry, "shape", None) == () else entry for entry in as_array]
        are_words = all(isinstance(entry, str) for entry in entries)
        are_numbers = all(isinstance(entry, int | float) and not math.isnan(entry) for entry in entries)
        if not entries or not (are_words or are_numbers):
            raise InputError("should have a list of numbers, or of words")
    return np.array(entries)


def _check_axis(names: list[str], values: list[np.ndarray]) -> None:
    lengths = [len(each) for each in values]
    if len(set(lengths)) > 1:
        raise InputError(f"tied: {listed(names)} need as many values as one another, and have {listed(lengths)}")
    if len(np.unique(values[0])) < len(values[0]):
        raise InputError(f"input '{names[0]}': its values label a dimension, so none can come twice")


def _coordinate(name: str, dim: str, values: np.ndarray) -> xr.Variable:
    if values.dtype.kind == "U":
        return xr.Variable(dim, pd.Index(values, object), {"long_name": name})
    return xr.Variable(dim, pd.Index(values, float), {"long_name": name, "units": unit_of(name)})


def _on_no_effect(dims: tuple[str, ...], tables: Figures[Floats]) -> list[Caution]:
    """Such as the wind on a supplied cloud, or a source that is out of reach."""
    known = np.nan_to_num(np.stack(tables, axis=-1))
    idle = [
        dim
        for axis, dim in enumerate(dims)
        if known.shape[axis] > 1 and (np.ptp(known, axis=axis) <= _ROUNDING * np.abs(known).max(axis=axis)).all()
    ]
    if not idle:
        return []
    return [Caution("input-without-effect", f"no figure changes with {listed(idle)}")]
