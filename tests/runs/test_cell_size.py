"""The cells do not decide the answer."""

import pytest
import shapely
from helpers import PASSING, disc, lit, plant_and_town, run, use
from pytest import approx

import gridign as gi


@pytest.mark.parametrize("cell_m", [0.5, 10, 40, 1000])
def test_a_plot_across_the_clouds_edge_is_right_at_any_cell_size(cell_m):
    plot = shapely.Point(104, 3).buffer(30)
    covered = plot.intersection(shapely.Point(0, 0).buffer(100, 256))
    site = gi.Site([(plot, use(mu=1))], background="none", cell_m=cell_m)
    assert run(site, disc(seconds=9)).p_delayed == approx(lit(covered.area / 1e4), rel=3e-3)


def test_cells_of_4_m_give_the_risk_of_cells_of_1_m():
    fine = run(plant_and_town(cell_m=1), PASSING)
    coarse = run(plant_and_town(cell_m=4), PASSING)
    assert fine.risk_m2 == approx(float(coarse.risk_m2), rel=3e-3)
