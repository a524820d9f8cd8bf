"""gridign and the published curves against records of pipeline releases that did and did not ignite.

usage: python -m benchmarks.validation RECORDS [--figure FILE] [--exact]

docs/validation.md says where the records come from and which files are expected.
"""

import argparse
import warnings
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

import gridign as gi
from gridign import published

from . import fit_pipeline_corridor as corridor
from .incidents import DURATIONS_S, p_ignition_on, read_releases, read_ruptures, scenarios_of
from .reliability import save_reliability
from .scores import Scorer, clipped, logistic_curve, observed_share

Forecasts = dict[str, np.ndarray]
"""By the method's name, its probability for each record."""
Bands = dict[str, np.ndarray]
"""By the band's name, whether each record is in it."""

CONSTANT = "A constant"
LOGISTIC = "A logistic curve on the volume"
HELD_OUT = "`pipeline-corridor`, fitted to 1986–2001"
SHIPPED = "`pipeline-corridor`, as shipped"
_RISKAT_LANDS = ("rural", "urban", "industrial")
_PIPE_CURVES = ("pipe-gas-rural", "pipe-gas-industrial")

_VOLUME_BANDS_BBL = {"0.4 to 4 t": 0, "4 to 40 t": 50, "40 to 400 t": 500, "Over 400 t": 5000}
"""Each band with its lower edge. A barrel is about 81 kg."""
_SIZE_BANDS_BAR_M2 = {"p d² under 3": 0, "3 to 10": 3, "10 to 30": 10, "Over 30 bar m²": 30}
_BAR_PER_PSI = 0.0689476
_M_PER_INCH = 0.0254


# The releases of liquefied gas


def forecasts_of(records: pd.DataFrame, exact: bool) -> Forecasts:
    """Whatever is fitted is fitted to the `fit` years, but for the shipped entry."""
    ignited = records.ignited.to_numpy()
    is_fitted = (records.split == "fit").to_numpy()
    by_record = scenarios_of(records, exact=exact)
    runs = corridor.trial_runs(by_record)
    held_out = corridor.fit(runs, records, is_fitted)
    print(f"Fitted to the fit years: {corridor.in_words(held_out)}.\n")

    forecasts = {
        CONSTANT: np.full(len(records), ignited[is_fitted].mean()),
        LOGISTIC: logistic_curve(np.log(records.volume_bbl.to_numpy()), ignited, is_fitted),
        "Cox": _over_durations(published.cox, records),
        "Simmons": _by_simmons(runs),
    }
    for curve in _PIPE_CURVES:
        forecasts[f"UKOOA, `{curve}`"] = _over_durations(partial(published.ukooa, curve=curve), records)
    for land in _RISKAT_LANDS:
        forecasts[f"`{land}`"] = p_ignition_on(land, by_record)
    forecasts[HELD_OUT] = held_out.p_fitted.values
    forecasts[SHIPPED] = p_ignition_on("pipeline-corridor", by_record, immediate="pipeline-records")
    return {name: clipped(p) for name, p in forecasts.items()}


def _over_durations(p_at_rate: Callable[[np.ndarray], np.ndarray], records: pd.DataFrame) -> np.ndarray:
    rates_kg_s = records.mass_kg.to_numpy()[:, None] / DURATIONS_S
    return p_at_rate(rates_kg_s).mean(axis=1)


def _by_simmons(runs: list[list[xr.Dataset]]) -> np.ndarray:
    """His curve is by the cloud's area, which is the same on any ground."""
    areas_m2 = ([float(run.swept_area_m2) for run in of_record] for of_record in runs)
    return np.array([published.simmons(of_record).mean() for of_record in areas_m2])


def print_test_scores(records: pd.DataFrame, forecasts: Forecasts) -> None:
    """The shipped entry has seen the test years, so it has no score."""
    is_test = (records.split == "test").to_numpy()
    ignited = records.ignited.to_numpy()[is_test]
    on_test = {name: p[is_test] for name, p in forecasts.items() if name != SHIPPED}
    scorer = Scorer(ignited)
    rows = [
        [name, f"{p.sum():.0f}", f"{scorer.log_loss(p):.3f}", f"{scorer.skill(p, on_test[CONSTANT]):.2f}"]
        for name, p in on_test.items()
    ]
    print(f"On the test years, in which {ignited.sum()} of {len(ignited)} ignited:\n")
    print_table(["Method", "Expects", "Log loss", "Skill"], rows)
    excess = scorer.excess_loss(on_test[HELD_OUT], on_test[LOGISTIC])
    print(f"The fitted entry's log loss, less the logistic curve's: {excess:.4f}\n")


