"""Every density uncertain at once: percentiles, Sobol indices, and the worst case within the ranges."""

from typing import NamedTuple

import numpy as np
import xarray as xr

from gridign.analysis.sensitivity.factors import Factor, by_origin, factor_axis, factors, on_high_scales
from gridign.analysis.sensitivity.worst_case import Ranges, worst_case
from gridign.base.arguments import check_range, checks_arguments
from gridign.base.arrays import Floats
from gridign.errors import Caution, InputError
from gridign.ignition.response import Response
from gridign.inputs.uncertain import Lognormal
from gridign.results import kinds
from gridign.results.datasets import dataset, measure_axis
from gridign.results.finish import derived_from, finish
from gridign.results.hazard_reader import stored_hazard
from gridign.results.hazard_store import StoredGroup

_PERCENTILES = (5, 25, 50, 75, 95)
_Z_95 = 1.6448536269514722
"""The 95th percentile of the standard normal distribution."""
_DEFAULT_FACTOR = 3.0
_LEAST_SAMPLES = 8
_MOST_SAMPLES = 2**22
_WORST_CASE_STARTS = 256
_CONSTANT = 1e-12
"""A figure whose spread is under this share of its mean does not vary."""


class _SobolIndices(NamedTuple):
    """As [measure, factor]; NaN for a figure that does not vary."""

    first: Floats
    total: Floats


@checks_arguments
def uncertainty(result: xr.Dataset, samples: int = 1024, seed: int = 0, factor: float | None = None) -> xr.Dataset:
    """Sample the densities that are given as a range or a lognormal, on a scrambled Sobol sequence.

    A source that several land uses inherit is one uncertainty. The worst case is sought within each range,
    and for a lognormal between its 5th and 95th percentiles.

    Parameters
    ----------
    result
        A run, or a screening made with `keep_hazard=True`. A saved one will do.
    samples
        How many; rounded up to a power of two.
    seed
        For the scrambling. The same seed gives the same samples.
    factor
        Take every other density as lognormal, within this factor nine times in ten. By default the others are
        fixed; but if no density has a range, the factor is 3.

    Returns
    -------
    xarray.Dataset
        For each `measure`: its `percentiles`, `mean`, `worst` and `samples`, and the Sobol indices of each `factor`.
    """
    from scipy.stats import qmc

    check_range("samples", samples, 0, _MOST_SAMPLES)
    check_range("seed", seed, 0, _MOST_SAMPLES)
    count = 2 ** (max(samples, _LEAST_SAMPLES) - 1).bit_length()
    groups, response, names = stored_hazard(result)
    varied, cautions = _uncertain_factors(factors(by_origin(groups)), factor)
    density = np.array([each.group.density for each in varied])
    low = np.array([each.group.low for each in varied])
    high = np.array([each.group.high for each in varied])
    ranges = Ranges(np.array([each.rows for each in varied], float), low / density, high / density)

    # Saltelli's method needs two independent sets of samples.
    quantiles = np.hsplit(qmc.Sobol(2 * len(varied), rng=seed).random(count), 2)
    scales, other_scales = (_densities(varied, each) / density for each in quantiles)
    figures = response(ranges.by_row(scales))
    cautions += on_high_scales(response, np.percentile(ranges.by_row(scales), max(_PERCENTILES), axis=0))
    sobol = _sobol_indices(response, ranges, scales, other_scales, figures)
    worst = [worst_case(response, ranges, scales[:_WORST_CASE_STARTS], measure) for measure in range(len(names))]
    (best_estimate,) = response(np.ones((1, response.row_count)))

    entries = {
        **measure_axis(names),
        **factor_axis(varied),
        "percentile": ("percentile", np.array(_PERCENTILES, np.int32)),
        "low": ("factor", low),
        "high": ("factor", high),
        "best_estimate": ("measure", best_estimate),
        "mean": ("measure", figures.mean(axis=0)),
        "worst": ("measure", [case.value for case in worst]),
        "percentiles": (("measure", "percentile"), np.percentile(figures, _PERCENTILES, axis=0).T),
        "worst_density": (("measure", "factor"), [case.scales * density for case in worst]),
        "sobol_first": (("measure", "factor"), sobol.first),
        "sobol_total": (("measure", "factor"), sobol.total),
        "samples": (("measure", "sample"), figures.T),
    }
    return finish(derived_from(result, kinds.UNCERTAINTY, dataset(entries, seed=seed), cautions))


def _uncertain_factors(every: list[Factor], within: float | None) -> tuple[list[Factor], list[Caution]]:
    with_density = [each for each in every if each.group.kind != "surveyed" and each.group.density > 0]
    if not with_density:
        raise InputError("the cloud meets no scattered or steady source, so there is no density to vary")
    with_range = [each for each in with_density if each.group.spread]
    if within is None and with_range:
        return with_range, []
    cautions = []
    if within is None:
        within = _DEFAULT_FACTOR
        text = f"no density in reach has a range, so each was taken as lognormal within a factor of {within:g}"
        cautions.append(Caution("ranges-assumed", text))
    spread = Lognormal(1.0, within)
    return [each if each.group.spread else _made_lognormal(each, spread) for each in with_density], cautions


def _made_lognormal(factor: Factor, spread: Lognormal) -> Factor:
    density = factor.group.density
    group = factor.group._replace(low=density / spread.factor, high=density * spread.factor, spread="lognormal")
    return factor._replace(group=group)


def _densities(varied: list[Factor], quantiles: Floats) -> Floats:
    """Both as [sample, factor]."""
    return np.column_stack([_density_at(each.group, column) for each, column in zip(varied, quantiles.T, strict=True)])


def _density_at(group: StoredGroup, quantile: Floats) -> Floats:
    from scipy.special import ndtri

    if group.spread == "lognormal":
        z = ndtri(quantile.clip(1e-12, 1 - 1e-12))
        return group.density * (group.high / group.density) ** (z / _Z_95)
    if group.low == 0:
        return group.high * quantile
    return group.low * (group.high / group.low) ** quantile


def _sobol_indices(
    response: Response, ranges: Ranges, scales: Floats, other_scales: Floats, figures: Floats
) -> _SobolIndices:
    """`figures` are those at `scales`, as [sample, measure]."""
    from scipy.stats import sobol_indices

    count, factor_count = scales.shape
    first, total = np.full((2, figures.shape[1], factor_count), np.nan)
    varying = np.flatnonzero(figures.std(axis=0) > _CONSTANT * np.abs(figures.mean(axis=0)))
    if factor_count == 1:  # which SciPy does not take
        first[varying] = total[varying] = 1
        return _SobolIndices(first, total)

    other_figures = response(ranges.by_row(other_scales))
    with_one_swapped = np.array(
        [response(ranges.by_row(np.where(is_swapped, other_scales, scales))) for is_swapped in np.eye(factor_count) > 0]
    )
    for measure in varying:
        # SciPy centres these in place, hence the copies.
        evaluations = {
            "f_A": figures[None, :, measure].copy(),
            "f_B": other_figures[None, :, measure].copy(),
            "f_AB": with_one_swapped[:, None, :, measure].copy(),
        }
        indices = sobol_indices(func=evaluations, n=count)
        first[measure] = indices.first_order
        total[measure] = indices.total_order
    return _SobolIndices(first, total)
