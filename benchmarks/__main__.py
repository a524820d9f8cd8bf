"""Run the benchmarks, print one table, and write it as JSON."""

import argparse
import json
import math
import os
import platform
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path

from . import (
    atlas,
    commands,
    earlier,
    fields,
    growth,
    kernels,
    layer,
    pipeline,
    rasters,
    refusals,
    screening,
    source_maps,
    varying,
)
from .measure import Row

RESULTS = Path(__file__).parent / "results.json"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "only",
        nargs="*",
        help="the groups to run, as docs/performance.md names them; by default all",
    )
    parser.add_argument("--map", type=Path, help="an OpenStreetMap extract to rasterise, in place of a made-up town")
    parser.add_argument(
        "--long", action="store_true", help="add the long cases, which take from half a minute to several minutes each"
    )
    parser.add_argument(
        "--escarpment", type=Path, help="the raster of West Bijou Creek, to add a layer in a real valley"
    )
    parser.add_argument("--against", type=Path, help="a checkout of an earlier version, to run in turn with this one")
    options = parser.parse_args()
    if options.against and not (options.against / "gridign").is_dir():
        parser.error(f"--against: {options.against} is not a checkout of gridign")
    if "earlier" in options.only and not options.against:
        parser.error("the group 'earlier' needs --against")
    warnings.simplefilter("ignore", UserWarning)

    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| Work | gridign | Against | Result | Goal |")
    print("|---|---|---|---|---|")
    records = []
    for row in _rows(options):
        print(f"| {row.work} | {row.ours} | {row.against} | {_result(row)} | {_verdict(row)} |", flush=True)
        records.append(_record(row))
    RESULTS.write_text(json.dumps(records, indent=1))


def _rows(options: argparse.Namespace) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as scratch:
        # These are generators, so a group that is not asked for does no work.
        groups = {
            "kernels": kernels.rows(options.long),
            "fields": fields.rows(Path(scratch), options.long),
            "rasters": rasters.rows(options.map),
            "source-maps": source_maps.rows(),
            "layer": layer.rows(options.escarpment),
            "screening": screening.rows(options.long),
            "pipeline": pipeline.rows(Path(scratch), options.long),
            "atlas": atlas.rows(options.long, options.against),
            "commands": commands.rows(Path(scratch)),
            "earlier": earlier.rows(options.against, Path(scratch)),
            "growth": growth.rows(options.long),
            "refusals": refusals.rows(Path(scratch), options.long),
            "varying": varying.rows(options.long),
        }
        for name in options.only or groups:
            yield from groups[name]


def _result(row: Row) -> str:
    """The figure to three significant digits, written as 3,420 and not 3.42e+03."""
    if math.isnan(row.figure):
        return ""
    rounded = float(f"{row.figure:.3g}")
    return f"{rounded:,g} {row.unit}"


def _verdict(row: Row) -> str:
    if not row.goal:
        return ""
    return f"{row.goal}: met" if row.met else f"{row.goal}: **missed**"


def _record(row: Row) -> dict[str, object]:
    figure = None if math.isnan(row.figure) else float(row.figure)  # JSON has no NaN
    return row._asdict() | {"figure": figure, "met": row.met}


if __name__ == "__main__":
    main()
