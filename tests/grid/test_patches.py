"""Where each land use lies within its mixed cells, against shapely."""

import numpy as np
import pytest
import shapely
from helpers import use
from pytest import approx
from small_grid import WINDOW, geometry_of, grid_of

from gridign.grid.cells import Channel
from gridign.ignition.sample_points import SamplePoints

SPLIT = 3
WEST, SOUTH, EAST, NORTH = WINDOW.bounds
WHOLE = shapely.box(WEST, SOUTH, EAST, NORTH)


def random_plots(seed):
    """Overlapping plots: round, holed, thin, and square on the lines of the grid."""
    random = np.random.default_rng(seed)
    centres = shapely.points(random.uniform([WEST, SOUTH], [EAST, NORTH], (4, 2)))
    round_, holed, other = shapely.buffer(centres[:3], random.uniform(1, 12, 3), quad_segs=3)
    thin = shapely.LineString(shapely.get_coordinates(centres[2:])).buffer(0.05)
    holed = holed.difference(holed.centroid.buffer(0.7))
    return [shapely.box(-5, -5, 10, 7.5), round_, holed, thin, other]


def points_of(grid):
    hull = shapely.get_coordinates(WHOLE) * SPLIT / WINDOW.cell_m
    return SamplePoints.over(hull, SPLIT, grid, WINDOW, np.eye(2, 3))


def showing(features):
    """What shows of each land use, by name."""
    geometry = geometry_of(features)
    shapes = {use.name: area.intersection(WHOLE) for use, area in zip(geometry.uses, geometry.areas, strict=True)}
    return shapes | {"none": WHOLE.difference(shapely.union_all(geometry.areas))}


@pytest.mark.parametrize("seed", range(8))
def test_each_point_lies_on_its_own_land_use_and_together_they_have_all_of_it(seed):
    features = [(plot, use(f"plot {number}")) for number, plot in enumerate(random_plots(seed))]
    grid = grid_of(features)
    points = points_of(grid)
    channel = points.contents.channel[points.contents.first_entry]

    for name, shape in showing(features).items():
        if shape.is_empty:
            continue
        own = channel == grid.channels.index(Channel("area", name))
        assert points.area_m2[own].sum() == approx(shape.area, abs=1e-6)
        assert shapely.distance(shape, shapely.points(points.x[own], points.y[own])).max() < 1e-6