# The ruptures of gas lines


def print_ruptures(ruptures: pd.DataFrame) -> None:
    """Nothing is fitted but the constant, which is the rate of these same records."""
    pressure_barg = ruptures.pressure_psig.to_numpy() * _BAR_PER_PSI
    diameter_m = ruptures.diameter_in.to_numpy() * _M_PER_INCH
    ignited = ruptures.ignited.to_numpy()
    p = clipped(published.acton_baldwin(pressure_barg, diameter_m))
    print("The ruptures of gas lines:\n")
    print_bands(ignited, {"`acton-baldwin`": p}, bands_of(pressure_barg * diameter_m**2, _SIZE_BANDS_BAR_M2))
    scorer = Scorer(ignited)
    constant = np.full(len(ignited), ignited.mean())
    print(f"Log loss {scorer.log_loss(p):.3f}; skill {scorer.skill(p, constant):.2f}")


# Tables


def bands_of(sizes: np.ndarray, lower_edges: dict[str, float]) -> Bands:
    """A size on an edge is in the higher band. A band with no records is left out."""
    band = np.digitize(sizes, list(lower_edges.values())) - 1
    return {name: band == number for number, name in enumerate(lower_edges) if number in band}


def print_bands(ignited: np.ndarray, forecasts: Forecasts, bands: Bands) -> None:
    """Percentages. One that is outside the 95 % interval of what was observed is in italics."""
    observed = [observed_share(ignited[rows]) for rows in bands.values()]
    table = [
        ["Ignited", *(f"{ignited[rows].sum()} of {rows.sum()}" for rows in bands.values()), f"{ignited.sum()}"],
        ["Observed, %", *(f"{100 * s.value:.1f} ({100 * s.low:.1f} to {100 * s.high:.1f})" for s in observed), ""],
    ]
    for name, p in forecasts.items():
        cells = []
        for rows, share in zip(bands.values(), observed, strict=True):
            expected = p[rows].mean()
            is_within = share.low <= expected <= share.high
            cells.append(f"{100 * expected:.1f}" if is_within else f"*{100 * expected:.1f}*")
        table.append([name, *cells, f"{p.sum():.0f}"])
    print_table(["", *bands, "In all"], table)


def print_table(header: list[str], rows: Iterable[list[str]]) -> None:
    print(f"| {' | '.join(header)} |\n|{'---|' * len(header)}")
    for row in rows:
        print(f"| {' | '.join(row)} |")
    print(flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("records", type=Path, help="the folder of the records")
    parser.add_argument("--figure", type=Path, help="where to draw the reliability plot")
    parser.add_argument("--exact", action="store_true", help="run each record at its own mass, and not on a ladder")
    options = parser.parse_args()
    warnings.simplefilter("ignore", gi.ModelWarning)

    records = read_releases(options.records)
    ruptures = read_ruptures(options.records)
    ignited = records.ignited.to_numpy()
    is_test = (records.split == "test").to_numpy()
    if is_test.all() or not is_test.any():
        raise SystemExit("The records need both fit years and test years.")
    volume_bbl = records.volume_bbl.to_numpy()
    forecasts = forecasts_of(records, options.exact)

    print("In all years:\n")
    print_bands(ignited, forecasts, bands_of(volume_bbl, _VOLUME_BANDS_BBL))
    print("In the test years:\n")
    held_out = {name: forecasts[name][is_test] for name in (LOGISTIC, HELD_OUT)}
    print_bands(ignited[is_test], held_out, bands_of(volume_bbl[is_test], _VOLUME_BANDS_BBL))
    print_test_scores(records, forecasts)
    print_ruptures(ruptures)
    if options.figure:
        drawn = {name: p[is_test] for name, p in forecasts.items() if name not in (CONSTANT, SHIPPED)}
        save_reliability(ignited[is_test], drawn, options.figure)


if __name__ == "__main__":
    main()
