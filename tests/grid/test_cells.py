"""Windows of cells, and reading a grid's strips back as cells."""

import numpy as np
import pytest
import shapely
from helpers import ALWAYS
from pytest import approx
from small_grid import CELLS, WINDOW, grid_of, share_of_cells

import gridign as gi
from gridign.grid.cells import Channel, Window

PLOT = shapely.Polygon([(-9, -8), (-3, 12), (20, -3)])
INNER = Window(column=-3, row=-2, nx=7, ny=5, cell_m=2.5)


def test_a_window_covers_its_bounds_in_whole_cells_with_one_to_spare():
    assert Window.around((-12, 3, 25, 40), cell_m=10).bounds == (-20 - 10, 0 - 10, 30 + 10, 40 + 10)


def test_a_window_of_too_many_cells_is_refused():
    with pytest.raises(gi.InputError, match="cells over 1,000 x 500 m"):
        Window.around((0, 0, 1000, 500), cell_m=1, limits=gi.Limits(max_cells=1000 * 500))


def test_a_point_is_given_the_cell_that_holds_it():
    x, y = -6.1, 13.3
    (cell,) = WINDOW.cells(np.array([(x, y)]))
    assert shapely.contains_xy(CELLS.flat[cell], x, y)


def test_a_point_outside_is_given_the_nearest_cell():
    south_west, north_east = WINDOW.cells(np.array([(-999.0, -999.0), (999.0, 999.0)]))
    assert south_west == 0
    assert north_east == CELLS.size - 1


def test_a_window_knows_its_place_in_a_larger_one():
    rows, columns = INNER.within(WINDOW)
    assert WINDOW.x[columns] == approx(INNER.x)
    assert WINDOW.y[rows] == approx(INNER.y)


def test_an_even_site_has_one_strip_in_each_row():
    assert len(grid_of().strip_column) == WINDOW.ny


def test_a_value_per_unit_is_summed_over_channels_and_spread_over_part_of_the_grid():
    grid = grid_of([(PLOT, "urban")])
    per_unit = np.array([7.0 if channel == Channel("area", "urban") else 2.0 for channel in grid.channels])
    urban = share_of_cells(PLOT)[INNER.within(WINDOW)]
    assert grid.spread(grid.by_strip(per_unit), INNER) == approx(7 * urban + 2 * (1 - urban))


def test_the_main_land_use_is_the_one_that_has_most_of_a_cell():
    main = grid_of([(PLOT, "urban")]).main_land_use(["none", "urban"])
    assert np.array_equal(main == 1, share_of_cells(PLOT) > 0.5)


def test_a_line_is_the_main_land_use_of_every_cell_that_it_crosses():
    road = gi.LandUse("road", [gi.Scattered("parked", mu_per_km=2, **ALWAYS)])
    route = shapely.LineString([(-50, -9), (60, 18.2)])
    main = grid_of([(PLOT, "urban"), (route, road)]).main_land_use(["none", "urban", "road"])
    assert np.array_equal(main == 2, shapely.intersects(CELLS, route))
