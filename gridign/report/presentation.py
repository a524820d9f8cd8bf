"""How each kind of result is shown to people. What each kind is, is in `gridign.results.kinds`."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

import xarray as xr

from gridign.report import (
    analysis_tables,
    calibration,
    conclusions,
    difference_conclusion,
    difference_tables,
    figures,
    grid_tables,
    leak_tables,
    places,
    siting,
    study_tables,
    variation_files,
)
from gridign.report.comparison_files import write_cloud_table
from gridign.report.figures import Pictures
from gridign.report.grid_files import write_grid_geotiff
from gridign.report.run_files import write_run_files
from gridign.report.screening_files import write_screening_files
from gridign.report.table import Table
from gridign.results import kinds
from gridign.results.event_trees import EventTree, trees_of_run, trees_of_screening

TERMINAL_ROWS = 25
"""The most rows of one table that a terminal is usually given."""


@dataclass(frozen=True, kw_only=True)
class Presentation:
    tables: Callable[[xr.Dataset], Iterable[Table]]
    figures: Callable[[xr.Dataset], Pictures] | None = None
    conclusion: Callable[[xr.Dataset], Iterable[str]] | None = None
    """The sentences at the head of its report. Every kind that has a report has these."""
    event_trees: Callable[[xr.Dataset], list[EventTree]] | None = None
    write_extra_files: Callable[[xr.Dataset, Path], None] | None = None
    file_patterns: tuple[str, ...] = ()
    """Of the names that its figures and extra files may have."""
    terminal_rows: int = TERMINAL_ROWS


PRESENTATIONS = {
    kinds.RUN: Presentation(
        tables=study_tables.of_run,
        figures=figures.of_run,
        conclusion=conclusions.of_run,
        event_trees=trees_of_run,
        write_extra_files=write_run_files,
        file_patterns=(
            *("site.png", "ignition_map.png", "fire_map.png", "probability_by_time.png", "probability_by_area.png"),
            *("sources.png", "risk_curve.png", "fn_curve.png", "ignition_table.csv"),
        ),
    ),
    kinds.SCREENING: Presentation(
        tables=study_tables.of_screening,
        figures=figures.of_screening,
        conclusion=conclusions.of_screening,
        event_trees=trees_of_screening,
        write_extra_files=write_screening_files,
        file_patterns=(
            *("individual_risk.png", "siting-[0-9].png", "by_direction.png", "sources.png", "fn_curve.png"),
            "risk_close_up.png",
            *("releases.csv", "screening.csv", "individual_risk.tif", "individual_risk.geojson"),
            *places.FILES,
        ),
    ),
    kinds.DIFFERENCE: Presentation(
        tables=difference_tables.tables,
        figures=figures.of_difference,
        conclusion=difference_conclusion.conclusion,
        write_extra_files=difference_tables.write_files,
        file_patterns=(
            *("changes-[0-9]*.png", "individual_risk.png", "fn_curve.png", "by_cause.png", "by_sample.png"),
            *difference_tables.FILES,
        ),
        terminal_rows=100,  # each table has rows for every variant
    ),
    kinds.CHECK: Presentation(
        tables=study_tables.of_check,
        figures=figures.just("grid", "site_map", tall=True),
        conclusion=conclusions.of_check,
        file_patterns=("grid.png",),
        terminal_rows=200,  # the point of a check is to see every class of every map
    ),
    kinds.GRID: Presentation(
        tables=grid_tables.of_grid,
        figures=figures.just("source_density", "source_density", tall=True),
        write_extra_files=write_grid_geotiff,
        file_patterns=("source_density.png", "grid.tif"),
    ),
    kinds.CELL_HISTORY: Presentation(tables=grid_tables.of_cell_history),
    kinds.CURVE: Presentation(
        tables=analysis_tables.of_curve,
        figures=figures.just("risk_curve", "risk_curve"),
        file_patterns=("risk_curve.png",),
    ),
    kinds.SURFACE: Presentation(
        tables=analysis_tables.of_surface,
        figures=figures.just("risk_surface", "risk_surface"),
        file_patterns=("risk_surface.png",),
    ),
    kinds.VARIATION: Presentation(
        tables=variation_files.tables,
        figures=variation_files.pictures,
        write_extra_files=variation_files.write_points,
        file_patterns=("vary_risk.png", "vary_probability.png", "vary.csv"),
    ),
    kinds.SENSITIVITIES: Presentation(
        tables=analysis_tables.of_sensitivities,
        figures=figures.just("tornado", "tornado"),
        file_patterns=("tornado.png",),
    ),
    kinds.UNCERTAINTY: Presentation(
        tables=analysis_tables.of_uncertainty,
        figures=figures.just("uncertainty", "uncertainty"),
        write_extra_files=variation_files.write_samples,
        file_patterns=("uncertainty.png", "uncertainty_samples.csv"),
    ),
    kinds.COMPARISON: Presentation(
        tables=analysis_tables.of_comparison,
        figures=figures.of_comparison,
        conclusion=conclusions.of_comparison,
        write_extra_files=write_cloud_table,
        file_patterns=("comparison.png", "by_cloud.png", "by_cloud.csv"),
    ),
    kinds.RATE_COMPARISON: Presentation(
        tables=analysis_tables.of_rate_comparison,
        figures=figures.just("by_rate", "by_rate"),
        conclusion=conclusions.of_rate_comparison,
        file_patterns=("by_rate.png",),
        terminal_rows=200,
    ),
    kinds.CONVERGENCE: Presentation(tables=analysis_tables.of_convergence),
    kinds.CALIBRATION: Presentation(
        tables=calibration.tables,
        figures=figures.just("calibration", "calibration"),
        conclusion=calibration.conclusion,
        write_extra_files=calibration.write_library_file,
        file_patterns=("calibration.png", calibration.LIBRARY_FILE),
    ),
    kinds.ATLAS: Presentation(
        tables=siting.tables,
        figures=figures.of_atlas,
        conclusion=siting.conclusion,
        write_extra_files=siting.write_geotiff,
        file_patterns=("atlas*.png", "atlas.tif"),
    ),
    kinds.CLOUD: Presentation(tables=analysis_tables.of_cloud),
    kinds.LEAKS: Presentation(tables=leak_tables.of_leaks, terminal_rows=200),
}


def presentation_of(result: xr.Dataset) -> Presentation:
    return PRESENTATIONS[kinds.kind_of(result)]


def tables_of(result: xr.Dataset) -> list[Table]:
    """Those of its tables that have any rows."""
    tables = [*presentation_of(result).tables(result), *leak_tables.leaks_recorded_in(result)]
    return [table for table in tables if table.rows]


def pictures_of(result: xr.Dataset) -> Pictures:
    draw = presentation_of(result).figures
    return draw(result) if draw else {}


def conclusion_of(result: xr.Dataset) -> list[str]:
    conclude = presentation_of(result).conclusion
    return list(conclude(result)) if conclude else []


def event_trees_of(result: xr.Dataset) -> list[EventTree]:
    trees = presentation_of(result).event_trees
    return trees(result) if trees else []
