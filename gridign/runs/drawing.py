"""What the figures show beside the cells. It goes in a result's `drawing` attribute, as JSON, on the plane."""

import json
import math
from functools import partial

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from gridign.base.arrays import Floats
from gridign.base.geometry import made_valid
from gridign.base.plane import apply
from gridign.clouds.surfaces import polygons_in
from gridign.grid.site_geometry import SiteGeometry
from gridign.ignition.sampling import CloudSampling
from gridign.ignition.source_groups import SourceGroup
from gridign.inputs.site import Site
from gridign.runs.backdrop import DECIMALS, backdrop, relief_backdrop
from gridign.runs.placed_release import PlacedRelease
from gridign.runs.prepare import Preparation
from gridign.runs.scenario import ScenarioOutcome

_MOST_POINTS = 2_000
"""Of one release. No map could show more."""
_SIMPLIFIED_M = 0.1
_MOST_BRANCHES = 60
"""Of a fan of more, an even share is enough for a picture."""
_BY_AREA = 0.7
"""How far the outlines are spaced by the area swept. The rest is by time."""


def drawing(preparation: Preparation, **more: object) -> str:
    site = preparation.site
    spread = [placed for placed in preparation.placed if placed.release.route or placed.release.area]
    shapes = {
        **site_drawing(site, preparation.geometry, preparation.prepared_site.groups, site.cell_m),
        **relief_backdrop(preparation.site_relief, preparation.geometry.bounds),
        "releases": {placed.release.name: _points_to_mark(placed) for placed in preparation.placed},
        "routes": {placed.release.name: _route(placed) for placed in spread},
    }
    return json.dumps(shapes | more)


def site_drawing(site: Site, geometry: SiteGeometry, groups: list[SourceGroup], cell_m: float) -> dict[str, object]:
    """Of the site alone, with no releases on it."""
    surveyed = [group for group in groups if group.kind == "surveyed"]
    return {
        **backdrop(site, geometry),
        "background": geometry.background.name,
        "cell_m": cell_m,
        "boundary": geometry.boundary and shapely.to_wkt(geometry.boundary, DECIMALS),
        "releases": {},
        "routes": {},
        "sources": {group.source.name: np.round(group.at, DECIMALS).tolist() for group in surveyed},
        "detectors": np.round(geometry.detectors, DECIMALS).tolist(),
        "receptors": {
            receptor.name: np.round(xy, DECIMALS).tolist()
            for receptor, xy in zip(site.receptors, geometry.receptors, strict=True)
        },
        "populated_areas": {name: simplified_wkt(area) for name, area in geometry.populated.items()},
    }


def simplified_wkt(shape: BaseGeometry) -> str:
    """With no more detail than a figure can show."""
    return str(shapely.to_wkt(shape.simplify(_SIMPLIFIED_M), DECIMALS))


def _points_to_mark(placed: PlacedRelease) -> list[list[float]]:
    stride = math.ceil(len(placed.points) / _MOST_POINTS)
    return np.round(placed.points[::stride], DECIMALS).tolist()


def _route(placed: PlacedRelease) -> dict[str, object]:
    """A route or an area, and how it was swept."""
    return {
        "shape": simplified_wkt(placed.needs.shape),
        "spacing_m": placed.plan.spacing_m,
        "is_spacing_given": placed.needs.is_spacing_given,
        "sweeps_a_point": placed.sweeps_a_point,
    }


def cloud_outlines(outcome: ScenarioOutcome, time_s: Floats, swept_m2: Floats, count: int) -> list[tuple[float, str]]:
    """Times, each with the cloud's outline then as WKT."""
    share_swept = swept_m2 / (swept_m2[-1] or 1)
    share_of_life = (time_s - time_s[0]) / np.ptp(time_s)
    progress = _BY_AREA * share_swept + (1 - _BY_AREA) * share_of_life
    # Each lies a little past the middle of its share, so the first is large enough to see.
    chosen_s = np.unique(np.interp((np.arange(count) + 0.6) / count, progress, time_s))
    samplings = [branch.sampling for branch in outcome.branches]
    samplings = samplings[:: math.ceil(len(samplings) / _MOST_BRANCHES)]
    outlines = [_outline(samplings, t) for t in chosen_s]
    return list(zip(chosen_s.tolist(), shapely.to_wkt(outlines, DECIMALS).tolist(), strict=True))


def _outline(samplings: list[CloudSampling], time_s: float) -> BaseGeometry:
    """On the plane, round wherever the gas may be in any branch."""
    outlines = [
        shapely.transform(sampling.cloud.ground.outline(time_s), partial(apply, sampling.placement))
        for sampling in samplings
        if len(samplings) == 1 or sampling.cloud.ground.breaks[0] <= time_s <= sampling.cloud.ground.breaks[-1]
    ]
    if len(outlines) == 1:
        return outlines[0]
    return polygons_in(shapely.union_all(made_valid(np.array(outlines, object))))
