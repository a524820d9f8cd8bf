"""Rasterising beside exactextract, on the same polygons once their overlaps are settled."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import shapely
from exactextract import exact_extract
from exactextract.feature import JSONFeatureSource
from exactextract.raster import NumPyRasterSource

import gridign as gi
from gridign.base.arrays import Floats
from gridign.grid.cells import Channel, Window
from gridign.grid.rasterise import rasterise
from gridign.grid.site_geometry import read_site_geometry

from .measure import Row, faster, timed

_SIDE = 2000


def _site(extract: Path | None) -> tuple[gi.Site, gi.Place, str]:
    if extract is None:
        random = np.random.default_rng(2)
        sizes = np.concatenate([random.uniform(60, 200, 50), random.uniform(4, 12, 2200)])
        plots = shapely.buffer(shapely.points(random.uniform(-1000, 1000, (len(sizes), 2))), sizes, 2)
        features = [(plot, ("urban", "industrial", "rural")[i % 3]) for i, plot in enumerate(plots)]
        return gi.Site(features, background="none"), gi.Place(x=0, y=0), "a made-up town"
    entry = gi.Map(extract, classes="osm", overrides={"building=*": "office"})
    centre = gi.Release("middle", area=extract, cloud=gi.clouds.Box(1)).centre(None, gi.Limits())
    return gi.Site(background="none", maps=[entry]), centre, extract.name


def rows(extract: Path | None) -> Iterator[Row]:
    site, centre, name = _site(extract)
    plane, window = site.plane(centre), Window(-_SIDE // 2, -_SIDE // 2, _SIDE, _SIDE, 1.0)
    ground = read_site_geometry(site, plane, window.bounds)
    names = sorted({use.name for use in ground.uses} - {"none"})

    def ours() -> list[Floats]:
        grid = rasterise(ground, window)
        return [grid.amounts(Channel("area", name)) for name in names]

    raster = NumPyRasterSource(np.ones((_SIDE, _SIDE), np.uint8), *window.bounds)
    shown = [
        (shapely.MultiPolygon([p for p in shapely.get_parts(a) if p.area]), use.name)
        for a, use in zip(ground.areas, ground.uses, strict=True)
        if a.area
    ]
    shown = [(shape, use) for shape, use in shown if use != "none"]
    features = [
        {"type": "Feature", "properties": {}, "geometry": shapely.geometry.mapping(shape)} for shape, _ in shown
    ]

    def theirs() -> list[Floats]:
        cells = {name: np.zeros(_SIDE * _SIDE) for name in names}
        for (_, use), found in zip(
            shown, exact_extract(raster, JSONFeatureSource(features), ["cell_id", "coverage"]), strict=True
        ):
            cells[use][found["properties"]["cell_id"]] += found["properties"]["coverage"]
        return [cells[name].reshape(_SIDE, _SIDE)[::-1] for name in names]

    difference = max(np.abs(a - b).max() for a, b in zip(ours(), theirs(), strict=True))
    exact = np.array([sum(shape.area for shape, use in shown if use == name) for name in names])
    work, peer = f"rasterising {name}, {len(shown):,} polygons", timed(theirs, 5)
    yield faster(work, timed(lambda: rasterise(ground, window)), "exactextract", peer, 5)
    yield faster("the same, spread into a dense array for each land use", timed(ours), "exactextract", peer, 0)
    yield Row(
        "reading it and settling overlaps first",
        str(timed(lambda: read_site_geometry(site, plane, window.bounds), 3)),
        "",
        np.nan,
        "",
        "",
    )
    yield Row(
        "area of each land use",
        "",
        "shapely",
        np.abs(np.array([a.sum() for a in ours()]) / exact - 1).max(),
        "relative error",
        "<= 1e-9",
    )
    yield Row("area in each cell", "", "exactextract, which gives float32", difference, "greatest difference", "")
