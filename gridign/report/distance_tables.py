"""The table of how far each flammable cloud goes."""

from collections.abc import Iterator

import xarray as xr

from gridign.report.assumptions import releases_given
from gridign.report.table import Cell, Table, without_empty_columns
from gridign.results import kinds
from gridign.results.hazard_distances import HazardDistance, hazard_distances_in

_NOTE = (
    "To the cloud's outline, which is at the LFL unless the release says otherwise, if nothing lights the cloud. "
    "The reach is downwind; or in any direction, for a cloud that is fixed to the map and for a shallow layer in a "
    "calm or over relief."
)


def hazard_distance_tables(result: xr.Dataset) -> Iterator[Table]:
    distances = hazard_distances_in(result)
    if kinds.kind_of(result) is kinds.RUN:
        distances = [_of_run(result)._asdict()]
    fire_radius_m = {release["name"]: release.get("immediate_harm_radius_m") for release in releases_given(result)}
    rows: list[list[Cell]] = [[*each.values(), fire_radius_m[each["release"]]] for each in distances]
    header = ["Release", "Weather", "Reach (m)", "Upwind (m)", "Width (m)", "Immediate fire's radius (m)"]
    title = "Hazard distances in the base case" if kinds.kind_of(result) is kinds.DIFFERENCE else "Hazard distances"
    yield without_empty_columns(Table(title, header, rows, _NOTE))


def _of_run(run: xr.Dataset) -> HazardDistance:
    return HazardDistance(
        release=run.attrs["release"],
        weather=run.attrs["weather"],
        reach_m=float(run.reach_m),
        upwind_m=None,
        width_m=None,
    )
