"""One small window of cells, and each of its cells as a shapely square."""

import numpy as np
import shapely

import gridign as gi
from gridign.base.plane import Plane
from gridign.grid.cells import Window
from gridign.grid.rasterise import rasterise
from gridign.grid.site_geometry import read_site_geometry

WINDOW = Window(column=-8, row=-6, nx=20, ny=14, cell_m=2.5)
"""From -20 to 30 m in x, and from -15 to 20 m in y."""
CELL_M2 = WINDOW.cell_m**2

_X, _Y = np.meshgrid(WINDOW.x, WINDOW.y)
_HALF_M = WINDOW.cell_m / 2
CELLS = shapely.box(_X - _HALF_M, _Y - _HALF_M, _X + _HALF_M, _Y + _HALF_M)
"""As [y, x]."""


def geometry_of(features=(), **keys):
    """A local site with nothing for its background, read for the window."""
    return read_site_geometry(gi.Site(features, background="none", **keys), Plane(), WINDOW.bounds)


def grid_of(features=(), **keys):
    return rasterise(geometry_of(features, **keys), WINDOW)


def share_of_cells(shape):
    """The share of each cell that a shape covers, by shapely."""
    return shapely.area(shapely.intersection(CELLS, shape)) / CELL_M2
