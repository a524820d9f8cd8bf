"""Rasterising beside exactextract, on the same polygons once their overlaps are settled."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely
from exactextract import exact_extract
from exactextract.feature import JSONFeatureSource
from exactextract.raster import NumPyRasterSource

import gridign as gi
from gridign.base.arrays import Floats
from gridign.grid.cells import Channel, Window
from gridign.grid.rasterise import rasterise
from gridign.grid.site_geometry import SiteGeometry, read_site_geometry

from .measure import Row, faster, timed

_SIDE = 2000  # cells
_WINDOW = Window(column=-_SIDE // 2, row=-_SIDE // 2, nx=_SIDE, ny=_SIDE, cell_m=1.0)
_TOWN_USES = ("urban", "industrial", "rural")


class _Town(NamedTuple):
    name: str
    site: gi.Site
    centre: gi.Place


class _Plot(NamedTuple):
    """What shows of one polygon."""

    shape: shapely.MultiPolygon
    use: str


def _made_up_town() -> _Town:
    """Octagons strewn over the window: 50 districts and 2,200 buildings."""
    random = np.random.default_rng(2)
    radii_m = np.concatenate([random.uniform(60, 200, 50), random.uniform(4, 12, 2200)])
    centres = shapely.points(random.uniform(-1000, 1000, (len(radii_m), 2)))
    octagons = shapely.buffer(centres, radii_m, quad_segs=2)
    features = [(octagon, _TOWN_USES[index % len(_TOWN_USES)]) for index, octagon in enumerate(octagons)]
    return _Town("a made-up town", gi.Site(features, background="none"), gi.Place(x=0, y=0))


def _mapped_town(extract: Path) -> _Town:
    """The middle of an OpenStreetMap extract, with its buildings."""
    town_map = gi.Map(extract, classes="osm", overrides={"building=*": "office"})
    anywhere = gi.Release("middle", area=extract, cloud=gi.clouds.Box(1))
    return _Town(extract.name, gi.Site(background="none", maps=[town_map]), anywhere.centre(None, gi.Limits()))


def _plots(geometry: SiteGeometry) -> list[_Plot]:
    """The areas as plain multipolygons for exactextract, without the background."""
    plots = []
    for area, use in zip(geometry.areas, geometry.uses, strict=True):
        if area.area > 0 and use.name != "none":
            polygons = [part for part in shapely.get_parts(area) if part.area > 0]
            plots.append(_Plot(shapely.MultiPolygon(polygons), use.name))
    return plots


def _exactextract_for(plots: list[_Plot], names: list[str]) -> Callable[[], list[Floats]]:
    """The work to time: each land use's share of each cell. The inputs are converted beforehand, and not timed."""
    raster = NumPyRasterSource(np.ones((_SIDE, _SIDE), np.uint8), *_WINDOW.bounds)
    features = [
        {"type": "Feature", "properties": {}, "geometry": shapely.geometry.mapping(plot.shape)} for plot in plots
    ]

    def shares() -> list[Floats]:
        by_use = {name: np.zeros(_SIDE * _SIDE) for name in names}
        extracted = exact_extract(raster, JSONFeatureSource(features), ["cell_id", "coverage"])
        for plot, feature in zip(plots, extracted, strict=True):
            found = feature["properties"]
            by_use[plot.use][found["cell_id"]] += found["coverage"]
        # Its rows run from the north.
        return [np.flipud(by_use[name].reshape(_SIDE, _SIDE)) for name in names]

    return shares


def rows(extract: Path | None) -> Iterator[Row]:
    """Speed and accuracy, on an OpenStreetMap extract or else on a made-up town."""
    town = _made_up_town() if extract is None else _mapped_town(extract)
    plane = town.site.plane(town.centre)
    geometry = read_site_geometry(town.site, plane, _WINDOW.bounds)
    names = sorted({use.name for use in geometry.uses} - {"none"})
    plots = _plots(geometry)
    theirs = _exactextract_for(plots, names)

    def ours() -> list[Floats]:
        grid = rasterise(geometry, _WINDOW)
        return [grid.amounts(Channel("area", name)) for name in names]

    peer = timed(theirs, 5)
    as_strips = timed(lambda: rasterise(geometry, _WINDOW))
    yield faster(f"rasterising {town.name}, {len(plots):,} polygons", as_strips, "exactextract", peer, 5)
    yield faster("the same, spread into a dense array for each land use", timed(ours), "exactextract", peer, 0)

    reading = timed(lambda: read_site_geometry(town.site, plane, _WINDOW.bounds), 3)
    yield Row(
        work="reading it and settling overlaps first", ours=str(reading), against="", figure=np.nan, unit="", goal=""
    )

    our_shares = ours()
    our_m2 = np.array([shares.sum() * _WINDOW.cell_m**2 for shares in our_shares])
    exact_m2 = np.array([sum(plot.shape.area for plot in plots if plot.use == name) for name in names])
    yield Row(
        work="area of each land use",
        ours="",
        against="shapely",
        figure=np.abs(our_m2 / exact_m2 - 1).max(),
        unit="relative error",
        goal="<= 1e-9",
    )
    yield Row(
        work="area in each cell",
        ours="",
        against="exactextract, which gives float32",
        figure=max(np.abs(one - other).max() for one, other in zip(our_shares, theirs(), strict=True)),
        unit="greatest difference",
        goal="",
    )
