"""The depot: whole commands, and sensitivity studies beside one run."""

import os
import statistics
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import gridign as gi
from gridign.results.hazard_reader import stored_hazard

from . import base_case as base
from .measure import Row, process, timed, within

DEPOT = Path(__file__).parent.parent / "sites" / "lpg-depot" / "study.toml"


def rows(scratch: Path) -> Iterator[Row]:
    command = [sys.executable, "-m", "gridign", "run", str(DEPOT)]
    warm = timed(lambda: subprocess.run(command, check=True, capture_output=True), 7)
    yield Row("gridign run on the depot, warm", str(warm), "", warm.median, "s", "<= 2")
    first = process(command, env=os.environ | {"NUMBA_CACHE_DIR": str(scratch / "empty")})[0]
    yield Row("the same, with nothing compiled", f"{first:.3g} s", "", first, "s", "<= 20")
    files = timed(lambda: subprocess.run([*command, "-o", str(scratch / "out")], check=True, capture_output=True), 3)
    yield Row("the same, warm, with figures and report", str(files), "", files.median, "s", "")

    study = gi.load_study(DEPOT)
    result = study.run()
    yield _figures_and_report(scratch)
    scales = np.geomspace(0.01, 100, 200)
    yield within(
        "a run and a 200-point risk curve",
        timed(lambda: gi.risk_curve(study.run(), scales=scales)),
        "one run",
        timed(study.run),
        2,
    )
    samples = np.random.default_rng(4).lognormal(size=(10_000, result.sizes["term"]))
    sampled = timed(lambda: stored_hazard(result).response(samples), 5)
    yield Row("10,000 density samples on the depot", str(sampled), "", sampled.median, "s", "<= 1")
    seconds, peak, _ = process([sys.executable, "-m", "benchmarks.commands"])
    yield Row("all outputs, 25 million cells, 9 million of them swept", f"{seconds:.3g} s", "", peak, "GB", "<= 2")


def _figures_and_report(scratch: Path) -> Row:
    """In a new process, as a command has it: with matplotlib yet to be imported, and none of its caches filled."""
    command = [sys.executable, "-W", "ignore", "-m", "benchmarks.drawing", str(DEPOT), str(scratch)]
    seconds = sorted(float(subprocess.run(command, check=True, capture_output=True).stdout) for _ in range(5))
    median = statistics.median(seconds)
    spread = f"{median:.3g} s ({seconds[0]:.3g} to {seconds[-1]:.3g})"
    return Row("the depot's figures and report alone, by CPU time", spread, "", median, "s", "<= 3")


if __name__ == "__main__":
    broad = gi.clouds.Ellipses([0, 300], [-165, 600], [165, 930], [165, 165])
    gi.simulate(base.site(0.195), gi.Release("leak", x=-270, y=-270, cloud=broad), gi.Weather("D", 5, 225))
