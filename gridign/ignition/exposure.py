"""When the cloud meets each source: the intervals over which the clock tau of eq. 4 runs."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from gridign.base.arrays import Floats, Ints
from gridign.base.geometry import covers
from gridign.clouds.interface import Exposure, Points
from gridign.clouds.intervals import Intervals
from gridign.ignition.mapped import MapExposure, expose_map
from gridign.ignition.sampling import CloudSampling
from gridign.ignition.source_groups import Setting, SourceGroup
from gridign.ignition.source_table import Detection, GridRows, SourceTable, SurveyedRows


class GridExposure(NamedTuple):
    """The sources of one setting that lie on the grid, and the exposure of the sample points in that setting."""

    rows: GridRows
    exposure: Exposure


class SurveyedExposure(NamedTuple):
    """The surveyed sources of one batch that the cloud touches. Point i of the intervals is rows[i]."""

    rows: Ints
    contacts: Intervals
    flammable: Intervals


class ZoneContact(NamedTuple):
    """The moment at which the cloud first touches a certain zone."""

    row: int
    time_s: float
    at: Floats
    """The points of the plane that it touches then."""


class Shutdown(NamedTuple):
    """What gas detection does in one scenario."""

    detected_s: Floats
    """When gas first touches each detector; infinite if it never does."""
    p_works: float

    @property
    def demanded_s(self) -> float:
        """When the first detector is touched."""
        return float(self.detected_s.min(initial=np.inf))

    @property
    def is_demanded(self) -> bool:
        return len(self.detected_s) > 0 and self.demanded_s < np.inf


class ExposedSources(NamedTuple):
    """A table of sources under one cloud."""

    sampling: CloudSampling
    sources: SourceTable
    on_grid: list[GridExposure]
    mapped: list[MapExposure]
    surveyed: list[SurveyedExposure]
    certain_zones: list[ZoneContact]
    shutdown: Shutdown

    @property
    def rows(self) -> Ints:
        """The rows of the source table that the hazard table has: all on the grid, then the surveyed ones in reach."""
        on_grid = np.arange(self.sources.grid_row_count)
        if not self.surveyed:
            return on_grid
        return np.concatenate([on_grid, *(met.rows for met in self.surveyed)])

    def surveyed_in_table(self) -> Iterator[tuple[SurveyedExposure, slice]]:
        """Each batch of surveyed sources, with the rows that it has in the hazard table."""
        first = self.sources.grid_row_count
        for met in self.surveyed:
            yield met, slice(first, first + len(met.rows))
            first += len(met.rows)

    @property
    def stops_s(self) -> Floats:
        """When each of those rows stops, if isolation works."""
        if not self.shutdown.p_works:
            return np.full(len(self.rows), np.inf)
        return self.shutdown.demanded_s + self.sources.isolated_after_s[self.rows]


def expose_sources(sampling: CloudSampling, sources: SourceTable, shutdown: Shutdown) -> ExposedSources:
    surveyed = [_surveyed(sampling, sources, batch) for batch in sources.surveyed]
    zones = [_zone_contact(sampling, row, sources.groups[row]) for row in sources.certain_zones]
    return ExposedSources(
        sampling=sampling,
        sources=sources,
        on_grid=[
            GridExposure(rows, sampling.exposure(setting, rows.channels)) for setting, rows in sources.on_grid.items()
        ],
        mapped=[expose_map(sampling, sources, row, ladder) for row, ladder in sources.ladders.items()],
        surveyed=[met for met in surveyed if met is not None],
        certain_zones=[contact for contact in zones if contact is not None],
        shutdown=shutdown,
    )


def _surveyed(sampling: CloudSampling, sources: SourceTable, batch: SurveyedRows) -> SurveyedExposure | None:
    rows = batch.rows
    x, y = sampling.in_track_frame(sources.at[rows])
    if isinstance(batch.height_m, np.ndarray):
        inside, flammable = sampling.cloud.exposure_at_own_heights(
            Points(x, y, batch.height_m), batch.air_changes_per_h
        )
    else:
        inside, flammable = sampling.cloud.exposure_at(batch.height_m, x, y, batch.air_changes_per_h)
    if not inside.size:
        return None
    contacts = inside.contacts()

    def renumbered(intervals: Intervals) -> Intervals:
        return intervals._replace(point=np.searchsorted(contacts.point, intervals.point).astype(np.int32))

    return SurveyedExposure(rows[contacts.point], renumbered(contacts), renumbered(flammable))


def _zone_contact(sampling: CloudSampling, row: int, zone: SourceGroup) -> ZoneContact | None:
    """A cloud either crosses a zone's outline or starts within it, so both are tried."""
    sample_points = sampling.on_plane(slice(None))
    within = sample_points[covers(zone.outline, *sample_points.T)]
    xy = np.vstack([shapely.get_coordinates(zone.outline), within])
    inside = sampling.exposure_at(zone.setting, xy).inside
    if not inside.size:
        return None
    first_s = inside.start.min()
    return ZoneContact(row, first_s, xy[inside.point[inside.start == first_s]])


def shutdown_under(sampling: CloudSampling, detection: Detection) -> Shutdown:
    detectors = detection.detectors
    if not len(detectors):
        return Shutdown(np.empty(0), detection.p_works)
    detected_s = np.full(len(detectors), np.inf)
    contacts = sampling.exposure_at(Setting(), detectors).inside.contacts()
    detected_s[contacts.point] = contacts.start
    return Shutdown(detected_s, detection.p_works)
