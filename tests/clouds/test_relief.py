"""Relief on cells: the ground, buildings, and walls that leave no way round."""

import numpy as np
import pytest
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from gridign.clouds.conditions import Conditions, DependsOn
from gridign.clouds.relief import Barriers, Relief
from gridign.physics.weather import Weather

BLOCK = (-50.0, -40.0, 50.0, 40.0)


def cells_with(buildings=(), walls=(), heights_m=()):
    barriers = Barriers(np.array(buildings, object), np.array(walls, object), np.array(heights_m, float))
    return Relief(identity="", barriers=lambda bounds: barriers).on_cells(BLOCK, 5.0)


def regions(cells):
    """A number for each cell, which is the same for cells that gas can pass between."""
    number = np.arange(cells.ground_m.size).reshape(cells.ground_m.shape)
    is_open = ~cells.is_building
    along_x = (cells.wall_x_m[:, 1:-1] == 0) & is_open[:, :-1] & is_open[:, 1:]
    along_y = (cells.wall_y_m[1:-1] == 0) & is_open[:-1] & is_open[1:]
    one = np.concatenate([number[:, :-1][along_x], number[:-1][along_y]])
    other = np.concatenate([number[:, 1:][along_x], number[1:][along_y]])
    links = coo_array((np.ones(len(one)), (one, other)), shape=(number.size, number.size))
    return connected_components(links, directed=False)[1].reshape(number.shape)


def test_row_0_is_southmost_and_heights_are_at_the_middles():
    cells = Relief(identity="", ground=lambda x, y: x + 100 * y).on_cells(BLOCK, 5.0)
    assert cells.ground_m.shape == (16, 20)
    assert cells.ground_m[0, 1] == -42.5 + 100 * -37.5


def test_a_wall_stands_on_the_nearest_faces_and_the_higher_of_two_counts():
    walls = [shapely.LineString([(1, 0), (1, 10)]), shapely.LineString([(-1, 5), (-1, 10)])]
    cells = cells_with(walls=walls, heights_m=[2, 3])
    assert cells.wall_x_m.shape == (16, 21)
    assert cells.wall_x_m[8:10, 10].tolist() == [2, 3]
    assert cells.wall_x_m.sum() == 5
    assert cells.wall_y_m.shape == (17, 20)
    assert not cells.wall_y_m.any()


@pytest.mark.parametrize("turn_deg", [0, 7, 30, 45, 90, 133])
@pytest.mark.parametrize("half_m", [17.5, 20, 12.5 * np.sqrt(2)])
def test_a_bund_is_closed_at_any_angle_even_through_the_middles_of_cells(turn_deg, half_m):
    bund = shapely.affinity.rotate(shapely.box(-half_m, -half_m, half_m, half_m), turn_deg).exterior
    region = regions(cells_with(walls=[bund], heights_m=[1]))
    assert region[8, 10] != region[0, 0]
    side_m = 5 * np.sqrt(np.sum(region == region[8, 10]))
    assert side_m == pytest.approx(2 * half_m, abs=5)


def test_a_building_meets_the_gas_beside_it():
    cells = cells_with(buildings=[shapely.box(0, -40, 20, 40)])
    assert cells.is_building.sum() == 4 * 16
    gas = np.zeros((1, 16, 20))
    gas[:, :, :10] = 0.05
    assert cells.with_gas_at_buildings(gas)[0, 8, 9:15].tolist() == [0.05, 0.05, 0.05, 0, 0, 0]


def test_a_gap_takes_the_nearest_height_and_matters_only_under_the_cloud():
    cells = Relief(identity="", ground=lambda x, y: np.where(x < 0, x, np.nan)).on_cells(BLOCK, 5.0)
    assert (cells.ground_m[:, 10:] == -2.5).all()
    assert not cells.cautions_under(~cells.is_gap)
    (caution,) = cells.cautions_under(np.ones((16, 20), bool))
    assert caution.code == "elevation-gaps"


def test_relief_is_part_of_a_clouds_key():
    one, same, other = (Conditions(Weather("F", 2), relief=Relief(identity=name)) for name in "aab")
    assert one.values_of(DependsOn.RELIEF) == same.values_of(DependsOn.RELIEF) != other.values_of(DependsOn.RELIEF)
