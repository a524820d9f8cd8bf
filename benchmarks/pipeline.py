"""A diagonal pipeline at 5 m with all its files, in a process of its own so that its memory is counted."""

import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import shapely

import gridign as gi
from gridign.report.screening_files import write_screening_files

from .measure import Row, Timing, Usage, process, within


def run(length_km: float, folder: Path) -> None:
    flames = gi.Scattered("flames", mu_per_ha=0.1, p=1, a=1, lambda_per_min=np.inf)
    site = gi.Site(background=gi.LandUse("land", [flames], people_per_ha=1), cell_m=5)
    route = shapely.LineString([(0, 0), (600 * length_km, 800 * length_km)])
    cloud = gi.clouds.Box(mass_kg=5000)
    pipe = gi.Release("pipe", cloud=cloud, fuel="propane", route=route, spacing_m=200, frequency_per_km_year=1e-5)
    screening = gi.screen(site, [pipe], [gi.Weather("D", 5)], gi.Screening(directions=4), workers=1)
    gi.save_result(screening, folder / "result.nc")
    gi.write_report(screening, folder / "report.html")
    write_screening_files(screening, folder)


def rows(scratch: Path, long: bool) -> Iterator[Row]:
    """Only with `long`. The times are CPU time."""
    if not long:
        return
    _measure(1, scratch)  # so that the kernels are compiled before anything is timed
    short, full = _measure(20, scratch), _measure(200, scratch)
    timing = Timing.of([full.cpu_seconds])
    yield Row("200 km diagonal pipeline at 5 m, with its files", str(timing), "", full.peak_gb, "GB", "<= 1.5")
    yield within("the same", timing, "20 km", Timing.of([short.cpu_seconds]), goal=12)


def _measure(length_km: float, scratch: Path) -> Usage:
    return process([sys.executable, "-m", "benchmarks.pipeline", str(length_km), str(scratch)])


if __name__ == "__main__":
    run(float(sys.argv[1]), Path(sys.argv[2]))
