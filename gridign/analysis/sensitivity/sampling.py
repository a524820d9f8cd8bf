"""Every density uncertain at once: percentiles, Sobol indices, and the worst case within the ranges."""

from typing import Annotated, Any

import numpy as np
import xarray as xr
from pydantic import Field

from gridign.analysis.sensitivity.table import Factor, attributes, factors, response
from gridign.base.arrays import Floats
from gridign.base.checked import build
from gridign.errors import InputError, located
from gridign.ignition.response import Response
from gridign.inputs.uncertain import Lognormal
from gridign.results.variables import dataset

_PERCENTILES = (5, 25, 50, 75, 95)
_Z_95 = 1.6448536269514722
_STARTS = 6
_Whole = Annotated[int, Field(strict=True, ge=0, le=2**22)]


def uncertainty(result: xr.Dataset, samples: int = 1024, seed: int = 0, factor: float | None = None) -> xr.Dataset:
    """Sample the densities that are given as a range or a lognormal, on a scrambled Sobol sequence.

    With `factor`, every other density is lognormal within that factor too; so it is, within 3, if none has a range.
    `samples` is rounded up to a power of two. The worst case is sought within each range, and for a lognormal
    between its 5th and 95th percentiles.
    """
    from scipy import stats

    with located("samples and seed"):
        size, seed = 2 ** max(build(_Whole, samples) - 1, 7).bit_length(), build(_Whole, seed)
    (respond, names), (found, notes) = response(result), _uncertain(result, factor)
    terms = np.array([entry.terms for entry in found], float)
    density = np.array([entry.density for entry in found])

    def measures(quantiles: Floats) -> Floats:
        return respond(1 + (_densities(found, quantiles) / density - 1) @ terms)

    a, b = np.hsplit(stats.qmc.Sobol(2 * len(found), rng=seed).random(size), 2)
    on_a, on_b = measures(a), measures(b)
    mixed = np.array([measures(np.where(np.arange(len(found)) == i, b, a)) for i in range(len(found))])
    first, total = np.full((2, len(names), len(found)), np.nan)
    for m in np.flatnonzero(on_a.std(axis=0) > 1e-12 * np.abs(on_a.mean(axis=0))):
        values = {"f_A": on_a[None, :, m].copy(), "f_B": on_b[None, :, m].copy(), "f_AB": mixed[:, None, :, m].copy()}
        first[m] = total[m] = 1  # of a lone density, which SciPy does not take
        if len(found) > 1:
            indices = stats.sobol_indices(func=values, n=size)
            first[m], total[m] = indices.first_order, indices.total_order
    box = np.array([(entry.low, entry.high) for entry in found]) / density[:, None]
    starts = np.clip(_densities(found, a[:256]) / density, *box.T)
    worst, where = zip(*(_worst(respond, terms, box, starts, m) for m in range(len(names))), strict=True)
    entries = {
        "measure": ("measure", list(names)),
        "factor": ("factor", [entry.name for entry in found]),
        "percentile": ("percentile", np.array(_PERCENTILES, np.int32)),
        **{key: ("factor", [getattr(entry, key) for entry in found]) for key in ("density", "low", "high")},
        "best_estimate": ("measure", respond(np.ones((1, terms.shape[1])))[0]),
        "mean": ("measure", on_a.mean(axis=0)),
        "worst": ("measure", list(worst)),
        "percentiles": (("measure", "percentile"), np.percentile(on_a, _PERCENTILES, axis=0).T),
        "worst_density": (("measure", "factor"), np.array(where) * density),
        "sobol_first": (("measure", "factor"), first),
        "sobol_total": (("measure", "factor"), total),
        "samples": (("measure", "sample"), on_a.T),
    }
    return dataset(entries, attributes(result, "uncertainty", notes, seed=seed))


def _uncertain(result: xr.Dataset, factor: float | None) -> tuple[list[Factor], list[str]]:
    found, notes = [entry for entry in factors(result) if entry.kind != "surveyed" and entry.density > 0], []
    if not found:
        raise InputError("the cloud meets no scattered or steady source, so there is no density to vary")
    if factor is None and not any(entry.spread for entry in found):
        factor, notes = 3.0, ["no density in reach has a range, so each was taken as lognormal within a factor of 3"]
    if factor is not None:
        within = Lognormal(1.0, factor).factor
        found = [
            e if e.spread else e._replace(low=e.density / within, high=e.density * within, spread="lognormal")
            for e in found
        ]
    return [entry for entry in found if entry.spread], notes


def _densities(found: list[Factor], quantiles: Floats) -> Floats:
    from scipy.special import ndtri

    def column(entry: Factor, u: Floats) -> Any:
        if entry.spread == "lognormal":
            return entry.density * (entry.high / entry.density) ** (ndtri(u.clip(1e-12, 1 - 1e-12)) / _Z_95)
        return entry.low * (entry.high / entry.low) ** u if entry.low else entry.high * u

    return np.column_stack([column(entry, u) for entry, u in zip(found, quantiles.T, strict=True)])


def _worst(respond: Response, terms: Floats, box: Floats, samples: Floats, measure: int) -> tuple[float, Floats]:
    """Climb, by exact gradients, from the best samples and corners: the peak may be anywhere in the box."""
    from scipy.optimize import minimize

    corners = np.where(samples > np.median(samples, axis=0), box[:, 1], box[:, 0])
    starts = np.unique(np.vstack([samples, corners, box.T, np.ones(len(box))]), axis=0)
    values = respond(1 + (starts - 1) @ terms)[:, measure]
    if not values.max() > 0:
        return values.max(), np.full(len(box), np.nan)
    shift = np.where(box[:, 0] > 0, 0, 1e-4 * box[:, 1])  # so that a range from zero has a logarithm

    def downhill(logs: Floats) -> tuple[float, Floats]:
        scales = 1 + (np.exp(logs) - shift - 1) @ terms
        slope = terms @ respond.slopes(scales)[:, measure] * np.exp(logs)
        return -respond(scales[None])[0, measure] / values.max(), -slope / values.max()

    options = {"jac": True, "method": "L-BFGS-B", "bounds": np.log(box + shift[:, None]), "options": {"gtol": 1e-8}}
    best = min(
        (minimize(downhill, np.log(starts[i] + shift), **options) for i in np.argsort(-values)[:_STARTS]),
        key=lambda end: end.fun,
    )
    return -best.fun * values.max(), np.clip(np.exp(best.x) - shift, *box.T)
